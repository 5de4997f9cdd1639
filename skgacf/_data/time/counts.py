"""Numbers that count from an origin: a spreadsheet's days, Unix times, and steps after a start."""

import re

import numpy as np
import pandas as pd

from skgacf._data.table import names
from skgacf._data.time.spellings import Spelling, day_of, split_dates

SHEET_ORIGIN = np.datetime64("1899-12-30", "s")
_SHEET_DAYS = (20_000, 60_000)  # 1954 to 2064
_DATE_WORD = re.compile(r"(?:^|_)(?:date|datum|day|week|month|monat|quarter|period)(?:_|$)")
_USUAL_DAYS = (1, 7, 14, *range(28, 32), *range(89, 93), 365, 366)
_USUAL_MINUTES = (1, 5, 10, 15, 30, 60)
_UNIX_UNITS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_UNIX_SECONDS = (3 * 10**8, 41 * 10**8)  # 1979 to 2099
_MONTHS = {"yearly": 12, "quarterly": 3, "monthly": 1}
_LENGTHS = {
    "weekly": "7_days",
    "daily": "1_day",
    "hourly": "1_hour",
    "half_hourly": "30_minutes",
    "minutely": "1_minute",
}


def are_day_counts(numbers: np.ndarray, name: object) -> bool:
    """Whether they are a spreadsheet's dates. A name such as "time" or "per month" leaves that to their spacing."""
    name = names.normal_name(name)
    if not (name in names.DATE or name == "time" or _DATE_WORD.search(name)) or not len(numbers):
        return False
    if not _SHEET_DAYS[0] <= numbers.min() <= numbers.max() < _SHEET_DAYS[1]:
        return False
    if name in names.DATE:
        return True
    steps = np.diff(np.unique(numbers))
    is_usual = np.isin(steps, _USUAL_DAYS) | np.isin((24 * 60 * steps).round(1), _USUAL_MINUTES)
    is_counter = 1 in steps and not re.search("date|datum", name)  # 12 * year + month lies in the same range
    is_elapsed = name == "time" and (steps % 1 == 0).all() and not (steps % steps[:1]).any()
    return len(steps) > 1 and is_usual.mean() > 0.75 and not (is_counter or is_elapsed)


def day_count_spelling(times: pd.Index) -> Spelling | None:
    """For a frame's distinct numbers, which keep their type. Under the name ds they are steps."""
    is_whole = times.dtype.kind in "iuf" and not (times % 1).any()
    if not is_whole or times.name == "ds" or not are_day_counts(times, times.name):
        return None
    return Spelling(
        "s",
        lambda counts: SHEET_ORIGIN + counts.to_numpy().astype("m8[D]"),
        lambda dates, like: pd.Index((dates - SHEET_ORIGIN) // np.timedelta64(1, "D")),
    )


def unix_dates(numbers: np.ndarray) -> pd.DatetimeIndex | None:
    """None unless the numbers are Unix times of these decades, in some unit."""
    for unit, scale in _UNIX_UNITS.items():
        if _UNIX_SECONDS[0] * scale <= numbers.min() and numbers.max() < _UNIX_SECONDS[1] * scale:
            return pd.to_datetime(numbers, unit=unit)
    return None


def dates_from(start: str, frequency: str, steps: np.ndarray) -> np.ndarray:
    """As a .tsf file gives them: from "2020-01-31 12-00-00", at a frequency such as "monthly" or "10_minutes"."""
    first = np.array([re.sub(r" (\d\d)-(\d\d)-(\d\d)$", r"T\1:\2:\3", start)], "M8[s]")
    if pd.isna(first[0]):
        raise ValueError("the start is missing")
    if frequency in _MONTHS:
        month, day = split_dates(first)
        return day_of(month + _MONTHS[frequency] * steps, day) + (first - first.astype("M8[D]"))
    counted = re.fullmatch(r"(\d{1,6})_(second|minute|hour|day)s?", _LENGTHS.get(frequency, frequency))
    if counted is None:
        raise ValueError(f"the frequency {frequency!r} is unknown")
    return first + steps * int(counted[1]) * int(pd.Timedelta(1, counted[2]).total_seconds())
