"""A frame in any layout becomes a panel."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.arrays import is_time_index, panel_of_rows, panel_of_vectors
from skgacf._data.columns import Columns
from skgacf._data.containers import plain_array
from skgacf._data.long import panel_of_long
from skgacf._data.numbers import real_vector
from skgacf._data.panel import Panel
from skgacf._data.ragged import offsets_of
from skgacf._data.table.assign import assign_roles
from skgacf._data.table.melt import IN_YEARS, heading_times, parse_times, refuse_as_wide, to_long_frame
from skgacf._data.table.options import NO_OPTIONS, ReadOptions
from skgacf._data.table.roles import Roles
from skgacf._data.table.table import UNNAMED, Column, Table
from skgacf._data.time.calendar import Calendar
from skgacf._data.time.reading import as_times
from skgacf._data.time.timelines import Timelines

_DEFAULT = Columns()


def _column_cells(frame: pd.DataFrame, position: int) -> Any:
    return plain_array(frame.iloc[:, position])


def _level_cells(index: pd.Index, level: int) -> Any:
    return plain_array(index.get_level_values(level))


def frame_table(frame: pd.DataFrame, levels: list[Hashable] | None = None) -> Table:
    """The frame's columns, after the levels of its index if those say anything. ``levels`` gives their names."""
    index = frame.index
    if levels is None and index.nlevels > 1:
        levels = [f"level_{k}" if name is None else name for k, name in enumerate(index.names)]
    elif levels is None:
        levels = [index.name] if index.name is not None else [UNNAMED] if is_time_index(index) else []
    dtypes = list(index.dtypes) if index.nlevels > 1 else [index.dtype]
    columns = [Column(name, k, partial(_level_cells, index, k), dtypes[k], True) for k, name in enumerate(levels)]
    columns += [
        Column(name, len(levels) + j, partial(_column_cells, frame, j), dtype)
        for j, (name, dtype) in enumerate(zip(frame.columns, frame.dtypes, strict=True))
    ]
    return Table(columns, index, line_word="row", is_frame=True)


def frame_roles(table: Table, columns: Columns) -> Roles:
    """The roles, given the arguments of ``identify``."""
    return assign_roles(table, ReadOptions.of_call(columns, [column.name for column in table.columns]))


def settled_columns(roles: Roles) -> Columns:
    """The names under which a long result, and the frame of future values, hold each role."""
    ids = [column.name for column in roles.ids]
    time = None if not roles.time else roles.time[0].name if len(roles.time) == 1 else _DEFAULT.time_col
    return Columns(
        ids if len(ids) > 1 else next(iter(ids), None),
        _DEFAULT.time_col if time == UNNAMED or roles.layout == "grid" else time,
        roles.values[0].name if len(roles.values) == 1 else None,
        tuple(column.name for column in roles.regressors),
    )


def frame_times(table: Table, roles: Roles) -> pd.Index | None:
    """The time of each row. One column keeps its type."""
    if len(roles.time) != 1:
        return parse_times(table, roles.time, NO_OPTIONS) if roles.time else None
    column = roles.time[0]
    times = pd.Index(column.cells, name=column.name, copy=False, tupleize_cols=False)
    return as_times(times, "The time index" if column.in_index else f"Column {column.name!r}")


def long_part(table: Table, roles: Roles) -> pd.DataFrame:
    """The columns that have a role in a long table, under their settled names."""
    cells = {column.name: column.cells for column in (*roles.ids, *roles.values, *roles.regressors)}
    if roles.time:
        cells[settled_columns(roles).time_col] = frame_times(table, roles)
    return pd.DataFrame(cells, table.lines, copy=False)


def _values(frame: pd.DataFrame, table: Table, roles: Roles) -> pd.DataFrame:
    levels = len(table.columns) - frame.shape[1]
    if roles.values[0].in_index:
        return pd.DataFrame({roles.values[0].name: roles.values[0].cells})
    return frame if len(roles.values) == frame.shape[1] else frame.iloc[:, [c.position - levels for c in roles.values]]


def row_labels(frame: pd.DataFrame, roles: Roles) -> pd.Index:
    """The ids of the rows."""
    if roles.layout == "rows" and all(column.in_index for column in roles.ids):
        return frame.index
    levels = [pd.Index(column.cells, name=column.name, tupleize_cols=False) for column in roles.ids]
    return levels[0] if len(levels) == 1 else pd.MultiIndex.from_arrays(levels)


def _wide(frame: pd.DataFrame, table: Table, roles: Roles) -> Panel:
    times = frame_times(table, roles)
    if times is not None and len(roles.values) > 1 and times.has_duplicates and not times.hasnans:
        refuse_as_wide(times, roles)
    values = _values(frame, table, roles)
    vectors = [real_vector(plain_array(cells), f"Column {name!r}") for name, cells in values.items()]
    panel = replace(panel_of_vectors(vectors, values.columns), columns=settled_columns(roles))
    return panel if times is None else _on_one_grid(panel, Timelines.of(times, offsets_of([len(times)])))


def _on_one_grid(panel: Panel, timelines: Timelines) -> Panel:
    """Equally long series that share their timestamps."""
    offsets, length = np.arange(len(panel) + 1, dtype=np.int64) * timelines.offsets[1], panel.offsets[1]
    return replace(
        panel,
        offsets=offsets,
        read=lambda start, stop: timelines.arrange(panel.read(start, stop).reshape(stop - start, length).T).T,
        faults=dict.fromkeys(range(len(panel)), timelines.faults[0]) if timelines.faults else {},
        dates=Calendar(offsets, [timelines], 0, 0),
    )


def row_times(roles: Roles) -> Timelines | None:
    """The grid of the column names, if they are dates or years that make one; else the columns count in order."""
    if roles.headings is None or roles.headings.kind == "counters":
        return None
    names = pd.Index(roles.headings.times)
    is_typed = names.dtype.kind in "mM" or isinstance(names, pd.PeriodIndex)
    try:
        times = names if is_typed else heading_times(roles, NO_OPTIONS)
    except ValueError:
        if not all(column.in_index for column in roles.ids):
            raise
        return None  # a plain X needs no dates
    timelines = Timelines.of(times, offsets_of([len(times)]))
    return None if timelines.faults else timelines


def _rows(frame: pd.DataFrame, table: Table, roles: Roles) -> Panel:
    values = _values(frame, table, roles)
    panel = replace(panel_of_rows(values), index=row_labels(frame, roles), columns=settled_columns(roles))
    timelines = row_times(roles)
    return panel if timelines is None else _on_one_grid(panel, timelines)


def _melted(table: Table, roles: Roles) -> Panel:
    long = to_long_frame(table, roles, ReadOptions(na_values=()))
    panel = panel_of_long(long, _DEFAULT, IN_YEARS in long.attrs)
    assert panel.index is not None
    name = roles.ids[0].name if len(roles.ids) == 1 else _DEFAULT.id_col
    return replace(panel, index=panel.index.rename(name), columns=_DEFAULT._replace(id_col=name))


def panel_of_frame(frame: pd.DataFrame, table: Table, roles: Roles) -> Panel:
    """The series of a frame, given its table and the roles in that."""
    if roles.layout == "grid" or roles.runs:
        return _melted(table, roles)
    if roles.layout == "long" or roles.regressors:
        return panel_of_long(long_part(table, roles), settled_columns(roles), frame.attrs.get(IN_YEARS, False))
    return _wide(frame, table, roles) if roles.layout == "wide" else _rows(frame, table, roles)


def panel_like(frame: pd.DataFrame, table: Table, roles: Roles) -> Panel:
    """A panel without series, whose ids and times have the types that the whole of a sampled frame will give."""
    if roles.layout == "grid" or roles.runs:
        panel = _melted(table, roles)
        return Panel.without_series(panel.index, panel.calendar.times(0), panel.columns)
    ids = _values(frame, table, roles).columns if roles.layout == "wide" else row_labels(frame, roles)
    timelines = row_times(roles)
    times = frame_times(table, roles) if timelines is None else timelines.times
    return Panel.without_series(ids, times, settled_columns(roles))
