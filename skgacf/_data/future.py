"""The regressors' values over a forecast's horizon."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.columns import Columns
from skgacf._data.containers import as_pandas
from skgacf._data.frames import frame_table, frame_times
from skgacf._data.messages import as_call, speaking
from skgacf._data.panel import Panel
from skgacf._data.table.assign import assign_roles
from skgacf._data.table.find_time import calendar_time
from skgacf._data.table.melt import STANDARD, to_long_frame
from skgacf._data.table.names import all_composed
from skgacf._data.table.options import ReadOptions
from skgacf._data.table.roles import Roles, Unassigned
from skgacf._data.table.table import Column, listing

_FLOAT_TOLERANCE = 0.1  # of a step: decimal years are rounded
Converter = Callable[[int, Any, str], np.ndarray]  # from a regressor's place, its cells and its name in errors


def _time_codes(given: pd.Index, wanted: pd.Index, panel: Panel, horizon: int) -> tuple[np.ndarray, np.ndarray]:
    """Number the timestamps of both alike; -1 for a wanted one that is not given."""
    if isinstance(wanted, pd.PeriodIndex) and isinstance(given, pd.DatetimeIndex):
        given = given.tz_localize(None).to_period(wanted.freq)
    codes, distinct = pd.factorize(given, sort=True)
    if wanted.dtype.kind == "f" and distinct.dtype.kind in "iuf" and len(distinct):
        rows = np.arange(len(panel))
        step = np.nan_to_num(panel.calendar.at(rows, 1 + 0 * rows) - panel.calendar.at(rows, 0 * rows))
        return codes, distinct.get_indexer(wanted, "nearest", tolerance=np.repeat(_FLOAT_TOLERANCE * step, horizon))
    return codes, distinct.get_indexer(wanted)


def _owners(ids: pd.Index, labels: list[Any]) -> np.ndarray:
    """The series of each row, or -1. The number 7 finds the id "7", which is how a file gives it."""
    own: list[pd.Index] = []
    given: list[pd.Index] = []
    for level, cells in enumerate(labels):
        pair = [pd.Index(part, tupleize_cols=False) for part in (ids.get_level_values(level), cells)]
        if {part.inferred_type for part in pair} == {"integer", "string"}:
            pair = [part.astype(str) for part in pair]
        for keys, part in zip((own, given), pair, strict=True):
            keys.append(pd.Index(all_composed(np.asarray(part)), tupleize_cols=False))
    if len(labels) == 1:
        return own[0].get_indexer(given[0])
    return pd.MultiIndex.from_arrays(own).get_indexer(pd.MultiIndex.from_arrays(given))


def _read(
    future: pd.DataFrame, columns: Columns, has_several: bool, convert: Converter
) -> tuple[list[Any], pd.Index | None, np.ndarray]:
    """The id columns, the times and the regressors. One series needs no ids, and the times may have another name."""
    table, names = frame_table(future), columns.regressors
    free, present = Unassigned(table), {column.name for column in table.columns}
    if has_several and columns.id_col == STANDARD[0] not in present and present.issuperset(columns.regressors):
        # The past came from a file, whose columns got the standard names.
        options = ReadOptions(layout="long", regressors=columns.regressors, na_values=(), has_values=False)
        return _read(to_long_frame(table, assign_roles(table, options), options), columns, has_several, convert)

    def take(name: Hashable) -> Column:
        if name not in present:
            raise ValueError(f"future needs a column named {name!r}; it has {listing(table.columns, 20)}.")
        return free.take_told(name, "future")[0]

    values = [convert(k, take(name).cells, f"Regressor {name!r} of future") for k, name in enumerate(names)]
    labels = [take(name).cells for name in columns.ids if has_several or name in present]
    time = [] if columns.time_col is None or columns.time_col in present else calendar_time(free)
    if columns.time_col is not None and not time:
        time = [take(columns.time_col)]
    return labels, frame_times(table, Roles("long", [], time, [])), np.column_stack(values)


def future_regressors(panel: Panel, future: Any, horizon: int, convert: Converter) -> np.ndarray:
    """``[series, step, regressor]`` at the next ``horizon`` grid points; NaN for a series with faulty timestamps."""
    columns = panel.columns
    names, future = columns.regressors, as_pandas(future)
    if not names:
        return np.empty((len(panel), horizon, 0))
    if not isinstance(future, pd.DataFrame):
        got = "None" if future is None else type(future).__name__
        raise ValueError(f"future must be a frame with the coming values of {list(names)}; got {got}.")
    ids = pd.RangeIndex(len(panel)) if panel.index is None else panel.index
    with speaking(as_call):
        labels, stamps, values = _read(future, columns, len(panel) > 1 or not panel.is_whole, convert)
    owner = _owners(ids, labels) if labels else np.zeros(len(values), np.int64)
    rows = np.repeat(np.arange(len(panel), dtype=np.int64), horizon)
    leads = np.tile(np.arange(horizon), len(panel))
    times = panel.calendar.at(rows, np.diff(panel.offsets)[rows] + leads)
    if stamps is None:
        given, wanted = pd.Series(owner).groupby(owner).cumcount().to_numpy(), leads
    else:
        given, wanted = _time_codes(stamps, times, panel, horizon)
    width, usable = max(len(future), horizon), np.flatnonzero((owner >= 0) & (given >= 0))
    keys = pd.Index(owner[usable].astype(np.int64) * width + given[usable])
    asked, once = np.where(wanted < 0, -1, rows * width + wanted), ~keys.duplicated()
    found = np.append(usable[once], -1)[keys[once].get_indexer(asked)]
    result = np.vstack([values, np.full(len(names), np.nan)])[found]
    is_sound = ~np.isin(rows, list(panel.faults))
    missing = np.argwhere(~np.isfinite(result) & is_sound[:, None])
    repeated = np.flatnonzero(np.isin(asked, keys[~once]))

    def place(k: int) -> str:
        when = f"step {leads[k] + 1} ahead" if columns.time_col is None else times[k]
        return f"series {ids[rows[k : k + 1]].tolist()[0]!r} at {when}"

    if len(missing):
        raise ValueError(
            f"future has no value of {names[missing[0, 1]]!r} for {place(missing[0, 0])}. "
            f"It needs every regressor at the {horizon:,} points after each series' last row."
        )
    if len(repeated):
        raise ValueError(f"future has several rows for {place(repeated[0])}; keep one.")
    return result.reshape(len(panel), horizon, len(names))
