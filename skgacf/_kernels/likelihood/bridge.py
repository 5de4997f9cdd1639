"""A likelihood of seasonal series with gaps whose cost grows with neither the season nor the gaps.

The series is filled, and filtered as if it were complete. The error of a filled value then does harm twice.
It spoils the next innovations, through the plain factors, and a small Kalman filter integrates that out exactly.
It also comes back in later seasons, as an *echo*, which that filter takes for noise in the observed values.

For a model without seasonal terms this is the exact likelihood, but for how the filter starts and settles.
"""

from typing import NamedTuple

import numpy as np

from skgacf._kernels.jit import allocator, helper, inline
from skgacf._kernels.likelihood.exact import ONES, Trace
from skgacf._kernels.vector.lanes import WIDTH, Lanes, fma, largest, maximum, minimum, splat, sqrt
from skgacf._kernels.vector.memory import LaneArray, zeros

PLAIN, SEASONAL = range(2)
_ROOM = WIDTH + 1  # the plain factors and two differences have an order of 7 at most
_PRECISION = WIDTH - 1  # in a row of the gains
_N_WEIGHTS = 12  # of the plain factors' AR(∞) form
_FADED = 1e-2  # a variance below this counts as 0


class Bridge(NamedTuple):
    """The caller writes ``phi`` and ``theta``, padded with zeros; the rest is scratch."""

    phi: LaneArray  # [PLAIN or SEASONAL, i]: minus the AR coefficients from the first lag on, with the differencing
    theta: LaneArray  # [PLAIN or SEASONAL, i]: the MA coefficients
    echoes: LaneArray  # by step: their variance
    state: LaneArray  # what the errors of the filled values add to the coming predictions
    one_state: LaneArray  # the same for the constant
    covariance: LaneArray  # the state's, in the upper triangle
    first: LaneArray  # the covariances of the next state, less its AR part, with this step's error
    gain: LaneArray  # the same with the AR part
    weights: LaneArray


@allocator
def new_bridge(length: int) -> Bridge:
    """For series up to this length."""
    return Bridge(
        zeros((2, _ROOM)),
        zeros((2, _ROOM)),
        zeros(length),
        zeros(_ROOM),
        zeros(_ROOM),
        zeros((_ROOM, _ROOM)),
        zeros(_ROOM),
        zeros(_ROOM),
        zeros(_N_WEIGHTS),
    )


@helper
def _square_weights(bridge: Bridge, part: int, size: int, count: int) -> None:
    """Put the squares of the first ``count`` coefficients of a part's AR(∞) form in ``weights``."""
    state = bridge.state
    for i in range(size + 1):
        state[i] = bridge.phi[part, i] + bridge.theta[part, i]
    for lag in range(count):
        weight = state[0]
        bridge.weights[lag] = weight * weight
        for i in range(size):
            state[i] = state[i + 1] - bridge.theta[part, i] * weight


@helper
def set_echoes(counted: np.ndarray, season: int, size: int, bridge: Bridge) -> None:
    """The seasonal weights fade geometrically after the third. ``size`` is that of the plain state."""
    weights, echoes = bridge.weights, bridge.echoes
    _square_weights(bridge, PLAIN, size, _N_WEIGHTS)
    precision = splat(1.0)  # of a filled value, given its neighbours
    for lag in range(_N_WEIGHTS):
        precision += weights[lag]
    _square_weights(bridge, SEASONAL, 3, 3)
    theta = bridge.theta[SEASONAL, 0]
    fading = minimum(theta * theta / (1.0 + abs(bridge.theta[SEASONAL, 1])), 1.0)
    near = weights[0] / precision
    middle = (weights[1] - fading * weights[0]) / precision
    far = (weights[2] - fading * weights[1]) / precision
    for t in range(len(counted)):
        echo = fading * echoes[t - season] if t >= season else splat(0.0)
        if t >= season and not counted[t - season]:
            echo += near
        if t >= 2 * season and not counted[t - 2 * season]:
            echo += middle
        if t >= 3 * season and not counted[t - 3 * season]:
            echo += far
        echoes[t] = echo


@inline
def _predict_covariance(size: int, q: int, variance: Lanes, inverse: Lanes, bridge: Bridge) -> Lanes:
    """Set the gain, and move the covariance on. Returns how far both are from those of a complete series.

    ``variance`` is that of this step's error without the echo, and ``inverse`` is 1 over that with it, or 0 at a gap.
    """
    phi, theta, _, _, _, covariance, first, gain, _ = bridge
    for i in range(size):
        first[i] = covariance[0, i + 1] + theta[PLAIN, i]
        gain[i] = fma(phi[PLAIN, i], variance, first[i])
    if_known = -1.0 / variance
    unknown = -if_known - inverse
    doubt = variance - 1.0
    for i in range(size):
        learned, missed = first[i] * if_known, gain[i] * unknown
        for j in range(i, size):
            covariance[i, j] = fma(learned, first[j], fma(missed, gain[j], covariance[i + 1, j + 1]))
        for j in range(i, q):
            covariance[i, j] = fma(theta[PLAIN, i], theta[PLAIN, j], covariance[i, j])
        doubt += covariance[i, i]
    return doubt


@inline
def _advance(state: LaneArray, size: int, filled: Lanes, inverse: Lanes, bridge: Bridge) -> Lanes:
    """Move a state on by one innovation of the filled series. Returns the error of its prediction."""
    error = filled - state[0]
    weighted = error * inverse
    for i in range(size):
        known = fma(bridge.phi[PLAIN, i], error, bridge.theta[PLAIN, i] * filled)
        state[i] = fma(bridge.gain[i], weighted, state[i + 1] - known)
    return error


@helper
def bridge_gaps(
    counted: np.ndarray, orders: tuple, bridge: Bridge, trace: Trace, wanted: int, gains: np.ndarray
) -> int:
    """Turn a filled series' trace into that of its ``counted`` steps, after ``set_echoes``. Returns their number.

    ``orders`` is the size of the plain state, and q. Unless the ones are ``wanted``, they only stay finite.
    ``gains[t, i]`` gets what ``errors_of_filling`` needs of the first lane, unless it has no rows.
    """
    size, q = orders
    errors, ones, scales = trace
    echoes, covariance = bridge.echoes, bridge.covariance
    for i in range(size + 1):
        bridge.state[i] = bridge.one_state[i] = 0.0
        for j in range(i, size + 1):
            covariance[i, j] = 0.0
    count = 0
    is_settled = False
    for t in range(len(counted)):
        inverse = scale = splat(1.0)
        if not (is_settled and counted[t] and largest(echoes[t]) < _FADED):
            variance = maximum(1.0 + covariance[0, 0], 1.0)
            inverse = 1.0 / (variance + maximum(echoes[t], 0.0)) if counted[t] else splat(0.0)
            scale = sqrt(inverse)
            is_settled = largest(_predict_covariance(size, q, variance, inverse, bridge)) < _FADED
        error = _advance(bridge.state, size, errors[t], inverse, bridge)
        one = _advance(bridge.one_state, size, ones[t], inverse, bridge) if wanted >= ONES else ones[t]
        if counted[t]:
            errors[count] = error * scale
            ones[count] = one * scale
            scales[count] = scales[t] * scale
            count += 1
        if len(gains):
            for i in range(size):
                gains[t, i] = bridge.gain[i][0]
            gains[t, _PRECISION] = inverse[0]
            echoes[t] = error
    return count


@helper
def errors_of_filling(counted: np.ndarray, size: int, bridge: Bridge, gains: np.ndarray, out: np.ndarray) -> None:
    """What the observed values around it would add to each step that is not counted, in the units of the trace.

    This is the Kalman smoother's backward pass, after ``bridge_gaps``.
    """
    later = bridge.state  # the weighted sum of the later innovations
    for i in range(size + 1):
        later[i] = 0.0
    for t in range(len(counted) - 1, -1, -1):
        error = bridge.echoes[t][0]
        explained = head = 0.0
        for i in range(size):
            explained += gains[t, i] * later[i][0]
            head += bridge.phi[PLAIN, i][0] * later[i][0]
        out[t] = explained - error
        for i in range(size - 1, 0, -1):
            later[i] = later[i - 1]
        later[0] = head + (error - explained) * gains[t, _PRECISION]
