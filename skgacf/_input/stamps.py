"""Timestamps of any type become dates, periods, durations or numbers."""

import datetime
import functools
import zoneinfo

import numpy as np
import pandas as pd

_OFFSET = r"(?<=\d\d)\s*(?:Z|[-+]\d\d(?::?\d\d)?)$"
# Many zones share their rules; the best known of each kind is tried first.
_USUAL_ZONES = (
    *("Europe/Berlin", "Europe/London", "Europe/Athens", "Australia/Sydney", "Pacific/Auckland"),
    *("America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles"),
)


def as_times(column: pd.Series | pd.Index, name: str) -> pd.Index:
    """The timestamps, under the column's name. Text is read only in ISO order, which is never ambiguous."""
    times = pd.Index(column, tupleize_cols=False)
    if isinstance(times, pd.PeriodIndex):
        return times
    if isinstance(times.dtype, np.dtype | pd.DatetimeTZDtype) and times.dtype.kind in "iufmM":
        return times
    if times.dtype.kind in "iuf":
        numbers = times.to_numpy(np.float64, na_value=np.nan) if times.hasnans else None
        return pd.Index(times.to_numpy(times.dtype.numpy_dtype) if numbers is None else numbers, name=times.name)
    codes, distinct = pd.factorize(times)
    distinct = pd.Index(distinct.tolist())
    if distinct.dtype.kind not in "iufmM" and not isinstance(distinct, pd.PeriodIndex):
        distinct = _parse(distinct, name)
    distinct = as_times(distinct, name).rename(times.name)
    if (codes < 0).any():
        return pd.Index(pd.Series(distinct).reindex(codes))
    return distinct.take(codes)


def _parse(texts: pd.Index, name: str) -> pd.Index:
    texts = texts.astype(str).str.strip()
    if len(texts) and texts.str.fullmatch(r"-?\d+(\.\d+)?").all():
        return pd.to_numeric(texts)
    utc = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True)
    unread = utc.isna() | ~texts.str.match(r"\d{4}[-/]?\d")
    if unread.any():
        raise ValueError(
            f"{name} holds {texts[unread][0]!r}, which is not an ISO date (2024-12-31) or a number. "
            "Convert it first with pd.to_datetime(..., format=...)."
        )
    local = texts.where(~texts.str.contains(r"\d[T ]\d"), texts.str.replace(_OFFSET, "", regex=True))
    if local.equals(texts):
        return utc.tz_localize(None)
    return in_zone(pd.to_datetime(local, format="ISO8601"), utc.tz_localize(None))


def in_zone(local: pd.DatetimeIndex, utc: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Times that came with offsets, in a zone that has those offsets, so that both clocks can be read."""
    offsets, instants = local - utc, utc.tz_localize("UTC")
    firsts = np.flatnonzero(~offsets.duplicated())
    if len(firsts) == 1:
        return instants.tz_convert(datetime.timezone(offsets[0].to_pytimedelta()))
    for name in _zone_names():
        zone = zoneinfo.ZoneInfo(name)
        if all(instants[i].tz_convert(zone).utcoffset() == offsets[i] for i in firsts):
            zoned = instants.tz_convert(zone)
            if (zoned.tz_localize(None) == local).all():
                return zoned
    # No place has such a clock. Keep the one on which the spacing is even.
    is_daily = (local - local.normalize()).nunique() == 1 and local.nunique() == utc.nunique()
    return local if is_daily else instants


@functools.cache
def _zone_names() -> tuple[str, ...]:
    known = {name for name in zoneinfo.available_timezones() if "/" in name}
    return (*(name for name in _USUAL_ZONES if name in known), *sorted(known))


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
