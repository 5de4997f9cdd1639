"""Time grids whose timestamps are of one type, and how each goes on."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.ragged import offsets_of
from skgacf._data.time.clocks import WEEKS_A_YEAR, Clock, Wall, are_years, continuing_clocks, ticks_a_day
from skgacf._data.time.closed import OpenSlots
from skgacf._data.time.spellings import spellings
from skgacf._data.time.stamps import from_ticks, raw_ticks
from skgacf._data.time.timegrid import Placement, place_rows, without_drift

# The rows that a clock must reproduce: the last few, and some on the way back to the first.
_LAST_ROWS = np.arange(4)
_EARLIER = np.array([0.0, 0.3, 0.55, 0.8])
_FEWEST_STEPS = np.array([12, 12, 2, 2, 2])  # that make a season of a minute, an hour, a day, a week, a year
_PARTS_OF_A_YEAR = np.array([2, 3, 4, 6, 12, 24, 52, WEEKS_A_YEAR, 365, 365.25])


class _Laws(NamedTuple):
    """Grid i moves ``step[i]`` ticks of ``clocks[clock[i]]`` a point, from its row ``anchor[i]``."""

    clocks: list[Clock]
    clock: np.ndarray
    step: np.ndarray
    anchor: np.ndarray


@dataclass(frozen=True)
class Timelines:
    """Grid i is ``offsets[i]:offsets[i + 1]`` of a flat grid, in which row k lies at ``positions[k]``."""

    times: pd.Index
    offsets: np.ndarray
    placement: Placement | None  # None if there is a row at every point, in order
    elapsed: "Timelines | None" = None  # the same rows, if these were moved to the wall clock

    @classmethod
    def of(cls, times: pd.Index, offsets: np.ndarray) -> "Timelines":
        """Of consecutive runs of rows, none empty."""
        placement = place_rows(times, offsets) if len(times) else None
        if placement is not None and placement.faults and times.dtype.kind in "mM":
            rounded = without_drift(times, offsets, list(placement.faults))
            times, placement = rounded, placement if rounded is times else place_rows(rounded, offsets)
        return cls(times, offsets if placement is None else placement.offsets, placement)

    @property
    def faults(self) -> dict[int, str]:
        return {} if self.placement is None else self.placement.faults

    def arrange(self, values: np.ndarray) -> np.ndarray:
        """The rows' values on the flat grid, with NaN at gaps."""
        return self.arrange_some(values.__getitem__, 0, len(self.offsets) - 1)

    def arrange_some(self, take: Callable[[slice | np.ndarray], np.ndarray], start: int, stop: int) -> np.ndarray:
        """The same for the grids start..stop-1; ``take`` gives the values of some rows."""
        low, high = bounds = self.offsets[[start, stop]]
        if self.placement is None:
            return take(slice(low, high))
        part = slice(*self._rows_from(bounds))
        values = take(self.placement.rows[part])
        grid = np.full((high - low, *values.shape[1:]), np.nan, values.dtype if values.dtype.kind == "f" else float)
        grid[self.placement.positions[part] - low] = values
        return grid

    def _stamps(self, rows: np.ndarray) -> pd.Index:
        return self.times.take(rows if self.placement is None else self.placement.rows[rows])

    def _positions(self, rows: np.ndarray) -> np.ndarray:
        return rows if self.placement is None else self.placement.positions[rows]

    def _rows_from(self, positions: np.ndarray) -> np.ndarray:
        return positions if self.placement is None else self.placement.positions.searchsorted(positions)

    def _fit(self, clock: Clock, sample: np.ndarray, anchor: int) -> tuple[np.ndarray, np.ndarray]:
        """The step of each grid on a clock, and how many of its sampled rows that reproduces; -1 if it has none."""
        stamps, positions = self._stamps(sample.ravel()), self._positions(sample)
        ticks, phase = (part.reshape(sample.shape) for part in clock.read(stamps))
        way, span = ticks[:, 0] - ticks[:, len(_LAST_ROWS)], positions[:, 0] - positions[:, len(_LAST_ROWS)]
        if ticks.dtype.kind == "f":
            return way / span, np.full(len(sample), sample.shape[1])
        (step, rest), hits = np.divmod(way, span), np.full(len(sample), -1)
        fits = (rest == 0) & (step > 0) & ~np.isnan(phase).any(axis=1)
        if type(clock) is Wall and getattr(self.times, "tz", None) is not None and self.elapsed is None:
            fits &= step > ticks_a_day(self.times.unit) // 24  # hours and minutes run on through a clock change
        ticks = ticks[fits, anchor, None] + step[fits, None] * (positions[fits] - positions[fits, anchor, None])
        written = clock.write(ticks.ravel(), self._stamps(np.repeat(sample[fits, anchor], sample.shape[1])))
        hits[fits] = (raw_ticks(written).reshape(ticks.shape) == raw_ticks(stamps).reshape(sample.shape)[fits]).sum(1)
        return step, hits

    @cached_property
    def _laws(self) -> _Laws:
        bounds = self._rows_from(self.offsets)
        first, last = bounds[:-1, None], bounds[1:, None] - 1
        sample = np.hstack([np.maximum(last - _LAST_ROWS, first), first + ((last - first) * _EARLIER).astype(np.int64)])
        clocks = continuing_clocks(self._stamps(sample[bounds[1:] > bounds[:-1], 0]))
        plain = [type(clock) for clock in clocks].index(Clock)
        is_float = self.times.dtype.kind == "f"
        clock, anchor = np.full(len(sample), plain), sample[:, 0].copy()
        step, best = np.ones(len(sample), np.float64 if is_float else np.int64), np.full(len(sample), -1)
        unsettled = np.diff(bounds) > 1
        for week in self._weeks:
            unsettled[week.lines] = False
        # The last row may be the odd one: 28 February, in a series of thirtieths.
        for back, number in itertools.product((0, 1), range(len(clocks))):
            lines = np.flatnonzero(unsettled)
            if len(lines):
                steps, hits = self._fit(clocks[number], sample[lines], back)
                better = hits > best[lines]
                lines = lines[better]
                clock[lines], anchor[lines] = number, sample[lines, back]
                step[lines], best[lines] = steps[better], hits[better]
                unsettled[lines] = best[lines] < sample.shape[1]
        lone = np.flatnonzero(np.diff(bounds) == 1)
        if len(lone):
            clock[lone], step[lone] = self._usual_law(clocks, clock[best >= 0], step[best >= 0], plain)
            for number in np.unique(clock[lone]):
                unread = lone[np.isnan(clocks[number].read(self._stamps(anchor[lone]))[1])]
                clock[unread], step[unread] = plain, 1
        if is_float:
            lines = np.flatnonzero((clock == plain) & (best >= 0))
            step[lines] = _unrounded(step[lines], self._stamps(anchor[lines]))
        return _Laws(clocks, clock, step, anchor)

    def _usual_law(self, clocks: list[Clock], clock: np.ndarray, step: np.ndarray, plain: int) -> tuple[int, float]:
        """For a series of one row: the commonest among the others, or else a day or 1."""
        if len(clock):
            return pd.DataFrame({"clock": clock, "step": step}).value_counts().index[0]
        if isinstance(self.times, pd.PeriodIndex):
            return plain, self.times.freq.n
        return plain, ticks_a_day(self.times.unit) if self.times.dtype.kind in "mM" else 1

    @property
    def _weeks(self) -> list[OpenSlots]:
        return [] if self.placement is None else self.placement.weeks

    @cached_property
    def _wall(self) -> Wall:
        return Wall(spellings(self.times)[-1])

    def at(self, lines: np.ndarray, steps: np.ndarray) -> pd.Index:
        """The timestamps of points on grids that are not empty."""
        laws, positions = self._laws, self.offsets[lines] + steps
        ticks = np.empty(len(lines), raw_ticks(self.times[:0]).dtype)
        inside = np.flatnonzero((steps >= 0) & (positions < self.offsets[lines + 1]))
        rows = self._rows_from(positions[inside])
        has_row = self._positions(rows) == positions[inside]
        ticks[inside[has_row]] = raw_ticks(self._stamps(rows[has_row]))
        clock = laws.clock[lines]
        clock[inside[has_row]] = -1
        self._check_range(lines, steps)
        for week in self._weeks:
            k = np.minimum(week.lines.searchsorted(lines), len(week.lines) - 1)
            wanted = np.flatnonzero((week.lines[k] == lines) & (clock >= 0))
            wall = week.ticks(k[wanted], steps[wanted], 7 * ticks_a_day(self._wall.spelling.unit))
            ticks[wanted], clock[wanted] = raw_ticks(self._wall.write(wall, self.times)), -1
        for number in np.flatnonzero(np.bincount(clock + 1)[1:]):
            wanted, law = np.flatnonzero(clock == number), laws.clocks[number]
            anchors = laws.anchor[lines[wanted]]
            like = self._stamps(anchors)
            start = law.read(like)[0]
            moves = laws.step[lines[wanted]] * (positions[wanted] - self._positions(anchors))
            ticks[wanted] = raw_ticks(law.write(start + moves.astype(start.dtype), like))
        return from_ticks(ticks, self.times)

    def _check_range(self, lines: np.ndarray, steps: np.ndarray) -> None:
        """Dates in nanoseconds end in 2262, and would wrap round."""
        if self.times.dtype.kind in "mM" and len(lines):
            first, last = self._rows_from(self.offsets[:-1])[lines], self._rows_from(self.offsets[1:])[lines] - 1
            start, end = (raw_ticks(self._stamps(rows)).astype(float) for rows in (first, last))
            reach = start + (end - start) / np.maximum(np.diff(self.offsets)[lines] - 1, 1) * steps
            if reach.max() >= 2.0**63:
                raise ValueError(
                    f"The calendar would run past the last time that {self.times.dtype} can hold; "
                    "ask for fewer steps, or give the timestamps as periods."
                )

    @cached_property
    def seasons(self) -> np.ndarray:
        """See ``Calendar.seasons``."""
        laws, cycles = self._laws, np.full((len(self.offsets) - 1, 5), np.nan)
        for number, clock in enumerate(laws.clocks):
            lines = np.flatnonzero((laws.clock == number) & (np.diff(self.offsets) > 0))
            cycles[lines] = clock.cycles(laws.step[lines], self._stamps(laws.anchor[lines]))
        for week in self._weeks:
            whole, a_week = self._wall.cycles(week.step, self.times), np.diff(week.offsets)
            short = np.where((week.a_day[:, None] % whole[:, :2] == 0) & (week.a_day[:, None] > whole[:, :2]), 1, 0)
            longer = np.column_stack([week.a_day, a_week * (a_week != week.a_day), a_week * WEEKS_A_YEAR])
            cycles[week.lines] = np.hstack([whole[:, :2] * short, longer])
        cycles = cycles.round(4)
        shortest = np.sort(np.where(cycles >= _FEWEST_STEPS, cycles, np.inf), axis=1)[:, :3]
        return np.where(np.isnan(cycles[:, :1]), np.nan, np.where(np.isinf(shortest), 0, shortest))

    @property
    def may_change_clock(self) -> bool:
        """Whether the times count elapsed time in a zone whose offset is not fixed."""
        zone = getattr(self.times, "tz", None)
        return zone is not None and zone.utcoffset(None) is None and self.elapsed is None

    def on_wall_clock(self) -> tuple["Timelines", np.ndarray] | None:
        """The grids by the wall clock, and where on its own grid each point of these goes.

        None if no grid goes by the hour; no places if the clock changes only after the last row.
        """
        if not self.may_change_clock:
            return None
        laws, spans = self._laws, np.diff(self.offsets)
        kinds = [type(clock) for clock in laws.clocks]
        by_hours = (laws.clock == kinds.index(Clock)) & (ticks_a_day(self.times.unit) // 24 % laws.step == 0)
        for week in self._weeks:
            by_hours[week.lines] = False
        if not (by_hours & (spans > 1)).any():
            return None
        bounds = self._rows_from(self.offsets)
        counts, rows = np.diff(bounds), np.arange(bounds[-1], dtype=np.int64)
        line, stamps = np.repeat(np.arange(len(spans)), counts), self._stamps(rows)
        change = self._wall.read(stamps)[0] - raw_ticks(stamps)
        shift, rest = np.divmod(change - change[bounds[line]], laws.step[line])
        by_hours &= np.bincount(line, rest != 0, len(spans)) == 0
        if not shift[by_hours[line]].any():
            return replace(self, elapsed=self), rows[:0]
        places = self._positions(rows) - self.offsets[line] + shift * by_hours[line]
        filled = np.flatnonzero(counts)
        places -= np.repeat(np.minimum.reduceat(places, bounds[filled]), counts[filled])
        spans = np.zeros_like(spans)
        spans[filled] = np.maximum.reduceat(places, bounds[filled]) + 1
        offsets, moves = offsets_of(spans), np.zeros(self.offsets[-1], np.int64)
        moves[self._positions(rows)] = places
        positions, kept = np.unique(offsets[line] + places, return_index=True)
        sources = kept if self.placement is None else self.placement.rows[kept]
        placement = Placement(sources, positions, offsets, self.faults, self._weeks)
        return replace(self, offsets=offsets, placement=placement, elapsed=self), moves

    def ahead(self, lines: np.ndarray, horizon: int) -> tuple[pd.Index, np.ndarray]:
        """See ``Calendar.ahead``."""
        source, leads = self.elapsed or self, np.tile(np.arange(1, horizon + 1, dtype=np.int64), len(lines))
        lines = np.repeat(lines, horizon)
        times = source.at(lines, np.diff(source.offsets)[lines] - 1 + leads)
        if source is not self:
            moved = np.flatnonzero((self._laws.clock != source._laws.clock)[lines])
            end = self.at(lines[moved], np.diff(self.offsets)[lines[moved]] - 1)
            way = self._wall.read(times[moved])[0] - self._wall.read(end)[0]
            leads[moved] = np.maximum(way // self._laws.step[lines[moved]], 1)
        return times, leads


def _unrounded(step: np.ndarray, times: pd.Index) -> np.ndarray:
    """Decimal years are rounded, and so is the step that they show."""
    parts = _PARTS_OF_A_YEAR[np.abs(1 / step[:, None] - _PARTS_OF_A_YEAR).argmin(axis=1)]
    return np.where(are_years(times, step) & (np.abs(step * parts - 1) < 0.02), 1 / parts, step)
