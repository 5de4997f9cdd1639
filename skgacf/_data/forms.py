"""Tell apart the forms of data that ``identify`` takes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.arrays import as_panel, is_nested, is_time_index, panel_of_rows, panel_of_vectors
from skgacf._data.channels import holds_channels, only_channel
from skgacf._data.columns import Columns
from skgacf._data.containers import as_pandas
from skgacf._data.frames import frame_roles, frame_table, panel_of_frame
from skgacf._data.long import report_faults, series_of_arrays
from skgacf._data.messages import as_call, speaking
from skgacf._data.numbers import real_vector
from skgacf._data.panel import Panel
from skgacf._data.parameters import check_choice
from skgacf._data.ragged import offsets_of
from skgacf._data.status import ON_ERROR, warn
from skgacf._data.time.calendar import Calendar
from skgacf._data.time.reading import as_times
from skgacf._data.time.timelines import Timelines
from skgacf._kernels.prepare.standardize import MIN_LENGTH


def panel_of_items(items: Sequence[Any], index: pd.Index) -> Panel:
    """Separate series; those with a time index are put on their grid."""
    vectors = [real_vector(item, f"Series {label!r}") for label, item in zip(index, items, strict=True)]
    kinds: dict[tuple[Any, Hashable], dict[int, pd.Index]] = {}
    for i, item in enumerate(items):
        if isinstance(item, pd.Series) and len(item) and is_time_index(item.index):
            with speaking(as_call):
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


def _checked_rows(panel: Panel) -> Panel:
    if panel.offsets[1] < MIN_LENGTH <= len(panel):
        warn(
            f"The data was read as {len(panel):,} series of {panel.offsets[1]} values, one a row, all too short. "
            "If the series are its columns, pass its transpose (X.T), or give it a time index."
        )
    return panel


def as_frame(series: pd.Series) -> pd.DataFrame:
    """A Series whose index holds ids and times."""
    return series.to_frame("y" if series.name is None or series.name in series.index.names else series.name)


def _is_bare_array(frame: pd.DataFrame) -> bool:
    """Such a frame may have a million columns, and none has a role to find."""
    is_unnamed = frame.columns.equals(pd.RangeIndex(frame.shape[1])) and frame.index.names == [None]
    is_numeric = is_unnamed and frame.shape[1] > 1 and all(dtype.kind in "biuf" for dtype in set(frame.dtypes))
    return is_numeric and not is_time_index(frame.index)


def _from_frame(frame: pd.DataFrame, columns: Columns) -> Panel:
    if frame.columns.empty or not len(frame):
        raise ValueError(f"The frame has no {'columns of values' if len(frame) else 'rows'}, and so no series.")
    if columns == Columns() and _is_bare_array(frame):
        return _checked_rows(panel_of_rows(frame))
    with speaking(as_call):
        table = frame_table(frame)
        roles = frame_roles(table, columns)
        panel = panel_of_frame(frame, table, roles)
    return _checked_rows(panel) if roles.layout == "rows" else panel


def panel_of_data(data: Any, columns: Columns) -> Panel:
    """Any ``X``, one series, a dict of series, or a frame in any layout."""
    data = as_pandas(data)
    if columns == Columns() and holds_channels(data):
        data = only_channel(data)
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
    if isinstance(data, str | bytes | Mapping) or not hasattr(data, "__len__") or getattr(data, "ndim", 1) != 1:
        return _checked_rows(as_panel(data))
    if is_nested(data):
        index = data.index if isinstance(data, pd.Series) else pd.RangeIndex(len(data))
        return panel_of_items(list(data), index)
    if isinstance(data, pd.Series) and isinstance(data.index, pd.MultiIndex):
        return _from_frame(as_frame(data), columns._replace(value_col=Columns().value_col))
    name: Hashable = getattr(data, "name", None)
    return panel_of_items([data], pd.Index([0 if name is None else name], tupleize_cols=False))


def long_to_panel(
    frame: Any,
    *,
    id_col: Hashable | list[Hashable] = "unique_id",
    time_col: Hashable = "ds",
    value_col: Hashable = "y",
    on_error: str = "warn",
) -> pd.Series:
    """Turn a long frame into ``X``, for pipelines and cross-validation.

    Parameters
    ----------
    frame : pandas, polars or Arrow table
        One row an observation, in any order.
    id_col, time_col, value_col : column names
        As for ``identify``. ``time_col=None`` takes each series' rows in the order given.
    on_error : {"warn", "raise"}
        A series with duplicate or irregular timestamps is named in a warning and left empty, or raises.
        If every series is like that, it always raises.

    Returns
    -------
    pandas.Series of 1-D arrays
        Indexed by id in order of first appearance. A missing timestamp is NaN.

    Examples
    --------
    >>> import pandas as pd
    >>> frame = pd.DataFrame({"unique_id": "007", "ds": [4, 1, 2], "y": [9.0, 5.0, 7.0]})
    >>> long_to_panel(frame)["007"]
    array([ 5.,  7., nan,  9.])
    """
    check_choice("on_error", on_error, ON_ERROR)
    frame = as_pandas(frame)
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"frame must be a pandas, polars or Arrow table; got {type(frame).__name__}.")
    panel = _from_frame(frame, Columns(id_col, time_col, value_col))
    report_faults(panel, on_error)
    values = panel.read(0, len(panel)).ravel()
    return series_of_arrays(np.split(values.copy(), panel.offsets[1:-1]), panel.index, value_col)
