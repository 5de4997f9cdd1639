"""How often to difference each series, and the series that result."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from skgacf._arma.features.batch import Batch, Observed
from skgacf._data.panel import Chunk
from skgacf._data.parameters import MAX_DIFFERENCES, check_flag, check_integer, check_season
from skgacf._kernels.prepare.seasonal import seasonal_strength
from skgacf._kernels.prepare.standardize import GUARD, INVALID, MIN_LENGTH, OK
from skgacf._kernels.prepare.unit_root import unit_root_tests

KPSS_CRITICAL = 0.463  # the 5% point: Kwiatkowski, Phillips, Schmidt and Shin (1992), Table 1
ADF_CRITICAL = -3.5  # the 1% point for 100 values, with a constant: MacKinnon (2010)
STRONG_SEASON = 0.64  # the threshold of R's forecast::nsdiffs
LONGEST_GAPPY_SEASON = 60  # the filter that skips gaps costs the square of the season
EFFORT = 10.0  # see ``effort_of``


def unit_root_statistics(batch: Batch, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every series' KPSS and augmented Dickey-Fuller statistic. The second is made only where the first rejects.

    What was not made is NaN, as both are outside ``rows``.
    """
    kpss = np.full(len(batch), np.nan)
    adf = np.full(len(batch), np.nan)
    scratch = np.zeros((2, batch.lengths.max() + 2 * GUARD + 1))
    unit_root_tests(batch.values, batch.starts, batch.lengths, batch.n_obs, rows, KPSS_CRITICAL, scratch, kpss, adf)
    return kpss, adf


def seasonal_strengths(batch: Batch, season: int) -> np.ndarray:
    """Each series' strength; 0 with two seasons of values or fewer, or if a seasonal difference would leave too few."""
    rows = np.flatnonzero((batch.status == OK) & (batch.n_obs > 2 * season) & (batch.lengths >= season + MIN_LENGTH))
    strengths = np.zeros(len(batch))
    strengths[rows] = seasonal_strength(batch.values, batch.starts[rows], batch.lengths[rows], season)
    return strengths


def _prefilter_weights(batch: Batch) -> np.ndarray:
    """Woodward and Gray's (1981, Section 4) phi: a ratio of sums from the alternating S array's first column."""
    rho = batch.autocorrelations(4)[:5, : len(batch)]
    with np.errstate(all="ignore"):
        phi = (1 + rho[2:] / rho[1:4]).sum(axis=0) / (1 + rho[1:4] / rho[2:]).sum(axis=0)
    # The ratio means something only while the autocorrelations stay positive.
    return np.clip(np.where((rho > 0).all(axis=0), phi, rho[1]), -1, 1)


class Steps(NamedTuple):
    """Each series' orders of differencing, and ``phi[k]``, the weight of its k-th ordinary difference.

    ``kpss[k]`` and ``adf[k]`` are the statistics after k differences, or NaN where that test was not made.
    """

    d: np.ndarray
    D: np.ndarray
    phi: np.ndarray
    kpss: np.ndarray
    adf: np.ndarray


def _auto_or_count(name: str, value: Any, most: int) -> int | None:
    if isinstance(value, str) and value == "auto":
        return None
    return check_integer(f'{name}, unless "auto",', value, 0, most)


@dataclass(frozen=True)
class Differencing:
    """Checked options; None stands for "auto"."""

    d: int | None
    D: int | None
    max_d: int
    season: int
    prefilter: bool

    @classmethod
    def checked(cls, d: Any, D: Any, max_d: Any, season_length: Any, prefilter: Any) -> "Differencing":
        """From the user's arguments."""
        season = check_season(season_length)
        d = _auto_or_count("d", d, MAX_DIFFERENCES)
        D = _auto_or_count("D", D, 1)
        if D and season == 1:
            raise ValueError("D=1 needs a season_length of at least 2.")
        max_d = check_integer("max_d", max_d, 0, MAX_DIFFERENCES)
        return cls(
            d=d,
            D=0 if season == 1 else D,
            max_d=max_d if d is None else d,
            season=season,
            prefilter=check_flag("prefilter", prefilter),
        )

    def _choose(self, batch: Batch) -> Steps:
        """Pick the steps and apply them as plain differences, through which gaps spread."""
        valid = batch.status != INVALID
        ones = np.ones(len(batch))
        if self.D is None:
            strengths = seasonal_strengths(batch, self.season)
            D = strengths > STRONG_SEASON
        else:
            D = np.where(valid, self.D, 0)
        batch.difference(np.flatnonzero(D), self.season, ones)
        d = np.zeros(len(batch), np.int64)
        kpss = np.full((self.max_d, len(batch)), np.nan)
        adf = kpss.copy()
        for k in range(self.max_d):
            if self.d is None:
                kpss[k], adf[k] = unit_root_statistics(batch, np.flatnonzero((d == k) & (batch.status == OK)))
                has_no_unit_root = adf[k] < ADF_CRITICAL
                rows = np.flatnonzero((kpss[k] > KPSS_CRITICAL) & ~has_no_unit_root)
            else:
                rows = np.flatnonzero(valid)
            d[rows] += 1
            batch.difference(rows, 1, ones)
        return Steps(d, D.astype(np.int64), np.ones((self.max_d, len(batch))), kpss, adf)

    def apply(self, chunk: Chunk) -> tuple[Batch, Steps, np.ndarray]:
        """The differenced series, the steps taken, and how many values each series came with."""
        batch = Batch(chunk)
        n_obs = batch.n_obs.copy()
        has_gaps = batch.n_obs < batch.lengths
        given = batch.copy_rows(np.flatnonzero(has_gaps))
        steps = self._choose(batch)
        again = (steps.d > 0) & (batch.status == OK) & (has_gaps | self.prefilter)
        if again.any():
            # A difference turns one gap into two and forgets their sum, so fill the levels first.
            levels = Batch(chunk)
            levels.difference(np.flatnonzero(again & (steps.D > 0)), self.season, np.ones(len(batch)))
            observed = levels.n_obs.copy()
            levels.fill_gaps()
            for k, phi in enumerate(steps.phi):
                rows = np.flatnonzero(again & (steps.d > k))
                if self.prefilter:
                    phi[rows] = _prefilter_weights(levels)[rows]
                levels.difference(rows, 1, phi)
            levels.n_obs[:] = observed - steps.d
            batch.replace(np.flatnonzero(again), levels)
        batch.observed = {row: self._for_likelihood(series, steps, row) for row, series in given.items()}
        return batch, steps, n_obs

    def _for_likelihood(self, series: Observed, steps: Steps, row: int) -> Observed:
        """Leave the differencing to the filter, which then loses nothing at a gap, where that is possible."""
        x = series.values
        d = int(steps.d[row])
        lag = self.season if steps.D[row] else 0
        if lag > LONGEST_GAPPY_SEASON:
            x = x[lag:] - x[:-lag]
            lag = 0
        if self.prefilter:
            for phi in steps.phi[:d, row]:
                x = x[1:] - phi * x[:-1]
            d = 0
        return Observed(x, series.exponent, d, lag)
