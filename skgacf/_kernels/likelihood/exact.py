"""The exact Gaussian likelihood of eight ARMA models of one series, a model a lane.

The Kalman filter runs in its fast (Chandrasekhar) form, as in Mélard (1984): the gain K, the innovation
variance R and one more vector L stand in for the state covariance. A non-invertible MA part is allowed.
A seasonal model is an ARMA model with its polynomials multiplied out.
"""

from typing import NamedTuple

import numpy as np

from skgacf._kernels.jit import allocator, helper, inline
from skgacf._kernels.tables.recursion import filter_products, filtered_covariance
from skgacf._kernels.vector.lanes import Lanes, fma, largest, log, maximum, splat, sqrt, where
from skgacf._kernels.vector.memory import LaneArray, zeros

AR, MA = range(2)
ERRORS, ONES, SCALES = range(3)  # how much of a trace is wanted: each includes the earlier ones
_BLOCK = 16  # steps between checks for the steady state
SETTLED = 1e-4  # what L still adds to K and R is about the square of this
_MIN_SHARE = 1e-11  # of the AR part's variance left in its innovations: below it, too few digits remain


class Filter(NamedTuple):
    """The caller writes the polynomials (1, c_1, ...) to ``models[AR]`` and ``models[MA]``; the rest is scratch."""

    models: LaneArray
    state: LaneArray
    gain: LaneArray  # K
    change: LaneArray  # L
    phi: LaneArray
    ladder: LaneArray  # row k: the best AR(k) filter for the AR part
    gamma: LaneArray  # the autocovariances of the AR part alone
    products: LaneArray  # the autocovariances of the MA part alone


class Trace(NamedTuple):
    """Each step's innovation of the series and of a constant 1, both times ``scales``, which is 1 / √R."""

    errors: LaneArray
    ones: LaneArray
    scales: LaneArray


class Sums(NamedTuple):
    """Σ log R, which is inf for a model that is not stationary, and the sums of products of a ``Trace``."""

    log_determinant: Lanes
    squares: Lanes
    cross: Lanes
    one_squares: Lanes


@allocator
def new_filter(max_order: int) -> Filter:
    """A filter for models up to this order."""
    size = max_order + 2
    models = zeros((2, size))
    models[AR, 0] = models[MA, 0] = 1.0
    return Filter(
        models, zeros(size), zeros(size), zeros(size), zeros(size), zeros((size, size)), zeros(2 * size), zeros(size)
    )


@helper
def start_filter(p: int, q: int, kalman: Filter) -> Lanes:
    """Set K, L and the state for the first observation. Returns its variance, 0 if not stationary."""
    models, state, gain, change, phi, ladder, gamma, products = kalman
    size, share = max(p, q), splat(1.0)
    for i in range(1, p + 1):
        ladder[p, i] = models[AR, i]
    for k in range(p, 0, -1):
        reflection = ladder[k, k]
        shrink = 1.0 - reflection * reflection
        share *= maximum(shrink, 0.0)
        scale = 1.0 / shrink
        for i in range(1, k):
            ladder[k - 1, i] = (ladder[k, i] - reflection * ladder[k, k - i]) * scale
    stationary = share > _MIN_SHARE
    gamma[0] = 1.0 / share
    for lag in range(1, size + q + 1):
        value, k = splat(0.0), min(lag, p)
        for i in range(1, k + 1):
            value -= ladder[k, i] * gamma[lag - i]
        gamma[lag] = value
    filter_products(models, np.int64(MA), q, products)
    for lag in range(size + 1):
        state[lag] = filtered_covariance(gamma, products, q, lag)
    variance = where(stationary, state[0], 0.0)
    for i in range(size):
        value = state[i + 1]
        for j in range(1, min(i, p) + 1):
            value = fma(models[AR, j], state[i + 1 - j], value)
        gain[i] = change[i] = where(stationary, value, 0.0)
        phi[i] = where(stationary, -models[AR, i + 1], 0.0) if i < p else splat(0.0)
    for i in range(size, size + 2):
        change[i] = gain[i] = phi[i] = 0.0
    for i in range(size + 2):
        state[i] = 0.0
    return variance


@inline
def _advance(kalman: Filter, i: int, predicted: Lanes, weighted: Lanes, alpha: Lanes, kappa: Lanes) -> tuple:
    """Move entry i of the state, L and K one step on. ``alpha`` is L's first entry, and ``kappa`` is -alpha / R."""
    phi, gain = kalman.phi[i], kalman.gain[i]
    moved = fma(phi, alpha, kalman.change[i + 1])
    state, change = fma(gain, weighted, fma(phi, predicted, kalman.state[i + 1])), fma(kappa, gain, moved)
    kalman.state[i], kalman.change[i], kalman.gain[i] = state, change, fma(kappa, moved, gain)
    return state, change


@inline
def _remaining_change(kalman: Filter, size: int) -> Lanes:
    remaining = splat(0.0)
    for i in range(size):
        remaining = maximum(abs(kalman.change[i]), remaining)
    return remaining


@inline
def _advance_settled(kalman: Filter, size: int, predicted: Lanes, error: Lanes) -> Lanes:
    """Move the state one step on, but for its first entry, which is returned. The gain is K / R by now."""
    state, gain, phi = kalman.state, kalman.gain, kalman.phi
    first_state = fma(gain[0], error, fma(phi[0], predicted, state[1]))
    for i in range(1, size):
        state[i] = fma(gain[i], error, fma(phi[i], predicted, state[i + 1]))
    return first_state


@helper
def run_filter(x: np.ndarray, n: int, p: int, q: int, kalman: Filter, settling: float) -> Sums:
    """Filter ``x[:n]``. A model's gain stays fixed once its L is below ``settling``, whatever the models beside it."""
    size = max(p, q, 1)
    state, gain, change = kalman.state, kalman.gain, kalman.change
    initial = start_filter(p, q, kalman)
    variance = maximum(initial, 1.0)
    inverse = 1.0 / variance
    squares, determinant, log_determinant = splat(0.0), splat(1.0), splat(0.0)
    # The mean's regressor: the innovations of a constant 1, which are Π (1 - partial autocorrelation).
    one, cross, one_squares = splat(1.0), splat(0.0), splat(0.0)
    done, settled = 0, False
    while done < n and not settled:
        stop = min(done + _BLOCK, n)
        predicted, alpha = state[0], change[0]  # the next step waits for these two, so they stay in registers
        for t in range(done, stop):
            error = x[np.uint64(t)] - predicted
            weighted, kappa = error * inverse, -alpha * inverse
            squares = fma(error, weighted, squares)
            cross, one_squares = fma(one, weighted, cross), fma(one * inverse, one, one_squares)
            one = fma(kappa, one, one)
            determinant *= variance
            variance = maximum(fma(alpha, kappa, variance), 1.0)
            inverse = 1.0 / variance
            first = _advance(kalman, 0, predicted, weighted, alpha, kappa)
            for i in range(1, size):
                _advance(kalman, i, predicted, weighted, alpha, kappa)
            predicted, alpha = first
        done, remaining = stop, _remaining_change(kalman, size)
        for i in range(size):
            change[i] = where(remaining < settling, 0.0, change[i])
        settled = largest(remaining) < settling
        if largest(determinant) > 1e50:
            log_determinant, determinant = log_determinant + log(determinant), splat(1.0)
    for i in range(size):
        gain[i] *= inverse
    tail_sum = tail_squares = splat(0.0)
    predicted = state[0]
    for t in range(done, n):
        error = x[np.uint64(t)] - predicted
        tail_sum, tail_squares = tail_sum + error, fma(error, error, tail_squares)
        predicted = _advance_settled(kalman, size, predicted, error)
    log_determinant += log(determinant) + (n - done) * log(variance)
    return Sums(
        where(initial > 0.0, log_determinant, np.inf),
        squares + tail_squares * inverse,
        cross + one * inverse * tail_sum,
        one_squares + one * inverse * one * (n - done),
    )


@helper
def trace_filter(
    x: LaneArray, n: int, orders: tuple, kalman: Filter, trace: Trace, wanted: int, settling: float
) -> Lanes:
    """As ``run_filter``, to fill the ``wanted`` part of a trace. Returns Σ log R, or inf if not stationary.

    Traces are differenced between the lanes, so those settle as one. The filter is left with its next state and K / R.
    """
    p, q = orders
    size = max(p, q, 1)
    initial = start_filter(p, q, kalman)
    variance = maximum(initial, 1.0)
    inverse = 1.0 / variance
    one, determinant, log_determinant = splat(1.0), splat(1.0), splat(0.0)
    done, settled = 0, False
    while done < n and not settled:
        stop = min(done + (_BLOCK // 2 if q else p + 1), n)
        predicted, alpha = kalman.state[0], kalman.change[0]
        for t in range(done, stop):
            error, scale = x[t] - predicted, sqrt(inverse)
            weighted, kappa = error * inverse, -alpha * inverse
            trace.errors[t] = error * scale
            if wanted >= ONES:
                trace.ones[t] = one * scale
                one = fma(kappa, one, one)
            if wanted >= SCALES:
                trace.scales[t] = scale
            determinant *= variance
            variance = maximum(fma(alpha, kappa, variance), 1.0)
            inverse = 1.0 / variance
            first = _advance(kalman, 0, predicted, weighted, alpha, kappa)
            for i in range(1, size):
                _advance(kalman, i, predicted, weighted, alpha, kappa)
            predicted, alpha = first
        done, settled = stop, largest(_remaining_change(kalman, size)) < settling
        if largest(determinant) > 1e50:
            log_determinant, determinant = log_determinant + log(determinant), splat(1.0)
    for i in range(size):
        kalman.gain[i] *= inverse
    scale, predicted = sqrt(inverse), kalman.state[0]
    for t in range(done, n):
        error = x[t] - predicted
        trace.errors[t] = error * scale
        predicted = _advance_settled(kalman, size, predicted, error)
    kalman.state[0] = predicted
    for t in range(done, n if wanted >= ONES else 0):
        trace.ones[t] = one * scale
    for t in range(done, n if wanted >= SCALES else 0):
        trace.scales[t] = scale
    return where(initial > 0.0, log_determinant + log(determinant) + (n - done) * log(variance), np.inf)


@helper
def sum_products(trace: Trace, n: int, wanted: int, log_determinant: Lanes) -> Sums:
    """Of the first ``n`` steps. Where the ones are not ``wanted``, the sums are those of a series without a mean."""
    errors, ones, _ = trace
    squares = cross = one_squares = splat(0.0)
    if wanted < ONES:
        for t in range(n):
            squares = fma(errors[t], errors[t], squares)
        return Sums(log_determinant, squares, cross, splat(1.0))
    for t in range(n):
        squares = fma(errors[t], errors[t], squares)
        cross = fma(errors[t], ones[t], cross)
        one_squares = fma(ones[t], ones[t], one_squares)
    return Sums(log_determinant, squares, cross, one_squares)


@helper
def deviance_of(sums: Sums, n: int) -> Lanes:
    """-2 log L less n (1 + log 2π), at the best mean and innovation variance; inf if not stationary."""
    log_determinant, squares, cross, one_squares = sums
    deviance = n * log((squares - cross * cross / one_squares) / n) + log_determinant
    return where(abs(deviance) < np.inf, deviance, np.inf)
