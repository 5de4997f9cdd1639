"""When each point of a panel's series lies, and what comes after the last."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from skgacf._data.ragged import offsets_of
from skgacf._data.time.timelines import Timelines
from skgacf._data.time.wall_clock import WallTimelines, on_wall_clock


def _gather(pieces: list[tuple[np.ndarray, pd.Index]], size: int, width: int = 1) -> pd.Index:
    """Join pieces, each some of ``size`` rising places and ``width`` timestamps a place. Other places get NaT."""
    filled = [times for _, times in pieces if len(times)] or [pieces[0][1]]
    if len(filled) == 1 and len(filled[0]) == size * width:
        return filled[0]
    if len({times.dtype for times in filled}) > 1:
        filled = [times.astype(object) for times in filled]
    times = filled[0].append(filled[1:]) if len(filled) > 1 else filled[0]
    if times.dtype.kind == "i" and len(times) < size * width:
        times = times.astype("Int64")
    sources = np.full((size, width), -1)
    sources[np.concatenate([places for places, _ in pieces])] = np.arange(len(times)).reshape(-1, width)
    gathered = times.array.take(sources.ravel(), allow_fill=True)
    return pd.Index(pd.Series(gathered, dtype=object if times.dtype == object else None))


@dataclass(frozen=True)
class Calendar:
    """Series i lies on grid ``line[i]`` of ``parts[part[i]]``, or has no timestamps if that part is -1.

    Nothing is worked out before it is asked for. A lone number stands for every series; no ``line`` means i.
    """

    offsets: np.ndarray
    parts: Sequence[Timelines] = ()
    part: np.ndarray | int = -1
    line: np.ndarray | int | None = None

    def by_part(self, rows: np.ndarray) -> Iterator[tuple[Timelines, np.ndarray, np.ndarray]]:
        """Each part, which of ``rows`` have a grid in it, and their grids."""
        n = len(self.offsets) - 1
        part = np.broadcast_to(self.part, n)[rows]
        filled = self.offsets[rows + 1] > self.offsets[rows]
        lines = rows if self.line is None else np.broadcast_to(self.line, n)[rows]
        for number, timelines in enumerate(self.parts):
            where = np.flatnonzero((part == number) & filled)
            yield timelines, where, lines[where]

    def _undated(self, rows: np.ndarray) -> np.ndarray:
        return np.flatnonzero(np.broadcast_to(self.part, len(self.offsets) - 1)[rows] < 0)

    def seasons(self, start: int, stop: int) -> np.ndarray:
        """The natural periods of series start..stop-1 in grid steps: (n, 3), ascending, padded with 0.

        A row is NaN if the series has no dates, and 0 if it is yearly.
        """
        seasons = np.full((stop - start, 3), np.nan)
        for timelines, where, lines in self.by_part(np.arange(start, stop)):
            seasons[where] = timelines.seasons[lines]
        return seasons

    def times(self, i: int) -> pd.Index:
        """The timestamp of each grid point of series i, gaps included."""
        length = self.offsets[i + 1] - self.offsets[i]
        return self.at(np.full(length, i), np.arange(length))

    def at(self, rows: np.ndarray, steps: np.ndarray) -> pd.Index:
        """The timestamp of position ``steps[k]`` of series ``rows[k]``, which may lie past its end.

        A series without timestamps gets step numbers, and one with faulty timestamps missing values.
        """
        rows, steps = np.asarray(rows, np.int64), np.asarray(steps, np.int64)
        pieces = [(where, timelines.at(lines, steps[where])) for timelines, where, lines in self.by_part(rows)]
        undated = self._undated(rows)
        return _gather([*pieces, (undated, pd.Index(steps[undated]))], len(rows))

    def ahead(self, horizon: int) -> tuple[pd.Index, np.ndarray]:
        """The next ``horizon`` timestamps of each series, end to end, and their leads in grid steps, (n, horizon).

        The leads are 1, 2, ... except on the wall clock, where a skipped hour has no timestamp and a repeated
        hour has two.
        """
        rows = np.arange(len(self.offsets) - 1, dtype=np.int64)
        later = np.arange(horizon, dtype=np.int64)
        leads = np.tile(later + 1, (len(rows), 1))
        pieces = []
        for timelines, where, lines in self.by_part(rows):
            times, own_leads = timelines.ahead(lines, horizon)
            leads[where] = own_leads
            pieces.append((where, times))
        undated = self._undated(rows)
        steps = np.diff(self.offsets)[undated, None] + later
        return _gather([*pieces, (undated, pd.Index(steps.ravel()))], len(rows), horizon), leads

    def on_wall_clock(self) -> "Calendar | None":
        """The calendar by the wall clock; None if no series goes by the hour in a zone."""
        realigned = [on_wall_clock(part) for part in self.parts]
        if all(part is None for part in realigned):
            return None
        parts = [new or old for new, old in zip(realigned, self.parts, strict=True)]
        lengths = np.diff(self.offsets)
        for part, (_, where, lines) in zip(parts, self.by_part(np.arange(len(lengths))), strict=True):
            lengths[where] = part.grids.lengths[lines]
        return replace(self, offsets=offsets_of(lengths), parts=parts)

    @property
    def has_moved_points(self) -> bool:
        """Whether ``on_wall_clock``, which gave this calendar, changed the step of any point."""
        return any(isinstance(part, WallTimelines) and part.new_steps is not None for part in self.parts)

    def steps_on_wall_clock(self, rows: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """The steps that points have here, given those that they had before ``on_wall_clock``."""
        new_steps = steps.copy()
        for part, where, lines in self.by_part(rows):
            if isinstance(part, WallTimelines) and part.new_steps is not None:
                new_steps[where] = part.new_steps[part.elapsed.offsets[lines] + steps[where]]
        return new_steps
