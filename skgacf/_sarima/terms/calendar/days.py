"""Rules that give each day a label, such as its day of the month. Days with one label recur together."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from dateutil.easter import easter

from skgacf._sarima.terms.calendar.dates import first_days, months_of, weekdays

_EPOCH = 719_163  # the ordinal of 1 January 1970
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTH_NAMES = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
_ORDINALS = ("first", "second", "third", "fourth", "fifth")
EASTER = 50  # the label of Easter Sunday; the labels reach from the Saturday before Lent to Corpus Christi
_LAST_FROM_EASTER = 60
_LAST_DAYS = 3  # of a month, that are counted from its end


class Rule(NamedTuple):
    """``label`` gives each day a number below ``n_labels``, or -1."""

    label: Callable[[np.ndarray], np.ndarray]
    n_labels: int
    name: Callable[[int], str]


def _day_of_month(days: np.ndarray) -> np.ndarray:
    return days - first_days(months_of(days))


def _before_month_end(days: np.ndarray) -> np.ndarray:
    left = first_days(months_of(days) + 1) - 1 - days
    return np.where(left < _LAST_DAYS, left, -1)


def _working_month_edge(days: np.ndarray) -> np.ndarray:
    """0 on the first weekday of a month, and 1 on the last."""
    months = months_of(days)
    first = np.busday_offset(first_days(months).astype("M8[D]"), 0, "forward").astype(np.int64)
    last = np.busday_offset((first_days(months + 1) - 1).astype("M8[D]"), 0, "backward").astype(np.int64)
    return np.select([days == first, days == last], [0, 1], -1)


def _date(days: np.ndarray) -> np.ndarray:
    return 31 * (months_of(days) % 12) + _day_of_month(days)


def _weekday_of_month(days: np.ndarray) -> np.ndarray:
    return 35 * (months_of(days) % 12) + 7 * (_day_of_month(days) // 7) + weekdays(days)


def _last_weekday_of_month(days: np.ndarray) -> np.ndarray:
    months = months_of(days)
    return np.where(first_days(months + 1) - days <= 7, 7 * (months % 12) + weekdays(days), -1)


def _week_of_year(days: np.ndarray) -> np.ndarray:
    """ISO's, from 0: a week belongs to the year of its Thursday."""
    thursdays = days - weekdays(days) + 3
    return (thursdays - first_days(months_of(thursdays) // 12 * 12)) // 7


def _from_easter(days: np.ndarray) -> np.ndarray:
    years, places = np.unique(months_of(days) // 12 + 1970, return_inverse=True)
    sundays = np.array([easter(year).toordinal() - _EPOCH for year in years.clip(1, 9999).tolist()])
    distance = days - sundays[places]
    return np.where((distance >= -EASTER) & (distance <= _LAST_FROM_EASTER), distance + EASTER, -1)


def _name_month_end(label: int) -> str:
    return f"month end-{label}" if label else "month end"


def _name_weekday_of_month(label: int) -> str:
    return f"{_ORDINALS[label % 35 // 7]} {DAY_NAMES[label % 7]} of {_MONTH_NAMES[label // 35]}"


def _name_from_easter(label: int) -> str:
    return "Easter" if label == EASTER else f"Easter{label - EASTER:+d}"


RULES = {
    "day of month": Rule(_day_of_month, 31, lambda label: f"day {label + 1} of the month"),
    "month end": Rule(_before_month_end, _LAST_DAYS, _name_month_end),
    "working edge": Rule(_working_month_edge, 2, lambda label: f"{('first', 'last')[label]} weekday of the month"),
    "date": Rule(_date, 372, lambda label: f"{_MONTH_NAMES[label // 31]} {label % 31 + 1}"),
    "Easter": Rule(_from_easter, EASTER + _LAST_FROM_EASTER + 1, _name_from_easter),
    "weekday of month": Rule(_weekday_of_month, 420, _name_weekday_of_month),
    "last weekday": Rule(
        _last_weekday_of_month, 84, lambda label: f"last {DAY_NAMES[label % 7]} of {_MONTH_NAMES[label // 7]}"
    ),
    "week of year": Rule(_week_of_year, 53, lambda label: f"week {label + 1}"),
}


@lru_cache(maxsize=64)
def labels(rule: str, first: int, last: int) -> np.ndarray:
    """Of the days from ``first`` to ``last``. The series of a panel mostly share them."""
    found = RULES[rule].label(np.arange(first, last + 1))
    found.flags.writeable = False
    return found
