"""One regression with ARIMA errors for the trend, regressors, the calendar, Fourier terms and outliers.

The columns pass through a candidate's filter eight at a time, and least squares on what comes out is generalised
least squares.
"""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.likelihood.exact import ERRORS
from skgacf._kernels.sarima.design import difference_line, enter_form, load_series, n_columns_in_use
from skgacf._kernels.sarima.projection import FORECAST, project, remember_line
from skgacf._kernels.sarima.records import FIRST_REGRESSOR, INTERCEPT, N_FACTORS, NEVER, OPTIONAL, SLOPE, Record
from skgacf._kernels.sarima.residuals import set_model, whiten_part
from skgacf._kernels.sarima.stepwise import choose_columns, penalty_of, role_of, toggle
from skgacf._kernels.sarima.workspace import Work
from skgacf._kernels.vector.gram import cross_products
from skgacf._kernels.vector.lanes import WIDTH, count_from, largest, maximum, splat, where
from skgacf._kernels.vector.memory import load, store

_COLLINEAR = 1e-10  # of a column's sum of squares that the earlier columns leave
_VANISHED = 1e-14  # of its squared size that the filter leaves a step


@helper
def _is_wanted(work: Work, column: int, choose: bool) -> bool:
    state, form = work.state, work.forms[work.state.form]
    if column == INTERCEPT:
        return state.lost == 0 and form.mean != NEVER
    has_drift = state.lost > 0 and form.mean != NEVER
    if column == SLOPE and not (form.slope or has_drift):
        return False
    if role_of(work, column) == NEVER:
        return False
    if choose:
        return state.screens or not work.screened_out[column]
    return work.included[state.form, column]


@helper
def list_columns(work: Work, choose: bool) -> int:
    """Fill ``active``, and return its length. The slope follows the regressors, to yield to a trend among them."""
    last_regressor = work.state.first_fourier - 1
    count = 0
    for place in range(n_columns_in_use(work)):
        if place == last_regressor:
            column = SLOPE
        elif SLOPE <= place < last_regressor:
            column = place + 1
        else:
            column = place
        if _is_wanted(work, column, choose):
            work.active[count] = column
            count += 1
    return count


@helper
def origin_of(work: Work, column: np.ndarray) -> float:
    """What to take off a column to save digits, where a constant makes no difference."""
    return column[0] if work.state.lost > 0 or work.forms[work.state.form].mean != NEVER else 0.0


@helper
def _column_to_line(work: Work, k: int, count: int) -> float:
    """Put the k-th active column in ``line``, less its origin and with the series' gaps. Returns its largest size.

    The series itself follows the ``count`` active columns.
    """
    levels, line, n = work.series, work.line, work.plan.length
    column = work.design[work.active[k]] if k < count else levels
    is_intercept = k < count and work.active[k] == INTERCEPT
    origin = 0.0 if is_intercept else origin_of(work, column)
    size = splat(0.0)
    for t in range(0, n, WIDTH):
        value = load(column, t) - origin + 0.0 * load(levels, t)  # 0 times a gap is a gap
        store(line, t, value)
        size = maximum(where(count_from(t) < n, abs(value), 0.0), size)
    return largest(size)


@helper
def _line_to_lane(work: Work, lane: int) -> None:
    """Difference ``line``, and make it the filter's input in one lane."""
    difference_line(work)
    x, line = work.x, work.line
    for t in range(work.plan.length):
        x[np.uint64(t), np.uint64(lane)] = line[np.uint64(t)]


@helper
def _trim_orders(candidate: Record, orders: np.ndarray) -> None:
    """Set ``orders`` to the candidate's, without last coefficients of 0. A new pilot has no others."""
    for factor in range(N_FACTORS):
        orders[factor] = candidate.orders[factor]
        while orders[factor] and candidate.reflections[factor, orders[factor] - 1] == 0:
            orders[factor] -= 1


@helper
def _whiten_columns(work: Work, candidate: Record, count: int) -> None:
    """Fill the Gram matrix and the ``floors`` of the active columns and, last, the series.

    In a forecast, the exact filter also continues each column as if it were the series.
    """
    gram, horizon = work.gram, work.state.horizon if work.state.exact else 0
    n_rows = work.forms[work.state.form].count
    orders = work.attempt.orders
    _trim_orders(candidate, orders)
    set_model(work, candidate.reflections)
    for k in range(count + 1):
        work.floors[k] = _VANISHED * n_rows * _column_to_line(work, k, count) ** 2
        if horizon:
            remember_line(work, k % WIDTH)
        _line_to_lane(work, k % WIDTH)
        if k == count or k % WIDTH == WIDTH - 1:
            whiten_part(work, orders, ERRORS)
            block = work.table[k // WIDTH]
            for t in range(n_rows):
                store(block, WIDTH * t, work.trace.errors[t])
            if horizon:
                project(work, orders, horizon)
            for t in range(horizon):
                store(work.columns_ahead[k // WIDTH], WIDTH * t, load(work.ahead[FORECAST], WIDTH * t))
    cross_products(work.table, n_rows, count + 1, gram)
    for i in range(count + 1):
        for j in range(i):
            gram[j, i] = gram[i, j]
        for j in range(count + 1, count // WIDTH * WIDTH + WIDTH):  # the sweep runs over whole vectors
            gram[i, j] = 0.0
        work.squares[i] = gram[i, i]
        work.floors[i] = max(_COLLINEAR * gram[i, i], work.floors[i])


@helper
def _store_betas(work: Work, count: int) -> None:
    """Read the form's coefficients and penalties off the swept Gram matrix."""
    state, form = work.state, work.forms[work.state.form]
    betas, included = work.betas[state.form], work.included[state.form]
    for column in range(len(betas)):
        betas[column] = 0.0
        included[column] = False
    betas[INTERCEPT] = origin_of(work, work.series)
    form.penalties = form.prior_penalty
    if form.slope:
        form.penalties += state.penalty
    for k in range(count):
        if not work.swept[k]:
            continue
        column = work.active[k]
        beta = work.gram[k, count]
        included[column] = True
        betas[column] += beta
        if column != INTERCEPT:
            betas[INTERCEPT] -= beta * origin_of(work, work.design[column])
        if column >= FIRST_REGRESSOR:
            form.penalties += penalty_of(work, column)


@helper
def has_regression(work: Work, choose: bool) -> bool:
    """Whether the form at hand has more to regress on than a mean, which the likelihood estimates itself."""
    for column in range(FIRST_REGRESSOR, n_columns_in_use(work)):
        if _is_wanted(work, column, choose):
            return True
    return work.forms[work.state.form].slope


@helper
def _start_regression(work: Work, candidate: Record, choose: bool) -> int:
    """Fill the Gram matrix, and sweep the columns that are in. Returns how many columns it has."""
    count = list_columns(work, choose)
    if count == 0 or work.stop[0]:
        return 0
    _whiten_columns(work, candidate, count)
    for k in range(count):
        work.swept[k] = False
    for k in range(count):
        column = work.active[k]
        if role_of(work, column) != OPTIONAL or work.included[work.state.form, column]:
            toggle(work, count, k)
    return count


@helper
def regress(work: Work, candidate: Record) -> int:
    """Set the coefficients of the form at hand under a candidate's model, and reload its series.

    The columns that are in stay in. Returns how many the Gram matrix has, which is left swept.
    """
    count = _start_regression(work, candidate, False)
    _store_betas(work, count)
    load_series(work)
    return count


@helper
def choose_and_regress(work: Work, candidate: Record) -> None:
    """As ``regress``, with only those optional columns that are worth their penalty."""
    count = _start_regression(work, candidate, True)
    if count:
        choose_columns(work, count)
    _store_betas(work, count)
    load_series(work)


@helper
def screen_again(work: Work, candidate: Record) -> None:
    """Take back the columns that were screened out, and show promise under this candidate. The betas stay."""
    for column in range(n_columns_in_use(work)):
        if work.screened_out[column]:
            work.state.screens = True
    if work.state.screens:
        enter_form(work, candidate.form, False, False)
        count = _start_regression(work, candidate, True)
        if count:
            choose_columns(work, count)
    work.state.screens = False
