"""Fit one order by minimising Whittle's criterion Σ I(ω) |a(ω)|² / |m(ω)|², eight frequencies at a time.

A model is two rows, the AR polynomial a and the MA polynomial m, each (1, c_1, ..., 0, 0).
"""

import math

import numpy as np

from skgacf._kernels.grid.circle import pull_in
from skgacf._kernels.grid.workspace import LONG_AR, MIDDLE, Record, Spectrum
from skgacf._kernels.jit import helper
from skgacf._kernels.likelihood.exact import AR, MA
from skgacf._kernels.vector.cholesky import factor, solve
from skgacf._kernels.vector.lanes import WIDTH, fma, maximum, splat, total
from skgacf._kernels.vector.memory import load, store

_MAX_STEPS = 30
_GAIN_TOLERANCE = 0.1  # in units of -2 log L
_SLACK = 0.03  # a fit that is far from mattering may stop short by this share of the distance
_DAMPING = 2e-3  # keeps steps short along a common factor, where there is no information


@helper
def _convolve(
    polynomial: np.ndarray, sign: int, source: np.ndarray, start: int, target: np.ndarray, count: int
) -> None:
    """``target[k]`` = Σ_i ``polynomial[i] source[start + k + sign i]`` for k below ``count``, in whole vectors."""
    for k in range(0, count, WIDTH):
        value = load(source, start + k)
        for i in range(1, len(polynomial)):
            value = fma(polynomial[i], load(source, start + k + sign * i), value)
        store(target, k, value)


@helper
def _criterion(spectrum: Spectrum, p: int, q: int, work: Record) -> float:
    """The criterion of the trial model. Leaves I / |m|⁴ in the spectrum's weights."""
    power, cosines, weights = spectrum
    n, squared, first = len(power), work.squared, np.int64(0)
    for side in range(2):
        size = 1 + (q if side else p)
        _convolve(work.trial[side, :size], first + 1, work.trial[side], first, squared[side], size)
    sums = splat(0.0)
    for j in range(0, n, 2 * WIDTH):
        ar = ar_next = splat(0.5 * squared[AR, 0])
        ma = ma_next = splat(0.5 * squared[MA, 0])
        for k in range(1, p + 1):
            c = squared[AR, k]
            ar, ar_next = (fma(c, load(cosines, k * n + j), ar), fma(c, load(cosines, k * n + j + WIDTH), ar_next))
        for k in range(1, q + 1):
            c = squared[MA, k]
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
def _moments(cosines: np.ndarray, weights: np.ndarray, max_lag: int, work: Record) -> None:
    """Σ weights cos kω for |k| up to ``max_lag``, four at a time to hide the latency of the sums."""
    n = len(weights)
    for k in range(0, max_lag + 1, 4):
        first = second = third = fourth = splat(0.0)
        for j in range(n * k, n * (k + 1), WIDTH):
            weight = load(weights, j - n * k)
            first, second = fma(weight, load(cosines, j), first), fma(weight, load(cosines, j + n), second)
            third = fma(weight, load(cosines, j + 2 * n), third)
            fourth = fma(weight, load(cosines, j + 3 * n), fourth)
        for i, moment in enumerate((total(first), total(second), total(third), total(fourth))):
            work.moments[MIDDLE + k + i] = work.moments[MIDDLE - k - i] = moment


@helper
def long_ar_bic(spectrum: Spectrum, n_obs: float, work: Record) -> float:
    """The lowest Whittle BIC of autoregressions up to order ``LONG_AR``: a yardstick for hopeless cells."""
    size, matrix = min(LONG_AR, int(n_obs) // 6) + 1, work.matrix
    _moments(spectrum.cosines, spectrum.power, size - 1, work)
    for i in range(size):
        for j in range(i + 1):
            matrix[i, j] = work.moments[MIDDLE + i - j]
    factor(matrix, size, 1e-9)
    best = np.inf
    for k in range(size):
        best = min(best, k * math.log(n_obs) - n_obs * math.log(matrix[k, k]))
    return best


@helper
def _filter_moments(p: int, q: int, work: Record) -> None:
    """Convolve the moments w with the trial polynomials, ahead in lag (F) or back (B).

    For the AR side, ``once`` is m(F) w, ``twice`` is m(B) m(F) w and ``slope`` is a(B) ``twice`` from lag 1;
    for the MA side a and m change places. ``cross`` is a(B) m(F) w from lag -q.
    """
    size, ahead, back = p + q, np.int64(1), np.int64(-1)
    for side in range(2):
        order = q if side else p
        varied, other = work.trial[side, : order + 1], work.trial[1 - side, : size - order + 1]
        once, twice = work.once[side], work.twice[side]
        _convolve(other, ahead, work.moments[:], MIDDLE - size, once[MIDDLE - size :], size + order + 1)
        _convolve(other, back, once, MIDDLE - order, twice[MIDDLE - order :], 2 * order + 1)
        _convolve(varied, back, twice, MIDDLE + ahead, work.slope[side], order)
    _convolve(work.trial[AR, : p + 1], back, work.once[AR], MIDDLE - q, work.cross[:], size)


@helper
def _normal_equations(spectrum: Spectrum, p: int, q: int, work: Record) -> None:
    """Set the Gauss-Newton ``matrix`` and the downhill ``step`` at the trial model, after ``_criterion``.

    Each block of the matrix is Toeplitz, so a row is a stretch of one sequence of ``_filter_moments``.
    """
    _moments(spectrum.cosines, spectrum.weights, p + q, work)
    _filter_moments(p, q, work)
    for i in range(p):
        work.step[i] = -work.slope[AR, i]
        for j in range(0, i + 1, WIDTH):
            store(work.matrix[i], j, load(work.twice[AR], MIDDLE - i + j))
    for i in range(q):
        work.step[p + i] = work.slope[MA, i]
        for j in range(0, p, WIDTH):
            store(work.matrix[p + i], j, -load(work.cross, q - i + j))
        for j in range(0, i + 1, WIDTH):
            store(work.matrix[p + i], p + j, load(work.twice[MA], MIDDLE - i + j))


@helper
def _set_trial(model: np.ndarray, p: int, q: int, length: float, work: Record) -> None:
    for side in range(2):
        order, first = (q, p) if side else (p, 0)
        trial = work.trial[side]
        for k in range(0, 2 * order + 1, WIDTH):
            store(trial, k, splat(0.0))
        trial[0] = 1.0
        for i in range(order):
            trial[i + 1] = model[side, i + 1] + (length * work.step[first + i] if length else 0.0)


@helper
def fit_whittle(
    spectrum: Spectrum, n_obs: float, goal: float, p: int, q: int, model: np.ndarray, work: Record
) -> float:
    """Improve ``model`` in place by Gauss-Newton steps that keep it stable, and return its criterion.

    A criterion far above ``goal`` is found less precisely.
    """
    best, length, steps = np.inf, 0.0, 0
    while steps <= _MAX_STEPS:
        _set_trial(model, p, q, length, work)
        stable = length == 0 or (pull_in(work.trial[MA], q, work.spare) and pull_in(work.trial[AR], p, work.spare))
        value = _criterion(spectrum, p, q, work) if stable else np.inf
        if not value < best:
            length *= 0.5
            if length < 0.01:
                break
            continue
        gained = n_obs * (1 - value / best)
        best, steps = value, steps + 1
        for i in range(1, p + 1):
            model[AR, i] = work.trial[AR, i]
        for j in range(1, q + 1):
            model[MA, j] = work.trial[MA, j]
        tolerance = _GAIN_TOLERANCE + _SLACK * n_obs * max(1 - goal / best, 0.0)
        if gained < tolerance:
            break
        _normal_equations(spectrum, p, q, work)
        for i in range(p + q):
            work.matrix[i, i] += _DAMPING * best
        factor(work.matrix, p + q, 1e-9)
        if not n_obs * solve(work.matrix, p + q, work.step) / best > tolerance:
            break
        length = 1.0
    return best


@helper
def information(spectrum: Spectrum, p: int, q: int, model: np.ndarray, work: Record) -> None:
    """Fill the lower triangle of ``fisher`` with the information in one observation, at ``model``."""
    _set_trial(model, p, q, 0.0, work)
    scale = 1 / _criterion(spectrum, p, q, work)
    _normal_equations(spectrum, p, q, work)
    for i in range(p + q):
        for j in range(i + 1):
            work.fisher[i, j] = work.matrix[i, j] * scale
