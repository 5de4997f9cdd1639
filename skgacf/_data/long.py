"""A long frame, one row an observation, becomes a panel."""

import functools
from collections.abc import Hashable

import numpy as np
import pandas as pd

from skgacf._data.columns import Columns
from skgacf._data.grouping import group_rows
from skgacf._data.messages import Option, as_call, options_of, say
from skgacf._data.numbers import numbers_or_codes, real_vector
from skgacf._data.panel import Panel, Reader, storage_epsilon
from skgacf._data.ragged import offsets_of
from skgacf._data.status import warn
from skgacf._data.time.calendar import Calendar
from skgacf._data.time.conventions import Conventions
from skgacf._data.time.reading import as_times
from skgacf._data.time.timelines import Timelines

_FAULTS_NAMED = 5


def panel_of_long(
    frame: pd.DataFrame, columns: Columns, in_years: bool = False, conventions: Conventions | None = None
) -> Panel:
    """The series of a long frame; without an id column, its one series.

    ``conventions`` are those of the whole time column, if the frame is a part of a larger one.
    """
    if not len(frame):
        raise ValueError("The frame has no rows.")
    values = real_vector(frame[columns.value_col], f"Column {columns.value_col!r}")
    regressors = [numbers_or_codes(frame[name], f"Regressor {name!r}") for name in columns.regressors]
    times = None if columns.time_col is None else as_times(frame[columns.time_col], f"Column {columns.time_col!r}")
    times = times.rename("year") if in_years and times is not None else times
    if columns.id_col is None:
        index, offsets, order = pd.Index([columns.value_col], tupleize_cols=False), offsets_of([len(frame)]), None
    else:
        index, offsets, order = group_rows([frame[name] for name in columns.ids])
    timelines = None if times is None else Timelines.of(times, offsets, order, conventions)
    offsets = offsets if timelines is None else timelines.offsets

    def reader(column: np.ndarray) -> Reader:
        if timelines is not None:
            return functools.partial(timelines.grids.arrange, column)
        if order is None:
            return lambda start, stop: column[offsets[start] : offsets[stop]]
        rows = order
        return lambda start, stop: column[rows[offsets[start] : offsets[stop]]]

    def read_regressors(start: int, stop: int) -> np.ndarray:
        return np.column_stack([reader(column)(start, stop) for column, _ in regressors])

    return Panel(
        offsets,
        reader(values),
        storage_epsilon(values.dtype),
        index,
        {} if timelines is None else timelines.faults,
        None if timelines is None else Calendar(offsets, [timelines], 0),
        columns,
        read_regressors if regressors else None,
        levels=tuple(levels for _, levels in regressors),
    )


def describe_faults(panel: Panel) -> str:
    """Name the first few series whose timestamps are unusable, and say why."""
    named = sorted(panel.faults)[:_FAULTS_NAMED]
    labels = named if panel.index is None else panel.index[named].tolist()
    faults = [say("Series {!r} {}.", label, panel.faults[i]) for i, label in zip(named, labels, strict=True)]
    message = functools.reduce(functools.partial(say, "{} {}"), faults)
    if len(panel.faults) > len(named):
        message += f" {len(panel.faults) - len(named):,} more series have such faults."
    ids = panel.columns.id_col
    if "freq" in options_of(message) and ids is not None and (len(panel) > 1 or not panel.is_whole):
        # Under the standard name, the ids may come from a file in which they have another.
        option = Option("id_col", None if ids == Columns().id_col else ids)
        message += say(" With {freq}, also pass {} to keep the series of a long table apart.", option)
    return as_call(message)


def report_faults(panel: Panel, on_error: str) -> None:
    """Tell of the series whose timestamps are unusable: in a warning, or an error if no other series is left."""
    if not panel.faults or on_error == "ignore":
        return
    message = describe_faults(panel)
    if on_error == "raise" or (panel.is_whole and len(panel.faults) == len(panel)):
        raise ValueError(message)
    warn(as_call(message + " Such a series counts as invalid."))


def series_of_arrays(arrays: list[np.ndarray], index: pd.Index | None, name: Hashable) -> pd.Series:
    """One array an item, also when they are equally long."""
    return pd.Series(np.fromiter(arrays, dtype=object, count=len(arrays)), index=index, name=name)
