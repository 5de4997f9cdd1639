"""The exact Gaussian likelihood of eight ARMA models of one series, a model a lane.

The Kalman filter runs in its fast (Chandrasekhar) form, as in Mélard (1984): the gain K, the innovation
variance R and one more vector L stand in for the state covariance. A non-invertible MA part is allowed.
"""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.tables.recursion import filter_products, filtered_covariance
from skgacf._kernels.vector.lanes import Lanes, fma, largest, log, maximum, splat, where
from skgacf._kernels.vector.memory import LaneArray

# Rows of the scratch lane array. The caller writes the polynomials (1, c_1, ...) to rows AR and MA.
AR, MA, _K, _L, _STATE, _PHI, _FILTERS = range(7)
_BLOCK = 16  # steps between checks for the steady state
_SETTLED = 1e-4  # what L still adds to K and R is about the square of this
_MIN_SHARE = 1e-11  # of the AR part's variance left in its innovations: below it, too few digits remain


@helper
def scratch_shape(max_order: int) -> tuple[int, int]:
    """The shape of ``work``."""
    return _FILTERS + max_order + 1, max_order + 2


@helper
def _start_filter(p: int, q: int, work: LaneArray, gamma: LaneArray, products: LaneArray) -> Lanes:
    """Set K, L and the state for the first observation. Returns its variance, 0 if not stationary."""
    size = max(p, q)
    share = splat(1.0)
    for i in range(1, p + 1):
        work[_FILTERS + p, i] = work[AR, i]
    for k in range(p, 0, -1):
        reflection = work[_FILTERS + k, k]
        shrink = 1.0 - reflection * reflection
        share *= maximum(shrink, 0.0)
        scale = 1.0 / shrink
        for i in range(1, k):
            work[_FILTERS + k - 1, i] = (work[_FILTERS + k, i] - reflection * work[_FILTERS + k, k - i]) * scale
    stationary = share > _MIN_SHARE
    gamma[0] = 1.0 / share  # gamma: the autocovariances of the AR part alone
    for lag in range(1, size + q + 1):
        value, k = splat(0.0), min(lag, p)
        for i in range(1, k + 1):
            value -= work[_FILTERS + k, i] * gamma[lag - i]
        gamma[lag] = value
    filter_products(work, np.int64(MA), q, products)
    for lag in range(size + 1):
        work[_STATE, lag] = filtered_covariance(gamma, products, q, lag)
    variance = where(stationary, work[_STATE, 0], 0.0)
    for i in range(size):
        value = work[_STATE, i + 1]
        for j in range(1, min(i, p) + 1):
            value = fma(work[AR, j], work[_STATE, i + 1 - j], value)
        work[_K, i] = work[_L, i] = where(stationary, value, 0.0)
        work[_PHI, i] = where(stationary, -work[AR, i + 1], 0.0) if i < p else splat(0.0)
    work[_L, size] = 0.0
    for i in range(size + 1):
        work[_STATE, i] = 0.0
    return variance


@helper
def exact_deviance(x: np.ndarray, p: int, q: int, work: LaneArray, gamma: LaneArray, products: LaneArray) -> Lanes:
    """-2 log L less T (1 + log 2π), at the best mean and innovation variance; inf if not stationary."""
    size, n = max(p, q), len(x)
    initial = _start_filter(p, q, work, gamma, products)
    variance = maximum(initial, 1.0)
    inverse = 1.0 / variance
    squares, determinant, log_determinant = splat(0.0), splat(1.0), splat(0.0)
    # The mean's regressor: the innovations of a constant 1, which are Π (1 - partial autocorrelation).
    one, cross, one_squares = splat(1.0), splat(0.0), splat(0.0)
    done, settled = 0, False
    while done < n and not settled:
        stop = min(done + _BLOCK, n)
        for t in range(done, stop):
            predicted, alpha = work[_STATE, 0], work[_L, 0]
            error = x[np.uint64(t)] - predicted
            weighted, kappa = error * inverse, -alpha * inverse
            squares = fma(error, weighted, squares)
            cross, one_squares = fma(one, weighted, cross), fma(one * inverse, one, one_squares)
            one = fma(kappa, one, one)
            determinant *= variance
            variance = maximum(fma(alpha, kappa, variance), 1.0)
            inverse = 1.0 / variance
            for i in range(size):
                phi, gain = work[_PHI, i], work[_K, i]
                moved = fma(phi, alpha, work[_L, i + 1])
                work[_STATE, i] = fma(gain, weighted, fma(phi, predicted, work[_STATE, i + 1]))
                work[_L, i], work[_K, i] = fma(kappa, gain, moved), fma(kappa, moved, gain)
        done, remaining = stop, splat(0.0)
        for i in range(size):
            remaining = maximum(abs(work[_L, i]), remaining)
        # Lanes settle one by one: a model's value must not depend on the seven beside it.
        for i in range(size):
            work[_L, i] = where(remaining < _SETTLED, 0.0, work[_L, i])
        settled = largest(remaining) < _SETTLED
        if largest(determinant) > 1e50:
            log_determinant, determinant = log_determinant + log(determinant), splat(1.0)
    for i in range(size):
        work[_K, i] *= inverse
    tail_sum = tail_squares = splat(0.0)
    for t in range(done, n):
        predicted = work[_STATE, 0]
        error = x[np.uint64(t)] - predicted
        tail_sum, tail_squares = tail_sum + error, fma(error, error, tail_squares)
        for i in range(size):
            work[_STATE, i] = fma(work[_K, i], error, fma(work[_PHI, i], predicted, work[_STATE, i + 1]))
    log_determinant += log(determinant) + (n - done) * log(variance)
    cross, one_squares = cross + one * inverse * tail_sum, one_squares + one * inverse * one * (n - done)
    squares += tail_squares * inverse - cross * cross / one_squares
    deviance = n * log(squares / n) + log_determinant
    return where((initial > 0.0) & (abs(deviance) < np.inf), deviance, np.inf)
