"""Search the orders: a pilot model for every form, then the neighbours of whichever candidates lead."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.compare import best_place, level_forms, order_cost, record_losses, rescore
from skgacf._kernels.sarima.design import enter_form
from skgacf._kernels.sarima.fit import fit, n_terms
from skgacf._kernels.sarima.moves import (
    AFRESH,
    INHERIT,
    MOVES,
    NEAR,
    REACH,
    START,
    STAY,
    STEP_D,
    TRADE,
    STEP_d,
    make_move,
)
from skgacf._kernels.sarima.records import FIRST_REGRESSOR, LONGEST, MAX_ORDERS, N_FACTORS, Record
from skgacf._kernels.sarima.regression import regress
from skgacf._kernels.sarima.workspace import MOST_FITS, N_CELLS, Work, cell_of

TUNE = __import__("json").loads(__import__("os").environ.get("TUNE", "{}"))
_PILOT = np.array(TUNE.get("pilot", [2, 1, 1, 1]))
TOLERANCE, _MAX_STEPS = TUNE.get("tol", 0.1), TUNE.get("steps", 14)
_FORM_MARGIN = TUNE.get("form", 4.0)  # a form's leader is expanded if it is within this of the best score
_MARGIN = TUNE.get("margin", 4.0)  # and any other candidate within this
_PRECISE = TUNE.get("precise", 10.0)  # a fit that will stay further behind its parent and the best is cut short
_AFRESH = TUNE.get("afresh", 10.0)
_SHEDDING = TUNE.get("shed", 0.5)
_FAR_MARGIN = TUNE.get("far", 1.0)
_TWIN_DOUBT, _TWIN_MARGIN = TUNE.get("td", 3.0), TUNE.get("tm", 4.0)
MIN_SPARE = 4  # innovations beyond the coefficients that the user insists on


@helper
def _excess(work: Work, index: int, orders: np.ndarray) -> int:
    """By how many terms a model is too large for the series, as ``order_limit`` has it."""
    most = work.plan.most_seasonal
    if orders[2] > most or orders[3] > most or work.costs[index, cell_of(orders)] == np.inf:
        return 1000
    spare = work.forms[index].count - 4 - (work.state.first_fourier - FIRST_REGRESSOR)
    return max(orders[0] + orders[1] + orders[2] + orders[3] - max(spare, 0) // 3, 0)


@helper
def _choose_pilot(work: Work, index: int, pilot: Record) -> bool:
    """The allowed order nearest to ``_PILOT``, if there is one."""
    orders, nearest, most = work.pool[-1].orders, 1e5, work.plan.most_seasonal
    for p in range(MAX_ORDERS[0] + 1):
        for q in range(MAX_ORDERS[1] + 1):
            for seasonal in range((most + 1) ** 2):
                P, Q = seasonal // (most + 1), seasonal % (most + 1)
                distance = (
                    abs(p - _PILOT[0]) + 1.5 * abs(q - _PILOT[1]) + 2 * abs(P - _PILOT[2]) + 3 * abs(Q - _PILOT[3])
                )
                if distance < nearest:
                    orders[0], orders[1], orders[2], orders[3] = p, q, P, Q
                    distance += 100 * _excess(work, index, orders)
                if distance < nearest:
                    nearest, pilot.orders[0], pilot.orders[1], pilot.orders[2], pilot.orders[3] = distance, p, q, P, Q
    columns = work.state.first_fourier - FIRST_REGRESSOR
    return nearest < 1e5 and work.forms[index].count >= n_terms(pilot) + columns + MIN_SPARE


@helper
def _admit(work: Work, candidate: Record, index: int) -> None:
    """Keep the candidate that was fitted in the pool's first free place, unless its order has a better fit."""
    orders = candidate.orders
    place = work.seen[index, cell_of(orders)]
    candidate.form, candidate.expanded = index, False
    if place < 0:
        place = work.seen[index, cell_of(orders)] = work.state.n_fitted
        work.state.n_fitted += 1
    elif candidate.deviance < work.pool[place].deviance:
        candidate.expanded = work.pool[place].expanded and candidate.deviance > work.pool[place].deviance - 1
        work.pool[place] = candidate
    rescore(work, place)


@helper
def twin_of(work: Work, index: int) -> int:
    """The same form with logs for levels, or the reverse; itself if there is none."""
    half = len(work.forms) // 2
    return (index + half) % (2 * half) if work.forms[0].log != work.forms[-1].log else index


@helper
def fit_pilots(work: Work) -> None:
    """Start the pool anew, with one model and its regression for each form that suits the series."""
    state, seen = work.state, work.seen
    state.n_fitted = 0
    for index in range(len(work.forms)):
        form, pilot, twin = work.forms[index], work.pool[state.n_fitted], twin_of(work, index)
        form.leader, form.offset, form.searched = -1, 0.0, False
        if form.alive:
            for cell in range(N_CELLS):
                seen[index, cell] = -1
            enter_form(work, index, False, True)
            form.alive = _choose_pilot(work, index, pilot)
        if form.alive:
            for side in range(N_FACTORS):
                for k in range(LONGEST):
                    pilot.reflections[side, k] = 0.0
            if twin < index and work.forms[twin].alive:
                make_move(work.pool[work.forms[twin].leader], STAY, pilot, state.step)
            has_columns = state.first_outlier + state.n_outliers > FIRST_REGRESSOR
            for _ in range(3 if has_columns else 2 if form.slope else 1):
                regress(work, pilot, True)
                fit(work, pilot, np.inf, 5 * TOLERANCE, _MAX_STEPS)
            form.alive = pilot.deviance < np.inf
        if form.alive:
            record_losses(work, pilot)
            _admit(work, pilot, index)
    level_forms(work)


@helper
def _try(work: Work, parent: Record, index: int, move: np.ndarray) -> None:
    """Fit where a move leads in a form, unless that order is ruled out or has a good fit already."""
    candidate, state = work.pool[work.state.n_fitted], work.state
    if index < 0 or state.n_fitted >= MOST_FITS - 2 or not make_move(parent, move, candidate, state.step):
        return
    orders, nested = candidate.orders, index == parent.form
    for side in range(N_FACTORS):
        nested &= orders[side] >= parent.orders[side]
    place = work.seen[index, cell_of(orders)]
    offset = work.forms[index].offset + order_cost(work, index, orders)
    # A model that fits worse than one that it contains, or than its like in another form, met a poor local maximum.
    expected = parent.deviance + 1 if nested else parent.score + _PRECISE - offset if move[START] == TRADE else np.inf
    if (place < 0 or work.pool[place].deviance > expected) and _excess(work, index, orders) == 0:
        if index != state.form:
            enter_form(work, index, False, False)
        goal = max(work.pool[best_place(work)].score + _PRECISE, parent.score)
        fit(work, candidate, goal - offset + (_AFRESH if move[START] == AFRESH else 0.0), TOLERANCE, _MAX_STEPS)
        _admit(work, candidate, index)


@helper
def _next_parent(work: Work) -> int:
    """The best candidate that deserves to have its neighbours fitted and has not had them; or -1."""
    best, chosen, lowest = work.pool[best_place(work)].score, -1, np.inf
    for place in range(work.state.n_fitted):
        candidate = work.pool[place]
        form = work.forms[candidate.form]
        margin = _FORM_MARGIN + _SHEDDING * work.state.price * n_terms(candidate) if form.leader == place else _MARGIN
        if form.searched and not candidate.expanded and candidate.score < min(lowest, best + margin):
            chosen, lowest = place, candidate.score
    return chosen


@helper
def _destination(work: Work, index: int, move: np.ndarray) -> int:
    """The living form that a move leads to, or -1; between forms with and without a slope, the better."""
    own, chosen, lowest = work.forms[index], -1, np.inf
    stays = move[START] == INHERIT and not (move[0] or move[1] or move[2] or move[3])
    if move[START] != TRADE and not stays:
        return index
    for other in range(len(work.forms)):
        form = work.forms[other]
        fits = form.log == own.log and form.d == own.d + move[STEP_d] and own.D + move[STEP_D] == form.D
        if fits and form.alive and other != index and work.pool[form.leader].score < lowest:
            chosen, lowest = other, work.pool[form.leader].score
    return chosen


@helper
def search_orders(work: Work) -> None:
    """Grow the pool from the pilots. Logs and levels differ little in their orders, so one copies from the other."""
    forms, parent = work.forms, work.pool[-2]
    first = work.pool[best_place(work)].form
    for index in range(len(forms)):
        form, twin = forms[index], forms[twin_of(work, index)]
        form.searched = form.alive and (form.log == forms[first].log or not twin.alive)
    twin = forms[twin_of(work, first)]
    behind = work.pool[twin.leader].score - work.pool[forms[first].leader].score if twin.alive else np.inf
    for _ in range(MOST_FITS):
        place = _next_parent(work)
        if place < 0:
            break
        work.pool[place].expanded = True
        work.pool[-2] = work.pool[place]
        for k in range(len(MOVES)):
            if MOVES[k, REACH] == NEAR or parent.score < work.pool[best_place(work)].score + _FAR_MARGIN:
                _try(work, parent, _destination(work, parent.form, MOVES[k]), MOVES[k])
    best = work.pool[best_place(work)].score
    for place in range(work.state.n_fitted):
        index = twin_of(work, work.pool[place].form)
        hopeful = work.pool[place].score + max(behind - _TWIN_DOUBT, 0) < best + _TWIN_MARGIN
        if hopeful and forms[index].alive and not forms[index].searched:
            _try(work, work.pool[place], index, STAY)
