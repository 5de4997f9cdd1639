"""Whittle fits of a whole grid of orders, with little effort spent on hopeless cells."""

import math

import numpy as np

from skgacf._kernels.grid.whittle import fit_whittle, long_ar_bic
from skgacf._kernels.jit import helper

# Each cell's running values: its Whittle BIC, the best of the cells that it contains, and how far it lies
# behind that or behind a long autoregression.
WHITTLE, _BEST_WHITTLE, BEHIND = range(3)
CONTENDER = 10.0  # a cell further behind in BIC is not worth a precise fit
_SECOND_START = 8.0  # how far behind a smaller cell a fit may be and still get one


@helper
def copy_model(source: np.ndarray, target: np.ndarray) -> None:
    """Copy both polynomials."""
    for side in range(2):
        for k in range(source.shape[1]):
            target[side, k] = source[side, k]


@helper
def search_grid(
    power: np.ndarray,
    cosines: np.ndarray,
    count: float,
    limit: int,
    rough: np.ndarray,
    cells: np.ndarray,
    scratch: np.ndarray,
    weights: np.ndarray,
    matrix: np.ndarray,
) -> float:
    """Fill ``rough[p, q]`` with Whittle fits, started from those at (p-1, q) and (p, q-1).

    Returns the BIC of a long autoregression.
    """
    _, n_p, n_q = cells.shape
    spare, price = rough[n_p, 0], math.log(count)
    yardstick = long_ar_bic(power, cosines, count, scratch, matrix)
    for p in range(min(n_p, limit + 1)):
        for q in range(min(n_q, limit + 1 - p)):
            above, left = max(p - 1, 0), max(q - 1, 0)
            rival = min(cells[_BEST_WHITTLE, above, q] if p else np.inf, cells[_BEST_WHITTLE, p, left] if q else np.inf)
            goal = math.exp((min(rival, yardstick) + CONTENDER - (p + q) * price) / count)
            from_left = p == 0 or (q > 0 and cells[WHITTLE, p, left] < cells[WHITTLE, above, q])
            best = np.inf
            for _ in range(2 if p and q else 1):
                copy_model(rough[p, left] if from_left else rough[above, q], spare)
                value = fit_whittle(power, cosines, count, min(goal, best), p, q, spare, scratch, weights, matrix)
                if value < best:
                    best = value
                    copy_model(spare, rough[p, q])
                cells[WHITTLE, p, q] = count * math.log(best) + (p + q) * price
                # Where a smaller order already fits, a second start would only chase noise.
                if cells[WHITTLE, p, q] > rival + _SECOND_START and rival < yardstick + CONTENDER:
                    break
                from_left = not from_left
            cells[_BEST_WHITTLE, p, q] = min(rival, cells[WHITTLE, p, q])
            cells[BEHIND, p, q] = cells[WHITTLE, p, q] - min(cells[_BEST_WHITTLE, p, q], yardstick)
    return yardstick
