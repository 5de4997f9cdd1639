"""Search the orders: from the pilots, fit the neighbours of whichever candidates lead."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.compare import best_place, order_penalty
from skgacf._kernels.sarima.design import enter_form
from skgacf._kernels.sarima.fit import fit, n_terms, slack, take_last_step
from skgacf._kernels.sarima.moves import (
    AFRESH,
    INHERIT,
    MOVES,
    REACH,
    SHED,
    START,
    STAY,
    STEP_PLAIN_D,
    STEP_SEASONAL_D,
    TRADE,
    make_move,
)
from skgacf._kernels.sarima.pool import admit, excess_terms, twin_of
from skgacf._kernels.sarima.records import N_FACTORS, Record
from skgacf._kernels.sarima.residuals import is_exact
from skgacf._kernels.sarima.workspace import MOST_FITS, Work, cell_of

# All in units of -2 log L.
_TOLERANCE, _TOLERANCE_TO_AVERAGE, _MAX_STEPS = 0.5, 1.0, 14
_MARGIN, _MARGIN_TO_AVERAGE = 8.0, 4.0  # a candidate this close to the best priority has its neighbours fitted
_SHEDDING = 0.5  # a form's leader gets this share of its coefficients' penalty as extra margin: it may yet shed them
# By a move's reach: how close to the best its parent must be.
_REACHES, _REACHES_TO_AVERAGE = (np.inf, 6.0, 3.0, 1.0), (np.inf, 4.0, 1.5, 1.0)
_INDISPENSABLE = 20.0  # a last coefficient with a larger Wald statistic is not dropped
_PRECISE = 5.0  # a fit that will stay further behind the best is cut short
_PROGRESS = 3.0  # unless it will beat its parent by this much
_LOCAL = 8.0  # what a poor local maximum may cost: so much more is allowed a fit that starts afresh
_TWIN_MARGIN, _TWIN_DOUBT = 4.0, 3.0  # how close a candidate's twin must be expected to come, and may beat that


@helper
def _try(work: Work, parent: Record, index: int, move: np.ndarray) -> None:
    """Fit where a move leads in a form, unless that order is ruled out or has a good fit already."""
    candidate, state = work.pool[work.state.n_fitted], work.state
    if index < 0 or state.n_fitted >= MOST_FITS - 1 or state.n_tried >= work.plan.most_fits:
        return
    if not make_move(work, parent, move, candidate):
        return
    orders, nested = candidate.orders, index == parent.form
    sheds = index == parent.form and move[REACH] == SHED and not is_exact(work, parent)  # or no term is needed
    for side in range(N_FACTORS):
        nested &= orders[side] >= parent.orders[side]
        if sheds and move[side] < 0 and parent.last_terms[side] > _INDISPENSABLE:
            return
    place = work.seen[index, cell_of(orders)]
    offset = work.forms[index].offset + order_penalty(work, index, orders)
    # A model that fits worse than one that it contains, or than its like in another form, met a poor local maximum.
    expected = np.inf
    if nested:
        expected = parent.deviance + 1
    elif move[START] == TRADE:
        expected = parent.score + _LOCAL - offset
    if (place < 0 or work.pool[place].deviance > expected) and excess_terms(work, index, orders) == 0:
        if index != state.form:
            enter_form(work, index, False, False)
        behind = parent.priority - state.best_priority
        goal = parent.score + max(_PRECISE - behind, -_PROGRESS)
        if move[START] == AFRESH:
            goal += _LOCAL
        tolerance = _TOLERANCE if work.plan.seeks_orders else _TOLERANCE_TO_AVERAGE * slack(work)
        fit(work, candidate, goal - offset, tolerance, _MAX_STEPS)
        take_last_step(work, candidate, tolerance)
        admit(work, candidate, index)
        state.n_tried += 1


@helper
def _next_parent(work: Work) -> int:
    """The best candidate that deserves to have its neighbours fitted and has not had them; or -1."""
    chosen, lowest = -1, np.inf
    for place in range(work.state.n_fitted):
        candidate = work.pool[place]
        form = work.forms[candidate.form]
        margin = _MARGIN if work.plan.seeks_orders else _MARGIN_TO_AVERAGE
        if form.leader == place:
            margin += _SHEDDING * work.state.penalty * n_terms(candidate)
        is_close = candidate.priority < work.state.best_priority + margin
        if form.searched and is_close and not candidate.expanded and candidate.priority < lowest:
            chosen, lowest = place, candidate.priority
    return chosen


@helper
def _destination(work: Work, index: int, move: np.ndarray) -> int:
    """The living form that a move leads to, or -1; between forms with and without a slope, the better."""
    start = work.forms[index]
    stays = move[START] == INHERIT and not (move[0] or move[1] or move[2] or move[3])
    if move[START] != TRADE and not stays:
        return index
    chosen, lowest = -1, np.inf
    for other in range(len(work.forms)):
        form = work.forms[other]
        has_differences = form.d - start.d == move[STEP_PLAIN_D] and move[STEP_SEASONAL_D] == form.D - start.D
        fits = has_differences and form.scale == start.scale
        if fits and form.alive and other != index and work.pool[form.leader].score < lowest:
            chosen, lowest = other, work.pool[form.leader].score
    return chosen


@helper
def _copy_to_scale(work: Work, scale: int, n_searched: int, worst: float) -> None:
    """Fit on another scale those of the first candidates whose priority is below ``worst``."""
    for place in range(n_searched):
        index = twin_of(work, work.pool[place].form, scale)
        form = work.forms[index]
        if work.pool[place].priority < worst and form.alive and not form.searched:
            _try(work, work.pool[place], index, STAY)


@helper
def search_orders(work: Work) -> None:
    """Grow the pool from the pilots. The orders differ little between scales, so the others copy from the best one."""
    forms, parent = work.forms, work.held[0]
    work.state.n_tried = 0
    first = work.pool[best_place(work)].form
    for index in range(len(forms)):
        twin = twin_of(work, index, forms[first].scale)
        forms[index].searched = forms[index].alive and (twin == index or not forms[twin].alive)
    behind = work.state.behind
    for scale in range(len(work.jacobians)):
        form = forms[twin_of(work, first, scale)]
        behind[scale] = work.pool[form.leader].score - work.pool[forms[first].leader].score if form.alive else np.inf
    reaches = _REACHES if work.plan.seeks_orders else _REACHES_TO_AVERAGE
    for _ in range(MOST_FITS):
        place = _next_parent(work)
        if place < 0:
            break
        work.pool[place].expanded = True
        work.held[0] = work.pool[place]
        for k in range(len(MOVES)):
            if parent.priority < work.state.best_priority + reaches[MOVES[k, REACH]]:
                _try(work, parent, _destination(work, parent.form, MOVES[k]), MOVES[k])
    best = work.state.best_priority
    n_searched = work.state.n_fitted
    for scale in range(len(work.jacobians)):
        _copy_to_scale(work, scale, n_searched, best + _TWIN_MARGIN - max(behind[scale] - _TWIN_DOUBT, 0))
