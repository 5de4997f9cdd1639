"""The exact likelihood of the observed values of a series with gaps, also across differencing.

The fast filter cannot skip an update, so this one carries the state covariance P. It runs on the levels, with the
differencing as part of the AR polynomial: a difference would turn one gap into two and forget their sum.
"""

import math
from typing import NamedTuple

import numpy as np

from skgacf._kernels.jit import allocator, helper
from skgacf._kernels.likelihood.exact import AR, MA, Filter, Sums, Trace, start_filter
from skgacf._kernels.likelihood.few_gaps import FIRST_GAP, run_with_columns
from skgacf._kernels.vector.lanes import Lanes, fma, largest, log, maximum, splat, sqrt, where
from skgacf._kernels.vector.memory import LaneArray, zeros

_DIFFUSE = 1e8  # the variance of the starting values; the bias and the rounding error are then both about 1e-8
_NEAR_EDGE = 1e6  # an AR part of a larger variance costs the fast filter too many digits


class Gaps(NamedTuple):
    """The caller writes the ``differencing`` polynomial; the rest is scratch."""

    differencing: LaneArray
    covariance: LaneArray  # the upper triangle of P
    loadings: LaneArray  # a square root of its first value
    first: LaneArray  # its first row, from the second entry
    theta: LaneArray
    is_zero: np.ndarray  # by entry of theta: in every lane
    times: LaneArray  # of the gaps
    trend: LaneArray  # the state of the regressor whose differences are 1
    growth: LaneArray  # that regressor is t to the power ``growth[0]``, times ``growth[1]``


@allocator
def new_gaps(max_order: int, max_differencing: int) -> Gaps:
    """For models up to this order, differencing included."""
    size = max_order + 2
    return Gaps(
        zeros(max_differencing + 1),
        zeros((size, size)),
        zeros((size, size)),
        zeros(size),
        zeros(size),
        np.zeros(size, np.bool_),
        zeros(size),
        zeros(size),
        zeros(2),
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
def _set_loadings(p: int, size: int, kalman: Filter, gaps: Gaps) -> None:
    """Write the ARMA state as sums of independent, standard variables, after ``start_filter``.

    It is first written in the latest values of the AR part alone, and those in their own innovations.
    """
    phi, ladder, loadings, theta = kalman.phi, kalman.ladder, gaps.loadings, gaps.theta
    for lag in range(size):
        loadings[0, lag] = theta[lag]
    for i in range(1, size):
        loadings[i - 1, size] = 0.0
        for lag in range(size):
            loadings[i, lag] = loadings[i - 1, lag + 1] - phi[i - 1] * theta[lag] + theta[i - 1] * phi[lag]
    variance = splat(1.0)
    for lag in range(size - 1, -1, -1):
        order = min(lag, p)
        if lag < p:
            variance /= 1.0 - ladder[lag + 1, lag + 1] * ladder[lag + 1, lag + 1]
        deviation = sqrt(variance)
        for i in range(size):
            weight = -loadings[i, lag]
            for k in range(1, order + 1):
                loadings[i, lag - k] = fma(weight, ladder[order, k], loadings[i, lag - k])
            loadings[i, lag] *= deviation


@helper
def _start(p: int, q: int, lost: int, kalman: Filter, gaps: Gaps) -> None:
    """Set P to the stationary covariance, plus a huge variance for each of the ``lost`` starting values.

    P is a sum of squares. Solving P = T P T' + θ θ' would subtract huge numbers near the edge of stationarity, and
    leave a matrix that is no covariance.
    """
    models, phi, covariance, loadings = kalman.models, kalman.phi, gaps.covariance, gaps.loadings
    stationary_size, size = max(p, q + 1), max(p + lost, q + 1)
    for i in range(size + 1):
        kalman.state[i] = gaps.trend[i] = 0.0
        gaps.theta[i] = models[MA, i] if i <= q else splat(0.0)
        gaps.is_zero[i] = largest(abs(gaps.theta[i])) == 0
    _set_loadings(p, stationary_size, kalman, gaps)
    for i in range(size + 1):
        for j in range(i, size + 1):
            total = splat(0.0)
            for k in range(stationary_size if j < stationary_size else 0):
                total = fma(loadings[i, k], loadings[j, k], total)
            covariance[i, j] = total
    for i in range(p + 1):
        if largest(abs(models[AR, i])) > 0:
            for j in range(i, p + 1):
                product = _DIFFUSE * models[AR, i] * models[AR, j]
                for k in range(lost):
                    covariance[i + k, j + k] += product
    for i in range(size):
        phi[i] = 0.0
        for j in range(max(i + 1 - lost, 0), min(i + 1, p) + 1):
            phi[i] -= models[AR, j] * gaps.differencing[i + 1 - j]


@helper
def _predict_covariance(size: int, variance: Lanes, observed: bool, phi: LaneArray, gaps: Gaps) -> None:
    covariance, first, theta = gaps.covariance, gaps.first, gaps.theta
    shrink = -1.0 / variance
    for i in range(size):
        shock = theta[i]
        if observed and gaps.is_zero[i]:  # most of a seasonal model's coefficients are 0
            along = first[i] * shrink
            for j in range(i, size):
                covariance[i, j] = fma(along, first[j], covariance[i + 1, j + 1])
        elif observed:
            along = first[i] * shrink
            for j in range(i, size):
                covariance[i, j] = fma(along, first[j], fma(shock, theta[j], covariance[i + 1, j + 1]))
        else:
            along, gain = phi[i], fma(phi[i], variance, first[i])
            for j in range(i, size):
                moved = fma(gain, phi[j], fma(shock, theta[j], covariance[i + 1, j + 1]))
                covariance[i, j] = fma(along, first[j], moved)


@helper
def _run_with_covariance(x: LaneArray, counted: np.ndarray, orders: tuple, filters: tuple) -> None:
    (p, q, lost), (kalman, gaps, trace) = orders, filters
    _start(p, q, lost, kalman, gaps)
    size, count = max(p + lost, q + 1), 0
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


@helper
def _run(x: LaneArray, counted: np.ndarray, orders: tuple, filters: tuple) -> Lanes:
    """Fill the trace in the cheaper way that is precise. Returns the first variance, which is 0 if not stationary."""
    (p, q, lost), kalman = orders, filters[0]
    initial = start_filter(p, q, kalman)
    n_columns = FIRST_GAP
    for t in range(len(counted)):
        if math.isnan(x[t][0]):
            n_columns += 1
    is_near_edge = largest(where(initial > 0.0, kalman.gamma[0], 0.0)) > _NEAR_EDGE
    # A series without gaps is here because the fast filter's rounding errors would swamp it.
    if FIRST_GAP < n_columns <= max(p + lost, q + 1) // 2 and not is_near_edge:
        run_with_columns(x, counted, orders, initial, filters, n_columns)
    else:
        _run_with_covariance(x, counted, orders, filters)
    return initial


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

    The trace gets the ``counted`` steps, one after another. Counted gaps may follow the last value. They are traced as
    if they were 0, which gives their forecasts, and are left out of the sums.
    """
    initial = _run(x, counted, orders, (kalman, gaps, trace))
    count = 0
    for t in range(len(counted)):
        if counted[t] and not math.isnan(x[t][0]):
            count += 1
    return sums_of(trace, count, initial > 0.0)


@helper
def mark_counted(x: np.ndarray, counted: np.ndarray, d: int, seasonal_lag: int) -> None:
    """Mark the observed steps that earlier ones can predict; the others only tell the starting values.

    Those are the first value of each phase, and then one more value for each plain difference.
    """
    n_unknown = d
    known_middle = -1  # twice the time at which the slope is known
    for t in range(len(counted)):
        counted[t] = not math.isnan(x[t])
        if not counted[t]:
            continue
        earlier = t - seasonal_lag
        while earlier >= 0 and math.isnan(x[earlier]):
            earlier -= seasonal_lag
        if earlier < 0:
            counted[t] = False
        elif n_unknown and t + earlier != known_middle:
            counted[t] = False
            known_middle = t + earlier
            n_unknown -= 1
