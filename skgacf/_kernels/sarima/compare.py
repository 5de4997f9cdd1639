"""Make candidates of different forms comparable.

Likelihoods after different differencing describe different values. So each form's deviance loses the terms of the
steps that some other form cannot predict: what is left is -2 log f(the other values | those), in the data's own units.
"""

import math

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.records import AR, MA, OPTIONAL, SEASONAL_AR, SEASONAL_MA, Record
from skgacf._kernels.sarima.residuals import is_exact
from skgacf._kernels.sarima.workspace import Work, cell_of

# The main ways in which the network corrects BIC, in -2 log L. They come from a linear fit to simulated series.
_SLOPE_HANDICAP, _ONE_DIFFERENCE_HANDICAP, _SEASONAL_DIFFERENCE_HANDICAP = 4.0, -2.0, -1.5
_RARE_TERM_HANDICAP, _RARE_SEASONAL_TERM_HANDICAP = 2.0, 3.5
_USUAL_ORDER, _USUAL_SEASONAL_ORDER = 3, 1  # terms beyond these are rare


@helper
def order_penalty(work: Work, form: int, orders: np.ndarray) -> float:
    """The penalty for a model's coefficients, with the user's prior."""
    n_seasonal = orders[2] + orders[3]
    penalty = work.prior_penalties[form, cell_of(orders)]
    if n_seasonal or work.forms[form].D:
        penalty += work.plan.season_penalty
    return penalty + (orders[0] + orders[1] + n_seasonal) * work.state.penalty


@helper
def _handicap(form: Record, orders: np.ndarray) -> float:
    """About what the network will add to a score, so that the search looks where the network will choose."""
    handicap = 0.0
    if form.slope:
        handicap += _SLOPE_HANDICAP
    if form.d == 1:
        handicap += _ONE_DIFFERENCE_HANDICAP
    if form.D:
        handicap += _SEASONAL_DIFFERENCE_HANDICAP
    for factor in range(AR, MA + 1):
        handicap += _RARE_TERM_HANDICAP * max(orders[factor] - _USUAL_ORDER, 0)
    for factor in range(SEASONAL_AR, SEASONAL_MA + 1):
        handicap += _RARE_SEASONAL_TERM_HANDICAP * max(orders[factor] - _USUAL_SEASONAL_ORDER, 0)
    return handicap


@helper
def rescore(work: Work, place: int) -> None:
    """Set the score of a candidate in the pool, and make it its form's leader if it is the best."""
    candidate = work.pool[place]
    form = work.forms[candidate.form]
    penalty = order_penalty(work, candidate.form, candidate.orders)
    candidate.score = candidate.deviance + form.offset + penalty
    candidate.priority = candidate.score
    if work.plan.seeks_orders:
        candidate.priority += _handicap(form, candidate.orders)
    work.state.best_priority = min(work.state.best_priority, candidate.priority)
    candidate.penalties = penalty + form.penalties
    if candidate.has_mean and form.mean == OPTIONAL:
        candidate.penalties += work.state.penalty
    if form.leader < 0 or candidate.score < work.pool[form.leader].score:
        form.leader = place


@helper
def record_losses(work: Work, candidate: Record, lane: int) -> None:
    """Fill the form's losses, after ``read_innovations``. They sum to the deviance plus their count, less penalties."""
    scales, counted, losses = work.trace.scales, work.counted[work.state.form], work.losses[work.state.form]
    exact = is_exact(work, candidate)
    count = 0
    last_scale = 0.0
    log_variance = 0.0
    for t in range(work.plan.length):
        if not counted[t]:
            losses[t] = np.nan
            continue
        if scales[count][lane] != last_scale:  # it soon settles, and logarithms are slow
            last_scale = scales[count][lane]
            log_variance = math.log(candidate.variance / last_scale**2)
        losses[t] = log_variance + (1.0 if exact else work.line[t] ** 2 / candidate.variance)
        count += 1


@helper
def _mark_common_steps(work: Work) -> None:
    """Put 1 in ``line`` at the steps that every living form predicts, and 0 elsewhere."""
    common, n = work.line, work.plan.length
    for t in range(n):
        common[t] = 1.0
    for index in range(len(work.forms)):
        if work.forms[index].alive:
            for t in range(n):
                if not work.counted[index, t]:
                    common[t] = 0.0
    work.plan.n_compared = 0
    for t in range(n):
        if common[t]:
            work.plan.n_compared += 1


@helper
def _offset(work: Work, index: int) -> float:
    """What turns a living form's deviance into a score of the common steps, in the data's units."""
    form, common = work.forms[index], work.line
    jacobian = work.jacobians[form.scale]
    offset = form.penalties + form.count
    for t in range(work.plan.length):
        if common[t]:
            offset += jacobian[t]
        elif work.counted[index, t]:
            offset -= work.losses[index, t]
    return np.inf if math.isnan(offset) else offset


@helper
def level_forms(work: Work) -> None:
    """Set the offsets of the living forms from their losses, and every score."""
    _mark_common_steps(work)
    work.state.best_priority = np.inf
    for index in range(len(work.forms)):
        form = work.forms[index]
        form.offset = _offset(work, index) if form.alive else np.inf
        form.leader = -1
    for place in range(work.state.n_fitted):
        rescore(work, place)


@helper
def best_place(work: Work) -> int:
    """The best candidate in the pool; -1 if there is none."""
    best = -1
    lowest = np.inf
    for index in range(len(work.forms)):
        leader = work.forms[index].leader
        if leader >= 0 and work.pool[leader].score < lowest:
            best = leader
            lowest = work.pool[leader].score
    return best
