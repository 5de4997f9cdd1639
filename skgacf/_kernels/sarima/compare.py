"""Make candidates of different forms comparable.

Likelihoods after different differencing describe different values. So each form's deviance loses the terms of the
steps that some other form cannot predict: what is left is -2 log f(the other values | those), in the data's own units.
"""

import math

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.records import OPTIONAL, Record
from skgacf._kernels.sarima.residuals import is_exact
from skgacf._kernels.sarima.workspace import Work, cell_of


@helper
def order_cost(work: Work, form: int, orders: np.ndarray) -> float:
    """The charge for a model's coefficients, with the user's prior."""
    seasonal = orders[2] + orders[3]
    cost = work.costs[form, cell_of(orders)] + (work.plan.season_cost if seasonal or work.forms[form].D else 0.0)
    return cost + (orders[0] + orders[1] + seasonal) * work.state.price


@helper
def rescore(work: Work, place: int) -> None:
    """Set the score of a candidate in the pool, and make it its form's leader if it is the best."""
    candidate = work.pool[place]
    form = work.forms[candidate.form]
    cost = order_cost(work, candidate.form, candidate.orders)
    candidate.score = candidate.deviance + form.offset + cost
    candidate.charges = cost + form.charges + (candidate.has_mean and form.mean == OPTIONAL) * work.state.price
    if form.leader < 0 or candidate.score < work.pool[form.leader].score:
        form.leader = place


@helper
def record_losses(work: Work, candidate: Record, lane: int) -> None:
    """Fill the form's losses, after ``read_innovations``. Their sum is the deviance plus their count, less charges."""
    scales, counted, losses = work.trace.scales, work.counted[work.state.form], work.losses[work.state.form]
    count, last_scale, log_variance, exact = 0, 0.0, 0.0, is_exact(work, candidate)
    for t in range(work.plan.length):
        losses[t] = np.nan
        if counted[t]:
            if scales[count][lane] != last_scale:
                last_scale = scales[count][lane]
                log_variance = math.log(candidate.variance / last_scale**2)
            losses[t], count = log_variance + (1.0 if exact else work.line[t] ** 2 / candidate.variance), count + 1


@helper
def level_forms(work: Work) -> None:
    """Set the offsets of the living forms from their losses, and every score."""
    forms, common, log_unit = work.forms, work.line, math.log(work.plan.unit)
    for t in range(work.plan.length):
        common[t] = 1.0
    for index in range(len(forms)):
        for t in range(work.plan.length if forms[index].alive else 0):
            common[t] *= work.counted[index, t]
    work.plan.n_compared = 0
    for t in range(work.plan.length):
        work.plan.n_compared += common[t] > 0
    for index in range(len(forms)):
        form = forms[index]
        form.offset = form.charges + form.count
        for t in range(work.plan.length if form.alive else 0):
            if common[t] and form.log:
                form.offset += 2 * (work.levels[1, 1, t] - log_unit)  # the Jacobian of the logarithm
            elif work.counted[index, t] and not common[t]:
                form.offset -= work.losses[index, t]
        form.offset, form.leader = form.offset if form.alive and form.offset == form.offset else np.inf, -1
    for place in range(work.state.n_fitted):
        rescore(work, place)


@helper
def best_place(work: Work) -> int:
    """The best candidate in the pool; -1 if there is none."""
    best, lowest = -1, np.inf
    for index in range(len(work.forms)):
        leader = work.forms[index].leader
        if leader >= 0 and work.pool[leader].score < lowest:
            best, lowest = leader, work.pool[leader].score
    return best
