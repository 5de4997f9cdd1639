"""Place each series' rows on its own regular time grid."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.ragged import blocks_of, offsets_of, owners_of, position_type, rows_of
from skgacf._data.time.clocks import Clock, ticks_a_day
from skgacf._data.time.closed import MIN_SINGLE_STEPS, OpenSlots, skip_closed
from skgacf._data.time.conventions import Conventions
from skgacf._data.time.faults import MAX_EXPANSION, describe_fault
from skgacf._data.time.grids import GAP
from skgacf._data.time.stamps import raw_ticks
from skgacf._kernels.prepare.spacing import mark_even

_FIRST_ROWS = 10
_BLOCK_ROWS = 2**17  # placing takes about 130 bytes a row, so it goes by blocks of whole series
_FLOAT_TOLERANCE = 0.1  # of a step: decimal years such as 1990.08, 1990.17 are rounded


class Placement(NamedTuple):
    """``rows`` and ``offsets`` are those of ``Grids``. A faulty series gets an empty grid."""

    rows: np.ndarray | None
    offsets: np.ndarray
    faults: dict[int, str]
    weeks: list[OpenSlots]


class _Counted(NamedTuple):
    """Series whose rows are sorted by time, and counted in grid steps."""

    order: np.ndarray  # that sorts each series' rows
    waits: np.ndarray  # the steps since the row before; 1 for a series' first, and 0 for one that is left out
    lengths: np.ndarray  # of the grids; 0 for a faulty series
    faults: dict[int, str]
    weeks: list[OpenSlots]


def _even_series(times: pd.Index, offsets: np.ndarray) -> np.ndarray:
    even = np.zeros(len(offsets) - 1, bool)
    if times.dtype.kind != "f":
        ticks = np.ascontiguousarray(raw_ticks(times)).view()
        ticks.flags.writeable = False
        mark_even(ticks, offsets, even)
        if times.dtype.kind in "mMO":
            even &= ~times[offsets[:-1]].isna()  # NaT is the lowest tick, so only a first row can hide one
    return even


def _count_steps(clock: Clock, ticks: np.ndarray, phase: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, ...]:
    """The grid steps up to each sorted row, and each series' span: inf if the clock does not suit it."""
    starts, lengths = offsets[:-1], np.diff(offsets)
    with np.errstate(all="ignore"):
        waits = np.diff(ticks, prepend=ticks[:1]).astype(float)
        waits[starts] = np.inf
        step = np.repeat(np.minimum.reduceat(waits, starts), lengths)
        single = waits < 1.5 * step
        singles, tolerance = np.add.reduceat(single, starts), 0.0
        if ticks.dtype.kind == "f":
            step = np.repeat(np.add.reduceat(np.where(single, waits, 0), starts) / singles, lengths)
            tolerance = _FLOAT_TOLERANCE
        ratios = waits / step
        ratios[starts] = 1
        steps = np.rint(ratios)
        suits = np.logical_and.reduceat((np.abs(ratios - steps) <= tolerance) & (steps > 0), starts)
    suits &= clock.admits(step[starts]) | (lengths == 1)
    suits &= singles >= MIN_SINGLE_STEPS * (lengths - 1)
    suits &= np.maximum.reduceat(phase, starts) - np.minimum.reduceat(phase, starts) <= clock.play
    return steps, np.where(suits, np.add.reduceat(steps, starts), np.inf)


def _may_suit(clock: Clock, ticks: np.ndarray, phase: np.ndarray, firsts: np.ndarray) -> np.ndarray:
    """Most clocks suit no series, which a look at each one's first rows shows. ``firsts`` has a column a series."""
    is_padding = np.diff(firsts, axis=0) == 0
    rises = (np.diff(ticks[firsts], axis=0) > 0) | is_padding
    return rises.all(axis=0) & (np.ptp(phase[firsts], axis=0) <= clock.play)


def _count(times: pd.Index, offsets: np.ndarray, conventions: Conventions) -> _Counted:
    """Count each series on the clock that leaves it the fewest gaps."""
    n_rows = np.diff(offsets)
    codes, distinct = pd.factorize(times, sort=True, use_na_sentinel=False)
    order = np.argsort(owners_of(offsets) * len(distinct) + codes, kind="stable")
    codes = codes[order]
    firsts = codes[np.minimum(offsets[:-1] + np.arange(_FIRST_ROWS)[:, None], offsets[1:] - 1)]
    waits = np.ones(len(times))
    spans = np.full(len(n_rows), np.inf)
    for clock in conventions.counting_clocks:
        ticks, phase = clock.read(distinct)
        lines = np.flatnonzero((spans > n_rows) & _may_suit(clock, ticks, phase, firsts))
        if not len(lines):
            continue
        rows = slice(None) if len(lines) == len(n_rows) else rows_of(offsets, lines)
        new_waits, new_spans = _count_steps(clock, ticks[codes[rows]], phase[codes[rows]], offsets_of(n_rows[lines]))
        waits[rows] = np.where(np.repeat(new_spans < spans[lines], n_rows[lines]), new_waits, waits[rows])
        spans[lines] = np.minimum(new_spans, spans[lines])

    weeks = []
    has_gaps = spans > n_rows
    if has_gaps.any() and (wall := conventions.wall) is not None:
        ticks, phase = wall.read(distinct)
        if np.isnan(phase).any():
            has_gaps &= ~np.logical_or.reduceat(np.isnan(phase)[codes], offsets[:-1])
        weeks = skip_closed(ticks[codes], offsets, has_gaps, ticks_a_day(wall.spelling.unit), waits, spans)

    faulty = np.flatnonzero(spans > MAX_EXPANSION * n_rows).tolist()
    faults = {i: describe_fault(distinct[codes[offsets[i] : offsets[i + 1]]], spans[i], conventions) for i in faulty}
    spans[faulty] = 0
    return _Counted(order, waits, spans.astype(np.int64), faults, weeks)


def _place_block(times: pd.Index, offsets: np.ndarray, conventions: Conventions) -> Placement | None:
    """Place consecutive runs of rows; None if they are all in place."""
    is_even = _even_series(times, offsets)
    if is_even.all():
        return None
    n_rows = np.diff(offsets)
    uneven = np.flatnonzero(~is_even)
    moved = rows_of(offsets, uneven)
    counted = _count(times[moved], offsets_of(n_rows[uneven]), conventions)
    is_sorted = (counted.order[1:] > counted.order[:-1]).all()
    if is_sorted and not counted.weeks and (counted.lengths == n_rows[uneven]).all():
        return None

    by_time = np.arange(len(times), dtype=np.int64)
    by_time[moved] = moved[counted.order]
    waits = np.ones(len(times))
    waits[moved] = counted.waits
    lengths = n_rows.copy()
    lengths[uneven] = counted.lengths
    is_sound = np.repeat(lengths > 0, n_rows) & (waits > 0)
    rows = np.full(lengths.sum(), GAP)
    rows[np.cumsum(waits[is_sound].astype(np.int64)) - 1] = by_time[is_sound]
    faults = {int(uneven[i]): why for i, why in counted.faults.items()}
    weeks = [week._replace(lines=uneven[week.lines]) for week in counted.weeks]
    return Placement(rows, offsets_of(lengths), faults, weeks)


def place_rows(times: pd.Index, offsets: np.ndarray, order: np.ndarray | None, conventions: Conventions) -> Placement:
    """Where the rows belong. The arguments are those of ``Timelines.of``."""
    row_type = position_type(len(times))

    def rows_of_series(start: int, stop: int) -> np.ndarray:
        if order is None:
            return np.arange(offsets[start], offsets[stop], dtype=row_type)
        return order[offsets[start] : offsets[stop]].astype(row_type, copy=False)

    lengths = np.diff(offsets)
    faults: dict[int, str] = {}
    weeks: list[OpenSlots] = []
    rows = bytearray()  # which grows in place, where joining the blocks at the end would take twice the memory
    n_stored = 0  # series; those that are in place are stored only if a later one is not
    for start, stop in blocks_of(offsets, _BLOCK_ROWS):
        own_times = times[offsets[start] : offsets[stop]] if order is None else times.take(rows_of_series(start, stop))
        block = _place_block(own_times, offsets[start : stop + 1] - offsets[start], conventions)
        if block is None:
            continue
        assert block.rows is not None
        rows += rows_of_series(n_stored, start).tobytes()
        rows += np.where(block.rows == GAP, GAP, rows_of_series(start, stop)[block.rows]).astype(row_type).tobytes()
        n_stored = stop
        lengths[start:stop] = np.diff(block.offsets)
        faults.update({start + i: why for i, why in block.faults.items()})
        weeks.extend(week._replace(lines=start + week.lines) for week in block.weeks)
    if not n_stored:
        return Placement(order, offsets, faults, weeks)
    rows += rows_of_series(n_stored, len(lengths)).tobytes()
    return Placement(np.frombuffer(rows, row_type), offsets_of(lengths), faults, weeks)
