"""A long frame, one row an observation, becomes a panel."""

import functools
from collections.abc import Hashable

import numpy as np
import pandas as pd

from skgacf._data.columns import Columns
from skgacf._data.numbers import real_vector
from skgacf._data.panel import Panel, Reader, storage_epsilon
from skgacf._data.ragged import offsets_of
from skgacf._data.status import warn
from skgacf._data.table.names import all_composed
from skgacf._data.time.calendar import Calendar
from skgacf._data.time.stamps import as_times
from skgacf._data.time.timelines import Timelines

_FAULTS_NAMED = 5
_MANY_RUNS = 0.2  # of the rows begin one, as in a frame sorted by time
_PIECE = 32_768  # rows that stay in cache


def _changes(ids: pd.Series) -> np.ndarray:
    """For each row after the first, whether its id may differ from the one before."""
    keys = ids.cat.codes if isinstance(ids.dtype, pd.CategoricalDtype) else ids
    array = np.asarray(keys) if isinstance(keys.array, pd.arrays.NumpyExtensionArray) else keys.array
    if len(array) == 1:
        return np.zeros(0, bool)
    if array.dtype == np.dtype(object):  # rows mostly share one object, and addresses are quick to compare
        parts = (array[start : start + _PIECE + 1] for start in range(0, len(array), _PIECE))
        changes = np.concatenate([np.diff(np.frombuffer(part.tobytes(), np.intp)) != 0 for part in parts])
    else:
        changes = array[1:] != array[:-1]
    return changes if isinstance(changes, np.ndarray) else changes.to_numpy(dtype=bool, na_value=True)


def _codes(ids: pd.Series) -> np.ndarray:
    codes, distinct = pd.factorize(ids)
    if codes.min() < 0:
        raise ValueError(f"Column {ids.name!r} has no id in row {ids.index[codes.argmin()]}; fill or drop such rows.")
    labels = np.asarray(distinct) if distinct.dtype.kind in "OU" else np.empty(0)
    composed = all_composed(labels)
    return (codes if composed is labels else pd.factorize(composed)[0][codes]).astype(np.int64, copy=False)


def id_codes(ids: list[pd.Series]) -> np.ndarray:
    """Number each row's series from 0, in order of first appearance. Two spellings of an accent are one id."""
    return functools.reduce(lambda a, b: pd.factorize(a * len(a) + b)[0], map(_codes, ids))


def _group_rows(ids: list[pd.Series]) -> tuple[pd.Index, np.ndarray, np.ndarray | None]:
    """The ids in order of first appearance, their offsets, and the row order if one is needed."""
    begins = np.concatenate([[True], functools.reduce(np.logical_or, map(_changes, ids))])
    if begins.mean() < _MANY_RUNS:  # so that a sorted frame needs no hashing of every row
        starts = np.flatnonzero(begins)
        codes, lengths = id_codes([column.iloc[starts] for column in ids]), np.diff(starts, append=len(begins))
    else:
        codes, lengths = id_codes(ids), None
    offsets, order = offsets_of(np.bincount(codes, lengths).astype(np.int64)), None
    if (codes[1:] < codes[:-1]).any():
        order = np.argsort(codes if lengths is None else np.repeat(codes, lengths), kind="stable")
    firsts = offsets[:-1] if order is None else order[offsets[:-1]]
    levels = [pd.Index(column.iloc[firsts], tupleize_cols=False) for column in ids]
    return levels[0] if len(levels) == 1 else pd.MultiIndex.from_arrays(levels), offsets, order


def panel_of_long(frame: pd.DataFrame, columns: Columns, in_years: bool = False) -> Panel:
    """The series of a long frame; without an id column, its one series."""
    if not len(frame):
        raise ValueError("The frame has no rows.")
    values = real_vector(frame[columns.value_col], f"Column {columns.value_col!r}")
    regressors = [real_vector(frame[name], f"Regressor {name!r}") for name in columns.regressors]
    times = None if columns.time_col is None else as_times(frame[columns.time_col], f"Column {columns.time_col!r}")
    times = times.rename("year") if in_years and times is not None else times
    if columns.id_col is None:
        index, offsets, order = pd.Index([columns.value_col], tupleize_cols=False), offsets_of([len(frame)]), None
    else:
        index, offsets, order = _group_rows([frame[name] for name in columns.ids])
    timelines = None if times is None else Timelines.of(times, offsets, order)
    offsets = offsets if timelines is None else timelines.offsets

    def reader(column: np.ndarray) -> Reader:
        if timelines is not None:
            return functools.partial(timelines.grids.arrange, column)
        if order is None:
            return lambda start, stop: column[offsets[start] : offsets[stop]]
        rows = order
        return lambda start, stop: column[rows[offsets[start] : offsets[stop]]]

    return Panel(
        offsets,
        reader(values),
        storage_epsilon(values.dtype),
        index,
        {} if timelines is None else timelines.faults,
        None if timelines is None else Calendar(offsets, [timelines], 0),
        columns,
        reader(np.column_stack(regressors)) if regressors else None,
    )


def report_faults(panel: Panel, on_error: str) -> None:
    """Name the series whose timestamps are unusable: in a warning, or an error if no other series is left."""
    if not panel.faults or on_error == "ignore":
        return
    named = sorted(panel.faults)[:_FAULTS_NAMED]
    labels = named if panel.index is None else panel.index[named].tolist()
    message = " ".join(f"Series {label!r} {panel.faults[i]}." for i, label in zip(named, labels, strict=True))
    if len(panel.faults) > len(named):
        message += f" {len(panel.faults) - len(named):,} more series have such faults."
    if on_error == "raise" or (panel.is_whole and len(panel.faults) == len(panel)):
        raise ValueError(message)
    warn(f"{message} Such a series counts as invalid.")


def series_of_arrays(arrays: list[np.ndarray], index: pd.Index | None, name: Hashable) -> pd.Series:
    """One array an item, also when they are equally long."""
    return pd.Series(np.fromiter(arrays, dtype=object, count=len(arrays)), index=index, name=name)
