"""When each point of a panel's series lies, and what comes after the last."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from skgacf._data.ragged import offsets_of
from skgacf._data.time.timelines import Timelines


def _gather(pieces: list[tuple[np.ndarray, pd.Index]], size: int) -> pd.Index:
    """Timestamps from their places; missing where no piece has one."""
    places = np.concatenate([where for where, _ in pieces])
    kinds = [times for _, times in pieces if len(times)] or [pieces[0][1]]
    if len({times.dtype for times in kinds}) > 1:
        kinds = [times.astype(object) for times in kinds]
    times = kinds[0].append(kinds[1:]) if len(kinds) > 1 else kinds[0]
    if len(places) == size and len(kinds) == 1:
        return times
    order = np.full(size, -1)
    order[places] = np.arange(len(places))
    array = times.astype("Int64").array if times.dtype.kind == "i" and len(places) < size else times.array
    return pd.Index(pd.Series(array.take(order, allow_fill=True), dtype=object if times.dtype == object else None))


@dataclass(frozen=True)
class Calendar:
    """Series i lies on grid ``line[i]`` of ``parts[part[i]]``, or has no timestamps if that part is -1.

    Nothing is worked out before it is asked for. A lone number stands for every series; no ``line`` means i.
    """

    offsets: np.ndarray
    parts: Sequence[Timelines] = ()
    part: np.ndarray | int = -1
    line: np.ndarray | int | None = None

    def _split(self, rows: np.ndarray) -> Iterator[tuple[Timelines, np.ndarray, np.ndarray]]:
        """Each part, which of ``rows`` have a grid in it, and their grids."""
        n = len(self.offsets) - 1
        part, filled = np.broadcast_to(self.part, n)[rows], self.offsets[rows + 1] > self.offsets[rows]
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
        for timelines, where, lines in self._split(np.arange(start, stop)):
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
        pieces = [(where, timelines.at(lines, steps[where])) for timelines, where, lines in self._split(rows)]
        undated = self._undated(rows)
        return _gather([*pieces, (undated, pd.Index(steps[undated]))], len(rows))

    def ahead(self, horizon: int) -> tuple[pd.Index, np.ndarray]:
        """The next ``horizon`` timestamps of each series, end to end, and their leads in grid steps, (n, horizon).

        The leads are 1, 2, ... except on the wall clock, where a skipped hour has no timestamp and a repeated
        hour has two.
        """
        rows, later = np.arange(len(self.offsets) - 1, dtype=np.int64), np.arange(horizon, dtype=np.int64)
        leads, pieces = np.tile(later + 1, (len(rows), 1)), []
        for timelines, where, lines in self._split(rows):
            times, found = timelines.ahead(lines, horizon)
            leads[where] = found.reshape(-1, horizon)
            pieces.append(((where[:, None] * horizon + later).ravel(), times))
        undated = self._undated(rows)[:, None]
        steps = pd.Index((np.diff(self.offsets)[undated] + later).ravel())
        return _gather([*pieces, ((undated * horizon + later).ravel(), steps)], leads.size), leads

    def on_wall_clock(self) -> tuple["Calendar", np.ndarray, np.ndarray] | None:
        """The calendar by the wall clock, ``moves`` and ``starts``; None if no series goes by the hour in a zone.

        Point t of series i goes to ``moves[starts[i] + t]``, or stays if ``starts[i]`` is -1.
        """
        parts, lengths = list(self.parts), np.diff(self.offsets)
        if not any(part.may_change_clock for part in parts):
            return None
        moves: list[np.ndarray] = []
        starts = np.full(len(lengths), -1, np.int64)
        for number, (timelines, where, lines) in enumerate(self._split(np.arange(len(lengths)))):
            if (moved := timelines.on_wall_clock()) is not None:
                parts[number] = moved[0]
                starts[where] = sum(map(len, moves)) + timelines.offsets[lines] if len(moved[1]) else -1
                lengths[where] = np.diff(moved[0].offsets)[lines]
                moves.append(moved[1])
        if not moves:
            return None
        return replace(self, offsets=offsets_of(lengths), parts=parts), np.concatenate(moves), starts
