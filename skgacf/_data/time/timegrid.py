"""Place each series' rows on its own regular time grid."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.ragged import offsets_of, rows_of
from skgacf._data.time.clocks import Clock, Wall, counting_clocks, ticks_a_day
from skgacf._data.time.closed import MIN_SINGLE_STEPS, OpenSlots, skip_closed
from skgacf._data.time.spellings import spellings
from skgacf._data.time.stamps import from_ticks, raw_ticks
from skgacf._kernels.prepare.spacing import mark_even

MAX_EXPANSION = 100  # grid points a row
_FOR_DUPLICATES = '(merge them with read_series(data, duplicates="mean") or --duplicates mean, or name the id columns)'
_FIRST_ROWS = 10
_BLOCK_ROWS = 2**18  # placing takes about 130 bytes a row, so it goes by blocks of whole series
_MAX_DRIFT = 0.01  # of a step
_FLOAT_TOLERANCE = 0.1  # of a step: decimal years such as 1990.08, 1990.17 are rounded


class Placement(NamedTuple):
    """Row ``rows[k]`` goes to ``positions[k]`` of the flat values. A faulty series gets no rows."""

    rows: np.ndarray
    positions: np.ndarray
    offsets: np.ndarray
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
    suits &= singles >= MIN_SINGLE_STEPS * (lengths - 1)
    suits &= np.maximum.reduceat(phase, starts) - np.minimum.reduceat(phase, starts) <= clock.play
    return steps, np.where(suits, np.add.reduceat(steps, starts), np.inf)


def _describe_fault(times: pd.Index, span: float) -> str:
    if times.hasnans:
        return "has a missing timestamp"
    if times.has_duplicates:
        return f"has duplicate timestamps, first at {times[times.duplicated()][0]} {_FOR_DUPLICATES}"
    if span < np.inf:
        return (
            f"would spread {len(times):,} rows over a grid of {span:,.0f} points from {times[0]} to {times[-1]}, "
            f"past the limit of {MAX_EXPANSION} points a row (look for a mistyped timestamp)"
        )
    waits = pd.Series(np.diff(raw_ticks(times)))
    odd = int((waits != waits.mode()[0]).argmax())
    return f"has irregular spacing, as from {times[odd]} to {times[odd + 1]} (resample it to a regular grid)"


def _place_uneven(times: pd.Index, offsets: np.ndarray) -> Placement:
    """As ``place_rows``, but with every row, the steps up to it for positions, and the spans for offsets."""
    lengths = np.diff(offsets)
    codes, distinct = pd.factorize(times, sort=True, use_na_sentinel=False)
    series = np.repeat(np.arange(len(lengths), dtype=np.int64), lengths)
    order = np.argsort(series * len(distinct) + codes, kind="stable")
    codes = codes[order]
    steps, spans, weeks = np.ones(len(times)), np.full(len(lengths), np.inf), []
    firsts = codes[np.minimum(offsets[:-1] + np.arange(_FIRST_ROWS)[:, None], offsets[1:] - 1)]
    for clock in counting_clocks(distinct):
        ticks, phase = clock.read(distinct)
        # Most clocks suit no series, which a look at each one's first rows shows.
        rise = (np.diff(ticks[firsts], axis=0) > 0) | (np.diff(firsts, axis=0) == 0)
        lines = np.flatnonzero((spans > lengths) & (np.ptp(phase[firsts], axis=0) <= clock.play) & rise.all(axis=0))
        if not len(lines):
            continue
        rows = slice(None) if len(lines) == len(lengths) else rows_of(offsets, lines)
        new_steps, new_spans = _count_steps(clock, ticks[codes[rows]], phase[codes[rows]], offsets_of(lengths[lines]))
        steps[rows] = np.where(np.repeat(new_spans < spans[lines], lengths[lines]), new_steps, steps[rows])
        spans[lines] = np.minimum(new_spans, spans[lines])  # the fewest gaps win
    if (spans > lengths).any():
        for spelling in spellings(distinct)[-1:]:
            ticks, phase = Wall(spelling).read(distinct)
            wanted = spans > lengths
            if np.isnan(phase).any():
                wanted &= ~np.logical_or.reduceat(np.isnan(phase)[codes], offsets[:-1])
            weeks = skip_closed(ticks[codes], offsets, wanted, ticks_a_day(spelling.unit), steps, spans)
    faulty = np.flatnonzero(spans > MAX_EXPANSION * lengths).tolist()
    faults = {i: _describe_fault(distinct[codes[offsets[i] : offsets[i + 1]]], spans[i]) for i in faulty}
    spans[faulty] = 0
    return Placement(order, steps, spans, faults, weeks)


def without_drift(times: pd.Index, offsets: np.ndarray, faulty: list[int]) -> pd.Index:
    """Round to the second the times of those faulty series that stray from it a little, as a spreadsheet's do."""
    rows, lengths = rows_of(offsets, np.array(faulty)), np.diff(offsets)[faulty]
    ticks, second, starts = raw_ticks(times).copy(), ticks_a_day(times.unit) // 86_400, offsets_of(lengths)[:-1]
    known = np.where(times[rows].isna(), 0, ticks[rows])
    drift = (known + second // 2) % second - second // 2
    step = (np.maximum.reduceat(known, starts) - np.minimum.reduceat(known, starts)) / np.maximum(lengths - 1, 1)
    drift *= np.repeat(np.maximum.reduceat(np.abs(drift), starts) <= _MAX_DRIFT * step, lengths)
    ticks[rows] -= drift
    return from_ticks(ticks, times).rename(times.name) if drift.any() else times


def _place_block(times: pd.Index, offsets: np.ndarray, even: np.ndarray) -> Placement | None:
    """See ``place_rows``. The ``even`` series are known to be in place."""
    if even.all():
        return None
    lengths, uneven = np.diff(offsets), np.flatnonzero(~even)
    moved = np.flatnonzero(np.repeat(~even, lengths))
    order, own_steps, own_spans, faults, weeks = _place_uneven(times[moved], offsets_of(lengths[uneven]))
    if not weeks and (own_spans == lengths[uneven]).all() and (order[1:] > order[:-1]).all():
        return None
    rows, steps, spans = np.arange(len(times), dtype=np.int64), np.ones(len(times)), lengths.copy()
    rows[moved], steps[moved], spans[uneven] = moved[order], own_steps, own_spans
    kept = np.repeat(spans > 0, lengths)
    return Placement(
        rows[kept],
        np.cumsum(steps[kept].astype(np.int64)) - 1,
        offsets_of(spans),
        {int(uneven[i]): why for i, why in faults.items()},
        [week._replace(lines=uneven[week.lines]) for week in weeks],
    )


def _in_place(offsets: np.ndarray) -> Placement:
    rows = np.arange(offsets[-1], dtype=np.int64)
    return Placement(rows, rows.copy(), offsets.copy(), {}, [])


def place_rows(times: pd.Index, offsets: np.ndarray) -> Placement | None:
    """Where the rows of non-empty series belong; None if they are all in place already."""
    even = _even_series(times, offsets)
    edges = np.unique(offsets.searchsorted([*range(0, len(times), _BLOCK_ROWS), len(times)])).tolist()
    whole, count = None, 0
    for first, stop in pairwise(edges):
        own = offsets[first : stop + 1] - offsets[first]
        block = _place_block(times[offsets[first] : offsets[stop]], own, even[first:stop])
        if whole is None:
            if block is None:
                continue
            whole, count = _in_place(offsets), offsets[first]  # which is right for the blocks so far
        block = block or _in_place(own)
        part, origin = slice(count, count + len(block.rows)), whole.offsets[first]
        whole.rows[part], whole.positions[part] = offsets[first] + block.rows, origin + block.positions
        whole.offsets[first : stop + 1], count = origin + block.offsets, part.stop
        whole.faults.update({first + i: why for i, why in block.faults.items()})
        whole.weeks.extend(week._replace(lines=first + week.lines) for week in block.weeks)
    return None if whole is None else whole._replace(rows=whole.rows[:count], positions=whole.positions[:count])
