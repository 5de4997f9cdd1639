"""Choose the regression's optional columns: each stays in only where it is worth its penalty.

All of it works on the Gram matrix of ``count`` whitened columns, whose last row and column are the series.
"""

import math

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.records import MAX_PERIODS, OPTIONAL, SLOPE
from skgacf._kernels.sarima.workspace import Work
from skgacf._kernels.vector.gram import sweep


@helper
def penalty_of(work: Work, column: int) -> float:
    """What a column of the design adds to the score."""
    if column >= work.state.first_outlier:
        return work.state.outlier_penalty
    return work.state.penalty


@helper
def toggle(work: Work, count: int, k: int) -> None:
    """Take a column out, or bring it in unless it adds nothing."""
    if work.swept[k] or work.gram[k, k] > work.floors[k]:
        sweep(work.gram, count + 1, k)
        work.swept[k] = not work.swept[k]


@helper
def _deviance(work: Work, count: int, added: float) -> float:
    """Of the regression as it stands, if its sum of squares were larger by ``added``."""
    n_rows = work.forms[work.state.form].count
    rounding = max(1e-4 * work.floors[count], n_rows * work.plan.noise**2)
    return n_rows * math.log(max(work.gram[count, count] + added, rounding))


@helper
def _change(work: Work, count: int, k: int) -> float:
    """What toggling a column would add to the deviance."""
    added = -(work.gram[k, count] ** 2) / work.gram[k, k]
    return _deviance(work, count, added) - _deviance(work, count, 0.0)


@helper
def _choose_harmonics(work: Work, count: int, first: int, most: int) -> None:
    """Keep the lowest harmonics of the period whose columns start at ``first``, as many as score best."""
    best = _deviance(work, count, 0.0)
    n_kept = most
    saved = 0.0
    for harmonic in range(most - 1, -1, -1):
        for k in range(first + 2 * harmonic, first + 2 * harmonic + 2):
            if work.swept[k]:
                toggle(work, count, k)
                saved += work.state.penalty
        score = _deviance(work, count, 0.0) - saved
        if score <= best:
            best = score
            n_kept = harmonic
    for k in range(first, first + 2 * n_kept):
        toggle(work, count, k)


@helper
def _prune(work: Work, count: int) -> None:
    """Drop outliers and an optional drift, the weakest first, while one falls short of its penalty."""
    while True:
        weakest = -1
        largest_shortfall = 0.0
        for k in range(count):
            column = work.active[k]
            is_drift = column == SLOPE and work.forms[work.state.form].mean == OPTIONAL
            if work.swept[k] and (is_drift or column >= work.state.first_outlier):
                shortfall = penalty_of(work, column) - _change(work, count, k)
                if shortfall > largest_shortfall:
                    weakest = k
                    largest_shortfall = shortfall
        if weakest < 0:
            return
        toggle(work, count, weakest)


@helper
def choose_columns(work: Work, count: int) -> None:
    """Start with every column in the regression."""
    first = count - work.state.n_outliers
    for period in range(MAX_PERIODS - 1, -1, -1):
        first -= 2 * work.plan.harmonics[period]
        _choose_harmonics(work, count, first, work.plan.harmonics[period])
    _prune(work, count)
