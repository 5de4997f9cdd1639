"""The ways in which timestamps can count steps: elapsed time, wall-clock time, months, business days."""

from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
import pandas as pd

from skgacf._data.table import names
from skgacf._data.time.spellings import Spelling, day_of, period_code, split_dates
from skgacf._data.time.stamps import from_ticks, raw_ticks
from skgacf._data.time.years import PLAIN

WEEKS_A_YEAR = 52.1775
MINUTE, HOUR, DAY, WEEK, YEAR = range(5)  # the columns of a table of cycles
# The lengths of a minute, an hour, a day, a week and a year in one tick; 0 for a cycle that the clock cannot see.
_IN_SECONDS = np.array([60, 3600, 86_400, 604_800, 31_557_600.0])
_IN_MONTHS = np.array([0, 0, 0, 0, 12.0])
_IN_BUSINESS_DAYS = np.array([0, 0, 0, 5, 260.89])
_IN_PERIODS = {
    "Y": _IN_MONTHS / 12,
    "Q": _IN_MONTHS / 3,
    "M": _IN_MONTHS,
    "W": np.array([0, 0, 0, 0, WEEKS_A_YEAR]),
    "B": _IN_BUSINESS_DAYS,
}
_EPOCH = np.datetime64(0, "D")


def ticks_a_day(unit: str) -> int:
    """How many of a datetime64 ``unit`` make a day."""
    return int(np.timedelta64(1, "D") // np.timedelta64(1, unit))  # type: ignore[call-overload]


def cycles_of_time(step: np.ndarray, unit: str) -> np.ndarray:
    cycles = _IN_SECONDS * (ticks_a_day(unit) // 86_400) / step[:, None]
    cycles[:, YEAR] = np.where(cycles[:, WEEK] <= 1, cycles[:, WEEK] * WEEKS_A_YEAR, cycles[:, YEAR])
    return cycles


@dataclass(frozen=True, eq=False)
class Clock:
    """Counts the timestamps as they stand: elapsed time, periods or numbers.

    A clock suits a series whose phase is known and varies by at most ``play``.
    """

    strides: range | None = field(default=None, kw_only=True)  # the ticks that one step may take; None for any
    play = 0

    def admits(self, stride: np.ndarray) -> np.ndarray:
        """Whether series with these strides may follow the clock."""
        if self.strides is None:
            return stride > 0
        is_within = (stride >= self.strides.start) & (stride < self.strides.stop)
        return is_within & (np.where(is_within, stride - self.strides.start, 0) % self.strides.step == 0)

    def read(self, times: pd.Index) -> tuple[np.ndarray, np.ndarray]:
        """The ticks and the phases."""
        return raw_ticks(times), np.where(times.isna(), np.nan, 0.0)

    def write(self, ticks: np.ndarray, like: pd.Index) -> pd.Index:
        """The timestamps at ``ticks``, each in the phase of its ``like``."""
        return from_ticks(ticks, like)

    def advance(self, anchors: pd.Index, moves: np.ndarray) -> np.ndarray:
        """The timestamps that lie ``moves`` ticks after ``anchors``, as ``raw_ticks``."""
        start = self.read(anchors)[0]
        return raw_ticks(self.write(start + moves.astype(start.dtype), anchors))

    def cycles(self, step: np.ndarray, like: pd.Index) -> np.ndarray:
        """Steps in a minute, an hour, a day, a week and a year, a row a series; NaN without a calendar."""
        if isinstance(like, pd.PeriodIndex) and period_code(like) in _IN_PERIODS:
            return _IN_PERIODS[period_code(like)] / step[:, None]
        if isinstance(like, pd.DatetimeIndex):
            return cycles_of_time(step, like.unit)
        cycles = np.full((len(step), 5), np.nan)
        if like.dtype.kind in "iuf":
            years = counts_years(like, step)
            cycles[years] = 0
            cycles[years, YEAR] = 1 / step[years]
            cycles[years & (np.abs(1 / step - 365.5) < 1), WEEK] = 7
        return cycles


def counts_years(times: pd.Index, step: np.ndarray) -> np.ndarray:
    """Whether numbers are years: by their name, or in the likely range as fractions or under a name for dates."""
    name = names.normal_name(times.name)
    longest = 1 if name in names.DATE and name != "ds" else 0.51
    return (name in names.YEAR) | ((step <= longest) & PLAIN.hold(raw_ticks(times)))


@dataclass(frozen=True)
class Wall(Clock):
    """Time as the wall clock shows it, so that days survive daylight saving."""

    spelling: Spelling

    def read(self, times: pd.Index) -> tuple[np.ndarray, np.ndarray]:
        dates = self.spelling.read(times)
        unknown = np.isnat(dates)
        ticks, phase = self._count(np.where(unknown, _EPOCH, dates))
        return ticks, np.where(unknown, np.nan, phase)

    def write(self, ticks: np.ndarray, like: pd.Index) -> pd.Index:
        return self.spelling.write(ticks.view(f"M8[{self.spelling.unit}]"), like)

    def cycles(self, step: np.ndarray, like: pd.Index) -> np.ndarray:
        return cycles_of_time(step, self.spelling.unit)

    def _count(self, dates: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
        return dates.view(np.int64), 0.0


class _Days(Wall):
    """A clock whose ticks are days; the time of day is kept."""

    lengths: np.ndarray

    def write(self, ticks: np.ndarray, like: pd.Index) -> pd.Index:
        dates = self.spelling.read(like)
        days = np.where(np.isnat(dates), _EPOCH, dates.astype("M8[D]"))
        return self.spelling.write(self._days(ticks, days) + (dates - days), like)

    def advance(self, anchors: pd.Index, moves: np.ndarray) -> np.ndarray:
        """Calendar arithmetic is slow and series share their dates, so each distinct pair is worked out once."""
        anchor_codes, distinct_anchors = pd.factorize(raw_ticks(anchors))
        codes, pairs = pd.factorize(moves.astype(np.int64) * len(distinct_anchors) + anchor_codes)
        pair_moves, pair_anchors = np.divmod(pairs, max(len(distinct_anchors), 1))
        return super().advance(from_ticks(distinct_anchors[pair_anchors], anchors), pair_moves)[codes]

    def cycles(self, step: np.ndarray, like: pd.Index) -> np.ndarray:
        return self.lengths / step[:, None]

    def _days(self, ticks: np.ndarray, like: np.ndarray) -> np.ndarray:
        raise NotImplementedError


class BusinessDays(_Days):
    """Monday to Friday."""

    lengths = _IN_BUSINESS_DAYS

    def _count(self, dates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        days = dates.astype("M8[D]")
        time_of_day = np.where(np.is_busday(days), (dates - days).view(np.int64), np.nan)
        return np.busday_count(_EPOCH, days).astype(np.int64), time_of_day

    def _days(self, ticks: np.ndarray, like: np.ndarray) -> np.ndarray:
        return np.busday_offset(_EPOCH, ticks)


def _same_weekday(like: np.ndarray, earliest: np.ndarray) -> np.ndarray:
    return earliest + (like - earliest) % np.timedelta64(7, "D")


class DayOfMonth(Enum):
    """Which day of each month a series means."""

    LAST = auto()
    SAME_NUMBER = auto()  # or the last, in a shorter month
    LAST_BUSINESS = auto()
    FIRST_BUSINESS = auto()
    LAST_WEEKDAY = auto()  # the last Thursday
    NTH_WEEKDAY = auto()  # the third Friday

    def in_months(self, months: np.ndarray, like: np.ndarray) -> np.ndarray:
        """That day of some months, for series that have the days ``like``."""
        match self:
            case DayOfMonth.LAST:
                return day_of(months, 31)
            case DayOfMonth.SAME_NUMBER:
                return day_of(months, split_dates(like)[1])
            case DayOfMonth.LAST_BUSINESS:
                return np.busday_offset(day_of(months, 31), 0, "backward")
            case DayOfMonth.FIRST_BUSINESS:
                return np.busday_offset(day_of(months, 1), 0, "forward")
            case DayOfMonth.LAST_WEEKDAY:
                return _same_weekday(like, day_of(months, 31) - np.timedelta64(6, "D"))
            case DayOfMonth.NTH_WEEKDAY:
                earlier_weeks = np.minimum((split_dates(like)[1] - 1) // 7, 3)
                return _same_weekday(like, day_of(months, 7 * earlier_weeks + 1))


@dataclass(frozen=True)
class Months(_Days):
    """The play admits month ends, last business days, third Fridays and last Thursdays."""

    rule: DayOfMonth = DayOfMonth.LAST
    play = 9
    lengths = _IN_MONTHS

    def _count(self, dates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return split_dates(dates)

    def _days(self, ticks: np.ndarray, like: np.ndarray) -> np.ndarray:
        return self.rule.in_months(ticks, like)


@dataclass(frozen=True)
class HalfMonths(_Days):
    """Two days a month, ``apart``: 14 for the 1st and the 15th, 16 for the 15th and the last."""

    apart: int = 15
    play = 3
    lengths = 2 * _IN_MONTHS

    def _count(self, dates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        months, day = split_dates(dates)
        half = np.where(day > min(self.apart, 15), 1, 0)
        return 2 * months + half, day - self.apart * half

    def _days(self, ticks: np.ndarray, like: np.ndarray) -> np.ndarray:
        return day_of(ticks // 2, np.maximum(self._count(like)[1], 1) + self.apart * (ticks % 2))
