"""The start of a search: one middling model, with its regression, for every form."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.compare import best_place, level_forms, record_losses
from skgacf._kernels.sarima.design import enter_form
from skgacf._kernels.sarima.finalists import first_of_form
from skgacf._kernels.sarima.fit import fit, n_terms, slack
from skgacf._kernels.sarima.moves import STAY, make_move
from skgacf._kernels.sarima.pool import RULED_OUT, admit, excess_terms, twin_of
from skgacf._kernels.sarima.records import AR, LONGEST, MA, MAX_ORDERS, N_FACTORS, Record
from skgacf._kernels.sarima.refill import N_REFILLS, refill
from skgacf._kernels.sarima.regression import choose_and_regress, has_regression
from skgacf._kernels.sarima.residuals import is_exact, write_innovations
from skgacf._kernels.sarima.stepwise import start_screen
from skgacf._kernels.sarima.workspace import N_CELLS, Work, cell_of

_PILOT, _WEIGHTS = np.array([2, 1, 1, 1]), np.array([1.0, 1.5, 2.0, 3.0])  # by factor: the order, and what a step costs
_TOLERANCE, _MAX_STEPS, _MAX_ROUNDS = 0.5, 14, 4
_SETTLED, _SETTLED_TO_AVERAGE = 3.0, 8.0  # the regression is redone while the fit that follows it gains more
_HOPELESS = 20.0  # in -2 log L
_BEYOND_THE_MARGIN = 10.0  # what a search may yet gain on a pilot
_FIRST_STEP = 4.0  # what a step may cost that only one of two forms predicts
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
def _furthest_of_use(work: Work) -> float:
    """How far behind a pilot may be. The network that names the orders also reads the forms that have no chance."""
    return np.inf if work.plan.seeks_orders else work.plan.form_margin + _BEYOND_THE_MARGIN


@helper
def _goal(work: Work, index: int) -> float:
    """About the deviance above which a form's pilot is hopeless beside those that its scale has."""
    form = work.forms[index]
    goal = np.inf
    for place in range(work.state.n_fitted):
        rival = work.forms[work.pool[place].form]
        if rival.scale == form.scale:
            like_rival = (work.pool[place].deviance + rival.penalties) * form.count / rival.count
            goal = min(goal, like_rival + _FIRST_STEP * abs(form.count - rival.count))
    return goal + _furthest_of_use(work)


@helper
def _fit_with_regression(work: Work, pilot: Record, goal: float) -> None:
    settled = _SETTLED if work.plan.seeks_orders else _SETTLED_TO_AVERAGE * slack(work)
    for done in range(_MAX_ROUNDS if has_regression(work, True) else 1):
        if work.state.screens and work.state.n_fitted == 0:
            start_screen(work, True)
        choose_and_regress(work, pilot)
        gained = fit(work, pilot, goal, _TOLERANCE * slack(work), _MAX_STEPS)
        is_hopeless = done > 0 and pilot.deviance - gained > goal
        if is_hopeless or not gained > settled:
            break


@helper
def _set_start(work: Work, index: int, seeds: np.ndarray, pilot: Record) -> None:
    """A pilot starts as its seed; or else from its fit before the last outliers, or on the nearest earlier scale."""
    seed = first_of_form(seeds, index)
    if seed >= 0:
        make_move(work, seeds[seed], STAY, pilot)
    elif work.pilots[index].form == index:
        make_move(work, work.pilots[index], STAY, pilot)
    else:
        for scale in range(work.forms[index].scale):
            twin = work.forms[twin_of(work, index, scale)]
            if twin.alive:
                make_move(work, work.pool[twin.leader], STAY, pilot)


@helper
def _fit_pilot(work: Work, index: int, seeds: np.ndarray, is_probe: bool) -> bool:
    """Add a form's pilot to the pool; false if the series cannot support one."""
    pilot = work.pool[work.state.n_fitted]
    for cell in range(N_CELLS):
        work.seen[index, cell] = -1
    enter_form(work, index, False, True)
    if not _choose_pilot(work, index, pilot):
        return False
    _set_start(work, index, seeds, pilot)
    work.state.screens = is_probe
    for _ in range(N_REFILLS if is_probe and work.plan.bridged else 0):
        _fit_with_regression(work, pilot, np.inf)
        refill(work, pilot)
    _fit_with_regression(work, pilot, _goal(work, index))
    if is_exact(work, pilot):  # a start near a unit root leaves the regression too few digits for the simplest model
        _choose_pilot(work, index, pilot)
        _fit_with_regression(work, pilot, np.inf)
    work.state.screens = False
    _climb(work, pilot)
    if not pilot.deviance < np.inf:
        return False
    write_innovations(work, pilot)
    record_losses(work, pilot, 0)
    admit(work, pilot, index)
    work.pilots[index] = pilot
    return True


@helper
def _most_general(work: Work, scale: int) -> int:
    """The allowed form of a scale that is nearest to d = D = 1, or -1."""
    chosen, least = -1, np.inf
    for index in range(scale * work.state.forms_a_scale, (scale + 1) * work.state.forms_a_scale):
        form = work.forms[index]
        distance = abs(form.d - 1) + 2 * (1 - form.D)
        if form.allowed and distance < least:
            chosen, least = index, distance
    return chosen


@helper
def _note_shortfalls(work: Work, forms: np.ndarray) -> None:
    """Of the forms of one scale."""
    lowest = np.inf
    for k in range(len(forms)):
        if forms[k].alive:
            lowest = min(lowest, work.pool[forms[k].leader].score)
    for k in range(len(forms)):
        if forms[k].alive:
            work.shortfalls[k] = work.pool[forms[k].leader].score - lowest


@helper
def _fit_scale(work: Work, scale: int, seeds: np.ndarray) -> None:
    """One form goes first, as the *probe*: the twin of the best so far, or else the most general.

    It screens the optional columns for the others, and fills the gaps. If it is hopeless, so is the scale.
    A form that was of no use on an earlier scale is left out, unless that whole scale now proves so.
    """
    forms, best = work.forms, best_place(work)
    probe = -1 if best < 0 else twin_of(work, work.pool[best].form, scale)
    if probe < 0:
        probe = _most_general(work, scale)
    is_new_start = False
    if probe >= 0 and forms[probe].allowed:
        forms[probe].alive = _fit_pilot(work, probe, seeds, True)
        level_forms(work)
        if forms[probe].alive and best >= 0:
            behind = work.pool[forms[probe].leader].score - work.pool[best].score
            if behind > _HOPELESS + work.plan.form_margin / 2:
                return
            is_new_start = behind < -_furthest_of_use(work)
    first = scale * work.state.forms_a_scale
    for k in range(work.state.forms_a_scale):
        is_of_no_use = work.shortfalls[k] > _furthest_of_use(work) and not is_new_start
        if first + k != probe and forms[first + k].allowed and not is_of_no_use:
            forms[first + k].alive = _fit_pilot(work, first + k, seeds, False)
    level_forms(work)
    _note_shortfalls(work, forms[first : first + work.state.forms_a_scale])


@helper
def fit_pilots(work: Work, seeds: np.ndarray) -> None:
    """Start the pool anew. A form that has a candidate among the ``seeds`` takes that as its pilot.

    Once the series is an exact pattern on one scale, the later scales are not tried.
    """
    work.state.n_fitted = 0
    start_screen(work, False)
    for index in range(len(work.forms)):
        form = work.forms[index]
        form.alive = False
        form.leader = -1
        form.offset = 0.0
        work.shortfalls[index] = 0.0
    for scale in range(len(work.jacobians)):
        _fit_scale(work, scale, seeds)
        for place in range(work.state.n_fitted):
            if is_exact(work, work.pool[place]):
                return
