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
from skgacf._data.long import report_faults
from skgacf._data.numbers import has_text, numbers_or_codes, real_array, real_vector
from skgacf._data.panel import Panel
from skgacf._data.status import warn
from skgacf._data.time.reading import as_times
from skgacf._sarima.search.design import Future
from skgacf._sarima.terms.calendar.dates import Dates, wall_seconds
from skgacf._sarima.terms.calendar.timestamps import coming_dates
from skgacf._sarima.terms.categories import Coder, Levels, coming_regressors, dummies

TIME_NAME = "time"  # under which an index of numbers counts as times


def _numbered(n_columns: int) -> tuple[str, ...]:
    """The names of an array's columns."""
    return tuple(f"X{k}" for k in range(n_columns))


class Regressors(NamedTuple):
    """As the user gave them, before they are read as numbers or as levels."""

    columns: list[pd.Series]
    names: tuple[Hashable, ...]

    @classmethod
    def checked(cls, X: Any, name: str, n_rows: int) -> "Regressors":
        """From the argument ``name``."""
        if X is None:
            return cls([], ())
        X = as_pandas(X)
        is_pandas = isinstance(X, pd.DataFrame | pd.Series)
        table = X if is_pandas or has_text(X) else real_array(X, name)
        if np.ndim(table) not in (1, 2) or len(table) != n_rows:
            raise ValueError(
                f"{name} must have {n_rows:,} rows and a column for each regressor; got shape {np.shape(table)}."
            )
        columns = [column for _, column in pd.DataFrame(table).infer_objects().items()]
        return cls(columns, tuple(getattr(X, "columns", _numbered(len(columns)))))

    def coded(self, order: Sequence[int], levels: Levels, name: str, n_rows: int) -> np.ndarray:
        """``[row, regressor]``: the columns in this ``order``, as numbers or as codes of the model's ``levels``."""
        coder = Coder([self.names[k] for k in order], levels)
        table = np.empty((n_rows, len(order)))
        for place, k in enumerate(order):
            table[:, place] = coder.read(place, self.columns[k], name)
        coder.refuse_new_levels(table, name)
        return table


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


def named_like(X_future: Any, X: Any, names: tuple[Hashable, ...]) -> Any:
    """An array of coming values is laid out like a frame ``X``, whose columns may be the ``names`` in any order."""
    columns = getattr(as_pandas(X), "columns", None)
    is_array = not hasattr(as_pandas(X_future), "columns") and np.ndim(X_future) == 2
    if columns is None or not is_array or np.shape(X_future)[1] != len(columns) or set(columns) != set(names):
        return X_future
    return pd.DataFrame(X_future, columns=columns)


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
    regressors: np.ndarray  # numbers, or the codes of levels
    names: tuple[Hashable, ...]
    levels: tuple[tuple, ...]

    @classmethod
    def checked(cls, y: Any, X: Any, fitted: "OneSeries | None" = None) -> "OneSeries":
        """From the user's arguments. Its regressors get the order and the levels of a series that was ``fitted``."""
        y = as_pandas(y)
        if getattr(y, "ndim", 1) == 2 and y.shape[1] == 1:
            y = y.iloc[:, 0] if isinstance(y, pd.DataFrame) else y[:, 0]
        values = real_vector(y, "y")
        times = as_times(y.index, "The index of y") if _is_dated(y) else None
        if times is not None and not is_time_index(times):  # text that has become numbers
            times = times.rename(TIME_NAME)
        if times is not None and _is_dated(X) and not X.index.equals(y.index):
            raise ValueError("X and y have different dates; give X the index of y, as with X.reindex(y.index).")
        given = Regressors.checked(X, "X", len(values))
        if fitted is None:
            order, names = list(range(len(given.names))), given.names
            levels = tuple(numbers_or_codes(column, "X")[1] for column in given.columns)
        else:
            order, levels = lenient_order(fitted.names, given.names, "X"), fitted.levels
            names = fitted.names if given.names == _numbered(len(order)) else tuple(given.names[k] for k in order)
        return cls(values, times, given.coded(order, levels, "X", len(values)), names, levels)

    def plain(self) -> dict[str, Any]:
        """A copy without pandas' objects, for storing."""
        times = None if self.times is None else plain_times(self.times)
        return self._asdict() | {"values": self.values.copy(), "times": times, "regressors": self.regressors.copy()}

    @classmethod
    def of_plain(cls, stored: dict[str, Any]) -> "OneSeries":
        """The inverse of ``plain``."""
        times = None if stored["times"] is None else _times_again(**stored["times"])
        return cls(stored["values"], times, stored["regressors"], stored["names"], stored["levels"])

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
        columns = Columns(None, None, None, self.names)
        return replace(panel, columns=columns, read_regressors=lambda start, stop: table, levels=self.levels)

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
        panel = replace(self.panel(), columns=Columns(None, "ds", None, ("row",)), levels=())
        try:
            found = coming_regressors(panel, rows, horizon)
        except (ValueError, TypeError):
            warn(f"{name} lacks some of the {horizon:,} dates after y's last, so its rows go by position.")
            return X
        return X.iloc[found.ravel().astype(np.int64)]

    def future(self, panel: Panel, dates: Sequence[Dates | None], horizon: int, X: Any, name: str) -> Future:
        """The steps after its last row; ``X``, which the user calls ``name``, has the regressors there."""
        stamps, leads = (None, np.arange(1, horizon + 1)[None]) if self.times is None else panel.calendar.ahead(horizon)
        if stamps is not None and self.names and _is_dated(X) and not X.index.equals(stamps):
            X = self._at_coming_dates(X, horizon, name)
        given = Regressors.checked(X, name, horizon)
        order = column_order(self.names, given.names, name)
        if order is None:
            raise ValueError(f"{name} must have the columns {list(self.names)}; it has {list(given.names)}.")
        regressors = given.coded(order, self.levels, name, horizon)
        if not np.isfinite(regressors).all():
            step, column = np.argwhere(~np.isfinite(regressors))[0]
            raise ValueError(f"{name} has no value of {self.names[column]!r} at step {step + 1} ahead.")
        coming = [None] if stamps is None else coming_dates(stamps, horizon, dates)
        return Future(leads, dummies(regressors[None], self.levels), coming)
