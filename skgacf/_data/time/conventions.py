"""What a time column shows as a whole: how it spells dates, and so which clocks its series may follow.

A short series often fits several calendars. Three month ends may all be weekdays, and 202401 to 202410 may be months
or weeks. The other series of its column then decide.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from skgacf._data.time.clocks import BusinessDays, Clock, DayOfMonth, HalfMonths, Months, Wall, ticks_a_day
from skgacf._data.time.counts import day_count_spelling
from skgacf._data.time.digit_codes import PartsOfYears, find_code
from skgacf._data.time.spellings import Spelling, local_time, spellings
from skgacf._data.time.stamps import from_ticks, raw_ticks
from skgacf._data.time.zones import fixed_zone_of_midnights, zones_behind_utc

_MAX_TELLING = 100_000
_BLOCK_ROWS = 2**15
_NO_LIMIT = 2**63 - 1  # to a range of strides
_WEEKDAYS = 5
_RARE_DAYS_OF_A_MONTH = [rule for rule in DayOfMonth if rule not in (DayOfMonth.LAST, DayOfMonth.SAME_NUMBER)]

Tally = Counter[tuple[int, float]]  # how many series have each pair of a continuing clock's number and a stride


def telling_times(times: pd.Index) -> pd.Index:
    """The earliest distinct timestamps, sorted. Those of a column are among those of its parts."""
    kept = raw_ticks(times[:0])
    for start in range(0, len(times), _BLOCK_ROWS):
        ticks = raw_ticks(times[start : start + _BLOCK_ROWS].dropna())
        if len(kept) == _MAX_TELLING:
            ticks = ticks[ticks < kept[-1]]
        kept = np.union1d(kept, pd.unique(ticks))[:_MAX_TELLING]
    return from_ticks(kept, times)


@dataclass(frozen=True, eq=False)
class Conventions:
    """Of a whole column, even if only some of its series are at hand. Nothing is worked out before it is needed."""

    times: pd.Index  # the column, or its ``telling_times``
    tally: Tally | None = None  # of the column's series; None if they are all at hand

    @cached_property
    def _telling(self) -> pd.Index:
        return telling_times(self.times)

    @cached_property
    def _code(self) -> PartsOfYears | Spelling | None:
        return find_code(self._telling) or day_count_spelling(self._telling.rename(self.times.name))

    @property
    def code_clock(self) -> Clock | None:
        """The clock that can read every timestamp, if the column is written in one of the ``digit_codes``."""
        return Wall(self._code) if isinstance(self._code, Spelling) else self._code

    @cached_property
    def _local_spellings(self) -> list[Spelling]:
        """Those in which timestamps that are stored in UTC keep one time of day."""
        return [local_time(zone, self.times.unit) for zone in zones_behind_utc(self._telling)]

    @cached_property
    def _spellings(self) -> list[Spelling]:
        """The likeliest first."""
        if self._code is not None:
            return [self._code] if isinstance(self._code, Spelling) else []
        return [*self._local_spellings, *spellings(self._telling)]

    @cached_property
    def _last_resort(self) -> list[Spelling]:
        zone = fixed_zone_of_midnights(self._telling)
        return [] if zone is None else [local_time(zone, self.times.unit)]

    @cached_property
    def wall(self) -> Wall | None:
        """The clock that shows the time of day and the day of the week; None if the timestamps have neither."""
        if len(self._local_spellings) == 1:
            return Wall(self._local_spellings[0])
        return Wall(self._spellings[-1]) if self._spellings else None

    @property
    def _is_zoned(self) -> bool:
        return getattr(self.times, "tz", None) is not None

    def _over_an_hour(self, spelling: Spelling) -> Wall:
        """Hours and minutes run on through a clock change."""
        return Wall(spelling, strides=range(ticks_a_day(spelling.unit) // 24 + 1, _NO_LIMIT))

    @cached_property
    def counting_clocks(self) -> list[Clock]:
        """Every way to count the steps between the timestamps."""
        if isinstance(self._code, PartsOfYears):
            return [self._code]
        clocks = [Clock()] if self._code is None else []
        for spelling in [*self._spellings, *self._last_resort]:
            if self._is_zoned or spelling in self._local_spellings:
                clocks.append(self._over_an_hour(spelling))
            elif self.times.dtype.kind in "iuf":
                clocks.append(Wall(spelling))
            clocks += [Months(spelling), BusinessDays(spelling), HalfMonths(spelling, 14), HalfMonths(spelling, 15)]
        return clocks

    @cached_property
    def continuing_clocks(self) -> list[Clock]:
        """Every way to continue the timestamps, the likeliest first."""
        likely: list[Clock] = [self._code] if isinstance(self._code, PartsOfYears) else []
        for spelling in self._spellings:
            likely += self._shown_by_all(spelling)
            likely += [Months(spelling, DayOfMonth.LAST), Months(spelling, DayOfMonth.SAME_NUMBER)]
            whole_days = range(ticks_a_day(spelling.unit), _NO_LIMIT, ticks_a_day(spelling.unit))
            likely.append(Wall(spelling, strides=whole_days if self._is_zoned else None))
        rare: list[Clock] = []
        for spelling in [*self._spellings, *self._last_resort]:
            if self._is_zoned:
                rare.append(self._over_an_hour(spelling))
            rare += [BusinessDays(spelling), *(HalfMonths(spelling, apart) for apart in (14, 16, 15))]
            rare += [Months(spelling, rule) for rule in _RARE_DAYS_OF_A_MONTH]
        return [*likely, Clock(), *rare]

    def _shown_by_all(self, spelling: Spelling) -> list[Clock]:
        """The rare clocks that the column as a whole follows, and that therefore go before the usual ones."""
        times = self._telling
        dates = spelling.read(times)
        if not len(times) or np.isnat(dates).any():
            return []

        def is_followed(clock: Clock) -> bool:
            return bool((clock.advance(times, np.zeros(len(times), np.int64)) == raw_ticks(times)).all())

        shown: list[Clock] = []
        days = np.unique(dates.astype("M8[D]"))
        spans_a_weekend = np.busday_count(days[0], days[-1], "Sat Sun") > 0
        if np.is_busday(days).all() and spans_a_weekend and len(np.unique(days.view(np.int64) % 7)) == _WEEKDAYS:
            shown.append(BusinessDays(spelling, strides=range(1, 2)))
        if not is_followed(Months(spelling, DayOfMonth.LAST)) and len(np.unique(days - days.astype("M8[M]"))) > 1:
            ends = (Months(spelling, DayOfMonth.LAST_BUSINESS), Months(spelling, DayOfMonth.FIRST_BUSINESS))
            shown += filter(is_followed, ends)
        if self._is_zoned:
            day = ticks_a_day(spelling.unit)
            times_of_day = len(np.unique(dates.view(np.int64) % day))
            if len(np.unique(raw_ticks(times) % day)) == 2 * times_of_day:  # each has its winter and its summer time
                shown.append(Wall(spelling, strides=range(day // 24 + 1, day)))
        return shown
