"""The ways in which timestamps can count steps: elapsed time, wall-clock time, months, business days."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd


class Clock(NamedTuple):
    """One reading of timestamps. It suits a series whose ``phase`` is known and varies by at most ``play``."""

    ticks: np.ndarray
    phase: np.ndarray
    play: float = 0.0


def as_times(column: pd.Series | pd.Index, name: str) -> pd.Index:
    """Timestamps as dates, durations or numbers. Text is read only in ISO order, which is never ambiguous."""
    times = pd.Index(column)
    if isinstance(times, pd.PeriodIndex):
        return pd.Index(np.where(times.isna(), np.nan, times.asi8) if times.hasnans else times.asi8)
    if isinstance(times.dtype, np.dtype | pd.DatetimeTZDtype) and times.dtype.kind in "iufmM":
        return times
    if times.dtype.kind in "iuf":
        return pd.Index(times.to_numpy(np.float64, na_value=np.nan) if times.hasnans else times.to_numpy(np.int64))
    codes, distinct = pd.factorize(times)
    distinct = pd.Index(distinct.tolist())
    if distinct.dtype.kind not in "iufmM" and not isinstance(distinct, pd.PeriodIndex):
        distinct = _parse(distinct, name)
    distinct = as_times(distinct, name)
    if (codes < 0).any():
        return pd.Index(pd.Series(distinct).reindex(codes))
    return distinct.take(codes)


def _parse(texts: pd.Index, name: str) -> pd.Index:
    texts = texts.astype(str).str.strip()
    if texts.str.fullmatch(r"-?\d+(\.\d+)?").all():
        return pd.to_numeric(texts)
    dates = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True)
    unread = dates.isna() | ~texts.str.match(r"\d{4}[-/]?\d")
    if unread.any():
        raise ValueError(
            f"{name} holds {texts[unread][0]!r}, which is not an ISO date (2024-12-31) or a number. "
            "Convert it first with pd.to_datetime(..., format=...)."
        )
    return dates


def raw_ticks(times: pd.Index) -> np.ndarray:
    """Integers that rise with time, or floats if that is what the timestamps are."""
    if times.dtype.kind in "mM":
        return times.asi8
    return times.to_numpy(np.float64 if times.dtype.kind == "f" else np.int64)


def _calendar_clocks(dates: pd.DatetimeIndex) -> Iterator[Clock]:
    known = np.where(dates.isna(), np.nan, 0.0)
    dates = dates.tz_localize(None).fillna(pd.Timestamp(2000, 1, 3))
    days = dates.to_numpy().astype("datetime64[D]")
    yield Clock(dates.asi8, known)
    # A week of play admits month ends, last business days and third Fridays.
    yield Clock(days.astype("datetime64[M]").view(np.int64), known + dates.day.to_numpy(), 6)
    time_of_day = (dates.to_numpy() - days).view(np.int64)
    weekday = np.where(np.is_busday(days), known + time_of_day, np.nan)
    yield Clock(np.busday_count(np.datetime64(0, "D"), days), weekday)


def clocks(times: pd.Index) -> Iterator[Clock]:
    """Every reading of distinct timestamps that could be meant."""
    ticks = raw_ticks(times)
    yield Clock(ticks, np.zeros(len(times)))
    if isinstance(times, pd.DatetimeIndex):
        yield from _calendar_clocks(times)
    elif times.dtype.kind != "m":
        whole = ticks == np.floor(ticks)
        as_month = whole & (ticks >= 170_001) & (ticks <= 220_012)  # 202401
        as_day = whole & (ticks >= 17_000_101) & (ticks <= 22_001_231)  # 20240131
        for days, matches in ((ticks * 100 + 1, as_month), (ticks, as_day)):
            if matches.any():
                digits = np.where(matches, days, 0).astype(np.int64).astype(str)
                yield from _calendar_clocks(pd.to_datetime(digits, format="%Y%m%d", errors="coerce"))
