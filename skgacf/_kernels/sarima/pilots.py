"""The start of a search: one middling model, with its regression, for every form."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.compare import level_forms, record_losses
from skgacf._kernels.sarima.design import enter_form
from skgacf._kernels.sarima.fit import fit, n_terms
from skgacf._kernels.sarima.moves import STAY, make_move
from skgacf._kernels.sarima.pool import RULED_OUT, admit, excess_terms, twin_of
from skgacf._kernels.sarima.records import AR, LONGEST, MA, MAX_ORDERS, N_FACTORS, Record
from skgacf._kernels.sarima.regression import has_regression, regress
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
    return least < RULED_OUT and work.forms[index].count >= n_terms(pilot) + work.state.n_required + _MIN_SPARE


@helper
def _climb(work: Work, pilot: Record) -> None:
    """If p = q = 0 is ruled out, also reach the pilot's order a term at a time, and keep the best fit.

    The search would find a large model's maximum by way of smaller ones. The routes are p first, q first, and both.
    """
    climber, p, q = work.held[0], pilot.orders[AR], pilot.orders[MA]
    for route in range(3):
        work.held[0] = pilot
        climber.orders[AR] = climber.orders[MA] = 0
        if not (p and q) or work.prior_penalties[work.state.form, cell_of(climber.orders)] < np.inf:
            return
        for _ in range(p + q):
            own_p, own_q = climber.orders[AR], climber.orders[MA]
            raises_p = own_q == q or (own_p < p and (route == 0 or (route == 2 and own_p <= own_q)))
            make_move(climber, STAY, climber, work.state.step)  # clears the unused reflections
            climber.orders[AR if raises_p else MA] += 1
            fit(work, climber, np.inf, _TOLERANCE / 4, 2 * _MAX_STEPS)
        if climber.deviance < pilot.deviance:
            work.pool[work.state.n_fitted] = climber


@helper
def _fit_with_regression(work: Work, pilot: Record) -> None:
    for _ in range(_MAX_ROUNDS if has_regression(work) else 1):
        regress(work, pilot, True)
        if not fit(work, pilot, np.inf, _TOLERANCE, _MAX_STEPS) > _SETTLED:
            break


@helper
def _fit_pilot(work: Work, index: int) -> bool:
    """Add a form's pilot to the pool; false if the series cannot support one."""
    pilot = work.pool[work.state.n_fitted]
    for cell in range(N_CELLS):
        work.seen[index, cell] = -1
    enter_form(work, index, False, True)
    if not _choose_pilot(work, index, pilot):
        return False
    for scale in range(work.forms[index].scale):  # it starts from its fit on the nearest earlier scale
        twin = work.forms[twin_of(work, index, scale)]
        if twin.alive:
            make_move(work.pool[twin.leader], STAY, pilot, work.state.step)
    _fit_with_regression(work, pilot)
    _climb(work, pilot)
    if not pilot.deviance < np.inf:
        return False
    write_innovations(work, pilot)
    record_losses(work, pilot, 0)
    admit(work, pilot, index)
    return True


@helper
def fit_pilots(work: Work) -> None:
    """Start the pool anew. Once the series is an exact pattern on one scale, the later scales are not tried."""
    work.state.n_fitted = 0
    last_scale = len(work.jacobians) - 1
    for index in range(len(work.forms)):
        form = work.forms[index]
        form.leader = -1
        form.offset = 0.0
        form.alive = form.alive and form.scale <= last_scale and _fit_pilot(work, index)
        if form.alive and is_exact(work, work.pool[form.leader]):
            last_scale = form.scale
    level_forms(work)
