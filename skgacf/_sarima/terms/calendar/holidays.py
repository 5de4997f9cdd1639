"""Named days: the public holidays of the ``holidays`` package, or a user's own events."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.containers import as_pandas
from skgacf._data.status import warn
from skgacf._sarima.terms.calendar.countries import known_years, public_days, weekend_days
from skgacf._sarima.terms.calendar.dates import SATURDAY, months_of, weekdays

_WIDEST_WINDOW = 31


class Event(NamedTuple):
    """Each day on which a user's event comes, with the window around that day."""

    days: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    @property
    def reach(self) -> tuple[int, int]:
        """The window that holds all the others."""
        return int(self.lower.min()), int(self.upper.max())

    def counts(self, start: int, end: int, first: int, last: int) -> np.ndarray:
        """By day from ``first`` to ``last``: how many windows hold it, ``start`` to ``end`` days after their event."""
        lags = np.arange(start, end + 1)
        is_in_window = (self.lower[:, None] <= lags) & (lags <= self.upper[:, None])
        days = (self.days[:, None] + lags)[is_in_window]
        return np.bincount(days[(days >= first) & (days <= last)] - first, minlength=last - first + 1)


@lru_cache
def _years(first: int, last: int) -> tuple[int, int]:
    """Of two days."""
    first_year, last_year = (months_of(np.array([first, last])) // 12 + 1970).clip(1, 9998).tolist()
    return first_year, last_year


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


def _event(rows: pd.DataFrame) -> Event:
    """From the rows of one name, with Prophet's two columns for the window."""
    zeros = pd.Series(0, rows.index)
    lower = pd.to_numeric(rows.get("lower_window", zeros)).fillna(0)
    upper = pd.to_numeric(rows.get("upper_window", zeros)).fillna(0)
    if not (lower.between(-_WIDEST_WINDOW, 0).all() and upper.between(0, _WIDEST_WINDOW).all()):
        raise ValueError(
            f"In holidays, lower_window must lie from -{_WIDEST_WINDOW} to 0, "
            f"and upper_window from 0 to {_WIDEST_WINDOW}."
        )
    lower, upper = lower.groupby(rows["ds"]).min(), upper.groupby(rows["ds"]).max()
    return Event(lower.index.to_numpy(np.int64), lower.to_numpy(np.int64), upper.to_numpy(np.int64))


@dataclass(frozen=True, eq=False)
class Holidays:
    """Either a ``code`` with the ``years`` that the package knows for it, or a user's ``events`` by name."""

    code: str | None
    events: dict[str, Event]
    years: range = range(0)

    @classmethod
    def checked(cls, holidays: Any) -> "Holidays":
        """From the user's argument."""
        if isinstance(holidays, str):
            return cls(holidays, {}, known_years(holidays))
        frame = as_pandas(holidays)
        if not isinstance(frame, pd.DataFrame) or not {"holiday", "ds"} <= set(frame.columns):
            raise ValueError('holidays must be a code such as "US", or a frame with the columns "holiday" and "ds".')
        if frame["holiday"].isna().any():
            raise ValueError("The column 'holiday' of holidays has a missing name; fill it, or drop that row.")
        frame = frame.reset_index(drop=True)
        frame = frame.assign(ds=_event_days(frame["ds"]), holiday=frame["holiday"].astype(str))
        return cls(None, {name: _event(rows) for name, rows in frame.groupby("holiday")})

    def days(self, first: int, last: int) -> dict[str, np.ndarray]:
        """By name, at least those from the day ``first`` to the day ``last``."""
        if self.code is None:
            return {name: event.days for name, event in self.events.items()}
        return public_days(self.code, *_years(first, last))

    def report_unknown_years(self, first: int, last: int) -> None:
        """Warn if the days from ``first`` to ``last`` leave the package's range."""
        if self.code is not None and not all(year in self.years for year in _years(first, last)):
            warn(
                f"The holidays package knows {self.code!r} from {self.years[0]} to {self.years[-1]}. Other years get "
                "only the holidays with a fixed date; upgrade the package, or pass a frame of holidays."
            )

    def is_in_a_window(self, first: int, last: int) -> np.ndarray:
        """By day from ``first`` to ``last``: whether one of the user's events may act on it."""
        counts = np.zeros(last - first + 1, np.int64)
        for event in self.events.values():
            counts += event.counts(*event.reach, first, last)
        return counts > 0


def is_weekend(first: int, last: int, holidays: Holidays | None) -> np.ndarray:
    """By day from ``first`` to ``last``. Without a country it is Saturday and Sunday."""
    if holidays is None or holidays.code is None:
        return weekdays(np.arange(first, last + 1)) >= SATURDAY
    first_year, last_year = _years(first, last)
    days = np.concatenate([weekend_days(holidays.code, year) for year in range(first_year, last_year + 1)])
    flags = np.zeros(last - first + 1, bool)
    flags[days[(days >= first) & (days <= last)] - first] = True
    return flags
