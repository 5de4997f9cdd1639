"""Whittle fits of a whole grid of orders, with little effort spent on hopeless cells."""

import math

import numpy as np

from skgacf._kernels.grid.circle import leave_circle
from skgacf._kernels.grid.whittle import fit_whittle, long_ar_bic
from skgacf._kernels.grid.workspace import Fits, Record, Spectrum
from skgacf._kernels.jit import helper
from skgacf._kernels.likelihood.exact import MA

CONTENDER = 8.5  # a cell further behind in BIC is not worth a precise fit
_SECOND_START = 8.0  # how far behind a smaller cell a fit may be and still get one


@helper
def copy_model(source: np.ndarray, target: np.ndarray) -> None:
    """Copy both polynomials."""
    for side in range(2):
        for k in range(source.shape[1]):
            target[side, k] = source[side, k]


@helper
def search_grid(spectrum: Spectrum, count: float, limit: int, fits: Fits, work: Record) -> float:
    """Make the ``rough`` fits by Whittle's criterion, started from those at (p-1, q) and (p, q-1).

    Returns the BIC of a long autoregression.
    """
    cells, rough = fits.cells, fits.rough
    n_p, n_q = cells.shape
    spare, price = rough[n_p, 0], math.log(count)
    yardstick = long_ar_bic(spectrum, count, work)
    for p in range(min(n_p, limit + 1)):
        for q in range(min(n_q, limit + 1 - p)):
            above, left = max(p - 1, 0), max(q - 1, 0)
            rival = min(cells[above, q].best_whittle if p else np.inf, cells[p, left].best_whittle if q else np.inf)
            goal = math.exp((min(rival, yardstick) + CONTENDER - (p + q) * price) / count)
            from_left = p == 0 or (q > 0 and cells[p, left].whittle < cells[above, q].whittle)
            best = np.inf
            for _ in range(2 if p and q else 1):
                copy_model(rough[p, left] if from_left else rough[above, q], spare)
                leave_circle(spare[MA], q, work.spare)
                value = fit_whittle(spectrum, count, min(goal, best), p, q, spare, work)
                if value < best:
                    best = value
                    copy_model(spare, rough[p, q])
                cells[p, q].whittle = count * math.log(best) + (p + q) * price
                # Where a smaller order already fits, a second start would only chase noise.
                if cells[p, q].whittle > rival + _SECOND_START and rival < yardstick + CONTENDER:
                    break
                from_left = not from_left
            cells[p, q].best_whittle = min(rival, cells[p, q].whittle)
            cells[p, q].behind = cells[p, q].whittle - min(cells[p, q].best_whittle, yardstick)
    return yardstick
