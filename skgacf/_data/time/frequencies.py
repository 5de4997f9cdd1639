"""Find each series' frequency: the rule that gives a timestamp to its gaps and to the steps after its end.

``pandas.infer_freq`` takes one series at a time and none with gaps, so here each clock is tried on many series at once.
"""

import itertools
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from skgacf._data.ragged import blocks_of
from skgacf._data.time.clocks import WEEKS_A_YEAR, Clock, Wall, are_years, ticks_a_day
from skgacf._data.time.grids import Grids, Observations
from skgacf._data.time.stamps import raw_ticks

_BLOCK_POINTS = 2**17
# The rows that a clock must reproduce: the last few, and some on the way back to the first.
_LAST_ROWS = np.arange(4)
_EARLIER = np.array([0.0, 0.3, 0.55, 0.8])
_PARTS_OF_A_YEAR = np.array([2, 3, 4, 6, 12, 24, 52, WEEKS_A_YEAR, 365, 365.25])
_ROUNDING = 0.02  # of the step between decimal years

Tally = Counter[tuple[int, float]]  # how many series have each pair of a clock's number and a stride


@dataclass(frozen=True)
class Frequencies:
    """Line i moves ``stride[i]`` ticks of ``clocks[clock[i]]`` a step.

    It counts from its anchor: the table's row ``anchor_row[i]``, which lies at the step ``anchor_step[i]``.
    """

    times: pd.Index  # of the table's rows
    clocks: list[Clock]
    clock: np.ndarray
    stride: np.ndarray
    anchor_row: np.ndarray
    anchor_step: np.ndarray
    tally: Tally = field(default_factory=Counter)  # of the lines whose rows show a frequency

    @property
    def plain(self) -> int:
        """The number of the clock that counts the timestamps as they stand."""
        return [type(clock) for clock in self.clocks].index(Clock)

    def anchors(self, lines: np.ndarray) -> pd.Index:
        """The timestamps from which some lines count."""
        return self.times.take(self.anchor_row[lines])

    def ticks_at(self, lines: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """The timestamps of some points, as ``raw_ticks``."""
        ticks = np.empty(len(lines), self.stride.dtype)
        moves = self.stride[lines] * (steps - self.anchor_step[lines])
        numbers = self.clock[lines]
        for number in np.flatnonzero(np.bincount(numbers)):
            own = numbers == number
            ticks[own] = self.clocks[number].advance(self.anchors(lines[own]), moves[own])
        return ticks


def infer_frequencies(grids: Grids, clocks: list[Clock], is_wanted: np.ndarray) -> Frequencies:
    """The frequency of each wanted line, on the first of the ``clocks`` that reproduces its timestamps best."""
    all_lines = np.arange(len(grids), dtype=np.int64)
    last_steps = grids.lengths - 1
    found = Frequencies(
        grids.times,
        clocks,
        clock=np.zeros(len(grids), np.int64),
        stride=np.ones(len(grids), raw_ticks(grids.times[:0]).dtype),
        anchor_row=grids.rows_at(all_lines, last_steps),
        anchor_step=last_steps,
    )
    found.clock[:] = found.plain
    is_known = np.zeros(len(grids), bool)
    for start, stop in blocks_of(grids.offsets, _BLOCK_POINTS):
        series = np.flatnonzero(is_wanted[start:stop] & (grids.lengths[start:stop] > 1))
        observed = grids.observations(start, stop).of_series(series)
        is_known[start + series] = _choose_clocks(found, start + series, observed)
    found.tally.update(zip(found.clock[is_known].tolist(), found.stride[is_known].tolist(), strict=True))
    _follow_the_others(found, np.flatnonzero(grids.lengths == 1), found.tally)
    if grids.times.dtype.kind == "f":
        _unround_years(found, np.flatnonzero(is_known & (found.clock == found.plain)))
    return found


def _choose_clocks(found: Frequencies, lines: np.ndarray, observed: Observations) -> np.ndarray:
    """Enter the best clock of each line in ``found``, and return whether any suited it."""
    first = observed.offsets[:-1, None]
    last = observed.offsets[1:, None] - 1
    earlier = first + ((last - first) * _EARLIER).astype(np.int64)
    sample = np.hstack([np.maximum(last - _LAST_ROWS, first), earlier])
    best = np.full(len(lines), -1)
    # The last row may be the odd one: 28 February, in a series of thirtieths.
    for back, (number, clock) in itertools.product((0, 1), enumerate(found.clocks)):
        series = np.flatnonzero(best < sample.shape[1])
        if not len(series):
            break
        rows = observed.rows[sample[series]]
        steps = observed.steps[sample[series]]
        stride, hits = _try_clock(clock, found.times, rows, steps, back)
        is_better = hits > best[series]
        winners = lines[series[is_better]]
        best[series[is_better]] = hits[is_better]
        found.clock[winners] = number
        found.stride[winners] = stride[is_better]
        found.anchor_row[winners] = rows[is_better, back]
        found.anchor_step[winners] = steps[is_better, back]
    return best >= 0


def _try_clock(
    clock: Clock, times: pd.Index, rows: np.ndarray, steps: np.ndarray, anchor: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each series' stride on a clock, and how many of its sampled rows that reproduces; -1 if it has no stride."""
    ticks, phase = (part.reshape(rows.shape) for part in clock.read(times.take(rows.ravel())))
    first = len(_LAST_ROWS)
    distance = ticks[:, 0] - ticks[:, first]
    if ticks.dtype.kind == "f":
        return distance / steps[:, 0], np.full(len(rows), rows.shape[1])
    stride, rest = np.divmod(distance, steps[:, 0])
    fits = (rest == 0) & (stride > 0) & ~np.isnan(phase).any(axis=1)
    if type(clock) is Wall and getattr(times, "tz", None) is not None:
        fits &= stride > ticks_a_day(times.unit) // 24  # hours and minutes run on through a clock change
    moves = stride[fits, None] * (steps[fits] - steps[fits, anchor, None])
    expected = clock.advance(times.take(np.repeat(rows[fits, anchor], rows.shape[1])), moves.ravel())
    hits = np.full(len(rows), -1)
    hits[fits] = (expected.reshape(moves.shape) == raw_ticks(times)[rows[fits]]).sum(axis=1)
    return stride, hits


def _follow_the_others(found: Frequencies, lines: np.ndarray, tally: Tally) -> None:
    """Series of one row get the commonest frequency of the others, or else a step of one period, one day or 1."""
    times = found.times
    if tally:
        number, stride = max(sorted(tally), key=tally.__getitem__)
        phase = found.clocks[number].read(found.anchors(lines))[1]
        readable = lines[~np.isnan(phase)]
        found.clock[readable] = number
        found.stride[readable] = stride
    elif isinstance(times, pd.PeriodIndex):
        found.stride[lines] = times.freq.n
    elif times.dtype.kind in "mM":
        found.stride[lines] = ticks_a_day(times.unit)


def _unround_years(found: Frequencies, lines: np.ndarray) -> None:
    """Decimal years are rounded, and so is the stride that they show: 0.0834 means a twelfth."""
    stride = found.stride[lines]
    parts = _PARTS_OF_A_YEAR[np.abs(1 / stride[:, None] - _PARTS_OF_A_YEAR).argmin(axis=1)]
    is_rounded = are_years(found.anchors(lines), stride) & (np.abs(stride * parts - 1) < _ROUNDING)
    found.stride[lines[is_rounded]] = 1 / parts[is_rounded]
