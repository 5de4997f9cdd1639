"""Fit one order by minimising Whittle's criterion Σ I(ω) |a(ω)|² / |m(ω)|², eight frequencies at a time.

A model is two rows, the AR polynomial a and the MA polynomial m, each (1, c_1, ..., 0, 0).
``cosines[k]`` holds cos kω at the frequencies of the periodogram I.
"""

import math

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.vector.cholesky import factor, solve
from skgacf._kernels.vector.lanes import WIDTH, fma, maximum, splat, total
from skgacf._kernels.vector.memory import load, store

# Rows of the scratch matrix; all but the first three come in pairs, for a and for m.
_STEP, _MOMENTS, _CROSS, _TRIAL, _SQUARED, _ONCE, _TWICE, _SLOPE = 0, 1, 2, 3, 5, 7, 9, 11
SCRATCH_ROWS = _SLOPE + 2
LONG_AR = 10
_MAX_STEPS = 12
_GAIN_TOLERANCE = 0.1  # in units of -2 log L
_SLACK = 0.03  # a fit that is far from mattering may stop short by this share of the distance
_MAX_REFLECTION = 0.9995


def scratch_width(max_size: int) -> int:
    """Room for the lags on both sides of a row's middle, and for a vector that runs past them."""
    return 2 * (max(max_size, LONG_AR) + 2 * WIDTH)


@helper
def _is_stable(model: np.ndarray, side: int, order: int, work: np.ndarray) -> bool:
    """Schur-Cohn test of the polynomial ``model[side]``."""
    for i in range(1, order + 1):
        work[i] = model[side, i]
    for k in range(order, 0, -1):
        reflection = work[k]
        if not abs(reflection) < _MAX_REFLECTION:
            return False
        scale = 1 / (1 - reflection * reflection)
        for i in range(1, k // 2 + 1):
            low, high = work[i], work[k - i]
            work[i], work[k - i] = (low - reflection * high) * scale, (high - reflection * low) * scale
    return True


@helper
def _convolve(scratch: np.ndarray, side: int, order: int, sign: int, source: int, target: int, count: int) -> None:
    """``target[k]`` = Σ_i c_i ``source[k + sign i]`` for ``count`` k; both are flat places in ``scratch``."""
    for k in range(0, count, WIDTH):
        value = load(scratch, source + k)
        for i in range(1, order + 1):
            value = fma(scratch[_TRIAL + side, i], load(scratch, source + k + sign * i), value)
        store(scratch, target + k, value)


@helper
def _criterion(
    power: np.ndarray, cosines: np.ndarray, p: int, q: int, scratch: np.ndarray, weights: np.ndarray
) -> float:
    """The criterion of the trial model. Leaves I / |m|⁴ in ``weights``."""
    width, n = scratch.shape[1], len(power)
    for side in range(2):
        order = q if side else p
        _convolve(scratch, side, order, np.int64(1), (_TRIAL + side) * width, (_SQUARED + side) * width, order + 1)
    sums = splat(0.0)
    for j in range(0, n, 2 * WIDTH):
        ar = ar_next = splat(0.5 * scratch[_SQUARED, 0])
        ma = ma_next = splat(0.5 * scratch[_SQUARED + 1, 0])
        for k in range(1, p + 1):
            c = scratch[_SQUARED, k]
            ar, ar_next = (fma(c, load(cosines, k * n + j), ar), fma(c, load(cosines, k * n + j + WIDTH), ar_next))
        for k in range(1, q + 1):
            c = scratch[_SQUARED + 1, k]
            ma, ma_next = (fma(c, load(cosines, k * n + j), ma), fma(c, load(cosines, k * n + j + WIDTH), ma_next))
        ma, ma_next = maximum(ma, 1e-14), maximum(ma_next, 1e-14)
        both = 1.0 / (ma * ma_next)  # one division serves two vectors
        inverse, inverse_next = both * ma_next, both * ma
        whitened, whitened_next = load(power, j) * inverse, load(power, j + WIDTH) * inverse_next
        sums += fma(whitened, maximum(ar, 1e-14), whitened_next * maximum(ar_next, 1e-14))
        store(weights, j, 0.25 * whitened * inverse)
        store(weights, j + WIDTH, 0.25 * whitened_next * inverse_next)
    return total(sums)


@helper
def _moments(cosines: np.ndarray, weights: np.ndarray, max_lag: int, scratch: np.ndarray) -> None:
    """Σ weights cos kω for |k| up to ``max_lag``, four at a time to hide the latency of the sums."""
    n, middle = len(weights), scratch.shape[1] // 2
    for k in range(0, max_lag + 1, 4):
        first = second = third = fourth = splat(0.0)
        for j in range(n * k, n * (k + 1), WIDTH):
            weight = load(weights, j - n * k)
            first, second = fma(weight, load(cosines, j), first), fma(weight, load(cosines, j + n), second)
            third = fma(weight, load(cosines, j + 2 * n), third)
            fourth = fma(weight, load(cosines, j + 3 * n), fourth)
        for i, moment in enumerate((total(first), total(second), total(third), total(fourth))):
            scratch[_MOMENTS, middle + k + i] = scratch[_MOMENTS, middle - k - i] = moment


@helper
def long_ar_bic(power: np.ndarray, cosines: np.ndarray, n_obs: float, scratch: np.ndarray, matrix: np.ndarray) -> float:
    """The lowest Whittle BIC of autoregressions up to order ``LONG_AR``: a yardstick for hopeless cells."""
    size = min(LONG_AR, int(n_obs) // 6) + 1
    _moments(cosines, power, size - 1, scratch)
    for i in range(size):
        for j in range(i + 1):
            matrix[i, j] = scratch[_MOMENTS, scratch.shape[1] // 2 + i - j]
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

    With w the moments of the weights, the AR block is Toeplitz in m m w, the MA block in a a w and the
    cross block in -a m w, where each letter is one convolution; one more gives the slopes.
    """
    _moments(cosines, weights, p + q, scratch)
    width, size = scratch.shape[1], p + q
    middle, up, down = width // 2, np.int64(1), np.int64(-1)
    for side in range(2):
        own, other = (q, p) if side else (p, q)
        once, twice = (_ONCE + side) * width + middle, (_TWICE + side) * width + middle
        _convolve(scratch, 1 - side, other, up, _MOMENTS * width + middle - size, once - size, size + own + 1)
        _convolve(scratch, 1 - side, other, down, once - own, twice - own, 2 * own + 1)
        _convolve(scratch, side, own, down, twice + 1, (_SLOPE + side) * width, own)
    _convolve(scratch, up - 1, p, down, _ONCE * width + middle - q, _CROSS * width, size)
    for i in range(p):
        scratch[_STEP, i] = -scratch[_SLOPE, i]
        for j in range(0, i + 1, WIDTH):
            store(matrix, i * matrix.shape[1] + j, load(scratch, _TWICE * width + middle - i + j))
    for i in range(q):
        scratch[_STEP, p + i] = scratch[_SLOPE + 1, i]
        for j in range(0, p, WIDTH):
            store(matrix, (p + i) * matrix.shape[1] + j, -load(scratch, _CROSS * width + q - i + j))
        for j in range(0, i + 1, WIDTH):
            store(matrix, (p + i) * matrix.shape[1] + p + j, load(scratch, (_TWICE + 1) * width + middle - i + j))


@helper
def _set_trial(model: np.ndarray, p: int, q: int, length: float, scratch: np.ndarray) -> None:
    for side in range(2):
        order, first = (q, p) if side else (p, 0)
        for k in range(0, 2 * order + 1, WIDTH):
            store(scratch, (_TRIAL + side) * scratch.shape[1] + k, splat(0.0))
        scratch[_TRIAL + side, 0] = 1.0
        for i in range(order):
            scratch[_TRIAL + side, i + 1] = model[side, i + 1] + (length * scratch[_STEP, first + i] if length else 0.0)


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
    ar_row, spare = np.int64(_TRIAL), scratch[_CROSS]
    while steps <= _MAX_STEPS:
        _set_trial(model, p, q, length, scratch)
        stable = length == 0 or (_is_stable(scratch, ar_row + 1, q, spare) and _is_stable(scratch, ar_row, p, spare))
        value = _criterion(power, cosines, p, q, scratch, weights) if stable else np.inf
        if not value < best:
            length *= 0.5
            if length < 0.01:
                break
            continue
        gained = n_obs * (1 - value / best)
        best, steps = value, steps + 1
        for i in range(1, p + 1):
            model[0, i] = scratch[_TRIAL, i]
        for j in range(1, q + 1):
            model[1, j] = scratch[_TRIAL + 1, j]
        tolerance = _GAIN_TOLERANCE + _SLACK * n_obs * max(1 - goal / best, 0.0)
        if gained < tolerance:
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
