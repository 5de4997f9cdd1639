"""The candidates of one search: which orders may join them, and how."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.compare import rescore
from skgacf._kernels.sarima.records import Record
from skgacf._kernels.sarima.workspace import Work, cell_of

RULED_OUT = 1000


@helper
def excess_terms(work: Work, index: int, orders: np.ndarray) -> int:
    """By how many terms a model is too large for the series, as ``order_limit`` has it."""
    if orders[2] > work.plan.most_P or orders[3] > work.plan.most_Q:
        return RULED_OUT
    if work.prior_penalties[index, cell_of(orders)] == np.inf:
        return RULED_OUT
    spare = work.forms[index].count - 4 - work.state.n_required
    return max(orders[0] + orders[1] + orders[2] + orders[3] - max(spare, 0) // 3, 0)


@helper
def admit(work: Work, candidate: Record, index: int) -> None:
    """Keep the candidate that was fitted in the pool's first free place, unless its order has a better fit."""
    orders = candidate.orders
    place = work.seen[index, cell_of(orders)]
    candidate.form = index
    candidate.expanded = False
    if place < 0:
        place = work.seen[index, cell_of(orders)] = work.state.n_fitted
        work.state.n_fitted += 1
    elif candidate.deviance < work.pool[place].deviance:
        candidate.expanded = work.pool[place].expanded and candidate.deviance > work.pool[place].deviance - 1
        work.pool[place] = candidate
    rescore(work, place)


@helper
def twin_of(work: Work, index: int, scale: int) -> int:
    """The form with the same differencing and trend, on some scale."""
    return scale * work.state.forms_a_scale + index % work.state.forms_a_scale
