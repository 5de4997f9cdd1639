"""Tell apart the forms of data that ``identify`` takes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from skgacf._input.arrays import as_pandas, as_panel, is_nested, is_time_index, panel_of_vectors
from skgacf._input.calendar import Calendar
from skgacf._input.columns import Columns, check_columns
from skgacf._input.long import panel_of_long
from skgacf._input.numbers import real_vector
from skgacf._input.panel import Panel, storage_epsilon
from skgacf._input.ragged import offsets_of
from skgacf._input.stamps import as_times
from skgacf._input.status import warn
from skgacf._input.timelines import Timelines
from skgacf._kernels.prepare.standardize import MIN_LENGTH

_DEFAULT = Columns()


def panel_of_items(items: Sequence[Any], index: pd.Index) -> Panel:
    """Separate series; those with a time index are put on their grid."""
    vectors = [real_vector(item, f"Series {label!r}") for label, item in zip(index, items, strict=True)]
    kinds: dict[tuple[Any, Hashable], dict[int, pd.Index]] = {}
    for i, item in enumerate(items):
        if isinstance(item, pd.Series) and len(item) and is_time_index(item.index):
            times = as_times(item.index, f"The index of series {index[i]!r}")
            kinds.setdefault((times.dtype, times.name), {})[i] = times
    panel = panel_of_vectors(vectors, index)
    if not kinds:
        return panel
    parts: list[Timelines] = []
    faults: dict[int, str] = {}
    part, line = np.full(len(items), -1), np.zeros(len(items), np.int64)
    for members in kinds.values():
        (first, *others), rows = members.values(), list(members)
        timelines = Timelines.of(first.append(others), offsets_of([len(vectors[i]) for i in rows]))
        grid = timelines.arrange(np.concatenate([vectors[i] for i in rows]))
        for i, vector in zip(rows, np.split(grid, timelines.offsets[1:-1]), strict=True):
            vectors[i] = vector
        part[rows], line[rows] = len(parts), range(len(rows))
        parts.append(timelines)
        faults |= {rows[k]: why for k, why in timelines.faults.items()}
    placed = panel_of_vectors(vectors, index)
    names = {name for _, name in kinds}
    return replace(
        placed,
        epsilon=panel.epsilon,
        faults=faults,
        dates=Calendar(placed.offsets, parts, part, line),
        columns=Columns(None, names.pop() if len(names) == 1 else None, None),
    )


def _from_wide(frame: pd.DataFrame) -> Panel:
    if frame.columns.empty:
        raise ValueError("The frame has no columns of values.")
    timelines = Timelines.of(as_times(frame.index, "The time index"), offsets_of([len(frame)]))
    vectors = [real_vector(column, f"Column {name!r}") for name, column in frame.items()]
    offsets = np.arange(len(vectors) + 1, dtype=np.int64) * timelines.offsets[1]
    return Panel(
        offsets,
        lambda start, stop: timelines.arrange(np.stack(vectors[start:stop], dtype=np.float64).T).T,
        np.array([storage_epsilon(vector.dtype) for vector in vectors]),
        frame.columns,
        dict.fromkeys(range(len(vectors)), timelines.faults[0]) if timelines.faults else {},
        Calendar(offsets, [timelines], 0, 0),
        Columns(None, frame.index.name, None),
    )


def _with_regressors(frame: pd.DataFrame, columns: Columns, is_dated: bool) -> Panel:
    """One series, whose values are in the named column or the one that is left."""
    check_columns(frame.columns, Columns(None, None, None, columns.regressors))
    left = [name for name in frame.columns if name not in columns.regressors]
    is_named = columns.value_col in frame.columns or columns.value_col != _DEFAULT.value_col
    time = None if not is_dated else _DEFAULT.time_col if frame.index.name is None else frame.index.name
    columns = Columns(None, time, left[0] if len(left) == 1 and not is_named else columns.value_col, columns.regressors)
    return panel_of_long(frame.rename_axis(time).reset_index() if is_dated else frame, columns)


def _rows_as_series(X: Any) -> Panel:
    panel = as_panel(X)
    if panel.offsets[1] < MIN_LENGTH <= len(panel):
        warn(
            f"The data was read as {len(panel):,} series of {panel.offsets[1]} values, one a row, all too short. "
            "If the series are its columns, pass its transpose (X.T), or give it a time index."
        )
    return panel


def is_long(frame: pd.DataFrame, columns: Columns) -> bool:
    """Whether the frame has a column of ids, or the user says so."""
    if columns.id_col is None:
        return False
    in_index = columns.id_col in frame.index.names and columns.value_col in frame.columns
    return in_index or columns.id_col in frame.columns or columns.id_col != _DEFAULT.id_col


def index_as_columns(frame: pd.DataFrame, columns: Columns) -> pd.DataFrame:
    """A long frame with any ids and times moved out of its index."""
    if columns.time_col == _DEFAULT.time_col and columns.time_col not in frame and is_time_index(frame.index):
        frame = frame.rename_axis(columns.time_col)
    levels = [name for name in frame.index.names if name in columns.used and name not in frame]
    return frame.reset_index(levels) if levels else frame


def time_column(frame: pd.DataFrame, columns: Columns) -> Hashable:
    """The column of times in a frame without ids: the named one, or else its only column of dates; or None."""
    if columns.time_col in frame.columns or columns.time_col not in (None, _DEFAULT.time_col, frame.index.name):
        check_columns(frame.columns, Columns(None, columns.time_col, None))
        return columns.time_col
    dated = [name for name, dtype in frame.dtypes.items() if dtype.kind == "M"]
    return dated[0] if len(dated) == 1 else None


def _from_frame(frame: pd.DataFrame, columns: Columns) -> Panel:
    if is_long(frame, columns):
        return panel_of_long(index_as_columns(frame, columns), columns)
    times = time_column(frame, columns)
    if times is not None:
        check_columns(frame.columns, Columns(None, times, None, columns.regressors))
        frame = frame.set_index(times)
    elif not is_time_index(frame.index) and (columns.time_col is None or frame.index.name != columns.time_col):
        return _with_regressors(frame, columns, False) if columns.regressors else _from_untimed(frame, columns)
    if columns.regressors:
        return _with_regressors(frame, columns, True)
    if columns.value_col != _DEFAULT.value_col:
        check_columns(frame.columns, Columns(None, None, columns.value_col))
        frame = frame[[columns.value_col]]
    if frame.shape[1] > 1 and frame.index.has_duplicates:
        raise ValueError(
            f"The frame has duplicate timestamps, first at {frame.index[frame.index.duplicated()][0]}. If it "
            f"is long, set id_col to the one of {list(frame.columns)[:20]} that tells the series apart."
        )
    return _from_wide(frame)


def _from_untimed(frame: pd.DataFrame, columns: Columns) -> Panel:
    if frame.shape[1] == 1:
        return panel_of_items([frame.iloc[:, 0]], frame.columns)
    if columns.value_col in frame.columns or columns.value_col != _DEFAULT.value_col:
        return panel_of_long(frame, columns)
    if isinstance(frame.index, pd.MultiIndex) and any(map(is_time_index, frame.index.levels)):
        raise ValueError("The frame's index holds ids and times; name id_col, time_col and value_col.")
    others = [name for name, dtype in frame.dtypes.items() if dtype.kind in "OM" and dtype != np.dtype(object)]
    if others:
        raise ValueError(
            f"Column {others[0]!r} is not numeric. For a long frame name id_col, time_col and value_col; "
            "for a series a column, name time_col."
        )
    return _rows_as_series(frame)


def panel_of_data(data: Any, columns: Columns) -> Panel:
    """Any ``X``, one series, a dict of series, a long frame, or a wide frame with a time index."""
    data = as_pandas(data)
    if isinstance(data, pd.DataFrame):
        return _from_frame(data, columns)
    if columns.regressors:
        raise ValueError(
            f"regressors names the columns {list(columns.regressors)}, but the data has no columns; "
            "pass a long frame, or a dated frame of one series."
        )
    if isinstance(data, Mapping) and data:
        return panel_of_items(list(data.values()), pd.Index(list(data), tupleize_cols=False))
    if isinstance(data, np.ndarray) and data.ndim == 2 and data.shape[1] == 1:
        data = data[:, 0]
    if isinstance(data, str | bytes) or not hasattr(data, "__len__") or getattr(data, "ndim", 1) != 1:
        return _rows_as_series(data)
    if is_nested(data):
        index = data.index if isinstance(data, pd.Series) else pd.RangeIndex(len(data))
        return panel_of_items(list(data), index)
    if isinstance(data, pd.Series) and isinstance(data.index, pd.MultiIndex):
        if not {columns.id_col, columns.time_col} <= set(data.index.names):
            raise ValueError(f"The Series' index has levels {list(data.index.names)}; name id_col and time_col.")
        return panel_of_long(data.rename(columns.value_col).reset_index(), columns)
    if isinstance(data, Mapping):
        return as_panel(data)
    name: Hashable = getattr(data, "name", None)
    return panel_of_items([data], pd.Index([0 if name is None else name], tupleize_cols=False))
