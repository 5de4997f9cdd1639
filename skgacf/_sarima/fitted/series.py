"""The one series that a fitted model is given, with its dates and regressors."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.arrays import is_time_index, panel_of_vectors
from skgacf._data.columns import Columns
from skgacf._data.containers import as_pandas
from skgacf._data.forms import panel_of_items
from skgacf._data.future import future_regressors
from skgacf._data.long import report_faults
from skgacf._data.numbers import real_array, real_vector
from skgacf._data.panel import Panel
from skgacf._data.status import warn
from skgacf._data.time.reading import as_times
from skgacf._sarima.search.design import Future
from skgacf._sarima.terms.calendar.dates import Dates, wall_seconds
from skgacf._sarima.terms.calendar.timestamps import coming_dates

TIME_NAME = "time"  # under which an index of numbers counts as times


def _numbered(n_columns: int) -> tuple[str, ...]:
    """The names of an array's columns."""
    return tuple(f"X{k}" for k in range(n_columns))


def regressor_table(X: Any, name: str, n_rows: int) -> tuple[np.ndarray, tuple[Hashable, ...]]:
    """``[row, column]``, and the columns' names."""
    if X is None:
        return np.empty((n_rows, 0)), ()
    X = as_pandas(X)
    table = np.asarray(real_array(X, name), float)
    if table.ndim == 1:
        table = table[:, None]
    if table.ndim != 2 or len(table) != n_rows:
        raise ValueError(f"{name} must have {n_rows:,} rows and a column for each regressor; got shape {table.shape}.")
    return table, tuple(getattr(X, "columns", _numbered(table.shape[1])))


def column_order(names: tuple[Hashable, ...], given: tuple[Hashable, ...], argument: str) -> list[int] | None:
    """Where each of a model's regressors is among the ``given`` ones; None if both have names, and they differ."""
    if len(given) != len(names):
        raise ValueError(f"The model has {len(names)} regressors, and {argument} holds {len(given)}.")
    if given != names and set(given) == set(names):
        return [given.index(name) for name in names]
    return list(range(len(names))) if given == names or _numbered(len(names)) in (names, given) else None


def lenient_order(names: tuple[Hashable, ...], given: tuple[Hashable, ...], argument: str) -> list[int]:
    """As ``column_order``, but columns with other names go by position."""
    order = column_order(names, given, argument)
    if order is None:
        warn(f"The model has the regressors {list(names)}, and {argument} has {list(given)}; they go by position.")
    return list(range(len(names))) if order is None else order


def plain_times(times: pd.Index) -> dict[str, Any]:
    """Without pandas' objects. A zone is kept itself, since a fixed offset may bear the name of one with summers."""
    zone = getattr(times, "tz", None)
    if zone is not None:
        times = times.tz_convert(None)
    return {
        "ticks": times.to_numpy(copy=True) if times.dtype.kind in "iuf" else times.asi8.copy(),
        "dtype": str(times.dtype),
        "zone": getattr(zone, "zone", None) or zone,  # pytz's by its name, so that a model opens without pytz
        "name": times.name,
    }


def _times_again(ticks: np.ndarray, dtype: str, zone: Any, name: Hashable) -> pd.Index:
    kind = pd.api.types.pandas_dtype(dtype)
    if isinstance(kind, pd.PeriodDtype):
        return pd.PeriodIndex.from_ordinals(ticks, freq=kind.freq, name=name)
    times = pd.Index(ticks.view(kind), name=name)
    return times if zone is None else times.tz_localize("UTC").tz_convert(zone)


def _is_dated(data: Any) -> bool:
    return isinstance(data, pd.DataFrame | pd.Series) and len(data) > 0 and is_time_index(data.index)


class OneSeries(NamedTuple):
    """Row by row, as the user gave it."""

    values: np.ndarray
    times: pd.Index | None
    regressors: np.ndarray
    names: tuple[Hashable, ...]

    @classmethod
    def checked(cls, y: Any, X: Any) -> "OneSeries":
        """From the user's arguments."""
        y = as_pandas(y)
        if getattr(y, "ndim", 1) == 2 and y.shape[1] == 1:
            y = y.iloc[:, 0] if isinstance(y, pd.DataFrame) else y[:, 0]
        values = real_vector(y, "y")
        times = as_times(y.index, "The index of y") if _is_dated(y) else None
        if times is not None and not is_time_index(times):  # text that has become numbers
            times = times.rename(TIME_NAME)
        if times is not None and _is_dated(X) and not X.index.equals(y.index):
            raise ValueError("X and y have different dates; give X the index of y, as with X.reindex(y.index).")
        return cls(values, times, *regressor_table(X, "X", len(values)))

    def plain(self) -> dict[str, Any]:
        """A copy without pandas' objects, for storing."""
        times = None if self.times is None else plain_times(self.times)
        return {"values": self.values.copy(), "times": times, "regressors": self.regressors.copy(), "names": self.names}

    @classmethod
    def of_plain(cls, stored: dict[str, Any]) -> "OneSeries":
        """The inverse of ``plain``."""
        times = None if stored["times"] is None else _times_again(**stored["times"])
        return cls(stored["values"], times, stored["regressors"], stored["names"])

    def like(self, fitted: "OneSeries", X_future: Any, horizon: int) -> tuple["OneSeries", Any]:
        """Itself and its coming regressors, with the columns in the order of the series that was ``fitted``."""
        order = lenient_order(fitted.names, self.names, "X")
        names = fitted.names if self.names == _numbered(len(order)) else tuple(self.names[k] for k in order)
        if order != sorted(order) and not hasattr(as_pandas(X_future), "columns"):  # an array is laid out like X
            table, given = regressor_table(X_future, "X_future", horizon)
            X_future = table[:, order] if len(given) == len(order) else table
        return self._replace(regressors=self.regressors[:, order], names=names), X_future

    def _on_grid(self, values: np.ndarray) -> Panel:
        if self.times is None:
            return panel_of_vectors([values])
        return panel_of_items([pd.Series(values, self.times)], pd.RangeIndex(1))

    def panel(self) -> Panel:
        """On its time grid."""
        panel = self._on_grid(self.values)
        if panel.faults:
            report_faults(panel, "raise")
        if not self.names:
            return panel
        table = np.column_stack([self._on_grid(column).read(0, 1) for column in self.regressors.T])
        return replace(panel, columns=Columns(None, None, None, self.names), read_regressors=lambda start, stop: table)

    def places(self, panel: Panel) -> np.ndarray:
        """Where each row lies on the grid of its ``panel``, which may follow the wall clock."""
        if self.times is None:
            return np.arange(len(self.values))
        grid = panel.calendar.times(0)
        if getattr(self.times, "tz", None) is None:
            return grid.get_indexer(self.times, "nearest")
        # The grid spells an hour that the clock skips like the next one, and the later of the two is the real one.
        seconds, others = wall_seconds(self.times), wall_seconds(grid)
        assert seconds is not None
        assert others is not None
        return np.maximum(others.searchsorted(seconds, "right") - 1, 0)

    def _at_coming_dates(self, X: Any, horizon: int, name: str) -> Any:
        """The rows of a dated ``X`` for the steps to come, found as ``forecast`` finds them."""
        rows = pd.DataFrame({"ds": X.index, "row": np.arange(len(X))})
        try:
            found = future_regressors(self.panel(), rows, Columns(None, "ds", None, ("row",)), horizon)
        except (ValueError, TypeError):
            warn(f"{name} lacks some of the {horizon:,} dates after y's last, so its rows go by position.")
            return X
        return X.iloc[found.ravel().astype(np.int64)]

    def future(self, panel: Panel, dates: Sequence[Dates | None], horizon: int, X: Any, name: str) -> Future:
        """The steps after its last row; ``X``, which the user calls ``name``, has the regressors there."""
        stamps, leads = (None, np.arange(1, horizon + 1)[None]) if self.times is None else panel.calendar.ahead(horizon)
        if stamps is not None and self.names and _is_dated(X) and not X.index.equals(stamps):
            X = self._at_coming_dates(X, horizon, name)
        regressors, names = regressor_table(X, name, horizon)
        order = column_order(self.names, names, name)
        if order is None:
            raise ValueError(f"{name} must have the columns {list(self.names)}; it has {list(names)}.")
        regressors = regressors[:, order]
        if not np.isfinite(regressors).all():
            step, column = np.argwhere(~np.isfinite(regressors))[0]
            raise ValueError(f"{name} has no value of {self.names[column]!r} at step {step + 1} ahead.")
        return Future(leads, regressors[None], [None] if stamps is None else coming_dates(stamps, horizon, dates))
