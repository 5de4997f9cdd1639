"""Move a Whittle fit to the maximum of the exact likelihood, by BFGS started from Fisher's information.

The search keeps a basis of directions in which the Hessian is the identity. Finite differences along those
stay accurate however ill-conditioned the coefficients are. The eight lanes hold the differences of a
gradient, or the steps of a line search.
"""

import math

import numpy as np

from skgacf._kernels.grid.circle import contract
from skgacf._kernels.grid.sample import Sample, exact_deviance
from skgacf._kernels.grid.search import copy_model
from skgacf._kernels.grid.whittle import information
from skgacf._kernels.grid.workspace import Fits, Record, Spectrum
from skgacf._kernels.jit import helper
from skgacf._kernels.likelihood.exact import AR, MA
from skgacf._kernels.vector.cholesky import factor
from skgacf._kernels.vector.lanes import WIDTH, count_from, fma, splat, where
from skgacf._kernels.vector.memory import load

_LENGTHS = np.array([0.004, 0.03, 0.12, 0.35, 0.65, 1.0, 1.5, 2.5])
_NUDGE = 3e-4  # large, because near unit roots the deviance has few good digits
_RIDGE = 1e-4  # keeps steps finite along a common factor, where there is no information
_MAX_STEPS = 40
_FAR, _INWARDS = 20.0, 0.95  # a fit that gains this much had a poor start, and starts again with its MA roots moved


@helper
def _start_basis(size: int, work: Record) -> None:
    fisher, basis = work.fisher, work.matrix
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
def _update_basis(size: int, length: float, work: Record) -> None:
    """BFGS in product form, B <- B (I + s v'), after the step s = -length * previous gradient."""
    ss = sy = sg = 0.0
    for i in range(size):
        s = -length * work.previous[i]
        ss, sg = ss + s * s, sg + s * work.gradient[i]
        sy += s * (work.gradient[i] - work.previous[i])
    if sy > 1e-3 * ss:
        for i in range(size):
            previous = work.previous[i]
            v = -length * previous / math.sqrt(ss * sy) - (work.gradient[i] - previous) / sy
            work.gradient[i] += v * sg
            for j in range(size):
                work.matrix[i, j] += v * length * work.step[j]


@helper
def _descend(
    sample: Sample, p: int, q: int, model: np.ndarray, deviance: float, tolerance: float, work: Record
) -> float:
    count, kalman = sample.n_obs, sample.kalman
    size, length, basis = p + q, 0.0, work.matrix
    _start_basis(size, work)
    for _ in range(_MAX_STEPS):
        for first in range(0, size, WIDTH - 1):  # lane 0 holds the model itself
            stop = min(first + WIDTH - 1, size)
            for j in range(size):
                side, k = (AR, j + 1) if j < p else (MA, j - p + 1)
                nudges = splat(0.0)
                for i in range(first, stop):
                    nudges = where(count_from(first - 1) == i, basis[i, j], nudges)
                kalman.models[side, k] = fma(_NUDGE, nudges, model[side, k])
            values = exact_deviance(sample, p, q)
            for i in range(first, stop):
                # With a unit Hessian, a forward difference is too large by half the nudge.
                work.gradient[i] = (values[i - first + 1] - values[0]) / (2 * _NUDGE * count) - _NUDGE / 2
        if length:
            _update_basis(size, length, work)
        promise = 0.0
        for j in range(size):
            work.previous[j], work.step[j] = work.gradient[j], 0.0
            promise += count * work.gradient[j] ** 2
            for i in range(size):
                work.step[j] -= work.gradient[i] * basis[i, j]
            side, k = (AR, j + 1) if j < p else (MA, j - p + 1)
            kalman.models[side, k] = fma(load(_LENGTHS, 0), work.step[j], model[side, k])
        if not tolerance < promise < np.inf:
            break
        values = exact_deviance(sample, p, q)
        before, best = deviance, -1
        for lane in range(WIDTH):
            if values[lane] < deviance:
                deviance, best = values[lane], lane
        if best < 0:
            break
        length = _LENGTHS[best]
        for j in range(size):
            side, k = (AR, j + 1) if j < p else (MA, j - p + 1)
            model[side, k] = kalman.models[side, k][best]
        if before - deviance < 3 * tolerance and promise < 10 * tolerance:  # another step is seldom worth its cost
            break
    return deviance


@helper
def polish(
    sample: Sample, spectrum: Spectrum, p: int, q: int, fits: Fits, deviance: float, tolerance: float, work: Record
) -> float:
    """Improve ``models[p, q]``, whose ``deviance`` is given, until a step promises less than ``tolerance``.

    The workspace's ``fisher`` must hold that model's information, and is overwritten. Returns the new deviance.
    """
    model, spare = fits.models[p, q], fits.rough[-1, 0]
    reached = _descend(sample, p, q, model, deviance, tolerance, work)
    if q and deviance - reached > _FAR:
        copy_model(model, spare)
        contract(spare[MA], q, _INWARDS)
        information(spectrum, p, q, spare, work)
        again = _descend(sample, p, q, spare, np.inf, tolerance, work)
        if again < reached:
            copy_model(spare, model)
            return again
    return reached
