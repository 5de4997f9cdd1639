"""Fit every (p, q) on the grid: Whittle's criterion finds the models, the exact likelihood scores them.

A cell depends on the smaller cells alone, so its value is the same on every grid that holds it.
"""

import math

import numpy as np

from skgacf._kernels.cholesky import factor
from skgacf._kernels.exact import AR, MA, exact_deviance, scratch_shape
from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.lanes import WIDTH, count_from, where
from skgacf._kernels.memory import new_table, zeros
from skgacf._kernels.periodogram import periodograms
from skgacf._kernels.polish import polish
from skgacf._kernels.whittle import LONG_AR, SCRATCH_ROWS, fit_whittle, information, long_ar_bic

# What is kept of each fit. The information is per observation, and enters as a log determinant.
FIELDS = ("deviance", "ar_last", "ma_last", "ar_information", "ma_information", "overlap")
_DEVIANCE, _AR_LAST, _MA_LAST, _AR_INFORMATION, _MA_INFORMATION, _OVERLAP = range(len(FIELDS))
# Each cell's running values.
_WHITTLE, _BEST_WHITTLE_BIC, _BEST_BIC = range(3)
_CONTENDER = 12.0  # a cell whose BIC is further above a smaller cell's is not worth polishing


@helper
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for side in range(2):
        for k in range(source.shape[1]):
            target[side, k] = source[side, k]


@helper
def _log_determinant(source: np.ndarray, first: int, size: int, matrix: np.ndarray) -> float:
    for i in range(size):
        for j in range(i + 1):
            matrix[i, j] = source[first + i, first + j]
    factor(matrix, size, 1e-9)
    product = 1.0
    for i in range(size):
        product *= matrix[i, i] if matrix[i, i] > 0 else 1e9
    return -math.log(product) if 0 < product < np.inf else 0.0


@kernel
def _fit_series(
    values: np.ndarray,
    starts: np.ndarray,
    lengths: np.ndarray,
    n_obs: np.ndarray,
    limits: np.ndarray,
    rows: np.ndarray,
    powers: np.ndarray,
    cosines: np.ndarray,
    weights: np.ndarray,
    scratch: np.ndarray,
    matrices: np.ndarray,
    cells: np.ndarray,
    rough: np.ndarray,
    models: np.ndarray,
    out: np.ndarray,
) -> None:
    n_p, n_q, _, width = models.shape
    work, gamma, products = zeros(scratch_shape(width)), zeros(2 * width), zeros(width)
    work[AR, 0] = work[MA, 0] = 1.0
    fisher, matrix, spare = matrices[0], matrices[1], rough[n_p, 0]
    for row in range(len(rows)):
        i, power = rows[row], powers[row]
        x, count = values[starts[i] : starts[i] + lengths[i]], n_obs[i]
        yardstick = long_ar_bic(power, cosines, count, scratch, matrix)
        for size in range(min(n_p + n_q - 2, int(limits[i])) + 1):
            low, high = max(0, size - n_q + 1), min(size, n_p - 1)
            for p in range(low, high + 1):
                q, best, rival = size - p, np.inf, yardstick
                for side in range(2):
                    if (q if side else p) > 0:
                        rival = min(rival, cells[_BEST_WHITTLE_BIC, p - 1 + side, q - side])
                goal = math.exp((rival + _CONTENDER - size * math.log(count)) / count)
                for side in range(2):
                    if (q if side else p) > 0 or side > size:
                        _copy(rough[max(p - 1 + side, 0), max(q - side, 0)], spare)
                        value = fit_whittle(
                            power, cosines, count, min(goal, best), p, q, spare, scratch, weights, matrix
                        )
                        if value < best:
                            best = value
                            _copy(spare, rough[p, q])
                cells[_WHITTLE, p, q] = count * math.log(best) + size * math.log(count)
                cells[_BEST_WHITTLE_BIC, p, q] = min(rival, cells[_WHITTLE, p, q])
            for first in range(low, high + 1, WIDTH):
                last = min(first + WIDTH - 1, high)
                for side in range(2):
                    for k in range(1, width):
                        work[side, k] = 0.0
                        for p in range(first, last + 1):
                            work[side, k] = where(
                                count_from(first) == p, rough[p, size - p, side, k], work[side, k]
                            )
                deviances = exact_deviance(x, last, size - first, work, gamma, products)
                for p in range(first, last + 1):
                    out[_DEVIANCE, p, size - p, i] = deviances[p - first]
            for p in range(low, high + 1):
                q = size - p
                model, deviance = models[p, q], out[_DEVIANCE, p, q, i]
                _copy(rough[p, q], model)
                best = np.inf
                for side in range(2):
                    if (q if side else p) > 0:
                        smaller_p, smaller_q = p - 1 + side, q - side
                        best = min(best, cells[_BEST_BIC, smaller_p, smaller_q])
                        if out[_DEVIANCE, smaller_p, smaller_q, i] < deviance:
                            deviance = out[_DEVIANCE, smaller_p, smaller_q, i]
                            _copy(models[smaller_p, smaller_q], model)
                information(power, cosines, p, q, model, scratch, weights, fisher)
                ar = out[_AR_INFORMATION, p, q, i] = _log_determinant(fisher, np.int64(0), p, matrix)
                ma = out[_MA_INFORMATION, p, q, i] = _log_determinant(fisher, p, q, matrix)
                out[_OVERLAP, p, q, i] = ar + ma - _log_determinant(fisher, np.int64(0), size, matrix)
                share, penalty = count / len(x), size * math.log(count)
                behind = cells[_WHITTLE, p, q] - cells[_BEST_WHITTLE_BIC, p, q]
                if behind < _CONTENDER or (
                    behind < 2 * _CONTENDER and share * deviance + penalty - best < _CONTENDER
                ):
                    deviance = polish(
                        x, p, q, model, deviance, fisher, matrix, scratch, work, gamma, products
                    )
                cells[_BEST_BIC, p, q] = min(best, share * deviance + penalty)
                out[_DEVIANCE, p, q, i] = deviance
                out[_AR_LAST, p, q, i], out[_MA_LAST, p, q, i] = model[AR, p], model[MA, q]


def fit_grid(
    values: np.ndarray,
    starts: np.ndarray,
    lengths: np.ndarray,
    n_obs: np.ndarray,
    limits: np.ndarray,
    rows: np.ndarray,
    max_p: int,
    max_q: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Fit the cells with p + q up to each series' limit, for the gap-free series ``rows``.

    Returns the table ``[field, p, q, series]``, 0 where nothing was fitted, and the polynomials
    ``[p, q, AR or MA, power]`` of the series fitted last. The deviance is that of ``exact_deviance``.
    """
    size, width = max(max_p + max_q, LONG_AR) + 4, max(max_p, max_q) + 1
    out = new_table(len(FIELDS), max_p + 1, max_q + 1, n_series=len(starts))
    out.fill(0.0)
    rough = np.zeros((max_p + 2, max_q + 1, 2, width))  # the Whittle fits, and a spare row
    rough[..., 0] = 1.0
    models = rough[:-1].copy()
    scratch, matrices = np.zeros((SCRATCH_ROWS, size)), np.zeros((2, size, size))
    cells = np.zeros((3, max_p + 1, max_q + 1))
    for group, frequencies, powers in periodograms(values, starts, lengths, rows):
        cosines, weights = np.cos(np.outer(np.arange(size), frequencies)), np.empty(len(frequencies))
        series = (values, starts, lengths, n_obs, limits, group, powers)
        _fit_series(*series, cosines, weights, scratch, matrices, cells, rough, models, out)
    return out, models
