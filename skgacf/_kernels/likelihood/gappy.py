"""The exact likelihood of the observed values of a series with gaps, also across differencing.

The fast filter cannot skip an update, so this one carries the state covariance P. It runs on the levels, with the
differencing as part of the AR polynomial: a difference would turn one gap into two and forget their sum.
"""

from typing import NamedTuple

import numpy as np

from skgacf._kernels.jit import allocator, helper
from skgacf._kernels.likelihood.exact import AR, MA, Filter, Sums, Trace, start_filter
from skgacf._kernels.likelihood.few_gaps import FIRST_GAP, run_with_columns
from skgacf._kernels.vector.lanes import Lanes, count_from, fma, largest, log, maximum, splat, sqrt, where
from skgacf._kernels.vector.memory import LaneArray, zeros

_DIFFUSE = 1e8  # the variance of the starting values; the bias and the rounding error are then both about 1e-8


class Gaps(NamedTuple):
    """The caller writes the ``differencing`` polynomial; the rest is scratch."""

    differencing: LaneArray
    covariance: LaneArray  # the upper triangle of P
    first: LaneArray  # its first row, from the second entry
    theta: LaneArray
    times: LaneArray  # of the gaps
    trend: LaneArray  # the state of the regressor whose differences are 1
    growth: LaneArray  # that regressor is t to the power ``growth[0]``, times ``growth[1]``


@allocator
def new_gaps(max_order: int, max_differencing: int) -> Gaps:
    """For models up to this order, differencing included."""
    size = max_order + 2
    return Gaps(
        zeros(max_differencing + 1), zeros((size, size)), zeros(size), zeros(size), zeros(size), zeros(size), zeros(2)
    )


@helper
def set_differencing(d: int, seasonal_lag: int, gaps: Gaps) -> None:
    """(1 - B)^d, times 1 - B^seasonal_lag unless that lag is 0."""
    polynomial, order = gaps.differencing, d + seasonal_lag
    for i in range(order + 1):
        polynomial[i] = 1.0 if i == 0 else 0.0
    gaps.growth[0], gaps.growth[1] = d + (seasonal_lag > 0), 1.0
    for k in range(d + (seasonal_lag > 0)):
        lag = 1 if k < d else seasonal_lag
        gaps.growth[1] /= lag * (k + 1)
        for i in range(order, lag - 1, -1):
            polynomial[i] -= polynomial[i - lag]


@helper
def _start(p: int, q: int, lost: int, spread: Lanes, kalman: Filter, gaps: Gaps) -> Lanes:
    """Set P to the stationary covariance, plus ``spread`` for each of the ``lost`` starting values."""
    variance = start_filter(p, q, kalman)
    models, gain, phi, covariance, theta = kalman.models, kalman.gain, kalman.phi, gaps.covariance, gaps.theta
    size = max(p + lost, q + 1)
    for i in range(size + 1):
        covariance[i, size] = kalman.state[i] = gaps.trend[i] = 0.0
        theta[i] = where(variance > 0.0, models[MA, i], 0.0) if i <= q else splat(0.0)
        if i >= max(p, q):
            gain[i] = phi[i] = 0.0
    for i in range(size - 1, -1, -1):  # P = T P T' + θ θ', solved along its diagonals
        rest = gain[i] - phi[i] * variance
        for j in range(i, size):
            covariance[i, j] = covariance[i + 1, j + 1] + phi[i] * gain[j] + rest * phi[j] + theta[i] * theta[j]
    for i in range(p + 1):
        if largest(abs(models[AR, i])) > 0:
            for j in range(i, p + 1):
                product = spread * models[AR, i] * models[AR, j]
                for k in range(lost):
                    covariance[i + k, j + k] += product
    for i in range(size):
        phi[i] = 0.0
        for j in range(max(i + 1 - lost, 0), min(i + 1, p) + 1):
            phi[i] -= models[AR, j] * gaps.differencing[i + 1 - j]
    return variance


@helper
def _predict_covariance(size: int, variance: Lanes, observed: bool, phi: LaneArray, gaps: Gaps) -> None:
    covariance, first, theta = gaps.covariance, gaps.first, gaps.theta
    shrink = -1.0 / variance
    for i in range(size):
        shock = theta[i]
        if observed:
            along = first[i] * shrink
            for j in range(i, size):
                covariance[i, j] = fma(along, first[j], fma(shock, theta[j], covariance[i + 1, j + 1]))
        else:
            along, gain = phi[i], fma(phi[i], variance, first[i])
            for j in range(i, size):
                moved = fma(gain, phi[j], fma(shock, theta[j], covariance[i + 1, j + 1]))
                covariance[i, j] = fma(along, first[j], moved)


@helper
def _run_with_covariance(x: LaneArray, counted: np.ndarray, orders: tuple, spread: Lanes, filters: tuple) -> Lanes:
    (p, q, lost), (kalman, gaps, trace) = orders, filters
    initial, size, count = _start(p, q, lost, spread, kalman, gaps), max(p + lost, q + 1), 0
    state, phi, trend, first = kalman.state, kalman.phi, gaps.trend, gaps.first
    for t in range(len(counted)):
        observed, variance = x[t][0] == x[t][0], maximum(gaps.covariance[0, 0], 1.0)
        inverse, value, unit = 1.0 / variance, x[t] if observed else splat(0.0), gaps.growth[1]
        for _ in range(int(gaps.growth[0][0])):
            unit *= t
        error, one = value - state[0], unit - trend[0]
        if counted[t]:
            scale = trace.scales[count] = sqrt(inverse)
            trace.errors[count], trace.ones[count] = error * scale, one * scale
            count += 1
        if not observed:
            value, unit, inverse = state[0], trend[0], splat(0.0)
        error, one = error * inverse, one * inverse
        for i in range(size):
            first[i] = gaps.covariance[0, i + 1]
            state[i] = fma(first[i], error, fma(phi[i], value, state[i + 1]))
            trend[i] = fma(first[i], one, fma(phi[i], unit, trend[i + 1]))
        _predict_covariance(size, variance, observed, phi, gaps)
    return initial


@helper
def _run(x: LaneArray, counted: np.ndarray, orders: tuple, spread: Lanes, filters: tuple) -> Lanes:
    """Fill the trace in the cheaper way. Returns the first variance, which is 0 if not stationary."""
    (p, q, lost), n_columns = orders, FIRST_GAP
    for t in range(len(counted)):
        n_columns += x[t][0] != x[t][0]
    # A series without gaps is here because the fast filter's rounding errors would swamp it.
    if FIRST_GAP < n_columns <= max(p + lost, q + 1) // 2:
        return run_with_columns(x, counted, orders, spread, filters, n_columns)
    return _run_with_covariance(x, counted, orders, spread, filters)


@helper
def sums_of(trace: Trace, count: int, is_stationary: Lanes) -> Sums:
    """Of the first ``count`` steps of a trace."""
    errors, ones, scales = trace
    squares = cross = one_squares = log_scale = splat(0.0)
    product = splat(1.0)
    for k in range(count):
        squares = fma(errors[k], errors[k], squares)
        cross = fma(errors[k], ones[k], cross)
        one_squares = fma(ones[k], ones[k], one_squares)
        product *= scales[k]
        if k % 8 == 7 and largest(-product) > -1e-100:  # it would soon underflow
            log_scale += log(product)
            product = splat(1.0)
    return Sums(where(is_stationary, -2.0 * (log_scale + log(product)), np.inf), squares, cross, one_squares)


@helper
def run_gappy_filter(
    x: LaneArray, counted: np.ndarray, orders: tuple, kalman: Filter, gaps: Gaps, trace: Trace
) -> Sums:
    """Filter the levels ``x``, NaN at a gap; ``orders`` is p, q and the degree of the differencing.

    The trace gets the ``counted`` steps, one after another. A counted gap is traced as if it were 0, which gives
    its forecast; the sums then mean nothing.
    """
    initial = _run(x, counted, orders, splat(_DIFFUSE), (kalman, gaps, trace))
    count = 0
    for t in range(len(counted)):
        if counted[t]:
            count += 1
    return sums_of(trace, count, initial > 0.0)


@helper
def mark_counted(x: LaneArray, counted: np.ndarray, lost: int, kalman: Filter, gaps: Gaps, trace: Trace) -> None:
    """Mark the observed steps that earlier ones can predict; the others only tell the starting values.

    Which they are depends on the gaps alone: their variance grows with that of the starting values.
    """
    for t in range(len(counted)):
        counted[t] = x[t][0] == x[t][0]
    if lost:
        _run(x, counted, (np.int64(0), np.int64(0), lost), count_from(1) * _DIFFUSE, (kalman, gaps, trace))
        count = 0
        for t in range(len(counted)):
            if counted[t]:
                counted[t] = trace.scales[count][1] > 0.8 * trace.scales[count][0]
                count += 1
