"""A stored model knows a public holiday by its past dates, because the ``holidays`` package changes its names."""

from collections.abc import Sequence

import numpy as np

from skgacf._data.status import warn
from skgacf._sarima.terms.calendar.dates import Dates
from skgacf._sarima.terms.calendar.effects import HOLIDAY, Effect
from skgacf._sarima.terms.calendar.holidays import Holidays

_LEAST_OVERLAP = 0.5  # the package also corrects dates


def holiday_dates(effects: Sequence[Effect], dates: Dates | None, holidays: Holidays | None) -> dict[str, list[int]]:
    """By name: the days of each public holiday that has an effect, in the years of a series."""
    if dates is None or holidays is None or holidays.code is None:
        return {}
    days = holidays.days(int(dates.first[0]), int(dates.last[-1]))
    return {str(effect.key): days[str(effect.key)].tolist() for effect in effects if effect.kind == HOLIDAY}


def _overlap(days: Sequence[int], others: np.ndarray) -> float:
    return len(np.intersect1d(days, others)) / len(np.union1d(days, others))


def _present_name(name: str, days: Sequence[int], holidays: Holidays) -> str:
    listed = holidays.days(days[0], days[-1])
    if name in listed:
        return name
    overlaps = {other: _overlap(days, other_days) for other, other_days in listed.items()}
    if max(overlaps.values(), default=0) > _LEAST_OVERLAP:
        return max(overlaps, key=overlaps.__getitem__)
    warn(f"The holidays package no longer lists {name!r} for {holidays.code!r}, so its effect is lost; fit again.")
    return name


def under_present_names(effects: list[Effect], dates: dict[str, list[int]], holidays: Holidays | None) -> list[Effect]:
    """``dates`` are those of ``holiday_dates``."""
    if holidays is None or holidays.code is None:
        return effects
    names = {name: _present_name(name, days, holidays) for name, days in dates.items()}
    return [effect._replace(key=names[str(effect.key)]) if effect.kind == HOLIDAY else effect for effect in effects]
