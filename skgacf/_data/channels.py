"""The containers of aeon and sktime, in which a series may have several channels."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.columns import Columns
from skgacf._data.containers import as_pandas
from skgacf._data.long import panel_of_long, report_faults, series_of_arrays
from skgacf._kernels.prepare.standardize import MIN_LENGTH

SEVERAL_CHANNELS = "An order belongs to one channel: pick one, or make each channel a series of its own."

Channels = list[tuple[Hashable, Any]]  # each one's name, and an ``X`` of its plain series


def _check_axes(n_channels: int, length: int) -> None:
    if length < MIN_LENGTH <= n_channels:
        raise ValueError(
            f"X has series of {n_channels} channels and {length} values. Time must be the last axis; swap the last two."
        )


def _of_tables(items: Any) -> Channels:
    """Each series is an array with a row a channel, or a frame with a column a channel."""
    tables = [item.T if isinstance(item, pd.DataFrame) else item for item in items]
    layouts = [list(getattr(table, "index", range(len(table)))) if _is_table(table) else None for table in tables]
    for position, layout in enumerate(layouts):
        if layout != layouts[0]:
            raise ValueError(f"Series {position} has other channels than series 0; all must have the same.")
    arrays = [table.to_numpy() if isinstance(table, pd.DataFrame) else table for table in tables]
    _check_axes(len(arrays[0]), max(array.shape[1] for array in arrays))
    return [(name, [array[k] for array in arrays]) for k, name in enumerate(layouts[0] or ())]


def _is_table(item: object) -> bool:
    return isinstance(item, np.ndarray | pd.DataFrame) and item.ndim == 2 and len(item) > 0


def is_sequence(item: object) -> bool:
    """Whether a cell or an item holds several values, and not one."""
    return hasattr(item, "__len__") and not isinstance(item, str | bytes)


def _of_cells(frame: pd.DataFrame) -> Channels:
    """Each cell is a series, and each column a channel."""
    for name, column in frame.items():
        if not is_sequence(column.iloc[0]):
            raise ValueError(f"The cells of X are series, but those of the column {name!r} are not; leave it out.")
    return list(frame.items())


def _is_stacked(frame: pd.DataFrame) -> bool:
    """Whether the index's last level is the time, and not part of the id of a row that is a series."""
    if frame.index.nlevels == 1:
        return False
    times = frame.index.levels[-1]
    can_be_times = times.dtype.kind in "iumM" or isinstance(times, pd.PeriodIndex)
    return can_be_times and (frame.shape[1] < MIN_LENGTH or times.name == "timepoints")


def _unstacked(column: pd.Series) -> pd.Series:
    *ids, time = (f"level {k}" for k in range(column.index.nlevels))
    long = column.rename_axis([*ids, time]).reset_index(name="values")
    panel = panel_of_long(long, Columns(ids, time, "values"))
    report_faults(panel, "raise")
    assert panel.index is not None
    series = np.split(panel.read(0, len(panel)), panel.offsets[1:-1])
    return series_of_arrays(series, panel.index.set_names(column.index.names[:-1]), column.name)


def holds_channels(X: Any) -> bool:
    """Whether this is a list of tables or a frame of nothing but series. A long frame may have tuples for ids."""
    if isinstance(X, pd.DataFrame):
        return X.size > 0 and all(is_sequence(X.iat[0, j]) for j in range(X.shape[1]))
    return isinstance(X, list | tuple) and len(X) > 0 and _is_table(X[0])


def channels_of(X: Any) -> Channels:
    """Any other ``X`` is one channel."""
    X = as_pandas(X)
    if isinstance(X, np.ndarray) and X.ndim == 3 and X.size:
        _check_axes(*X.shape[1:])
        return [(k, X[:, k]) for k in range(X.shape[1])]
    if isinstance(X, pd.DataFrame) and X.size and is_sequence(X.iat[0, 0]):
        return _of_cells(X)
    if isinstance(X, pd.DataFrame) and X.size and _is_stacked(X):
        return [(name, _unstacked(column)) for name, column in X.items()]
    return _of_tables(X) if holds_channels(X) else [(None, X)]


def only_channel(X: Any) -> Any:
    """``X`` as a container of plain series."""
    channels = channels_of(X)
    if len(channels) > 1:
        raise ValueError(f"The series of X have {len(channels)} channels. {SEVERAL_CHANNELS}")
    return channels[0][1]
