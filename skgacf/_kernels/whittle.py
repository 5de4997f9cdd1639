"""Fit one order by minimising Whittle's criterion Σ I(ω) |a(ω)|² / |m(ω)|², eight frequencies at a time.

A model is two rows, the AR polynomial a and the MA polynomial m, each (1, c_1, ..., 0, 0).
``cosines[k]`` holds cos kω at the frequencies of the periodogram I.
"""

import math

import numpy as np

from skgacf._kernels.cholesky import factor, solve
from skgacf._kernels.jit import helper
from skgacf._kernels.lanes import WIDTH, fma, maximum, splat, total
from skgacf._kernels.memory import load, store

# Rows of the scratch matrix.
_AR_PRODUCTS, _MA_PRODUCTS, _CROSS, _MOMENTS, _AA, _MM, _AM, _REFLECTIONS, _STEP, _TRIAL = range(10)
SCRATCH_ROWS = _TRIAL + 2
_MAX_STEPS = 12
_GAIN_TOLERANCE = 0.1  # in units of -2 log L
_SLACK = 0.03  # a fit that is far from mattering may stop short by this share of the distance
_MAX_REFLECTION = 0.9995
LONG_AR = 10


@helper
def _is_stable(scratch: np.ndarray, row: int, order: int) -> bool:
    """Schur-Cohn test of the polynomial in ``scratch[row]``."""
    for i in range(1, order + 1):
        scratch[_REFLECTIONS, i] = scratch[row, i]
    for k in range(order, 0, -1):
        reflection = scratch[_REFLECTIONS, k]
        if not abs(reflection) < _MAX_REFLECTION:
            return False
        scale = 1 / (1 - reflection * reflection)
        for i in range(1, k // 2 + 1):
            low, high = scratch[_REFLECTIONS, i], scratch[_REFLECTIONS, k - i]
            scratch[_REFLECTIONS, i] = (low - reflection * high) * scale
            scratch[_REFLECTIONS, k - i] = (high - reflection * low) * scale
    return True


@helper
def _criterion(
    power: np.ndarray, cosines: np.ndarray, p: int, q: int, scratch: np.ndarray, weights: np.ndarray
) -> float:
    """The criterion of the trial model. Leaves I / |m|⁴ in ``weights``."""
    for side in range(2):
        order = q if side else p
        for k in range(order + 1):
            value = 0.0
            for i in range(order + 1 - k):
                value += scratch[_TRIAL + side, i] * scratch[_TRIAL + side, i + k]
            scratch[_AR_PRODUCTS + side, k] = value
    n = len(power)
    sums = splat(0.0)
    for j in range(0, n, WIDTH):
        ar = ma = splat(0.0)
        for k in range(1, p + 1):
            ar = fma(scratch[_AR_PRODUCTS, k], load(cosines, k * n + j), ar)
        for k in range(1, q + 1):
            ma = fma(scratch[_MA_PRODUCTS, k], load(cosines, k * n + j), ma)
        inverse = 1.0 / maximum(fma(2.0, ma, scratch[_MA_PRODUCTS, 0]), 1e-14)
        whitened = load(power, j) * inverse
        sums = fma(whitened, maximum(fma(2.0, ar, scratch[_AR_PRODUCTS, 0]), 1e-14), sums)
        store(weights, j, whitened * inverse)
    return total(sums)


@helper
def _moments(cosines: np.ndarray, weights: np.ndarray, max_lag: int, scratch: np.ndarray) -> None:
    """Σ weights cos kω for k up to ``max_lag``, four at a time to hide the latency of the sums."""
    n = len(weights)
    for k in range(0, max_lag + 1, 4):
        first = second = third = fourth = splat(0.0)
        for j in range(n * k, n * (k + 1), WIDTH):
            weight = load(weights, j - n * k)
            first, second = fma(weight, load(cosines, j), first), fma(weight, load(cosines, j + n), second)
            third = fma(weight, load(cosines, j + 2 * n), third)
            fourth = fma(weight, load(cosines, j + 3 * n), fourth)
        scratch[_MOMENTS, k], scratch[_MOMENTS, k + 1] = total(first), total(second)
        scratch[_MOMENTS, k + 2], scratch[_MOMENTS, k + 3] = total(third), total(fourth)


@helper
def long_ar_bic(
    power: np.ndarray, cosines: np.ndarray, n_obs: float, scratch: np.ndarray, matrix: np.ndarray
) -> float:
    """The lowest Whittle BIC of autoregressions up to order ``LONG_AR``: a yardstick for hopeless cells."""
    size = min(LONG_AR, int(n_obs) // 6) + 1
    _moments(cosines, power, size - 1, scratch)
    for i in range(size):
        for j in range(i + 1):
            matrix[i, j] = scratch[_MOMENTS, i - j]
    factor(matrix, size, 1e-9)
    best = np.inf
    for k in range(size):
        best = min(best, k * math.log(n_obs) - n_obs * math.log(matrix[k, k]))
    return best


@helper
def _normal_equations(
    cosines: np.ndarray, weights: np.ndarray, p: int, q: int, scratch: np.ndarray, matrix: np.ndarray
) -> None:
    """The Gauss-Newton matrix and the downhill direction at the trial model, after ``_criterion``.

    Each entry is a short convolution of the polynomials with the cosine moments of the weights.
    """
    _moments(cosines, weights, p + q, scratch)
    for side in range(2):
        order, other, first = (q, p, p) if side else (p, q, 0)
        for k in range(order + 1):
            value = scratch[_MA_PRODUCTS - side, 0] * scratch[_MOMENTS, k]
            for i in range(1, other + 1):
                value += scratch[_MA_PRODUCTS - side, i] * (
                    scratch[_MOMENTS, k + i] + scratch[_MOMENTS, abs(k - i)]
                )
            scratch[_AA + side, k] = value
        for i in range(order):
            value = 0.0
            for j in range(order + 1):
                value += scratch[_TRIAL + side, j] * scratch[_AA + side, abs(i + 1 - j)]
            scratch[_STEP, first + i] = value if side else -value
            for j in range(i + 1):
                matrix[first + i, first + j] = scratch[_AA + side, i - j]
    if p and q:
        for k in range(p + q + 1):
            scratch[_CROSS, k] = 0.0
        for i in range(p + 1):
            for j in range(q + 1):
                scratch[_CROSS, j - i + p] += scratch[_TRIAL, i] * scratch[_TRIAL + 1, j]
        for shift in range(1 - q, p):
            value = 0.0
            for k in range(p + q + 1):
                value -= scratch[_CROSS, k] * scratch[_MOMENTS, abs(shift + k - p)]
            scratch[_AM, shift + q] = value
        for j in range(q):
            for i in range(p):
                matrix[p + j, i] = scratch[_AM, i - j + q]


@helper
def _set_trial(model: np.ndarray, p: int, q: int, length: float, scratch: np.ndarray) -> None:
    scratch[_TRIAL, 0] = scratch[_TRIAL + 1, 0] = 1.0
    for i in range(p):
        scratch[_TRIAL, i + 1] = model[0, i + 1] + length * scratch[_STEP, i]
    for j in range(q):
        scratch[_TRIAL + 1, j + 1] = model[1, j + 1] + length * scratch[_STEP, p + j]


@helper
def fit_whittle(
    power: np.ndarray,
    cosines: np.ndarray,
    n_obs: float,
    goal: float,
    p: int,
    q: int,
    model: np.ndarray,
    scratch: np.ndarray,
    weights: np.ndarray,
    matrix: np.ndarray,
) -> float:
    """Improve ``model`` in place by Gauss-Newton steps that keep it stable, and return its criterion.

    A criterion far above ``goal`` is found less precisely.
    """
    best, length, steps = np.inf, 0.0, 0
    for _ in range(3 * _MAX_STEPS):
        _set_trial(model, p, q, length, scratch)
        stable = length == 0 or (_is_stable(scratch, _TRIAL, p) and _is_stable(scratch, _TRIAL + 1, q))
        value = _criterion(power, cosines, p, q, scratch, weights) if stable else np.inf
        if not value < best:
            length *= 0.5
            if length < 0.01:
                break
            continue
        gained = n_obs * (1 - value / best)
        best = value
        for i in range(1, p + 1):
            model[0, i] = scratch[_TRIAL, i]
        for j in range(1, q + 1):
            model[1, j] = scratch[_TRIAL + 1, j]
        steps += 1
        tolerance = _GAIN_TOLERANCE + _SLACK * n_obs * max(1 - goal / best, 0.0)
        if steps > _MAX_STEPS or gained < tolerance:
            break
        _normal_equations(cosines, weights, p, q, scratch, matrix)
        factor(matrix, p + q, 1e-9)
        if not n_obs * solve(matrix, p + q, scratch[_STEP]) / best > tolerance:
            break
        length = 1.0
    return best


@helper
def information(
    power: np.ndarray,
    cosines: np.ndarray,
    p: int,
    q: int,
    model: np.ndarray,
    scratch: np.ndarray,
    weights: np.ndarray,
    matrix: np.ndarray,
) -> None:
    """Fill the lower triangle of ``matrix`` with Fisher's information in one observation, at ``model``."""
    _set_trial(model, p, q, 0.0, scratch)
    scale = 1 / _criterion(power, cosines, p, q, scratch, weights)
    _normal_equations(cosines, weights, p, q, scratch, matrix)
    for i in range(p + q):
        for j in range(i + 1):
            matrix[i, j] *= scale
