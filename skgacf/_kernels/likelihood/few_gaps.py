"""The likelihood of ``gappy`` where the gaps are few beside the model's order, as under a long season.

A gap is read as 0 plus a regressor of unknown size. The fast filter whitens the differenced series and each such
column, and Gentleman's (1973) rotations regress on them one step at a time, which leaves the same innovations. A step
costs the gaps times the order, and not the order squared.
"""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.likelihood.exact import Filter
from skgacf._kernels.vector.lanes import Lanes, fma, maximum, splat, sqrt
from skgacf._kernels.vector.memory import LaneArray

_SERIES, _ONE, FIRST_GAP = range(3)  # the columns
_VAGUE = 1e-16  # the prior precision of a gap's value, which can be a million innovations away from 0


@helper
def _whiten_row(size: int, n_columns: int, variance: Lanes, kalman: Filter, states: LaneArray, row: LaneArray) -> Lanes:
    """Turn the columns' values into innovations, move the filter on, and return its next variance."""
    gain, change, phi, inverse = kalman.gain, kalman.change, kalman.phi, 1.0 / variance
    for j in range(n_columns):
        predicted = states[j, 0]
        row[j] -= predicted
        weighted = row[j] * inverse
        for i in range(size):
            states[j, i] = fma(gain[i], weighted, fma(phi[i], predicted, states[j, i + 1]))
    alpha = change[0]
    for i in range(size):
        moved = fma(phi[i], alpha, change[i + 1])
        change[i], gain[i] = fma(-alpha * inverse, gain[i], moved), fma(-alpha * inverse, moved, gain[i])
    return maximum(variance - alpha * alpha * inverse, 1.0)


@helper
def _rotate(gap: int, n_columns: int, weight: Lanes, factor: LaneArray, at: int, row: LaneArray) -> Lanes:
    """Let one gap explain what it can of the row, and return the row's new weight. ``factor[at]`` is its row of R."""
    value, precision = row[gap], factor[at, gap]
    factor[at, gap] = fma(weight * value, value, precision)
    inverse = 1.0 / factor[at, gap]
    for k in range(FIRST_GAP + n_columns - gap - 1):
        j = k if k < FIRST_GAP else gap + 1 + k - FIRST_GAP
        row[j] -= value * factor[at, j]
        factor[at, j] = fma(weight * value * inverse, row[j], factor[at, j])
    return weight * precision * inverse


@helper
def run_with_columns(
    x: LaneArray, counted: np.ndarray, orders: tuple, initial: Lanes, filters: tuple, most: int
) -> None:
    """Fill the trace, for up to ``most`` columns, after ``start_filter`` gave the ``initial`` variance.

    The first ``most`` rows of the covariance's room hold the columns' states, and the next ones the factor R.
    """
    (p, q, lost), (kalman, gaps, trace) = orders, filters
    room, row, times, differencing = gaps.covariance, gaps.first, gaps.times, gaps.differencing
    size, n_columns, count = max(p, q), FIRST_GAP, 0
    variance = maximum(initial, 1.0)
    for j in range(2 * most):
        for i in range(size + 1 if j < most else most):
            room[j, i] = 0.0
    for t in range(len(counted)):
        known = n_columns
        if x[t][0] != x[t][0]:
            times[n_columns], room[most + n_columns, n_columns] = t, _VAGUE
            n_columns += 1
        weight, row[_SERIES], row[_ONE] = splat(_VAGUE), 0.0, 1.0
        if t >= lost:
            for lag in range(lost + 1):
                if differencing[lag][0] and x[t - lag][0] == x[t - lag][0]:
                    row[_SERIES] += differencing[lag] * x[t - lag]
            for j in range(FIRST_GAP, n_columns):
                lag = t - int(times[j][0])
                row[j] = differencing[lag] if lag <= lost else splat(0.0)
            weight, variance = 1.0 / variance, _whiten_row(size, n_columns, variance, kalman, room, row)
            for j in range(FIRST_GAP, known):
                weight = _rotate(j, n_columns, weight, room, most + j, row)
        if counted[t]:
            scale = trace.scales[count] = sqrt(weight)
            trace.errors[count], trace.ones[count] = row[_SERIES] * scale, row[_ONE] * scale
            count += 1
        if t >= lost and known < n_columns:
            _rotate(known, n_columns, weight, room, most + known, row)
