"""The ways in which timestamps spell a date on the wall clock: as dates, as periods, as 202401."""

import datetime
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.time.stamps import from_ticks, raw_ticks
from skgacf._data.time.zones import in_utc

_PERIOD_UNITS = {"D": "D", "h": "h", "min": "m", "s": "s", "ms": "ms", "us": "us", "ns": "ns"}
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


def _as_shown(unit: str) -> Spelling:
    return Spelling(
        unit, lambda times: times.tz_localize(None).to_numpy(), lambda dates, like: _in_zone(dates, like.tz)
    )


def local_time(zone: datetime.tzinfo, unit: str) -> Spelling:
    """The wall clock of a zone, for timestamps that are stored in UTC, whether they say so or not."""

    def read(times: pd.Index) -> np.ndarray:
        return in_utc(times).tz_convert(zone).tz_localize(None).to_numpy()

    return Spelling(unit, read, lambda dates, like: _in_zone(dates, zone).tz_convert(like.tz))


def _whole_numbers(times: pd.Index) -> np.ndarray:
    """0 for what cannot be the digits of a date."""
    ticks = raw_ticks(times)
    return np.where((ticks > 0) & (ticks < 10**14) & (ticks == np.floor(ticks)), ticks, 0).astype(np.int64)


def _numbers_like(digits: np.ndarray, like: pd.Index) -> pd.Index:
    return pd.Index(digits, dtype=raw_ticks(like[:0]).dtype)


def _read_days(digits: np.ndarray) -> np.ndarray:
    """The dates of numbers such as 20240131."""
    rest, day = np.divmod(digits, 100)
    year, month = np.divmod(rest, 100)
    dates = day_of(12 * (year - 1970) + month - 1, np.maximum(day, 1))
    valid = (year >= 1700) & (year <= 2200) & (month >= 1) & (month <= 12) & (split_dates(dates)[1] == day)
    return np.where(valid, dates.astype("M8[s]"), _NO_DATE)


def _write_days(dates: np.ndarray) -> np.ndarray:
    months, day = split_dates(dates)
    return 10_000 * (months // 12 + 1970) + 100 * (months % 12 + 1) + day


def _month_digits() -> Spelling:
    return Spelling(
        "s",
        lambda times: _read_days(100 * _whole_numbers(times) + 1),
        lambda dates, like: _numbers_like(_write_days(dates) // 100, like),
    )


def digits_with_time(n_fields: int) -> Spelling:
    """20240131, followed by two digits each for the first ``n_fields`` of hour, minute and second."""
    omitted = 100 ** (3 - n_fields)

    def read(times: pd.Index) -> np.ndarray:
        days, fields = np.divmod(_whole_numbers(times), 100**n_fields)
        hour, rest = np.divmod(fields * omitted, 10_000)
        minute, second = np.divmod(rest, 100)
        dates = _read_days(days) + (3600 * hour + 60 * minute + second).view("m8[s]")
        return np.where((hour < 24) & (minute < 60) & (second < 60), dates, _NO_DATE)

    def write(dates: np.ndarray, like: pd.Index) -> pd.Index:
        hour, rest = np.divmod(dates.astype("M8[s]").view(np.int64) % 86_400, 3600)
        minute, second = np.divmod(rest, 60)
        digits = 1_000_000 * _write_days(dates) + 10_000 * hour + 100 * minute + second
        return _numbers_like(digits // omitted, like)

    return Spelling("s", read, write)


def ordinal_days() -> Spelling:
    """A year and a day of that year: 2024366."""

    def read(times: pd.Index) -> np.ndarray:
        year, day = np.divmod(_whole_numbers(times), 1000)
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
        return [_as_shown(times.unit)]
    if isinstance(times, pd.PeriodIndex):
        return [_periods(_PERIOD_UNITS[period_code(times)])] if period_code(times) in _PERIOD_UNITS else []
    if times.dtype.kind == "m":
        return []
    ticks = raw_ticks(times)
    found = []
    if ((ticks >= 170_001) & (ticks <= 220_012)).any():
        found.append(_month_digits())
    if ((ticks >= 17_000_101) & (ticks <= 22_001_231)).any():
        found.append(digits_with_time(0))
    return found
