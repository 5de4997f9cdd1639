"""One regression with ARIMA errors for the trend, the user's regressors, Fourier terms and outliers.

The columns pass through a candidate's filter eight at a time, and least squares on what comes out is generalised
least squares. Outliers, harmonics and an optional drift stay in only where they are worth their charge.
"""

import math

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.design import difference_line, load_series
from skgacf._kernels.sarima.records import FIRST_REGRESSOR, INTERCEPT, MAX_PERIODS, NEVER, OPTIONAL, SLOPE, Record
from skgacf._kernels.sarima.residuals import set_model, whiten
from skgacf._kernels.sarima.workspace import Work
from skgacf._kernels.vector.gram import cross_products, sweep
from skgacf._kernels.vector.lanes import WIDTH, count_from, largest, maximum, splat, where
from skgacf._kernels.vector.memory import load, store

_COLLINEAR = 1e-10  # of a column's sum of squares that the earlier columns leave
_VANISHED = 1e-14  # of its squared size that the filter leaves a step


@helper
def _list_columns(work: Work, choose: bool) -> int:
    """Fill ``active``; the slope comes after the user's regressors, so that it yields to a trend of theirs."""
    state, form, count = work.state, work.forms[work.state.form], 0
    has_slope = form.slope or (state.lost > 0 and form.mean != NEVER)
    for place in range(state.first_outlier + state.n_outliers):
        j = place if place == 0 or place >= state.first_fourier else place % (state.first_fourier - 1) + 1
        if j == INTERCEPT:
            wanted = state.lost == 0 and form.mean != NEVER
        else:
            wanted = (j != SLOPE or has_slope) and (choose or work.betas[state.form, j] != 0)
        if wanted:
            work.active[count] = j
            count += 1
    return count


@helper
def origin_of(work: Work, column: np.ndarray) -> float:
    """What to take off a column to save digits, where a constant makes no difference."""
    return column[0] if work.state.lost > 0 or work.forms[work.state.form].mean != NEVER else 0.0


@helper
def _whiten_columns(work: Work, candidate: Record, count: int) -> None:
    """Fill the Gram matrix of the active columns and, last, the series."""
    levels, line, n, gram = work.series, work.line, work.plan.length, work.gram
    n_rows, sizes, x = work.forms[work.state.form].count, work.floors, work.x
    set_model(work, candidate.reflections)
    for k in range(count + 1):
        column = work.design[work.active[k]] if k < count else levels
        origin = 0.0 if k < count and work.active[k] == INTERCEPT else origin_of(work, column)
        size, lane = splat(0.0), np.uint64(k % WIDTH)
        for t in range(0, n, WIDTH):  # 0 times a gap is a gap
            value = load(column, t) - origin + 0.0 * load(levels, t)
            store(line, t, value)
            size = maximum(where(count_from(t) < n, abs(value), 0.0), size)
        sizes[k] = largest(size)
        difference_line(work)
        for t in range(n):
            x[np.uint64(t), lane] = line[np.uint64(t)]
        if k == count or k % WIDTH == WIDTH - 1:
            whiten(work, candidate.orders)
            for t in range(n_rows):
                store(work.table[k // WIDTH], WIDTH * t, work.trace.errors[t])
    cross_products(work.table, n_rows, count + 1, gram)
    for i in range(count + 1):
        for j in range(i):
            gram[j, i] = gram[i, j]
        sizes[i] = max(_COLLINEAR * gram[i, i], _VANISHED * n_rows * sizes[i] ** 2)


@helper
def _toggle(work: Work, count: int, k: int) -> None:
    """Take a column out, or bring it in unless it adds nothing."""
    if work.swept[k] or work.gram[k, k] > work.floors[k]:
        sweep(work.gram, count + 1, k)
        work.swept[k] = not work.swept[k]


@helper
def _deviance(work: Work, count: int, added: float) -> float:
    n_rows = work.forms[work.state.form].count
    least = max(1e-4 * work.floors[count], n_rows * work.plan.noise**2)  # what rounding leaves
    return n_rows * math.log(max(work.gram[count, count] + added, least))


@helper
def _choose_harmonics(work: Work, count: int, first: int, most: int) -> None:
    """Keep the lowest harmonics of the period whose columns start at ``first``, as many as score best."""
    best, kept, saved = _deviance(work, count, 0.0), most, 0.0
    for harmonic in range(most - 1, -1, -1):
        for k in range(first + 2 * harmonic, first + 2 * harmonic + 2):
            if work.swept[k]:
                _toggle(work, count, k)
                saved += work.state.price
        if _deviance(work, count, 0.0) - saved <= best:
            best, kept = _deviance(work, count, 0.0) - saved, harmonic
    for k in range(first, first + 2 * kept):
        _toggle(work, count, k)


@helper
def _prune(work: Work, count: int) -> None:
    """Drop outliers and an optional drift, the weakest first, while one falls short of its charge."""
    state, gram = work.state, work.gram
    while True:
        weakest, shortfall = -1, 0.0
        for k in range(count):
            is_drift = work.active[k] == SLOPE and work.forms[state.form].mean == OPTIONAL
            if work.swept[k] and (is_drift or work.active[k] >= state.first_outlier):
                gain = _deviance(work, count, -(gram[k, count] ** 2) / gram[k, k]) - _deviance(work, count, 0.0)
                if (state.price if is_drift else state.outlier_price) - gain > shortfall:
                    weakest, shortfall = k, (state.price if is_drift else state.outlier_price) - gain
        if weakest < 0:
            return
        _toggle(work, count, weakest)


@helper
def _store_betas(work: Work, count: int) -> None:
    state, form, betas = work.state, work.forms[work.state.form], work.betas[work.state.form]
    for j in range(len(betas)):
        betas[j] = 0.0
    betas[INTERCEPT], form.slope_variance = origin_of(work, work.series), 0.0
    form.charges = form.cost + form.slope * state.price
    for k in range(count):
        j, beta = work.active[k], work.gram[k, count]
        if work.swept[k] and j == INTERCEPT:
            betas[j] += beta
        elif work.swept[k]:
            betas[j] = beta if beta else 1e-300  # 0 is the mark of a column that is out
            betas[INTERCEPT] -= beta * origin_of(work, work.design[j])
            if j >= FIRST_REGRESSOR:
                form.charges += state.outlier_price if j >= state.first_outlier else state.price
            elif form.slope:
                form.slope_variance = -work.gram[k, k]
    form.removed = betas[SLOPE] * state.lost


@helper
def regress(work: Work, candidate: Record, choose: bool) -> int:
    """Set the coefficients of the form at hand under a candidate's model, and reload its series.

    Without ``choose``, the columns that are in stay in. Returns how many the Gram matrix has, which is left swept.
    """
    count = _list_columns(work, choose)
    if count:
        _whiten_columns(work, candidate, count)
    for k in range(count):
        work.swept[k] = False
        _toggle(work, count, k)
    if choose and count:
        stop = count - work.state.n_outliers
        for period in range(MAX_PERIODS - 1, -1, -1):
            stop -= 2 * work.plan.harmonics[period]
            _choose_harmonics(work, count, stop, work.plan.harmonics[period])
        _prune(work, count)
    _store_betas(work, count)
    load_series(work)
    return count
