"""The ways in which timestamps spell a date on the wall clock: as dates, as periods, as 202401."""

import datetime
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.time.stamps import from_ticks, raw_ticks
from skgacf._data.time.years import DATED
from skgacf._data.time.zones import in_utc

_PERIOD_UNITS = {"D": "D", "h": "h", "min": "m", "s": "s", "ms": "ms", "us": "us", "ns": "ns"}
_FIELDS = (10_000, 100, 100, 100, 100, 100)  # of 2024 01 31 23 59 59
_NO_DATE = np.datetime64("NaT", "s")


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


def _in_zone(dates: np.ndarray, zone: datetime.tzinfo | None) -> pd.DatetimeIndex:
    """An hour that comes twice is taken the first time, and one that is skipped moves on to the change."""
    first = np.ones(len(dates), bool)
    return pd.DatetimeIndex(dates).tz_localize(zone, ambiguous=first, nonexistent="shift_forward")


def _as_shown(times: pd.Index) -> np.ndarray:
    return times.tz_localize(None).to_numpy()


def local_time(zone: datetime.tzinfo, unit: str) -> Spelling:
    """The wall clock of a zone, for timestamps that are stored in UTC, whether they say so or not."""

    def read(times: pd.Index) -> np.ndarray:
        return _as_shown(in_utc(times).tz_convert(zone))

    return Spelling(unit, read, lambda dates, like: _in_zone(dates, zone).tz_convert(like.tz))


def _whole_numbers(times: pd.Index, n_digits: int, scale: int = 1) -> np.ndarray:
    """The numbers times ``scale``; 0 for what cannot be the digits of a date."""
    ticks = raw_ticks(times)
    digits = np.rint(np.where((ticks > 0) & (ticks < 10**n_digits / scale), ticks, 0) * scale)
    return np.where(digits / scale == ticks, digits, 0).astype(np.int64)


def _numbers_like(digits: np.ndarray, like: pd.Index) -> pd.Index:
    return pd.Index(digits, dtype=raw_ticks(like[:0]).dtype)


def _as_digits(dates: np.ndarray) -> np.ndarray:
    """Numbers such as 20240131235959."""
    months, day = split_dates(dates)
    clock = np.unravel_index(dates.astype("M8[s]").view(np.int64) % 86_400, (24, 60, 60))
    return np.ravel_multi_index((months // 12 + 1970, months % 12 + 1, day, *clock), _FIELDS, mode="clip")


def date_digits(n_digits: int, scale: int = 1) -> Spelling:
    """The first digits of 20240131235959: 6 for months, 8 for days and so on. With a ``scale`` of 100, 2024.01."""
    omitted = 10 ** (14 - n_digits)

    def read(times: pd.Index) -> np.ndarray:
        digits = _whole_numbers(times, n_digits, scale)
        year, month, day, hour, minute, second = np.unravel_index(digits * omitted, _FIELDS)
        days = day_of(12 * (year - 1970) + month - 1, np.maximum(day, 1))
        dates = days + (3600 * hour + 60 * minute + second).view("m8[s]")
        return np.where(DATED.hold(year) & (_as_digits(dates) // omitted == digits), dates, _NO_DATE)

    return Spelling("s", read, lambda dates, like: _numbers_like(_as_digits(dates) // omitted / scale, like))


def ordinal_days() -> Spelling:
    """A year and a day of that year: 2024366."""

    def read(times: pd.Index) -> np.ndarray:
        year, day = np.divmod(_whole_numbers(times, 7), 1000)
        years = (year - 1970).view("M8[Y]")
        dates = years + (day - 1).view("m8[D]")
        return np.where(dates.astype("M8[Y]") == years, dates.astype("M8[s]"), _NO_DATE)

    def write(dates: np.ndarray, like: pd.Index) -> pd.Index:
        years = dates.astype("M8[Y]")
        day = (dates.astype("M8[D]") - years).view(np.int64) + 1
        return _numbers_like(1000 * (years.view(np.int64) + 1970) + day, like)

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
        return [Spelling(times.unit, _as_shown, lambda dates, like: _in_zone(dates, like.tz))]
    if isinstance(times, pd.PeriodIndex):
        return [_periods(_PERIOD_UNITS[period_code(times)])] if period_code(times) in _PERIOD_UNITS else []
    if times.dtype.kind == "m":
        return []
    ticks = raw_ticks(times)
    found = [date_digits(n_digits) for n_digits in (6, 8) if DATED.hold(ticks / 10 ** (n_digits - 4)).any()]
    dotted, known = date_digits(6, scale=100), times.dropna()
    # 1990.1 alone is a decimal year rather than October.
    if times.dtype.kind == "f" and (np.round(known, 1) != known).any() and not np.isnat(dotted.read(known)).any():
        found.append(dotted)
    return found
