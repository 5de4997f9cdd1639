"""The days that each step of a series covers. A day is a number, counted from 1 January 1970 on the wall clock."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.time.spellings import spellings

HOURS, DAYS, WEEKS, MONTHS, QUARTERS, OTHER = "hours", "days", "weeks", "months", "quarters", "other"
FRIDAY, SATURDAY, SUNDAY = 4, 5, 6
_SECONDS_A_DAY = 86_400
_MONTHS_A_STEP = {MONTHS: 1, QUARTERS: 3}


class Dates(NamedTuple):
    """``HOURS`` stands for any step below a day, and ``OTHER`` for one that no effect suits, such as a year."""

    step: str
    first: np.ndarray  # by step: its first day
    last: np.ndarray  # its last day
    hours: np.ndarray  # its time of day

    def part(self, steps: slice) -> "Dates":
        """Of some steps."""
        return Dates(self.step, self.first[steps], self.last[steps], self.hours[steps])


def weekdays(days: np.ndarray) -> np.ndarray:
    """0 for Monday."""
    return (days + 3) % 7


def months_of(days: np.ndarray) -> np.ndarray:
    """Counted from January 1970."""
    return days.astype("M8[D]").astype("M8[M]").astype(np.int64)


def first_days(months: np.ndarray) -> np.ndarray:
    """Of months counted from January 1970."""
    return months.astype("M8[M]").astype("M8[D]").astype(np.int64)


def wall_seconds(times: pd.Index) -> np.ndarray | None:
    """Timestamps of one type as seconds on their own wall clock; None unless all of them are dates."""
    if times.dtype == object:
        times = pd.Index(times.tolist())
    if isinstance(times, pd.PeriodIndex):
        stamps = times.asfreq("s", how="start").asi8.view("M8[s]")
    elif isinstance(times, pd.DatetimeIndex) or times.dtype.kind in "iu":
        ways = spellings(times)
        if not ways:
            return None
        stamps = ways[-1].read(times)
    else:
        return None
    return None if np.isnat(stamps).any() else stamps.astype("M8[s]").astype(np.int64)


def step_of(seconds: np.ndarray) -> str:
    """From the first few timestamps. The shortest distance counts, since nights and weekends may be skipped."""
    if len(seconds) < 2:
        return OTHER
    days = np.diff(seconds[:8]).min() / _SECONDS_A_DAY
    if days < 0.9:
        return HOURS
    for step, shortest, longest in ((DAYS, 0.9, 1.1), (WEEKS, 6.9, 7.1), (QUARTERS, 86, 95)):
        if shortest <= days <= longest:
            return step
    months = months_of(seconds[:16] // _SECONDS_A_DAY)
    return MONTHS if 25 <= days <= 33 and (np.diff(months) == 1).all() else OTHER


def dates_of(seconds: np.ndarray, step: str, are_starts: bool) -> Dates:
    """Tell from a timestamp which days its step covers.

    A month is the one that holds it. A quarter stamped in the second half of a month ends there, and any other
    starts there. A week stamped from Friday to Sunday ends there, and any other starts there,
    unless the timestamps ``are_starts`` of periods.
    """
    days, rest = np.divmod(seconds, _SECONDS_A_DAY)
    first = last = days
    if step == WEEKS:
        first = days if are_starts else np.where(weekdays(days) >= FRIDAY, days - 6, days)
        last = first + 6
    elif step in _MONTHS_A_STEP:
        months = months_of(days)
        if step == QUARTERS:
            months = np.where(days - first_days(months) >= 15, months - 2, months)
        first = first_days(months)
        last = first_days(months + _MONTHS_A_STEP[step]) - 1
    return Dates(step, first, last, rest / 3600)
