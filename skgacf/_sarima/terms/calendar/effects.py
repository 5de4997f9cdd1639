"""One calendar effect, and its column of the regression at any dates."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from skgacf._sarima.terms.calendar.dates import SUNDAY, Dates, first_days, months_of, weekdays
from skgacf._sarima.terms.calendar.days import RULES, labels
from skgacf._sarima.terms.calendar.holidays import Holidays, is_weekend

# What an effect counts, besides the days that one of ``RULES`` labels.
WORKING_DAYS, WEEKDAY, LEAP_YEAR, HOLIDAY, ANY_HOLIDAY = "working days", "weekday", "leap year", "holiday", "any"
WEEKEND, STRETCH = "weekend", "stretch"  # a stretch counts 1 on each day of its window, and is not spread
ALL_DAYS, ON_WEEKDAYS, AT_WEEKENDS = range(3)
_LONGEST_HOLIDAY = 14  # days, with those on which it is observed
_REMEMBERED = 512  # effects: about twice those that are tried for one country


class Effect(NamedTuple):
    """A step's value is the sum over its days. Every field is plain data, so that a fitted model can be stored."""

    name: str
    kind: str
    key: int | str = 0  # the rule's label, the weekday, or the holiday's name
    window: tuple[int, int] = (0, 0)  # an event is spread evenly from this many days after it to that many
    on: int = ALL_DAYS
    hours: tuple[int, int] = (0, 24)  # the time of day at which it acts


class Family(NamedTuple):
    """Rival ``options``, of which a model has at most one. Each is some effects that come in together."""

    options: tuple[tuple[Effect, ...], ...]
    surcharge: float  # an option's penalty beyond that of its coefficients, for having been picked from many

    @classmethod
    def of(cls, effect: Effect, surcharge: float) -> "Family":
        """Of one effect."""
        return cls(((effect,),), surcharge)


def effects_in(families: Sequence[Family]) -> list[Effect]:
    """In the order of their columns."""
    return [effect for family in families for option in family.options for effect in option]


def _is_event(effect: Effect, first: int, last: int, holidays: Holidays | None) -> np.ndarray:
    if effect.kind in RULES:
        return labels(effect.kind, first, last) == effect.key
    assert holidays is not None
    is_event = np.zeros(last - first + 1, bool)
    for name, days in holidays.days(first, last).items():
        if effect.kind == ANY_HOLIDAY or name == effect.key:
            if holidays.code is not None and effect.window[0] < effect.window[1]:
                days = days[np.diff(days, prepend=-np.inf) > _LONGEST_HOLIDAY]  # a window counts from the first day
            is_event[days[(days >= first) & (days <= last)] - first] = True
    return is_event


def _by_day(effect: Effect, first: int, last: int, holidays: Holidays | None) -> np.ndarray:
    """An effect's value on each day from ``first`` to ``last``."""
    days = np.arange(first, last + 1)
    weekday = weekdays(days)
    if effect.kind == WORKING_DAYS:  # a whole week sums to 0
        weekends = is_weekend(first - 3, last + 3, holidays)
        n_days_off = np.convolve(weekends, np.ones(7), "valid")  # in the week around each day
        return np.where(weekends[3:-3], 1 - 7 / np.maximum(n_days_off, 1), 1.0)
    if effect.kind == WEEKEND:
        return is_weekend(first, last, holidays).astype(float)
    if effect.kind == STRETCH:
        assert holidays is not None
        return holidays.events[str(effect.key)].counts(*effect.window, first, last)
    if effect.kind == WEEKDAY:
        return np.select([weekday == effect.key, weekday == SUNDAY], [1.0, -1.0])
    if effect.kind == LEAP_YEAR:  # February has 28.25 days on average
        months = months_of(days)
        is_february = months % 12 == 1
        day = days - first_days(months) + 1
        return np.select([is_february & (day == 29), is_february & (day == 1)], [1.0, -0.25])
    start, end = effect.window
    width = end - start + 1
    values = np.convolve(_is_event(effect, first - end, last - start, holidays), np.ones(width), "valid") / width
    if effect.kind == ANY_HOLIDAY and effect.window != (0, 0):  # the day before a holiday is not one itself
        values[_is_event(effect, first, last, holidays)] = 0
    if effect.on != ALL_DAYS:
        values[is_weekend(first, last, holidays) != (effect.on == AT_WEEKENDS)] = 0
    return values


def _between(sums: np.ndarray, first: int, dates: Dates) -> np.ndarray:
    """By step, from the running sums that start with 0 on the day ``first``."""
    return (sums[dates.last + (1 - first)] - sums[dates.first - first]).round(9)


def summed_by_step(by_day: np.ndarray, dates: Dates) -> np.ndarray:
    """``by_day`` has a value for each day from the earliest of the dates to the latest."""
    return _between(np.append(0.0, by_day.cumsum()), int(dates.first.min()), dates)


@lru_cache(_REMEMBERED)
def _running_sums(effect: Effect, first: int, last: int, holidays: Holidays | None) -> np.ndarray:
    """The series of a panel mostly share their dates, and so these."""
    return np.append(0.0, _by_day(effect, first, last, holidays).cumsum())


def column_of(effect: Effect, dates: Dates, holidays: Holidays | None) -> np.ndarray:
    """By step."""
    first = int(dates.first.min())
    values = _between(_running_sums(effect, first, int(dates.last.max()), holidays), first, dates)
    if effect.hours != (0, 24):
        values[(dates.hours < effect.hours[0]) | (dates.hours >= effect.hours[1])] = 0
    return values


class ColumnCache:
    """The columns of a chunk's series, most of which share their effects and their dates."""

    def __init__(self, holidays: Holidays | None) -> None:
        self._holidays = holidays
        self._known: dict[tuple, np.ndarray] = {}

    def columns(self, families: tuple[Family, ...], dates: Dates) -> np.ndarray:
        """``[effect, step]``."""
        key = (families, dates.step, dates.first.tobytes(), dates.hours.tobytes())
        if key not in self._known:
            if self._holidays is not None:
                self._holidays.report_unknown_years(int(dates.first.min()), int(dates.first.max()))
            self._known[key] = np.array([column_of(effect, dates, self._holidays) for effect in effects_in(families)])
        return self._known[key]
