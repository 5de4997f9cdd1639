"""Differences, and the statistics that say whether to take one. All of it passes over gaps."""

import math

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.prepare.standardize import GUARD
from skgacf._kernels.tables.autocorrelation import LAG_BLOCK, lagged_products
from skgacf._kernels.vector.lanes import WIDTH
from skgacf._kernels.vector.memory import load, store


@kernel
def difference(
    x: np.ndarray, starts: np.ndarray, lengths: np.ndarray, rows: np.ndarray, lag: int, phi: np.ndarray
) -> None:
    """Replace each of ``rows`` by x_{t+lag} - phi x_t, which is ``lag`` values shorter."""
    for i in rows:
        lengths[i] = max(lengths[i] - lag, 0)
        stop = starts[i] + lengths[i]
        tail = stop - lengths[i] % WIDTH
        for t in range(starts[i], tail, WIDTH):
            store(x, t, load(x, t + lag) - phi[i] * load(x, t))
        for t in range(tail, stop):
            x[t] = x[t + lag] - phi[i] * x[t]


@helper
def _kpss(x: np.ndarray, start: int, length: int) -> float:
    window = int(3 * math.sqrt(length) / 13)  # the choice of R's forecast::ndiffs
    variance = 0.0
    for lag in range(0, window + 1, LAG_BLOCK):
        near, far = lagged_products(x, start, length, lag)
        for h in range(min(LAG_BLOCK, window + 1 - lag)):
            weight = 2 * (1 - (lag + h) / (window + 1)) if lag + h else 1.0
            variance += weight * (near[h] if h < WIDTH else far[h - WIDTH])
    running = squares = 0.0
    for t in range(start, start + length - 1, 2):  # the last partial sum of a centred series is 0
        first = x[np.uint64(t)]
        halfway = running + first
        running += first + x[np.uint64(t + 1)]
        squares += halfway * halfway + running * running
    return squares / (length * variance)


@kernel
def kpss(
    x: np.ndarray,
    starts: np.ndarray,
    lengths: np.ndarray,
    n_obs: np.ndarray,
    rows: np.ndarray,
    scratch: np.ndarray,
    out: np.ndarray,
) -> None:
    """The KPSS statistic for level stationarity of the observed values of centred, guarded series."""
    for k in range(len(rows)):
        i = rows[k]
        source, start = x, starts[i]
        if n_obs[i] < lengths[i]:
            source, start, stop = scratch, np.int64(GUARD), np.int64(GUARD)
            for t in range(starts[i], starts[i] + lengths[i] + GUARD):
                scratch[stop] = x[t]
                stop += x[t] == x[t]
        out[k] = _kpss(source, start, n_obs[i])
