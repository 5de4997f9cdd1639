"""The time grids of the series that share one time column, and the timestamp of any point on them."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from skgacf._data.ragged import rows_of, slices_of
from skgacf._data.status import warn
from skgacf._data.time.clocks import Wall, ticks_a_day
from skgacf._data.time.closed import OpenSlots
from skgacf._data.time.conventions import Conventions
from skgacf._data.time.faults import without_drift, without_strays
from skgacf._data.time.frequencies import Frequencies, infer_frequencies
from skgacf._data.time.grids import GAP, Grids
from skgacf._data.time.stamps import from_ticks, raw_ticks
from skgacf._data.time.timegrid import place_rows

_BLOCK_POINTS = 2**17  # of the future, at once
_FEWEST_STEPS = np.array([12, 12, 2, 2, 2])  # that make a season of a minute, an hour, a day, a week and a year
_MAX_PERIODS = 3


def _shortest_periods(cycles: np.ndarray) -> np.ndarray:
    """The three shortest cycles that are long enough to be seasons, padded with 0. A row of NaN stays NaN."""
    cycles = cycles.round(4)
    periods = np.sort(np.where(cycles >= _FEWEST_STEPS, cycles, np.inf), axis=1)[:, :_MAX_PERIODS]
    periods[np.isinf(periods)] = 0
    periods[np.isnan(cycles[:, 0])] = np.nan
    return periods


@dataclass(frozen=True)
class Timelines:
    """Grids, and the means to continue them. Frequencies are inferred only when a timestamp or season is wanted."""

    grids: Grids
    faults: dict[int, str]  # why a grid is empty
    weeks: list[OpenSlots]  # of the lines with closed time, which have these in place of a frequency
    conventions: Conventions

    @classmethod
    def of(
        cls,
        times: pd.Index,
        offsets: np.ndarray,
        order: np.ndarray | None = None,
        conventions: Conventions | None = None,
    ) -> "Timelines":
        """Series i has the rows ``order[offsets[i]:offsets[i + 1]]``, at least one; no order means 0, 1, 2 ...

        ``conventions`` are needed if ``times`` are only a part of their column.
        """
        whole = conventions or Conventions(times)
        placed = place_rows(times, offsets, order, whole)
        as_given = placed.faults  # a repair that fails must not put its own timestamps in a message
        if placed.faults and times.dtype.kind in "mM":
            for repair in (without_drift, partial(without_strays, wall=whole.wall)):
                faulty = np.array(list(placed.faults), np.int64)
                rows = rows_of(offsets, faulty) if order is None else order[rows_of(offsets, faulty)]
                repaired = repair(times, rows, np.diff(offsets)[faulty])
                if repaired is not times:
                    times = repaired
                    placed = place_rows(times, offsets, order, whole)
        faults = {line: as_given[line] for line in placed.faults}
        if placed.weeks and placed.rows is not None:
            n_sound = offsets[-1] - np.diff(offsets)[list(faults)].sum()
            if n_closed := n_sound - np.count_nonzero(placed.rows != GAP):
                warn(f"Left out {n_closed:,} older row(s) at times of the week that their series no longer has.")
        return cls(Grids(times, placed.offsets, placed.rows), faults, placed.weeks, whole)

    @property
    def times(self) -> pd.Index:
        return self.grids.times

    @property
    def offsets(self) -> np.ndarray:
        return self.grids.offsets

    def arrange(self, values: np.ndarray) -> np.ndarray:
        """The rows' values on the grids, end to end, with NaN at gaps."""
        return self.grids.arrange(values, 0, len(self.grids))

    @property
    def wall(self) -> Wall:
        """The wall clock of timestamps that are dates."""
        assert self.conventions.wall is not None
        return self.conventions.wall

    @cached_property
    def _week_of_line(self) -> np.ndarray:
        """Which of ``weeks`` has each line; -1 if none."""
        numbers = np.full(len(self.grids), -1)
        for number, week in enumerate(self.weeks):
            numbers[week.lines] = number
        return numbers

    @property
    def is_always_open(self) -> np.ndarray:
        """For each line, whether it has no closed time."""
        return self._week_of_line < 0

    @cached_property
    def frequencies(self) -> Frequencies:
        return infer_frequencies(self.grids, self.conventions, self.is_always_open)

    @cached_property
    def seasons(self) -> np.ndarray:
        """See ``Calendar.seasons``."""
        seasons = np.full((len(self.grids), _MAX_PERIODS), np.nan)
        lines = np.flatnonzero((self.grids.lengths > 0) & self.is_always_open)
        seasons[lines] = _shortest_periods(self.frequencies.cycles(lines))
        for week in self.weeks:
            seasons[week.lines] = _shortest_periods(week.cycles(self.wall.spelling.unit))
        return seasons

    def at(self, lines: np.ndarray, steps: np.ndarray) -> pd.Index:
        """The timestamps of points on grids that are not empty. A point with a row has that row's."""
        rows = self.grids.rows_at(lines, steps)
        ticks = raw_ticks(self.times.take(rows))
        without_row = np.flatnonzero(rows == GAP)
        if len(without_row):
            ticks = ticks.copy()  # pandas may hand out its values read-only
            ticks[without_row] = self._extrapolate(lines[without_row], steps[without_row])
        return from_ticks(ticks, self.times)

    def ahead(self, lines: np.ndarray, horizon: int) -> tuple[pd.Index, np.ndarray]:
        """See ``Calendar.ahead``."""
        leads = np.arange(1, horizon + 1, dtype=np.int64)
        ticks = np.empty((len(lines), horizon), raw_ticks(self.times[:0]).dtype)
        block_size = max(_BLOCK_POINTS // max(horizon, 1), 1)
        for block in slices_of(len(lines), block_size):
            steps = self.grids.lengths[lines[block], None] - 1 + leads
            found = self._extrapolate(np.repeat(lines[block], horizon), steps.ravel())
            ticks[block] = found.reshape(steps.shape)
        return from_ticks(ticks.ravel(), self.times), np.tile(leads, (len(lines), 1))

    def _extrapolate(self, lines: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """The timestamps that points have by their line's frequency or open slots, as ``raw_ticks``."""
        self._check_range(lines, steps)
        ticks = np.empty(len(lines), raw_ticks(self.times[:0]).dtype)
        numbers = self._week_of_line[lines]
        is_open = numbers < 0
        ticks[is_open] = self.frequencies.ticks_at(lines[is_open], steps[is_open])
        for number in np.unique(numbers[~is_open]):
            own = numbers == number
            on_wall = self.weeks[number].ticks(lines[own], steps[own], 7 * ticks_a_day(self.wall.spelling.unit))
            ticks[own] = raw_ticks(self.wall.write(on_wall, self.times))
        return ticks

    def _check_range(self, lines: np.ndarray, steps: np.ndarray) -> None:
        """Dates in nanoseconds end in 2262, and would wrap round."""
        if self.times.dtype.kind not in "mM":
            return
        last_steps = self.grids.lengths[lines] - 1
        ticks = raw_ticks(self.times)
        first = ticks[self.grids.rows_at(lines, np.zeros_like(lines))].astype(float)
        last = ticks[self.grids.rows_at(lines, last_steps)].astype(float)
        mean_step = (last - first) / np.maximum(last_steps, 1)
        if (first + mean_step * steps >= 2.0**63).any():
            raise ValueError(
                f"The calendar would run past the last time that {self.times.dtype} can hold; "
                "ask for fewer steps, or give the timestamps as periods."
            )
