"""Which series no order on the grid explains."""

import numpy as np
from scipy.special import ndtri

from skgacf._arma.features.base import Grid, pad_series
from skgacf._arma.features.batch import Batch
from skgacf._kernels.prepare.standardize import OK
from skgacf._kernels.sarima.records import LONG_LAG
from skgacf._kernels.tables.adequacy import find_unexplained

_LEVEL = 0.05
# The Bonferroni bound on a squared z, by the number of lags tested.
_CRITICAL = ndtri(_LEVEL / 2 / np.maximum(np.arange(LONG_LAG + 3), 1)) ** 2


def unexplained(batch: Batch, limits: np.ndarray, grid: Grid, season: int) -> np.ndarray:
    """Test the lags up to a quarter of the length or ``LONG_LAG``, and one and two seasons within half of it.

    Call it before anything else reads the batch's autocorrelations, since it needs the most of them.
    """
    longest = int(batch.lengths.max())
    ordinary = [(lag, 4 * lag) for lag in range(1, min(longest // 4, LONG_LAG) + 1)]
    seasonal_lags = (season, 2 * season) if season > 1 else ()
    seasonal = [(lag, 2 * lag) for lag in seasonal_lags if 2 * lag <= longest]
    lags = np.array(ordinary + seasonal, np.int64).reshape(-1, 2)  # each with the least length that it is tested at
    highest_lag = int(lags[:, 0].max(initial=grid.max_q + 1))
    rho = batch.autocorrelations(highest_lag + grid.max_p)
    n_tests = np.minimum(batch.lengths // 4, LONG_LAG) + len(seasonal_lags)
    critical = pad_series(_CRITICAL[n_tests], 0)
    n_obs = pad_series(batch.n_obs, 1)
    lengths = pad_series(batch.lengths, 0)
    pending = pad_series(batch.status == OK, 0)  # the kernel clears each series that some order explains
    find_unexplained(rho, n_obs, limits, lengths, lags, critical, grid.max_p, grid.max_q, pending)
    return pending[: len(batch)] > 0


def adequacy_effort(season: int) -> float:
    """See ``effort_of``: a long season makes the table of autocorrelations tall."""
    return 2 + season / 25
