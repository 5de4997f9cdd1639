"""A panel as it was at a cutoff, and what came after."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.panel import Panel, Reader
from skgacf._data.ragged import blocks_of, offsets_of, rows_of, steps_of
from skgacf._data.time.calendar import Calendar
from skgacf._data.time.closed import OpenSlots
from skgacf._data.time.grids import GAP, Grids
from skgacf._data.time.timelines import Timelines
from skgacf._kernels.prepare.standardize import MIN_LENGTH

_BLOCK = 2**20  # values that are read at a time


def _gather(panel: Panel, read: Reader, width: int, rows: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """``[k, column]``: what ``read`` gives at ``steps[k]`` of series ``rows[k]``, or NaN. The rows are sorted."""
    out = np.empty((len(rows), width))
    for start, stop in blocks_of(panel.offsets, _BLOCK):
        block = slice(*rows.searchsorted([start, stop]))
        table = np.asarray(read(start, stop), float).reshape(-1, width)
        out[block] = table.take(panel.offsets[rows[block]] - panel.offsets[start] + steps[block], axis=0, mode="clip")
    out[steps >= np.diff(panel.offsets)[rows]] = np.nan
    return out


def _values_at(panel: Panel, rows: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """``[k, the value and then each regressor]``."""
    parts = [_gather(panel, panel.read, 1, rows, steps)]
    if panel.read_regressors is not None:
        parts.append(_gather(panel, panel.read_regressors, len(panel.regressor_names), rows, steps))
    return np.hstack(parts)


class Window(NamedTuple):
    """The series that are long enough at a cutoff. Their points are given as steps of the whole series."""

    rows: np.ndarray
    offsets: np.ndarray  # of each series in ``past``
    past: np.ndarray
    ahead: np.ndarray  # [series, lead]

    @classmethod
    def without_series(cls, horizon: int) -> "Window":
        nothing = np.empty(0, np.int64)
        return cls(nothing, offsets_of([]), nothing, nothing.reshape(0, horizon))

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.offsets)

    @property
    def cutoffs(self) -> np.ndarray:
        return self.past[self.offsets[1:] - 1]

    def what_came(self, panel: Panel) -> tuple[np.ndarray, np.ndarray]:
        """The ``values[series, lead]`` and ``regressors[series, lead, column]`` after the cutoff."""
        table = _values_at(panel, self.rows.repeat(self.ahead.shape[1]), self.ahead.ravel())
        table = table.reshape(*self.ahead.shape, -1)
        return table[..., 0], np.where(np.isinf(table[..., 1:]), np.nan, table[..., 1:])


def _steps_of_times(whole: Timelines, line: int, times: pd.Index) -> np.ndarray:
    """Where rising ``times`` lie on a grid, which is continued as far as they go; -1 if between its points."""
    length = whole.grids.lengths[line]
    grid = whole.at(np.full(length, line), np.arange(length))
    while grid[-1] < times[-1]:
        length *= 2
        grid = whole.at(np.full(length, line), np.arange(length))
    return grid.get_indexer(times)


def _coarser_grids(
    calendar: Calendar, rows: np.ndarray, lengths: np.ndarray, horizon: int
) -> Iterator[tuple[int, np.ndarray]]:
    """The series whose rows up to the cutoff have a grid with fewer points, such as quarters before months.

    Each comes as its place in ``rows``, with the steps that this grid and its next points have in the whole series.
    """
    for whole, members, lines in calendar.by_part(rows):
        if whole.grids.rows is None:
            continue
        owners = np.arange(len(members)).repeat(lengths[members])
        steps = steps_of(lengths[members])
        table_rows = whole.grids.rows_at(lines[owners], steps)
        has_row = table_rows != GAP
        offsets = offsets_of(np.bincount(owners[has_row], minlength=len(members)))
        spans = steps[has_row][offsets[1:] - 1] + 1
        early = Timelines.of(whole.times.take(table_rows[has_row]), offsets)
        for k in np.flatnonzero((early.grids.lengths > 0) & (early.grids.lengths < spans)):
            n_points = early.grids.lengths[k] + horizon
            found = _steps_of_times(whole, lines[k], early.at(np.full(n_points, k), np.arange(n_points)))
            if found.min() >= 0:
                yield members[k], found


def cut_window(panel: Panel, held_out: int, horizon: int, latest: Any = None) -> Window:
    """Without each series' last ``held_out`` steps, and without any step later than the time ``latest``."""
    lengths = np.maximum(np.diff(panel.offsets) - held_out, 0)
    n_obs = np.zeros(len(panel), np.int64)
    for start, stop in blocks_of(panel.offsets, _BLOCK):
        if latest is not None:
            rows = np.arange(start, stop).repeat(lengths[start:stop])
            is_early = np.asarray(panel.calendar.at(rows, steps_of(lengths[start:stop])) <= latest)
            lengths[start:stop] = np.bincount(rows[is_early] - start, minlength=stop - start)
        chunk = panel.chunk(start, stop)
        counts = np.append(0, np.cumsum(~np.isnan(chunk.values)))
        n_obs[start:stop] = counts[chunk.offsets[:-1] + lengths[start:stop]] - counts[chunk.offsets[:-1]]
    rows = np.flatnonzero(n_obs >= MIN_LENGTH)
    if not len(rows):
        return Window.without_series(horizon)
    lengths = lengths[rows]
    ahead = lengths[:, None] + np.arange(horizon)
    coarser = dict(_coarser_grids(panel.calendar, rows, lengths, horizon))
    for k, steps in coarser.items():
        lengths[k] = len(steps) - horizon
    offsets = offsets_of(lengths)
    past = steps_of(lengths)
    for k, steps in coarser.items():
        past[offsets[k] : offsets[k + 1]] = steps[: lengths[k]]
        ahead[k] = steps[lengths[k] :]
    return Window(rows, offsets, past, ahead)


def _weeks_of(whole: Timelines, lines: np.ndarray) -> list[OpenSlots]:
    """The open slots of some lines, which are numbered anew from 0."""
    weeks = []
    for week in whole.weeks:
        members = np.flatnonzero(np.isin(lines, week.lines))
        k = week.lines.searchsorted(lines[members])
        offsets = offsets_of(np.diff(week.offsets)[k])
        slots = week.slots[rows_of(week.offsets, k)]
        if len(members):
            weeks.append(OpenSlots(members, offsets, slots, week.first[k], week.a_day[k], week.step[k]))
    return weeks


def _calendar_of(panel: Panel, window: Window) -> Calendar:
    """The grids of the series as they were then."""
    parts: list[Timelines] = []
    part = np.full(len(window.rows), -1)
    line = np.zeros(len(window.rows), np.int64)
    for whole, members, lines in panel.calendar.by_part(window.rows):
        if not len(members):
            continue
        lengths = window.lengths[members]
        offsets = offsets_of(lengths)
        times = whole.at(lines.repeat(lengths), window.past[rows_of(window.offsets, members)])
        early = Timelines.of(times, offsets)
        # A few days may not show that nights are closed. Such a series takes its open hours from the whole.
        with_open_hours = Timelines(Grids(times, offsets, None), {}, _weeks_of(whole, lines), whole.conventions)
        part[members] = np.where(early.grids.lengths == lengths, len(parts), len(parts) + 1)
        line[members] = np.arange(len(members))
        parts += [early, with_open_hours]
    return Calendar(window.offsets, parts, part, line)


def past_of(panel: Panel, window: Window) -> Panel:
    """A copy of the series up to their cutoffs."""
    offsets = window.offsets
    table = _values_at(panel, window.rows.repeat(window.lengths), window.past)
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
