"""A chunk of series made ready for the kernels."""

from typing import NamedTuple

import numpy as np

from skgacf._data.panel import Chunk
from skgacf._kernels.grid.sample import Levels
from skgacf._kernels.prepare.differencing import difference
from skgacf._kernels.prepare.gaps import fill_gaps
from skgacf._kernels.prepare.standardize import GUARD, INVALID, OK, ROUNDING, TOO_SHORT, standardize
from skgacf._kernels.tables.autocorrelation import LAG_BLOCK, autocorrelate
from skgacf._kernels.vector.memory import new_table


class Observed(NamedTuple):
    """A series with its gaps, over 2 to the ``exponent``, and the differencing that leads to the batch's series."""

    values: np.ndarray
    exponent: int
    d: int = 0
    lag: int = 0


class Batch:
    """Series trimmed, centred, scaled and classified, in one guarded buffer.

    Series i is ``values[starts[i]:starts[i] + lengths[i]]``; constant and invalid ones have length 0.
    ``observed`` keeps, by row, what the likelihood needs of a series whose gaps get filled.
    """

    def __init__(self, chunk: Chunk) -> None:
        n = len(chunk.offsets) - 1
        self.values = np.empty(len(chunk.values) + GUARD * (n + 1))
        self.starts = chunk.offsets[:-1] + np.arange(GUARD, GUARD * (n + 1), GUARD)
        self.lengths = chunk.offsets[1:] - chunk.offsets[:-1]
        self.n_obs = np.empty(n, np.int64)
        self.status = np.empty(n, np.int64)
        self._filled = np.zeros(n, bool)
        self._exponents = np.zeros(n, np.int64)
        self._noise = np.zeros(n)
        self._resolution = np.maximum(chunk.resolution, ROUNDING)
        self.observed: dict[int, Observed] = {}
        self._standardize(chunk.values, chunk.offsets, np.arange(n))

    def __len__(self) -> int:
        return len(self.starts)

    def _standardize(self, source: np.ndarray, sources: np.ndarray, rows: np.ndarray) -> None:
        state = (self.values, self.starts, self.lengths, self.n_obs, self.status, self._noise, self._exponents)
        standardize(source, sources, rows, self._resolution, *state)
        self._forget_autocorrelations()

    def _forget_autocorrelations(self) -> None:
        self._autocorrelations = np.empty((0, 0))

    @property
    def testable(self) -> np.ndarray:
        """The rows whose status is ok."""
        return np.flatnonzero(self.status == OK)

    def series(self, row: int) -> np.ndarray:
        """A view of one series."""
        return self.values[self.starts[row] : self.starts[row] + self.lengths[row]]

    def log_unit(self, row: int) -> float:
        """The logarithm of what a standardized 1 is in the series' own units."""
        return float(self._exponents[row] * np.log(2))

    def difference(self, rows: np.ndarray, lag: int, phi: np.ndarray) -> None:
        """Apply 1 - phi B^lag to ``rows`` and classify them anew; ``phi`` has a value for every series."""
        rows = rows[self.lengths[rows] > 0]
        if len(rows):
            difference(self.values, self.starts, self.lengths, rows, lag, phi)
            self._noise[rows] *= 2
            source = self.values.view()
            source.flags.writeable = False
            self._standardize(source, self.starts, rows)
            self.status[rows[self.status[rows] == INVALID]] = TOO_SHORT  # nothing was left

    def replace(self, rows: np.ndarray, other: "Batch") -> None:
        """Take ``rows`` from another batch of the same chunk."""
        taken = np.zeros(len(self), bool)
        taken[rows] = True
        extents = np.diff(self.starts, append=len(self.values))
        np.copyto(self.values[GUARD:], other.values[GUARD:], where=np.repeat(taken, extents))
        for name in ("lengths", "n_obs", "status", "_noise", "_filled", "_exponents"):
            getattr(self, name)[rows] = getattr(other, name)[rows]
        self._forget_autocorrelations()

    def copy_rows(self, rows: np.ndarray) -> dict[int, Observed]:
        """Those series as they are now."""
        return {row: Observed(self.series(row).copy(), self._exponents[row]) for row in rows.tolist()}

    def levels(self) -> Levels | None:
        """The testable series that have gaps, in the batch's units; None if there is none."""
        rows = [row for row in sorted(self.observed) if self.status[row] == OK]
        if not rows:
            return None
        lengths = np.zeros(len(self), np.int64)
        d = np.zeros(len(self), np.int64)
        lags = np.zeros(len(self), np.int64)
        parts = []
        for row in rows:
            series = self.observed[row]
            lengths[row] = len(series.values)
            d[row] = series.d
            lags[row] = series.lag
            parts.append(np.ldexp(series.values, series.exponent - self._exponents[row]))
        starts = np.cumsum(lengths) - lengths
        return Levels(np.concatenate(parts), starts, lengths, d, lags)

    @property
    def heavily_filled(self) -> np.ndarray:
        """The testable series of which more than a fifth is gaps."""
        return (self.status == OK) & (5 * self.n_obs < 4 * self.lengths)

    def fill_gaps(self) -> None:
        """Estimate the interior gaps. ``n_obs`` goes on counting the observed values."""
        rows = np.flatnonzero((self.n_obs < self.lengths) & ~self._filled)
        if len(rows):
            self._filled[rows] = True
            self.observed = self.copy_rows(rows) | self.observed
            fill_gaps(self.values, self.starts[rows], self.lengths[rows], self.n_obs[rows])
            self._forget_autocorrelations()

    def autocorrelations(self, max_lag: int) -> np.ndarray:
        """The table ``[lag, series]`` of a gap-free batch, up to ``max_lag`` or further."""
        if len(self._autocorrelations) <= max_lag:
            self._autocorrelations = new_table((max_lag // LAG_BLOCK + 1) * LAG_BLOCK, n_series=len(self))
            autocorrelate(self.values, self.starts, self.lengths, self._autocorrelations)
        return self._autocorrelations
