"""Named days: the public holidays of the ``holidays`` package, or a user's own events."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.containers import as_pandas
from skgacf._extras import import_extra
from skgacf._sarima.terms.calendar.dates import SATURDAY, SUNDAY, months_of

_REMARK = re.compile(r"\s*\([^()]*\)$")  # such as "(observed)"
_WIDEST_WINDOW = 31


def _country(code: str, years: range) -> Any:
    package = import_extra("holidays", "holidays")
    country, _, subdivision = code.partition("-")
    try:
        return package.country_holidays(country, subdivision or None, years, language="en_US")
    except (NotImplementedError, TypeError, AttributeError) as error:
        raise ValueError(
            f'holidays={code!r} is not a code of the holidays package, such as "US" or "DE-BY": {error}.'
        ) from None


@lru_cache(maxsize=64)
def _public_days(code: str, first_year: int, last_year: int) -> dict[str, np.ndarray]:
    """A day on which a holiday is observed counts as that holiday."""
    country = _country(code, range(first_year, last_year + 1))
    dates: dict[str, list] = {}
    for date in sorted(country):
        for name in country.get_list(date):
            dates.setdefault(_REMARK.sub("", name), []).append(date)
    return {name: np.array(own, "M8[D]").astype(np.int64) for name, own in sorted(dates.items())}


def _event_days(column: pd.Series) -> np.ndarray:
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    try:
        if pd.api.types.is_numeric_dtype(column) and len(column):
            raise ValueError("it holds numbers")
        stamps = pd.DatetimeIndex(pd.to_datetime(column, format="ISO8601"))
    except (ValueError, TypeError) as error:
        reason = str(error).splitlines()[0]
        raise ValueError(f"The column 'ds' of holidays must hold dates, such as 2024-12-25: {reason}") from None
    if stamps.hasnans:
        raise ValueError("The column 'ds' of holidays has a missing date; drop that row.")
    return stamps.tz_localize(None).to_numpy().astype("M8[D]").astype(np.int64)


def _window(events: pd.DataFrame) -> tuple[int, int]:
    """How many days before and after an event may differ: Prophet's two columns, and at least one each way."""
    lower = pd.to_numeric(events.get("lower_window", pd.Series([0]))).fillna(0)
    upper = pd.to_numeric(events.get("upper_window", pd.Series([0]))).fillna(0)
    if not (lower.between(-_WIDEST_WINDOW, 0).all() and upper.between(0, _WIDEST_WINDOW).all()):
        raise ValueError(
            f"In holidays, lower_window must lie from -{_WIDEST_WINDOW} to 0, "
            f"and upper_window from 0 to {_WIDEST_WINDOW}."
        )
    return min(int(lower.min()), -1), max(int(upper.max()), 1)


@dataclass(frozen=True, eq=False)
class Holidays:
    """Either a ``code``, or the days of a user's ``events`` and their ``windows``, by name."""

    code: str | None
    events: dict[str, np.ndarray]
    windows: dict[str, tuple[int, int]]
    weekend: tuple[int, ...] = (SATURDAY, SUNDAY)

    @classmethod
    def checked(cls, holidays: Any) -> "Holidays":
        """From the user's argument."""
        if isinstance(holidays, str):
            return cls(holidays, {}, {}, tuple(sorted(_country(holidays, range(0)).weekend)))
        frame = as_pandas(holidays)
        if not isinstance(frame, pd.DataFrame) or not {"holiday", "ds"} <= set(frame.columns):
            raise ValueError('holidays must be a code such as "US", or a frame with the columns "holiday" and "ds".')
        if frame["holiday"].isna().any():
            raise ValueError("The column 'holiday' of holidays has a missing name; fill it, or drop that row.")
        frame = frame.assign(ds=_event_days(frame["ds"]), holiday=frame["holiday"].astype(str))
        groups = dict(list(frame.groupby("holiday")))
        events = {name: np.unique(own["ds"]) for name, own in groups.items()}
        return cls(None, events, {name: _window(own) for name, own in groups.items()})

    def days(self, first: int, last: int) -> dict[str, np.ndarray]:
        """By name, at least those from the day ``first`` to the day ``last``."""
        if self.code is None:
            return self.events
        first_year, last_year = (months_of(np.array([first, last])) // 12 + 1970).clip(1, 9998).tolist()
        return _public_days(self.code, first_year, last_year)

    def window(self, name: str) -> range:
        """The distances from a named day that may have effects of their own."""
        lower, upper = self.windows.get(name, (-1, 1))
        return range(lower, upper + 1)
