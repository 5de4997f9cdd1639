"""Move a Whittle fit to the maximum of the exact likelihood, by BFGS started from Fisher's information.

The eight lanes hold the finite differences of a gradient, or the steps of a line search.
"""

import numpy as np

from skgacf._kernels.cholesky import factor, solve
from skgacf._kernels.exact import AR, MA, exact_deviance
from skgacf._kernels.jit import helper
from skgacf._kernels.lanes import WIDTH, count_from, fma, where
from skgacf._kernels.memory import LaneArray, load

_GRADIENT, _PREVIOUS, _STEP, _CURVED = range(4)  # rows of the scratch matrix
_LENGTHS = np.array([0.004, 0.03, 0.12, 0.35, 0.65, 1.0, 1.5, 2.5])
_NUDGE = 1e-7
_MAX_STEPS = 5
_GAIN_TOLERANCE = 0.25  # in units of -2 log L
_LAST_GAIN = 1.0  # after so small a step, the next seldom reaches the tolerance


@helper
def _update_hessian(hessian: np.ndarray, size: int, scratch: np.ndarray) -> None:
    along = curvature = 0.0
    for i in range(size):
        value = 0.0
        for j in range(size):
            value += (hessian[i, j] if j <= i else hessian[j, i]) * scratch[_STEP, j]
        scratch[_CURVED, i] = value
        scratch[_PREVIOUS, i] = scratch[_GRADIENT, i] - scratch[_PREVIOUS, i]
        curvature += value * scratch[_STEP, i]
        along += scratch[_PREVIOUS, i] * scratch[_STEP, i]
    if along > 1e-6 * curvature:
        for i in range(size):
            for j in range(i + 1):
                hessian[i, j] += scratch[_PREVIOUS, i] * scratch[_PREVIOUS, j] / along
                hessian[i, j] -= scratch[_CURVED, i] * scratch[_CURVED, j] / curvature


@helper
def polish(
    x: np.ndarray,
    p: int,
    q: int,
    model: np.ndarray,
    deviance: float,
    hessian: np.ndarray,
    matrix: np.ndarray,
    scratch: np.ndarray,
    work: LaneArray,
    gamma: LaneArray,
    products: LaneArray,
) -> float:
    """Improve ``model``, whose ``deviance`` is given, and return the new one.

    ``hessian`` comes in as the information in one observation, and is overwritten.
    """
    size, scale = p + q, 0.5 / (_NUDGE * len(x))
    for iteration in range(_MAX_STEPS):
        for first in range(0, size, WIDTH):
            for i in range(size):
                side, k = (AR, i + 1) if i < p else (MA, i - p + 1)
                work[side, k] = model[side, k] + where(count_from(first) == i, _NUDGE, 0.0)
            values = exact_deviance(x, p, q, work, gamma, products)
            for i in range(first, min(first + WIDTH, size)):
                scratch[_GRADIENT, i] = (values[i - first] - deviance) * scale
        if iteration:
            _update_hessian(hessian, size, scratch)
        for i in range(size):
            scratch[_PREVIOUS, i] = scratch[_GRADIENT, i]
            scratch[_STEP, i] = -scratch[_GRADIENT, i]
            for j in range(i + 1):
                matrix[i, j] = hessian[i, j]
        factor(matrix, size, 1e-9)
        if not _GAIN_TOLERANCE < len(x) * solve(matrix, size, scratch[_STEP]) < np.inf:
            break
        for i in range(size):
            side, k = (AR, i + 1) if i < p else (MA, i - p + 1)
            work[side, k] = fma(load(_LENGTHS, 0), scratch[_STEP, i], model[side, k])
        values = exact_deviance(x, p, q, work, gamma, products)
        before, best = deviance, -1
        for lane in range(WIDTH):
            if values[lane] < deviance:
                deviance, best = values[lane], lane
        if best < 0:
            break
        for i in range(size):
            side, k = (AR, i + 1) if i < p else (MA, i - p + 1)
            model[side, k] = work[side, k][best]
            scratch[_STEP, i] *= _LENGTHS[best]
        if before - deviance < _LAST_GAIN:
            break
    return deviance
