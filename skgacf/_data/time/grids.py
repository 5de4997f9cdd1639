"""Which row of a table lies at each point of its series' time grids."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.ragged import offsets_of, rows_of

GAP = -1  # in place of a row


class Observations(NamedTuple):
    """The points that have a row. Those of the k-th series are ``offsets[k]:offsets[k + 1]``, in order of time."""

    rows: np.ndarray
    steps: np.ndarray
    offsets: np.ndarray

    @property
    def counts(self) -> np.ndarray:
        return np.diff(self.offsets)

    def of_series(self, series: np.ndarray) -> "Observations":
        """Those of some series, given in rising order."""
        if len(series) == len(self.offsets) - 1:
            return self
        kept = rows_of(self.offsets, series)
        return Observations(self.rows[kept], self.steps[kept], offsets_of(self.counts[series]))

    def from_the_end(self, back: int) -> np.ndarray:
        """Where each series has the observation ``back`` before its last, or else its first."""
        return np.maximum(self.offsets[1:] - 1 - back, self.offsets[:-1])


@dataclass(frozen=True)
class Grids:
    """Step t of line i has the row ``rows[offsets[i] + t]``. A grid begins and ends with a row, or is empty."""

    times: pd.Index  # of the table's rows
    offsets: np.ndarray
    rows: np.ndarray | None  # None if the table has a row for every point, in this order

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def lengths(self) -> np.ndarray:
        return np.diff(self.offsets)

    def rows_at(self, lines: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """The row at each of some points; ``GAP`` also beyond either end of a grid."""
        is_inside = (steps >= 0) & (steps < self.lengths[lines])
        if not is_inside.any():
            return np.full(len(lines), GAP)
        points = self.offsets[lines] + steps
        rows = points if self.rows is None else self.rows.take(points, mode="clip")
        return np.where(is_inside, rows, GAP)

    def observations(self, start: int, stop: int) -> Observations:
        """Of the lines start..stop-1."""
        bounds = self.offsets[start : stop + 1]
        points = np.arange(bounds[0], bounds[-1], dtype=np.int64)
        steps = points - np.repeat(bounds[:-1], np.diff(bounds))
        if self.rows is None:
            return Observations(points, steps, bounds - bounds[0])
        rows = self.rows[bounds[0] : bounds[-1]]
        has_row = rows != GAP
        return Observations(rows[has_row], steps[has_row], points[has_row].searchsorted(bounds))

    def arrange(self, values: np.ndarray, start: int, stop: int) -> np.ndarray:
        """A column's values on the grids start..stop-1, end to end, with NaN at gaps."""
        points = slice(self.offsets[start], self.offsets[stop])
        if self.rows is None:
            return values[points]
        rows = self.rows[points]
        arranged = values[rows]
        if arranged.dtype.kind != "f":
            arranged = arranged.astype(np.float64)
        arranged[rows == GAP] = np.nan
        return arranged
