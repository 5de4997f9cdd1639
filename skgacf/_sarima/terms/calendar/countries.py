"""What the ``holidays`` package knows of a country: its public holidays and its weekends, year by year."""

import datetime
import re
from functools import lru_cache
from typing import Any

import numpy as np

from skgacf._extras import import_extra

_REMARK = re.compile(r"\s*\([^()]*\)$")  # such as "(observed)"
_YEARS_ALIKE = 3  # a holiday that had one date in this many years is taken to be fixed


def _country(code: str, years: range) -> Any:
    package = import_extra("holidays", "holidays")
    country, _, subdivision = code.partition("-")
    try:
        return package.country_holidays(country, subdivision or None, years, language="en_US")
    except (NotImplementedError, TypeError, AttributeError) as error:
        raise ValueError(
            f'holidays={code!r} is not a code of the holidays package, such as "US" or "DE-BY": {error}.'
        ) from None


def known_years(code: str) -> range:
    """Those for which the package lists holidays. Its older releases do not say."""
    country = _country(code, range(0))
    first = getattr(country, "start_year", datetime.MINYEAR)
    last = getattr(country, "end_year", datetime.MAXYEAR)
    return range(first, last + 1)


def _listed(code: str, years: range) -> dict[str, list[datetime.date]]:
    """A day on which a holiday is observed counts as that holiday."""
    country = _country(code, years)
    dates: dict[str, list[datetime.date]] = {}
    for date in sorted(country):
        for name in country.get_list(date):
            dates.setdefault(_REMARK.sub("", name), []).append(date)
    return dates


def _fixed(code: str, years: range) -> list[tuple[str, int, int]]:
    """The name, month and day of each holiday that had the same date in all these years."""
    fixed = []
    for name, dates in _listed(code, years).items():
        days = [(date.month, date.day) for date in dates]
        fixed += [(name, *day) for day in set(days) if days.count(day) == _YEARS_ALIKE]
    return fixed


@lru_cache(maxsize=64)
def public_days(code: str, first_year: int, last_year: int) -> dict[str, np.ndarray]:
    """By name. A year that the package does not know gets the fixed holidays of the nearest years that it knows."""
    dates = _listed(code, range(first_year, last_year + 1))
    known = known_years(code)
    earlier = range(first_year, min(known.start, last_year + 1))
    later = range(max(known.stop, first_year), last_year + 1)
    for years, nearest in ((earlier, known[:_YEARS_ALIKE]), (later, known[-_YEARS_ALIKE:])):
        for name, month, day in _fixed(code, nearest) if years else ():
            dates.setdefault(name, []).extend(datetime.date(year, month, day) for year in years)
    return {name: np.array(sorted(dates[name]), "M8[D]").astype(np.int64) for name in sorted(dates)}


@lru_cache(maxsize=1024)
def weekend_days(code: str, year: int) -> np.ndarray:
    """The days of a year that lie in a weekend. Some countries have moved theirs."""
    country = _country(code, range(year, year + 1))
    days = np.arange(np.datetime64(f"{year:04d}-01-01"), np.datetime64(f"{year + 1:04d}-01-01"))
    if hasattr(country, "is_weekend"):
        is_weekend = [country.is_weekend(date) for date in days.tolist()]
    else:  # older releases have one weekend for the year that they last listed
        is_weekend = [date.weekday() in country.weekend for date in days.tolist()]
    return days[is_weekend].astype(np.int64)
