"""The start of a search: one middling model, with its regression, for every form."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.compare import level_forms, record_losses
from skgacf._kernels.sarima.design import enter_form
from skgacf._kernels.sarima.fit import fit, n_terms
from skgacf._kernels.sarima.moves import STAY, make_move
from skgacf._kernels.sarima.pool import RULED_OUT, admit, excess_terms, twin_of
from skgacf._kernels.sarima.records import FIRST_REGRESSOR, LONGEST, MAX_ORDERS, N_FACTORS, PLAIN_AR, PLAIN_MA, Record
from skgacf._kernels.sarima.regression import regress
from skgacf._kernels.sarima.residuals import is_exact, write_innovations
from skgacf._kernels.sarima.workspace import N_CELLS, Work, cell_of

_PILOT, _WEIGHTS = np.array([2, 1, 1, 1]), np.array([1.0, 1.5, 2.0, 3.0])  # by factor: the order, and what a step costs
_TOLERANCE, _MAX_STEPS, _MAX_ROUNDS = 0.5, 14, 4
_SETTLED = 3.0  # the regression is redone while the fit that follows it gains more than this
_MIN_SPARE = 4  # innovations beyond the coefficients that the user insists on

# Every (p, q, P, Q), the nearest to the pilot first.
_ORDERS = np.array(sorted(np.ndindex(*np.add(MAX_ORDERS, 1)), key=lambda cell: np.abs(cell - _PILOT) @ _WEIGHTS))


@helper
def _choose_pilot(work: Work, index: int, pilot: Record) -> bool:
    """The nearest allowed order that the series can support, or else the smallest; false if none will do."""
    chosen, least = 0, RULED_OUT
    for k in range(len(_ORDERS)):
        for factor in range(N_FACTORS):
            pilot.orders[factor] = _ORDERS[k, factor]
        excess = excess_terms(work, index, pilot.orders)
        if excess < least:
            chosen, least = k, excess
        if least == 0:
            break
    for factor in range(N_FACTORS):
        pilot.orders[factor] = _ORDERS[chosen, factor]
        for k in range(LONGEST):
            pilot.reflections[factor, k] = 0.0
    columns = work.state.first_fourier - FIRST_REGRESSOR
    return least < RULED_OUT and work.forms[index].count >= n_terms(pilot) + columns + _MIN_SPARE


@helper
def _climb(work: Work, pilot: Record) -> None:
    """If p = q = 0 is ruled out, also reach the pilot's order a term at a time, and keep the best fit.

    The search would find a large model's maximum by way of smaller ones. The routes are p first, q first, and both.
    """
    climber, p, q = work.held[0], pilot.orders[PLAIN_AR], pilot.orders[PLAIN_MA]
    for route in range(3):
        work.held[0] = pilot
        climber.orders[PLAIN_AR] = climber.orders[PLAIN_MA] = 0
        if not (p and q) or work.costs[work.state.form, cell_of(climber.orders)] < np.inf:
            return
        for _ in range(p + q):
            own_p, own_q = climber.orders[PLAIN_AR], climber.orders[PLAIN_MA]
            raises_p = own_q == q or (own_p < p and (route == 0 or (route == 2 and own_p <= own_q)))
            make_move(climber, STAY, climber, work.state.step)  # clears the unused reflections
            climber.orders[PLAIN_AR if raises_p else PLAIN_MA] += 1
            fit(work, climber, np.inf, _TOLERANCE / 4, 2 * _MAX_STEPS)
        if climber.deviance < pilot.deviance:
            work.pool[work.state.n_fitted] = climber


@helper
def _fit_with_regression(work: Work, pilot: Record) -> None:
    state = work.state
    has_columns = work.forms[state.form].slope or state.first_outlier + state.n_outliers > FIRST_REGRESSOR
    for _ in range(_MAX_ROUNDS if has_columns else 1):
        regress(work, pilot, True)
        if not fit(work, pilot, np.inf, _TOLERANCE, _MAX_STEPS) > _SETTLED:
            break


@helper
def fit_pilots(work: Work) -> None:
    """Start the pool anew. Forms of levels come first: their fits start those of logs, or if exact end the matter."""
    state, levels_are_exact = work.state, False
    state.n_fitted = 0
    for index in range(len(work.forms)):
        form, pilot, twin = work.forms[index], work.pool[state.n_fitted], twin_of(work, index)
        form.leader, form.offset, form.alive = -1, 0.0, form.alive and not (form.log and levels_are_exact)
        if form.alive:
            for cell in range(N_CELLS):
                work.seen[index, cell] = -1
            enter_form(work, index, False, True)
            form.alive = _choose_pilot(work, index, pilot)
        if form.alive:
            if twin < index and work.forms[twin].alive:
                make_move(work.pool[work.forms[twin].leader], STAY, pilot, state.step)
            _fit_with_regression(work, pilot)
            _climb(work, pilot)
            form.alive = pilot.deviance < np.inf
        if form.alive:
            levels_are_exact |= is_exact(work, pilot) and not form.log
            write_innovations(work, pilot)
            record_losses(work, pilot, 0)
            admit(work, pilot, index)
    level_forms(work)
