"""The regressors' values over a forecast's horizon."""

from typing import Any

import numpy as np
import pandas as pd

from skgacf._input.arrays import as_pandas, is_time_index
from skgacf._input.columns import Columns
from skgacf._input.forms import index_as_columns
from skgacf._input.long import regressor_matrix
from skgacf._input.panel import Panel
from skgacf._input.stamps import as_times

_FLOAT_TOLERANCE = 0.1  # of a step: decimal years are rounded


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


def future_regressors(panel: Panel, future: Any, columns: Columns, horizon: int) -> np.ndarray:
    """The regressors at each series' next ``horizon`` grid points: (n_series, horizon, k).

    ``columns`` are ``panel.columns``. A series with faulty timestamps gets NaN.
    """
    names, future = columns.regressors, as_pandas(future)
    if not names:
        return np.empty((len(panel), horizon, 0))
    if not isinstance(future, pd.DataFrame):
        got = "None" if future is None else type(future).__name__
        raise ValueError(f"future must be a frame with the coming values of {list(names)}; got {got}.")
    if columns.time_col is not None and columns.time_col not in future and is_time_index(future.index):
        future = future.rename_axis(columns.time_col)
    future = index_as_columns(future, columns)
    for name in columns._replace(value_col=None).used:
        if list(future.columns).count(name) != 1:
            raise ValueError(f"future needs one column named {name!r}; it has {list(future.columns)[:20]}.")
    values = regressor_matrix(future, names, "of future")
    ids = pd.RangeIndex(len(panel)) if panel.index is None else panel.index
    owner = np.zeros(len(future), np.int64) if columns.id_col is None else ids.get_indexer(future[columns.id_col])
    rows = np.repeat(np.arange(len(panel), dtype=np.int64), horizon)
    leads = np.tile(np.arange(horizon), len(panel))
    times = panel.calendar.at(rows, np.diff(panel.offsets)[rows] + leads)
    if columns.time_col is None:
        given, wanted = pd.Series(owner).groupby(owner).cumcount().to_numpy(), leads
    else:
        stamps = as_times(future[columns.time_col], f"Column {columns.time_col!r} of future")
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
