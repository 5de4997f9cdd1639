"""A long frame, one row an observation, becomes a panel."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from skgacf._input.arrays import as_pandas
from skgacf._input.calendar import Calendar
from skgacf._input.columns import Columns, check_columns
from skgacf._input.numbers import real_vector
from skgacf._input.panel import Panel, Reader, storage_epsilon
from skgacf._input.parameters import check_choice
from skgacf._input.ragged import offsets_of
from skgacf._input.stamps import as_times
from skgacf._input.status import ON_ERROR, warn
from skgacf._input.timelines import Timelines

_FAULTS_NAMED = 5
_PIECE = 32_768  # rows that stay in cache


def _run_starts(ids: pd.Series) -> np.ndarray:
    """Rows at which the id may change; between them it does not."""
    keys = ids.cat.codes if isinstance(ids.dtype, pd.CategoricalDtype) else ids
    array = np.asarray(keys) if isinstance(keys.array, pd.arrays.NumpyExtensionArray) else keys.array
    if array.dtype == np.dtype(object):  # rows mostly share one object, and addresses are quick to compare
        parts = (array[start : start + _PIECE + 1] for start in range(0, len(array), _PIECE))
        changes = np.concatenate([np.diff(np.frombuffer(part.tobytes(), np.intp)) != 0 for part in parts])
    else:
        changes = array[1:] != array[:-1]
    if not isinstance(changes, np.ndarray):
        changes = changes.to_numpy(dtype=bool, na_value=True)
    return np.concatenate([[0], np.flatnonzero(changes) + 1])


def _group_rows(ids: pd.Series) -> tuple[pd.Index, np.ndarray, np.ndarray | None]:
    """The ids in order of first appearance, their offsets, and the row order if one is needed."""
    starts = _run_starts(ids)  # so that the usual sorted frame needs no hashing of every row
    codes, distinct = pd.factorize(ids.iloc[starts])
    if codes.min() < 0:
        row = ids.index[starts[codes.argmin()]]
        raise ValueError(f"Column {ids.name!r} has no id in row {row}; fill or drop such rows.")
    lengths = np.diff(starts, append=len(ids))
    order = np.argsort(np.repeat(codes, lengths), kind="stable") if (codes[1:] < codes[:-1]).any() else None
    return (
        pd.Index(distinct, name=ids.name, tupleize_cols=False),
        offsets_of(np.bincount(codes, lengths).astype(np.int64)),
        order,
    )


def regressor_matrix(frame: pd.DataFrame, names: tuple, where: str = "") -> np.ndarray:
    """The named columns, side by side."""
    return np.column_stack([real_vector(frame[name], f"Regressor {name!r} {where}".strip()) for name in names])


def panel_of_long(frame: pd.DataFrame, columns: Columns) -> Panel:
    """The series of a long frame; without an id column, its one series."""
    check_columns(frame.columns, columns)
    if not len(frame):
        raise ValueError("The frame has no rows.")
    values = real_vector(frame[columns.value_col], f"Column {columns.value_col!r}")
    times = None if columns.time_col is None else as_times(frame[columns.time_col], f"Column {columns.time_col!r}")
    if columns.id_col is None:
        index, offsets, order = pd.Index([columns.value_col], tupleize_cols=False), offsets_of([len(frame)]), None
    else:
        index, offsets, order = _group_rows(frame[columns.id_col])
    timelines = None if times is None else Timelines.of(times if order is None else times[order], offsets)
    offsets = offsets if timelines is None else timelines.offsets

    def reader(rows: np.ndarray) -> Reader:
        rows = rows if order is None else rows[order]
        grid = rows if timelines is None else timelines.arrange(rows)
        return lambda start, stop: grid[offsets[start] : offsets[stop]]

    return Panel(
        offsets,
        reader(values),
        storage_epsilon(values.dtype),
        index,
        {} if timelines is None else timelines.faults,
        None if timelines is None else Calendar(offsets, [timelines], 0),
        columns,
        reader(regressor_matrix(frame, columns.regressors)) if columns.regressors else None,
    )


def report_faults(panel: Panel, on_error: str, *, whole: bool = True) -> None:
    """Name the series whose timestamps are unusable: in a warning, or an error if no other series is left.

    ``whole=False`` says that the panel is a part of the user's data, so others may be left elsewhere.
    """
    if not panel.faults:
        return
    named = sorted(panel.faults)[:_FAULTS_NAMED]
    labels = named if panel.index is None else panel.index[named].tolist()
    message = " ".join(f"Series {label!r} {panel.faults[i]}." for i, label in zip(named, labels, strict=True))
    if len(panel.faults) > len(named):
        message += f" {len(panel.faults) - len(named):,} more series have such faults."
    if on_error == "raise" or (whole and len(panel.faults) == len(panel)):
        raise ValueError(message)
    warn(f"{message} Such a series counts as invalid.")


def long_to_panel(
    frame: Any,
    *,
    id_col: Hashable = "unique_id",
    time_col: Hashable = "ds",
    value_col: Hashable = "y",
    on_error: str = "warn",
) -> pd.Series:
    """Turn a long frame into ``X``, for pipelines and cross-validation.

    Parameters
    ----------
    frame : pandas or polars DataFrame
        One row an observation, in any order.
    id_col, time_col, value_col : column names
        ``time_col=None`` takes each series' rows in the order given.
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
        raise TypeError(f"frame must be a pandas or polars DataFrame; got {type(frame).__name__}.")
    panel = panel_of_long(frame, Columns(id_col, time_col, value_col))
    report_faults(panel, on_error)
    values = panel.read(0, len(panel))
    return series_of_arrays(np.split(values.copy(), panel.offsets[1:-1]), panel.index, value_col)


def series_of_arrays(arrays: list[np.ndarray], index: pd.Index | None, name: Hashable) -> pd.Series:
    """One array an item, also when they are equally long."""
    return pd.Series(np.fromiter(arrays, dtype=object, count=len(arrays)), index=index, name=name)
