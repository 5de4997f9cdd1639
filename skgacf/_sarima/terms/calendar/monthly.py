"""The effects in monthly and quarterly data: trading days, leap years, Easter and other holidays that move.

The first three are X-13ARIMA-SEATS' regressors td1coef, td, lpyear and easter[w], but Easter's is not centred.
"""

import numpy as np

from skgacf._sarima.terms.calendar.dates import SUNDAY, Dates, months_of
from skgacf._sarima.terms.calendar.days import DAY_NAMES, EASTER
from skgacf._sarima.terms.calendar.effects import HOLIDAY, LEAP_YEAR, WEEKDAY, WORKING_DAYS, Effect, Family, column_of
from skgacf._sarima.terms.calendar.holidays import Holidays
from skgacf._sarima.terms.calendar.stretches import stretch

_FEWEST_STEPS = 24
_FEWEST_SIGHTINGS = 2

_TRADING_DAYS = Family(
    (
        (Effect("working days", WORKING_DAYS),),
        tuple(Effect(DAY_NAMES[weekday], WEEKDAY, weekday) for weekday in range(SUNDAY)),
    ),
    2.0,
)
_LEAP_YEAR = Family.of(Effect("leap year", LEAP_YEAR), 2.0)
_EASTER = Family(tuple((Effect(f"Easter[{days}]", "Easter", EASTER, (-days, -1)),) for days in (1, 8, 15)), 3.0)

# The days around a holiday that may be counted: shopping or fasting before it, and the days off from it on.
_BEFORE = {"the week before {}": (-7, -1), "the 15 days before {}": (-15, -1), "the 30 days before {}": (-30, -1)}
_FROM = {"{}": (0, 0), "the week from {}": (0, 6), "the 15 days from {}": (0, 14)}


def _moves(effect: Effect, dates: Dates, holidays: Holidays | None) -> bool:
    """Whether an effect differs from year to year. One that does not is part of the season."""
    column = column_of(effect, dates, holidays)
    if np.count_nonzero(column) < _FEWEST_SIGHTINGS:
        return False
    months = months_of(dates.first) % 12
    usual = np.bincount(months, column, 12) / np.maximum(np.bincount(months, minlength=12), 1)
    return bool(np.abs(column - usual[months]).max() > 0.25 * column.max())


def _moving_holidays(dates: Dates, holidays: Holidays) -> list[Family]:
    rivals = []
    for name in holidays.days(int(dates.first[0]), int(dates.last[-1])):
        for windows in (_BEFORE, _FROM):
            effects = [Effect(text.replace("{}", name), HOLIDAY, name, window) for text, window in windows.items()]
            options = tuple((effect,) for effect in effects if _moves(effect, dates, holidays))
            if not options and holidays.code is None and windows is _FROM:  # a user's event may have come just once
                options = ((effects[0],),)
            if options:
                rivals.append(options)
        if name in holidays.events and holidays.events[name].reach != (0, 0):
            rivals[-1] += ((stretch(name, *holidays.events[name].reach),),)
    return [Family(options, 2.0 + 2 * np.log(len(rivals))) for options in rivals]


def monthly_effects(dates: Dates, holidays: Holidays | None) -> list[Family]:
    """For the steps from a series' first value to its last."""
    families = [_TRADING_DAYS, _EASTER] if len(dates.first) >= _FEWEST_STEPS else []
    if families and dates.last[-1] - dates.first[0] >= 8 * 365:
        families.append(_LEAP_YEAR)
    return families if holidays is None else families + _moving_holidays(dates, holidays)
