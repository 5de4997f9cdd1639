"""Numbers that spell a time, and so jump at the end of each year or day: 202053, 20204, 2020366, 2020123123.

Months and days, 202012 and 20201231, are among the ordinary ``spellings``. The codes here are easier to mistake for a
counter, so one is adopted only if the whole column bears it out.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from skgacf._data.messages import note
from skgacf._data.ragged import steps_of
from skgacf._data.time.clocks import Clock
from skgacf._data.time.spellings import Spelling, date_digits, ordinal_days
from skgacf._data.time.stamps import raw_ticks
from skgacf._data.time.years import CODED, PLAIN

_YEARS = np.arange(PLAIN.first, 10_000, dtype=np.int64)  # that a code can reach
_GREGORIAN_CYCLE = 400  # years
_VALID_SHARE = 0.9  # of a column's distinct numbers; the others are mistyped

_ISO, _CDC, _AS_SEEN = "by ISO 8601", "as the CDC does", "as 52 a year unless a 53rd is given"


@dataclass(frozen=True, eq=False)
class PartsOfYears(Clock):
    """Counts the weeks or quarters in a list of all their codes."""

    codes: np.ndarray
    a_year: float

    @classmethod
    def of(cls, first: np.ndarray | int, last: np.ndarray, base: int = 100) -> "PartsOfYears":
        """Each of ``_YEARS`` has the parts ``first`` to ``last``. Part k has the code ``base * year + k``."""
        counts = last - first + 1
        return cls(np.repeat(base * _YEARS + first, counts) + steps_of(counts), counts[:_GREGORIAN_CYCLE].mean())

    def read(self, times: pd.Index) -> tuple[np.ndarray, np.ndarray]:
        numbers = raw_ticks(times)
        ticks = np.minimum(self.codes.searchsorted(numbers), len(self.codes) - 1).astype(np.int64)
        return ticks, np.where(self.codes[ticks] == numbers, 0.0, np.nan)

    def write(self, ticks: np.ndarray, like: pd.Index) -> pd.Index:
        if (ticks >= len(self.codes)).any():
            raise ValueError(f"The calendar would run past the year {_YEARS[-1]}; ask for fewer steps.")
        return pd.Index(self.codes[np.maximum(ticks, 0)], dtype=raw_ticks(like[:0]).dtype)

    def cycles(self, step: np.ndarray, like: pd.Index) -> np.ndarray:
        return np.array([0, 0, 0, 0, self.a_year]) / step[:, None]


def _new_years(years: np.ndarray) -> np.ndarray:
    return (years - 1970).view("M8[Y]").astype("M8[D]")


def _misfit(clock: PartsOfYears, numbers: np.ndarray) -> tuple[int, int]:
    """How many of the numbers are no codes of a clock, and how many gaps the others leave on it."""
    ticks, phase = clock.read(pd.Index(numbers))
    waits = np.diff(ticks[~np.isnan(phase)])
    return int(np.isnan(phase).sum()), int((waits > np.gcd.reduce(waits)).sum())


def _week_numbering(numbers: np.ndarray, is_iso: bool = False) -> tuple[str, PartsOfYears]:
    """The one that fits sorted codes best. If they ``is_iso`` by their spelling, only impossible weeks refute that."""
    starts, stops = _new_years(_YEARS), _new_years(_YEARS + 1)
    clocks = {
        # A week belongs to the year of its middle day.
        _ISO: PartsOfYears.of(1, np.busday_count(starts, stops, "Thu")),
        _CDC: PartsOfYears.of(1, np.busday_count(starts, stops, "Wed")),
        # A firm's own calendar: 52 weeks, but for the years in which the column shows a 53rd.
        _AS_SEEN: PartsOfYears.of(1, np.where(np.isin(100 * _YEARS + 53, numbers), 53, 52)),
        # As strftime counts: the days before a year's first full week are week 0.
        "%W": PartsOfYears.of(np.where(np.is_busday(starts, "Mon"), 1, 0), np.busday_count(starts, stops, "Mon")),
        "%U": PartsOfYears.of(np.where(np.is_busday(starts, "Sun"), 1, 0), np.busday_count(starts, stops, "Sun")),
    }
    if is_iso and np.isin(numbers, clocks[_ISO].codes).all():
        return _ISO, clocks[_ISO]
    return min(clocks.items(), key=lambda named: _misfit(named[1], numbers))


def week_times(numbers: np.ndarray, is_iso: bool) -> pd.Index:
    """The Monday of each week such as 201453, or NaT. Weeks that count from 0 split Mondays, and so stay numbers."""
    name, clock = _week_numbering(np.unique(numbers), is_iso)
    ticks, phase = clock.read(pd.Index(numbers))
    if name not in (_ISO, _CDC, _AS_SEEN):
        return pd.Index(numbers).where(~np.isnan(phase))
    if name != _ISO:
        note(f"The weeks do not follow ISO 8601, and were counted {name}.")
    first_year = numbers.min(keepdims=True) // 100
    middle_day = np.busday_offset(_new_years(first_year), 0, "forward", "Wed" if name == _CDC else "Thu")
    weeks = ticks - clock.codes.searchsorted(100 * first_year + 1)
    mondays = np.busday_offset(middle_day, weeks, "backward", "Mon")
    return pd.to_datetime(mondays.astype(str), errors="coerce").where(~np.isnan(phase))


def _bears_out(years: np.ndarray, is_valid: np.ndarray) -> bool:
    """Whether distinct numbers are codes. Within one year they could be a counter, above all from 200001."""
    is_valid = is_valid & CODED.hold(years)
    if years[0] == years[-1]:
        return bool(is_valid.all() and years[0] % 100 != 0)
    return bool(is_valid.mean() >= _VALID_SHARE)


def _weeks(numbers: np.ndarray) -> PartsOfYears | None:
    years, weeks = np.divmod(numbers, 100)
    beyond_months = np.unique(weeks[weeks > 12])
    enough = 1 if years[0] == years[-1] else 3  # one or two in several years are mistyped months
    if len(beyond_months) < enough or not _bears_out(years, weeks <= 53):
        return None
    return _week_numbering(numbers)[1]


def _quarters(numbers: np.ndarray, base: int) -> PartsOfYears | None:
    years, quarters = np.divmod(numbers, base)
    if years[0] == years[-1] or np.unique(quarters).tolist() != [1, 2, 3, 4] or not _bears_out(years, quarters <= 4):
        return None
    return PartsOfYears.of(1, np.full_like(_YEARS, 4), base)


def find_code(times: pd.Index) -> PartsOfYears | Spelling | None:
    """The code, if any, in which a column's distinct and sorted timestamps are written."""
    if times.dtype.kind not in "iuf" or not len(times):
        return None
    numbers = raw_ticks(times)
    if (np.abs(numbers) >= 10**15).any() or (numbers != np.floor(numbers)).any():
        return None
    numbers = numbers.astype(np.int64)
    n_digits = len(str(numbers[len(numbers) // 2]))
    if n_digits == 5:
        return _quarters(numbers, 10)
    if n_digits == 6:
        return _quarters(numbers, 100) or _weeks(numbers)
    if n_digits not in (7, 10, 12, 14):
        return None
    spelling = ordinal_days() if n_digits == 7 else date_digits(n_digits)
    years = numbers // 10 ** (n_digits - 4)
    return spelling if _bears_out(years, ~np.isnat(spelling.read(times))) else None
