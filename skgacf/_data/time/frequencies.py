"""Find each series' frequency: the rule that gives a timestamp to its gaps and to the steps after its end.

``pandas.infer_freq`` takes one series at a time and none with gaps, so here each clock is tried on many series at once.
"""

import itertools
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from skgacf._data.ragged import blocks_of
from skgacf._data.time.clocks import WEEKS_A_YEAR, Clock, counts_years, ticks_a_day
from skgacf._data.time.conventions import Conventions, Tally
from skgacf._data.time.grids import Grids, Observations
from skgacf._data.time.stamps import raw_ticks

_BLOCK_POINTS = 2**17
_PARTS_OF_A_YEAR = np.array([2, 3, 4, 6, 12, 24, 52, WEEKS_A_YEAR, 365, 365.25])
_ROUNDING = 0.02  # of the step between decimal years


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

    def cycles(self, lines: np.ndarray) -> np.ndarray:
        """The steps in each cycle, a row a line; NaN if the timestamps are no dates."""
        cycles = np.empty((len(lines), 5))
        for number in np.unique(self.clock[lines]):
            own = self.clock[lines] == number
            cycles[own] = self.clocks[number].cycles(self.stride[lines[own]], self.anchors(lines[own]))
        return cycles


def infer_frequencies(grids: Grids, conventions: Conventions, is_wanted: np.ndarray) -> Frequencies:
    """The frequency of each wanted line, on the likeliest of the clocks that reproduces its timestamps best."""
    all_lines = np.arange(len(grids), dtype=np.int64)
    last_steps = grids.lengths - 1
    found = Frequencies(
        grids.times,
        conventions.continuing_clocks,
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
    _follow_the_others(found, np.flatnonzero(grids.lengths == 1), conventions.tally or found.tally)
    if grids.times.dtype.kind == "f":
        _unround_years(found, np.flatnonzero(is_known & (found.clock == found.plain)))
    return found


def _choose_clocks(found: Frequencies, lines: np.ndarray, observed: Observations) -> np.ndarray:
    """Enter the best clock of each line in ``found``, and return whether any suited it."""
    least_error = np.full(len(lines), np.inf)
    # The last row may be the odd one: 28 February, in a series of thirtieths.
    for back, (number, clock) in itertools.product((0, 1), enumerate(found.clocks)):
        series = np.flatnonzero(least_error > 0)
        if not len(series):
            break
        stride = _strides(clock, found.times, observed, series)
        fits = clock.admits(stride)
        series, stride = series[fits], stride[fits]
        own = observed.of_series(series)
        anchors = own.from_the_end(back)
        error = _errors(clock, found.times, own, stride, anchors)
        is_better = error < least_error[series]
        least_error[series[is_better]] = error[is_better]
        winners = lines[series[is_better]]
        found.clock[winners] = number
        found.stride[winners] = stride[is_better]
        found.anchor_row[winners] = own.rows[anchors[is_better]]
        found.anchor_step[winners] = own.steps[anchors[is_better]]
    return least_error < np.inf


def _strides(clock: Clock, times: pd.Index, observed: Observations, series: np.ndarray) -> np.ndarray:
    """The ticks a step that lead from some series' first rows to their last; 0 if no whole number does."""
    first, last = observed.offsets[series], observed.offsets[series + 1] - 1
    start, start_phase = clock.read(times.take(observed.rows[first]))
    end, end_phase = clock.read(times.take(observed.rows[last]))
    if start.dtype.kind == "f":
        return (end - start) / observed.steps[last]
    stride, rest = np.divmod(end - start, observed.steps[last])
    return np.where((rest == 0) & ~np.isnan(start_phase + end_phase), stride, 0)


def _errors(
    clock: Clock, times: pd.Index, observed: Observations, stride: np.ndarray, anchors: np.ndarray
) -> np.ndarray:
    """How many of each series' rows a clock fails to reproduce. Recent ones weigh most, as a rule may have changed."""
    if type(clock) is Clock and times.dtype.kind == "f":
        return np.zeros(len(stride))  # fractions are rounded, so no rule reproduces them
    counts = observed.counts
    moves = np.repeat(stride, counts) * (observed.steps - np.repeat(observed.steps[anchors], counts))
    expected = clock.advance(times.take(observed.rows[anchors]).repeat(counts), moves)
    misses = np.flatnonzero(expected != raw_ticks(times.take(observed.rows)))
    series = observed.offsets.searchsorted(misses, "right") - 1
    age = observed.offsets[series + 1] - misses  # 1 for the last row
    return np.bincount(series, 1 / age, len(stride))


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
    is_rounded = counts_years(found.anchors(lines), stride) & (np.abs(stride * parts - 1) < _ROUNDING)
    found.stride[lines[is_rounded]] = 1 / parts[is_rounded]
