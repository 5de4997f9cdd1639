"""Move a Whittle fit to the maximum of the exact likelihood, by BFGS started from Fisher's information.

The search keeps a basis of directions in which the Hessian is the identity. Finite differences along those
stay accurate however ill-conditioned the coefficients are. The eight lanes hold the differences of a
gradient, or the steps of a line search.
"""

import math

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.likelihood.exact import AR, MA, exact_deviance
from skgacf._kernels.vector.cholesky import factor
from skgacf._kernels.vector.lanes import WIDTH, count_from, fma, splat, where
from skgacf._kernels.vector.memory import LaneArray, load

_GRADIENT, _PREVIOUS, _MOVE = range(3)  # rows of the scratch matrix
_LENGTHS = np.array([0.004, 0.03, 0.12, 0.35, 0.65, 1.0, 1.5, 2.5])
_NUDGE = 3e-4  # large, because near unit roots the deviance has few good digits
_RIDGE = 1e-4  # keeps steps finite along a common factor, where there is no information
_MAX_STEPS = 8


@helper
def _start_basis(fisher: np.ndarray, size: int, basis: np.ndarray) -> None:
    for i in range(size):
        fisher[i, i] += _RIDGE
    factor(fisher, size, 1e-13)
    for i in range(size):
        for j in range(size - 1, -1, -1):
            value = math.sqrt(fisher[i, i]) if j == i else 0.0
            for k in range(j + 1, i + 1):
                value -= fisher[k, j] * basis[i, k]
            basis[i, j] = value


@helper
def _update_basis(basis: np.ndarray, size: int, length: float, scratch: np.ndarray) -> None:
    """BFGS in product form, B <- B (I + s v'), after the step s = -length * previous gradient."""
    ss = sy = sg = 0.0
    for i in range(size):
        s = -length * scratch[_PREVIOUS, i]
        ss, sg = ss + s * s, sg + s * scratch[_GRADIENT, i]
        sy += s * (scratch[_GRADIENT, i] - scratch[_PREVIOUS, i])
    if sy > 1e-3 * ss:
        for i in range(size):
            previous = scratch[_PREVIOUS, i]
            v = -length * previous / math.sqrt(ss * sy) - (scratch[_GRADIENT, i] - previous) / sy
            scratch[_GRADIENT, i] += v * sg
            for j in range(size):
                basis[i, j] += v * length * scratch[_MOVE, j]


@helper
def polish(
    x: np.ndarray,
    p: int,
    q: int,
    model: np.ndarray,
    deviance: float,
    tolerance: float,
    fisher: np.ndarray,
    basis: np.ndarray,
    scratch: np.ndarray,
    work: LaneArray,
    gamma: LaneArray,
    products: LaneArray,
) -> float:
    """Improve ``model``, whose ``deviance`` is given, until a step promises less than ``tolerance``.

    ``fisher``, the information in one observation, is overwritten. Returns the new deviance.
    """
    size, length = p + q, 0.0
    _start_basis(fisher, size, basis)
    for _ in range(_MAX_STEPS):
        for first in range(0, size, WIDTH - 1):  # lane 0 holds the model itself
            stop = min(first + WIDTH - 1, size)
            for j in range(size):
                side, k = (AR, j + 1) if j < p else (MA, j - p + 1)
                nudges = splat(0.0)
                for i in range(first, stop):
                    nudges = where(count_from(first - 1) == i, basis[i, j], nudges)
                work[side, k] = fma(_NUDGE, nudges, model[side, k])
            values = exact_deviance(x, p, q, work, gamma, products)
            for i in range(first, stop):
                # With a unit Hessian, a forward difference is too large by half the nudge.
                scratch[_GRADIENT, i] = (values[i - first + 1] - values[0]) / (2 * _NUDGE * len(x)) - _NUDGE / 2
        if length:
            _update_basis(basis, size, length, scratch)
        promise = 0.0
        for j in range(size):
            scratch[_PREVIOUS, j], scratch[_MOVE, j] = scratch[_GRADIENT, j], 0.0
            promise += len(x) * scratch[_GRADIENT, j] ** 2
            for i in range(size):
                scratch[_MOVE, j] -= scratch[_GRADIENT, i] * basis[i, j]
            side, k = (AR, j + 1) if j < p else (MA, j - p + 1)
            work[side, k] = fma(load(_LENGTHS, 0), scratch[_MOVE, j], model[side, k])
        if not tolerance < promise < np.inf:
            break
        values = exact_deviance(x, p, q, work, gamma, products)
        before, best = deviance, -1
        for lane in range(WIDTH):
            if values[lane] < deviance:
                deviance, best = values[lane], lane
        if best < 0:
            break
        length = _LENGTHS[best]
        for j in range(size):
            side, k = (AR, j + 1) if j < p else (MA, j - p + 1)
            model[side, k] = work[side, k][best]
        if before - deviance < 3 * tolerance:  # the next step would seldom be worth its cost
            break
    return deviance
