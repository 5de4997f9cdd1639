"""Does any order on the grid explain a series' autocorrelations, the long lags included?"""

import numpy as np

from skgacf._kernels.jit import kernel
from skgacf._kernels.tables.recursion import filter_products, filtered_covariance, solve_filters
from skgacf._kernels.vector.lanes import WIDTH, fma, largest, maximum, splat, where
from skgacf._kernels.vector.memory import columns, load, store, zeros


@kernel
def find_unexplained(
    autocorrelations: np.ndarray,
    n_obs: np.ndarray,
    limits: np.ndarray,
    horizons: np.ndarray,
    lags: np.ndarray,
    critical: np.ndarray,
    max_p: int,
    max_q: int,
    unexplained: np.ndarray,
) -> None:
    """Clear ``unexplained`` (1 or 0 a series) where some cell within the series' limit passes.

    Filtered by the AR part of a right cell, a series is MA(q). The cell passes if no later autocorrelation,
    over Bartlett's variance, has a square above ``critical``. Each ``lags[k] = (lag, need)`` is tested in
    the series whose horizon reaches ``need``.
    """
    b, c, products = zeros((max_p + 1, max_p + 1)), zeros((max_p + 1, max_p + 1)), zeros(max_p + 1)
    for start in range(0, len(unexplained), WIDTH):
        rho, count, limit = columns(autocorrelations, start), load(n_obs, start), load(limits, start)
        horizon, bound, pending = load(horizons, start), load(critical, start), load(unexplained, start)
        for q in range(max_q, -1, -1):  # large orders first: they pass most often
            if largest(pending) == 0:
                break
            solve_filters(rho, q, max_p, b, c)
            for p in range(max_p, -1, -1):
                open_lanes = where(limit > p + q - 0.5, pending, 0.0)
                if largest(open_lanes) == 0:
                    continue
                filter_products(b, p, p, products)
                variance = worst = splat(0.0)
                for lag in range(q + 1):
                    value = filtered_covariance(rho, products, p, lag)
                    variance = fma(value * value, 2.0 if lag else 1.0, variance)
                for k in range(len(lags)):
                    if lags[k, 0] > q:
                        value = filtered_covariance(rho, products, p, lags[k, 0])
                        worst = maximum(where(horizon < lags[k, 1], 0.0, value * value), worst)
                pending -= where(count * worst < bound * variance, open_lanes, 0.0)
        store(unexplained, start, pending)
