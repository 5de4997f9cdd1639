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
from skgacf._data.numbers import real_array, real_vector
from skgacf._data.panel import Panel
from skgacf._data.time.reading import as_times
from skgacf._sarima.search.design import Future
from skgacf._sarima.terms.calendar.dates import Dates, wall_seconds
from skgacf._sarima.terms.calendar.timestamps import coming_dates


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
    return table, tuple(getattr(X, "columns", [f"X{k}" for k in range(table.shape[1])]))


def _plain_times(times: pd.Index) -> tuple[np.ndarray, Any]:
    """The ticks, and the type: as text where pandas can read that back."""
    if times.dtype.kind in "iuf":
        return times.to_numpy(), str(times.dtype)
    try:
        return times.asi8.copy(), str(pd.api.types.pandas_dtype(str(times.dtype)))
    except TypeError:
        return times.asi8.copy(), times.dtype


def _times_again(ticks: np.ndarray, dtype: Any) -> pd.Index:
    dtype = pd.api.types.pandas_dtype(dtype)
    if isinstance(dtype, pd.PeriodDtype):
        return pd.PeriodIndex.from_ordinals(ticks, freq=dtype.freq)
    if isinstance(dtype, pd.DatetimeTZDtype):
        return pd.DatetimeIndex(ticks.view(f"M8[{dtype.unit}]"), tz="UTC").tz_convert(dtype.tz)
    return pd.Index(ticks.view(dtype))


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
        is_dated = isinstance(y, pd.Series) and len(y) > 0 and is_time_index(y.index)
        times = as_times(y.index, "The index of y") if is_dated else None
        if (
            is_dated
            and isinstance(X, pd.DataFrame | pd.Series)
            and is_time_index(X.index)
            and not X.index.equals(y.index)
        ):
            raise ValueError("X and y have different dates; give X the index of y, as with X.reindex(y.index).")
        return cls(values, times, *regressor_table(X, "X", len(values)))

    def plain(self) -> dict[str, Any]:
        """A copy without pandas' objects, for storing."""
        times = None if self.times is None else _plain_times(self.times)
        return {"values": self.values.copy(), "times": times, "regressors": self.regressors.copy(), "names": self.names}

    @classmethod
    def of_plain(cls, stored: dict[str, Any]) -> "OneSeries":
        """The inverse of ``plain``."""
        times = None if stored["times"] is None else _times_again(*stored["times"])
        return cls(stored["values"], times, stored["regressors"], stored["names"])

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

    def future(self, panel: Panel, dates: Sequence[Dates | None], horizon: int, X: Any, name: str) -> Future:
        """The steps after its last row; ``X``, which the user calls ``name``, has the regressors there."""
        regressors, names = regressor_table(X, name, horizon)
        if len(names) != len(self.names):
            raise ValueError(f"The model has {len(self.names)} regressors, and {name} holds {len(names)}.")
        if set(names) == set(self.names):
            regressors = regressors[:, [names.index(column) for column in self.names]]
        elif hasattr(X, "columns") and self.names[:1] != ("X0",):
            raise ValueError(f"{name} must have the columns {list(self.names)}; it has {list(names)}.")
        if not np.isfinite(regressors).all():
            step, column = np.argwhere(~np.isfinite(regressors))[0]
            raise ValueError(f"{name} has no value of {self.names[column]!r} at step {step + 1} ahead.")
        if self.times is None:
            return Future(np.arange(1, horizon + 1)[None], regressors[None], [None])
        stamps, leads = panel.calendar.ahead(horizon)
        return Future(leads, regressors[None], coming_dates(stamps, horizon, dates))
