"""Fit every (p, q) on the grid: Whittle's criterion finds the models, the exact likelihood scores them.

A cell depends on the smaller cells alone, so its value is the same on every grid that holds it.
"""

import math

import numpy as np

from skgacf._kernels.grid.periodogram import periodograms
from skgacf._kernels.grid.polish import polish
from skgacf._kernels.grid.rounding import round_off
from skgacf._kernels.grid.search import BEHIND, CONTENDER, WHITTLE, copy_model, search_grid
from skgacf._kernels.grid.whittle import LONG_AR, SCRATCH_ROWS, information, scratch_width
from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.likelihood.exact import AR, MA, exact_deviance, scratch_shape
from skgacf._kernels.vector.cholesky import factor
from skgacf._kernels.vector.lanes import WIDTH, count_from, splat, where
from skgacf._kernels.vector.memory import LaneArray, new_table, zeros

# What is kept of each fit. The information is per observation, and enters as a log determinant.
FIELDS = ("deviance", "ar_information", "ma_information", "overlap")
_DEVIANCE, _AR_INFORMATION, _MA_INFORMATION, _OVERLAP = range(len(FIELDS))
# Each cell's running values after those of the search: the exact deviance of its Whittle fit, and the best
# exact BIC of the cells that it contains.
_EXACT, _BEST_EXACT = BEHIND + 1, BEHIND + 2
_LEADER = 3.0  # a cell this close in BIC is polished to the finer of the tolerances, in -2 log L
_TOLERANCES = (0.05, 0.3)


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


@helper
def _score(
    x: np.ndarray,
    limit: int,
    order: np.ndarray,
    rough: np.ndarray,
    cells: np.ndarray,
    work: LaneArray,
    gamma: LaneArray,
    products: LaneArray,
) -> None:
    """The exact deviance of the Whittle fits, eight cells at a time in the ``order`` of rising p + q."""
    for first in range(0, len(order), WIDTH):
        last, top_p, top_q = first, np.int64(0), np.int64(0)
        while last < min(first + WIDTH, len(order)) and order[last, 0] + order[last, 1] <= limit:
            top_p, top_q, last = max(top_p, order[last, 0]), max(top_q, order[last, 1]), last + 1
        if last == first:
            break
        for side in range(2):
            for k in range(1, rough.shape[3]):
                value = splat(0.0)
                for cell in range(first, last):
                    value = where(count_from(first) == cell, rough[order[cell, 0], order[cell, 1], side, k], value)
                work[side, k] = value
        deviances = exact_deviance(x, top_p, top_q, work, gamma, products)
        for cell in range(first, last):
            cells[_EXACT, order[cell, 0], order[cell, 1]] = deviances[cell - first]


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
    order: np.ndarray,
    scratch: np.ndarray,
    matrices: np.ndarray,
    cells: np.ndarray,
    rough: np.ndarray,
    models: np.ndarray,
    out: np.ndarray,
    polynomials: np.ndarray,
) -> None:
    n_p, n_q, _, width = models.shape
    work, gamma, products = zeros(scratch_shape(width)), zeros(2 * width), zeros(width)
    work[AR, 0] = work[MA, 0] = 1.0
    fisher, matrix, zero = matrices[0], matrices[1], np.int64(0)
    for row in range(len(rows)):
        i, power = rows[row], powers[row]
        x, count, limit = values[starts[i] : starts[i] + lengths[i]], n_obs[i], int(limits[i])
        yardstick = search_grid(power, cosines, count, limit, rough, cells, scratch, weights, matrix)
        _score(x, limit, order, rough, cells, work, gamma, products)
        for p in range(min(n_p, limit + 1)):
            for q in range(min(n_q, limit + 1 - p)):
                model, deviance, rival = models[p, q], cells[_EXACT, p, q], np.inf
                copy_model(rough[p, q], model)
                for side in range(2):
                    smaller_p, smaller_q = p - 1 + side, q - side
                    if min(smaller_p, smaller_q) >= 0:
                        rival = min(rival, cells[_BEST_EXACT, smaller_p, smaller_q])
                        if out[_DEVIANCE, smaller_p, smaller_q, i] < deviance:
                            deviance = out[_DEVIANCE, smaller_p, smaller_q, i]
                            copy_model(models[smaller_p, smaller_q], model)
                information(power, cosines, p, q, model, scratch, weights, fisher)
                ar = out[_AR_INFORMATION, p, q, i] = _log_determinant(fisher, zero, p, matrix)
                ma = out[_MA_INFORMATION, p, q, i] = _log_determinant(fisher, p, q, matrix)
                out[_OVERLAP, p, q, i] = ar + ma - _log_determinant(fisher, zero, p + q, matrix)
                share, penalty = count / len(x), (p + q) * math.log(count)
                bic = share * deviance + penalty
                # Leakage can mislead Whittle's criterion, so a good exact BIC also makes a contender, and
                # the yardstick is trusted less the more the two disagree.
                doubt = CONTENDER + 3 * abs(bic - cells[WHITTLE, p, q])
                behind = min(cells[BEHIND, p, q], bic - min(rival, yardstick + doubt))
                if behind < CONTENDER:
                    tolerance = _TOLERANCES[0] if behind < _LEADER else _TOLERANCES[1]
                    deviance = polish(
                        x, p, q, model, deviance, tolerance, fisher, matrix, scratch, work, gamma, products
                    )
                cells[_BEST_EXACT, p, q] = min(rival, share * deviance + penalty)
                out[_DEVIANCE, p, q, i] = deviance
                for k in range(width):
                    polynomials[p, q, AR, k, i], polynomials[p, q, MA, k, i] = model[AR, k], model[MA, k]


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

    Returns the table ``[field, p, q, series]`` and the polynomials ``[p, q, AR or MA, power, series]``,
    which mean nothing where nothing was fitted. The deviance is that of ``exact_deviance``.
    """
    size, width = max(max_p + max_q, LONG_AR) + 4, max(max_p, max_q) + 1
    out = new_table(len(FIELDS), max_p + 1, max_q + 1, n_series=len(starts))
    out.fill(0.0)
    rough = np.zeros((max_p + 2, max_q + 1, 2, width))  # the Whittle fits, and a spare row
    rough[..., 0] = 1.0
    models = rough[:-1].copy()
    polynomials = np.zeros((*models.shape, out.shape[-1]))
    scratch = np.zeros((SCRATCH_ROWS, scratch_width(max_p + max_q)))
    matrices, cells = np.zeros((2, size, size + WIDTH)), np.zeros((_BEST_EXACT + 1, max_p + 1, max_q + 1))
    order = np.array(sorted(np.ndindex(max_p + 1, max_q + 1), key=sum), np.int64)
    rounded, units = np.empty_like(values), np.empty(len(starts))
    round_off(values, starts, lengths, rounded, units)
    for group, frequencies, powers in periodograms(rounded, starts, lengths, rows):
        cosines, weights = np.cos(np.outer(np.arange(size), frequencies)), np.empty(len(frequencies))
        series = (rounded, starts, lengths, n_obs, limits, group, powers)
        _fit_series(*series, cosines, weights, order, scratch, matrices, cells, rough, models, out, polynomials)
    out[_DEVIANCE, ..., : len(starts)] += 2 * lengths * np.log(units)
    return out, polynomials
