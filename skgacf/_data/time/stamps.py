"""Timestamps of any type become dates, periods, durations or numbers."""

from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.table.cells import column_kind
from skgacf._data.table.dates import parse_dates, parse_durations, parse_iso
from skgacf._data.time.zones import in_zone

_OFFSET = r"(?<=\d\d)\s*(?:Z|[-+]\d\d(?::?\d\d)?)$"


def is_parsed(dtype: Any) -> bool:
    """Whether timestamps of this type are used as they are."""
    if isinstance(dtype, np.dtype):
        return dtype.kind in "iufmM"
    return isinstance(dtype, pd.PeriodDtype | pd.DatetimeTZDtype)


def as_times(column: pd.Series | pd.Index, name: str) -> pd.Index:
    """The timestamps, under the column's name. Text that could mean two dates is refused."""
    times = pd.Index(column, tupleize_cols=False)
    if is_parsed(times.dtype):
        return times
    if times.dtype.kind in "iuf":
        numbers = times.to_numpy(np.float64, na_value=np.nan) if times.hasnans else None
        return pd.Index(times.to_numpy(times.dtype.numpy_dtype) if numbers is None else numbers, name=times.name)
    codes, distinct = pd.factorize(times)
    if not len(distinct):
        return pd.DatetimeIndex([pd.NaT] * len(times), name=times.name)
    distinct = pd.Index(distinct.tolist())
    if distinct.dtype.kind not in "iufmM" and not isinstance(distinct, pd.PeriodIndex):
        distinct = _parse(distinct, name)
    distinct = as_times(distinct, name).rename(times.name)
    if (codes < 0).any():
        return pd.Index(pd.Series(distinct).reindex(codes))
    return distinct.take(codes)


def _parse(texts: pd.Index, name: str) -> pd.Index:
    texts = texts.astype(str).str.strip()

    def quote(code: int) -> str:
        return f"{name}: {texts[code][:80]!r}"

    if texts[0][:5].endswith("-") and len(texts[0]) < 20 and (dates := parse_iso(texts.to_numpy(object))) is not None:
        return dates
    if texts.str.fullmatch(r"-?\d+(\.\d+)?").all():
        return pd.to_numeric(texts)
    if column_kind(texts.to_numpy(object)) == "duration":
        return parse_durations(texts.tolist(), quote)
    utc = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True)
    if utc.hasnans or not texts.str.match(r"\d{4}[-/]?\d").all():
        return parse_dates(texts.tolist(), quote, None)
    local = texts.where(~texts.str.contains(r"\d[T ]\d"), texts.str.replace(_OFFSET, "", regex=True))
    if local.equals(texts):
        return utc.tz_localize(None)
    return in_zone(pd.to_datetime(local, format="ISO8601"), utc.tz_localize(None))


def raw_ticks(times: pd.Index) -> np.ndarray:
    """Integers that rise with time, or floats if that is what the timestamps are."""
    if times.dtype.kind in "mMO":
        return times.asi8
    return times.to_numpy(np.float64 if times.dtype.kind == "f" else np.int64)


def from_ticks(ticks: np.ndarray, like: pd.Index) -> pd.Index:
    """The inverse of ``raw_ticks``."""
    if isinstance(like, pd.PeriodIndex):
        return pd.Index(pd.arrays.PeriodArray(ticks, dtype=like.dtype))
    if like.dtype.kind not in "mM":
        return pd.Index(ticks)
    times = pd.Index(ticks.view(f"{like.dtype.kind}8[{like.unit}]"))
    return times if getattr(like, "tz", None) is None else times.tz_localize("UTC").tz_convert(like.tz)
