"""The start of a search: one middling model, with its regression, for every form."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.compare import best_place, level_forms, record_losses
from skgacf._kernels.sarima.design import enter_form
from skgacf._kernels.sarima.finalists import first_of_form
from skgacf._kernels.sarima.fit import fit, n_terms
from skgacf._kernels.sarima.moves import STAY, make_move
from skgacf._kernels.sarima.pool import RULED_OUT, admit, excess_terms, twin_of
from skgacf._kernels.sarima.records import AR, LONGEST, MA, MAX_ORDERS, N_FACTORS, Record
from skgacf._kernels.sarima.regression import choose_and_regress, has_regression
from skgacf._kernels.sarima.residuals import is_exact, write_innovations
from skgacf._kernels.sarima.workspace import N_CELLS, Work, cell_of

_PILOT, _WEIGHTS = np.array([2, 1, 1, 1]), np.array([1.0, 1.5, 2.0, 3.0])  # by factor: the order, and what a step costs
_TOLERANCE, _MAX_STEPS, _MAX_ROUNDS = 0.5, 14, 4
_SETTLED = 3.0  # the regression is redone while the fit that follows it gains more than this
_HOPELESS = 20.0  # in -2 log L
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
            p_so_far, q_so_far = climber.orders[AR], climber.orders[MA]
            raises_p = q_so_far == q or (p_so_far < p and (route == 0 or (route == 2 and p_so_far <= q_so_far)))
            make_move(work, climber, STAY, climber)  # clears the unused reflections
            climber.orders[AR if raises_p else MA] += 1
            fit(work, climber, np.inf, _TOLERANCE / 4, 2 * _MAX_STEPS)
        if climber.deviance < pilot.deviance:
            work.pool[work.state.n_fitted] = climber


@helper
def _fit_with_regression(work: Work, pilot: Record) -> None:
    for _ in range(_MAX_ROUNDS if has_regression(work) else 1):
        choose_and_regress(work, pilot)
        if not fit(work, pilot, np.inf, _TOLERANCE, _MAX_STEPS) > _SETTLED:
            break


@helper
def _fit_pilot(work: Work, index: int, seeds: np.ndarray) -> bool:
    """Add a form's pilot to the pool; false if the series cannot support one."""
    pilot = work.pool[work.state.n_fitted]
    for cell in range(N_CELLS):
        work.seen[index, cell] = -1
    enter_form(work, index, False, True)
    if not _choose_pilot(work, index, pilot):
        return False
    seed = first_of_form(seeds, index)
    if seed >= 0:
        make_move(work, seeds[seed], STAY, pilot)
    else:
        for scale in range(work.forms[index].scale):  # it starts from its fit on the nearest earlier scale
            twin = work.forms[twin_of(work, index, scale)]
            if twin.alive:
                make_move(work, work.pool[twin.leader], STAY, pilot)
    _fit_with_regression(work, pilot)
    _climb(work, pilot)
    if not pilot.deviance < np.inf:
        return False
    write_innovations(work, pilot)
    record_losses(work, pilot, 0)
    admit(work, pilot, index)
    return True


@helper
def _fit_scale(work: Work, scale: int, seeds: np.ndarray) -> None:
    """The twin of the best form so far goes first. If that is hopeless, so is the scale."""
    forms, best = work.forms, best_place(work)
    probe = -1 if best < 0 else twin_of(work, work.pool[best].form, scale)
    if probe >= 0 and forms[probe].allowed:
        forms[probe].alive = _fit_pilot(work, probe, seeds)
        level_forms(work)
        if forms[probe].alive:
            behind = work.pool[forms[probe].leader].score - work.pool[best].score
            if behind > _HOPELESS + work.plan.form_margin / 2:
                return
    for index in range(scale * work.state.forms_a_scale, (scale + 1) * work.state.forms_a_scale):
        if index != probe and forms[index].allowed:
            forms[index].alive = _fit_pilot(work, index, seeds)
    level_forms(work)


@helper
def fit_pilots(work: Work, seeds: np.ndarray) -> None:
    """Start the pool anew. A form that has a candidate among the ``seeds`` takes that as its pilot.

    Once the series is an exact pattern on one scale, the later scales are not tried.
    """
    work.state.n_fitted = 0
    for index in range(len(work.forms)):
        form = work.forms[index]
        form.alive = False
        form.leader = -1
        form.offset = 0.0
    for scale in range(len(work.jacobians)):
        _fit_scale(work, scale, seeds)
        for place in range(work.state.n_fitted):
            if is_exact(work, work.pool[place]):
                return
