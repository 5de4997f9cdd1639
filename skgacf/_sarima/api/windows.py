"""Cut a panel's series at a backtest's cutoffs."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.panel import Panel, Reader
from skgacf._data.ragged import offsets_of, steps_of
from skgacf._data.time.calendar import Calendar
from skgacf._data.time.timelines import Timelines
from skgacf._kernels.prepare.standardize import MIN_LENGTH

_BLOCK = 4096  # series that are read at a time


def _blocks(panel: Panel) -> Iterator[tuple[int, int]]:
    for start in range(0, len(panel), _BLOCK):
        yield start, min(start + _BLOCK, len(panel))


def _gather(panel: Panel, read: Reader, width: int, rows: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """``[k, column]``: what ``read`` gives at ``steps[k]`` of series ``rows[k]``; the rows are sorted."""
    out = np.empty((len(rows), width))
    for start, stop in _blocks(panel):
        own = slice(*rows.searchsorted([start, stop]))
        table = np.asarray(read(start, stop), float).reshape(-1, width)
        out[own] = table[panel.offsets[rows[own]] - panel.offsets[start] + steps[own]]
    return out


def _values_at(panel: Panel, rows: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """``[k, the value and then each regressor]``."""
    parts = [_gather(panel, panel.read, 1, rows, steps)]
    if panel.read_regressors is not None:
        parts.append(_gather(panel, panel.read_regressors, len(panel.regressor_names), rows, steps))
    return np.hstack(parts)


class Window(NamedTuple):
    """The series that are long enough, and each one's length up to its cutoff."""

    rows: np.ndarray
    lengths: np.ndarray

    def steps_ahead(self, horizon: int) -> np.ndarray:
        """``[series, step]``: the places after the cutoff."""
        return self.lengths[:, None] + np.arange(horizon)

    def what_came(self, panel: Panel, horizon: int) -> tuple[np.ndarray, np.ndarray]:
        """The ``values[series, step]`` and ``regressors[series, step, column]`` after the cutoff."""
        table = _values_at(panel, self.rows.repeat(horizon), self.steps_ahead(horizon).ravel())
        table = table.reshape(len(self.rows), horizon, -1)
        return table[..., 0], np.where(np.isinf(table[..., 1:]), np.nan, table[..., 1:])


def cut_window(panel: Panel, held_out: int, latest: Any = None) -> Window:
    """Without each series' last ``held_out`` steps, and without any step later than the time ``latest``."""
    lengths = np.maximum(np.diff(panel.offsets) - held_out, 0)
    n_obs = np.zeros(len(panel), np.int64)
    for start, stop in _blocks(panel):
        if latest is not None:
            rows = np.arange(start, stop).repeat(lengths[start:stop])
            is_early = np.asarray(panel.calendar.at(rows, steps_of(lengths[start:stop])) <= latest)
            lengths[start:stop] = np.bincount(rows[is_early] - start, minlength=stop - start)
        chunk = panel.chunk(start, stop)
        counts = np.append(0, np.cumsum(~np.isnan(chunk.values)))
        n_obs[start:stop] = counts[chunk.offsets[:-1] + lengths[start:stop]] - counts[chunk.offsets[:-1]]
    rows = np.flatnonzero(n_obs >= MIN_LENGTH)
    return Window(rows, lengths[rows])


def _calendar_of(panel: Panel, window: Window) -> Calendar:
    """The grids of the series as they were then, which show the same steps as the whole series do."""
    offsets = offsets_of(window.lengths)
    kinds = np.broadcast_to(panel.calendar.part, len(panel))[window.rows]
    parts: list[Timelines] = []
    part = np.full(len(window.rows), -1)
    line = np.zeros(len(window.rows), np.int64)
    for kind in np.unique(kinds[kinds >= 0]):
        own = np.flatnonzero(kinds == kind)
        times = panel.calendar.at(window.rows[own].repeat(window.lengths[own]), steps_of(window.lengths[own]))
        timelines = Timelines.of(times, offsets_of(window.lengths[own]))
        # A few days may not show that nights are closed. Such a series goes by its steps, without dates.
        is_same = np.diff(timelines.offsets) == window.lengths[own]
        part[own[is_same]] = len(parts)
        line[own] = np.arange(len(own))
        parts.append(timelines)
    return Calendar(offsets, parts, part, line)


def past_of(panel: Panel, window: Window) -> Panel:
    """A copy of the series up to their cutoffs."""
    offsets = offsets_of(window.lengths)
    table = _values_at(panel, window.rows.repeat(window.lengths), steps_of(window.lengths))
    return replace(
        panel,
        offsets=offsets,
        read=lambda start, stop: table[offsets[start] : offsets[stop], 0],
        read_regressors=panel.read_regressors and (lambda start, stop: table[offsets[start] : offsets[stop], 1:]),
        epsilon=panel.epsilon[window.rows] if isinstance(panel.epsilon, np.ndarray) else panel.epsilon,
        index=pd.Index(window.rows) if panel.index is None else panel.index[window.rows],
        faults={},
        dates=_calendar_of(panel, window),
    )
