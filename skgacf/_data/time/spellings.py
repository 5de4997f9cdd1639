"""The ways in which timestamps spell a date on the wall clock: as dates, as periods, as 202401."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.time.stamps import from_ticks, raw_ticks

_PERIOD_UNITS = {"D": "D", "h": "h", "min": "m", "s": "s", "ms": "ms", "us": "us", "ns": "ns"}


class Spelling(NamedTuple):
    """``read`` gives datetime64 in ``unit``, NaT for what is no date; ``write`` spells them like the timestamps."""

    unit: str
    read: Callable[[pd.Index], np.ndarray]
    write: Callable[[np.ndarray, pd.Index], pd.Index]


def split_dates(dates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The months since 1970, and the day of the month."""
    months = dates.astype("M8[M]")
    return months.view(np.int64), (dates.astype("M8[D]") - months).view(np.int64) + 1


def day_of(months: np.ndarray, day: np.ndarray | int) -> np.ndarray:
    """That day of each month, or the last if the month is shorter."""
    first, following = (part.view("M8[M]").astype("M8[D]").view(np.int64) for part in (months, months + 1))
    return np.minimum(first + (day - 1), following - 1).view("M8[D]")


def _in_zone_of(dates: np.ndarray, like: pd.Index) -> pd.Index:
    """An hour that comes twice is taken the first time, and one that is skipped moves on to the change."""
    first = np.ones(len(dates), bool)
    return pd.DatetimeIndex(dates).tz_localize(like.tz, ambiguous=first, nonexistent="shift_forward")


def _digits(with_day: bool) -> Spelling:
    def read(times: pd.Index) -> np.ndarray:
        ticks = raw_ticks(times)
        digits = np.where((ticks > 0) & (ticks < 10**8) & (ticks == np.floor(ticks)), ticks, 0).astype(np.int64)
        rest, day = np.divmod(digits, 100) if with_day else (digits, np.ones_like(digits))
        year, month = np.divmod(rest, 100)
        dates = day_of(12 * (year - 1970) + month - 1, np.maximum(day, 1))
        valid = (year >= 1700) & (year <= 2200) & (month >= 1) & (month <= 12) & (split_dates(dates)[1] == day)
        return np.where(valid, dates.astype("M8[s]"), np.datetime64("NaT", "s"))

    def write(dates: np.ndarray, like: pd.Index) -> pd.Index:
        months, day = split_dates(dates)
        digits = 100 * (months // 12 + 1970) + months % 12 + 1
        return pd.Index(100 * digits + day if with_day else digits, dtype=raw_ticks(like[:0]).dtype)

    return Spelling("s", read, write)


def _periods(own: str) -> Spelling:
    unit = own if own.endswith("s") else "s"
    return Spelling(
        unit,
        lambda times: times.asi8.view(f"M8[{own}]").astype(f"M8[{unit}]"),
        lambda dates, like: from_ticks(dates.astype(f"M8[{own}]").view(np.int64), like),
    )


def period_code(times: pd.PeriodIndex) -> str:
    """The kind of period, without its multiple or its anchor: "Q" for 2Q-DEC."""
    return times.freqstr.lstrip("0123456789").partition("-")[0]


def spellings(times: pd.Index) -> list[Spelling]:
    """Every way in which some of the timestamps could be dates."""
    if isinstance(times, pd.DatetimeIndex):
        return [Spelling(times.unit, lambda dates: dates.tz_localize(None).to_numpy(), _in_zone_of)]
    if isinstance(times, pd.PeriodIndex):
        return [_periods(_PERIOD_UNITS[period_code(times)])] if period_code(times) in _PERIOD_UNITS else []
    if times.dtype.kind == "m":
        return []
    ticks = raw_ticks(times)
    ranges = {False: (170_001, 220_012), True: (17_000_101, 22_001_231)}
    return [_digits(with_day) for with_day, (low, high) in ranges.items() if ((ticks >= low) & (ticks <= high)).any()]
