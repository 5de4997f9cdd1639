"""Realign hours and minutes in a time zone, which count elapsed time, with the wall clock that a season follows."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from skgacf._data.ragged import offsets_of, owners_of
from skgacf._data.time.clocks import ticks_a_day
from skgacf._data.time.frequencies import Frequencies
from skgacf._data.time.grids import GAP, Grids
from skgacf._data.time.stamps import raw_ticks
from skgacf._data.time.timelines import Timelines


@dataclass(frozen=True)
class WallTimelines(Timelines):
    """Grids on which a skipped hour is a gap and a repeated hour is one point."""

    elapsed: Timelines  # the same series as they were placed
    is_realigned: np.ndarray  # for each line; the others are as in ``elapsed``
    new_steps: np.ndarray | None  # of each point of ``elapsed``; None if the clock changes only after the last rows

    @cached_property
    def frequencies(self) -> Frequencies:
        """Those of ``elapsed``, with the same strides on the wall clock."""
        old = self.elapsed.frequencies
        lines = np.flatnonzero(self.is_realigned)
        anchor_step = old.anchor_step.copy()
        if self.new_steps is not None:
            anchor_step[lines] = self.new_steps[self.elapsed.offsets[lines] + old.anchor_step[lines]]
        clock = np.where(self.is_realigned, len(old.clocks), old.clock)
        return replace(old, clocks=[*old.clocks, self.wall], clock=clock, anchor_step=anchor_step)

    def ahead(self, lines: np.ndarray, horizon: int) -> tuple[pd.Index, np.ndarray]:
        """The future goes on in elapsed time, and its leads count the wall clock."""
        times, leads = self.elapsed.ahead(lines, horizon)
        is_realigned = self.is_realigned[lines]
        realigned = lines[is_realigned]
        ends = self.wall.read(self.at(realigned, self.grids.lengths[realigned] - 1))[0]
        future = self.wall.read(times)[0].reshape(leads.shape)[is_realigned]
        leads[is_realigned] = np.maximum((future - ends[:, None]) // self.frequencies.stride[realigned, None], 1)
        return times, leads


def on_wall_clock(timelines: Timelines) -> WallTimelines | None:
    """None if no series goes by hours or minutes in a zone whose offset can change."""
    zone = getattr(timelines.times, "tz", None)
    if zone is None or zone.utcoffset(None) is not None or isinstance(timelines, WallTimelines):
        return None
    grids, frequencies = timelines.grids, timelines.frequencies
    hour = ticks_a_day(grids.times.unit) // 24
    divides_an_hour = (frequencies.clock == frequencies.plain) & (hour % frequencies.stride == 0)
    is_realigned = divides_an_hour & timelines.is_always_open & (grids.lengths > 1)
    if not is_realigned.any():
        return None

    observed = grids.observations(0, len(grids))
    lines = owners_of(observed.offsets)
    times = grids.times.take(observed.rows)
    utc_offsets = timelines.wall.read(times)[0] - raw_ticks(times)
    clock_changes = utc_offsets - utc_offsets[observed.offsets[lines]]  # since each series' first row
    shifts, rests = np.divmod(clock_changes, frequencies.stride[lines])
    is_realigned[lines[rests != 0]] = False  # as with hours on an island that changes its clocks by half of one
    shifts[~is_realigned[lines]] = 0
    new_steps = None
    if shifts.any():
        steps = observed.steps + shifts
        # A series that begins within the repeated hour goes back before its first row.
        steps -= pd.Series(steps).groupby(lines).transform("min").to_numpy()
        new_steps = np.zeros(grids.offsets[-1], np.int64)  # a gap has no value, so any step will do for it
        new_steps[grids.offsets[lines] + observed.steps] = steps
        grids = _regridded(grids, observed.rows, lines, steps)
    return WallTimelines(
        grids, timelines.faults, timelines.weeks, timelines.conventions, timelines, is_realigned, new_steps
    )


def _regridded(grids: Grids, rows: np.ndarray, lines: np.ndarray, steps: np.ndarray) -> Grids:
    """The rows at new steps of their lines. Of two at one step, the first gives the point its timestamp."""
    lengths = np.zeros(len(grids), np.int64)
    np.maximum.at(lengths, lines, steps + 1)
    offsets = offsets_of(lengths)
    points, firsts = np.unique(offsets[lines] + steps, return_index=True)
    placed = np.full(offsets[-1], GAP, rows.dtype)
    placed[points] = rows[firsts]
    return Grids(grids.times, offsets, placed)
