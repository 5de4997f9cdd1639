"""Pool the candidates that differ only in trend or scale, since the network weighs orders."""

import math
from typing import NamedTuple

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.records import MAX_ORDERS, Record

SHAPE = (MAX_ORDERS[0] + 1, 3, MAX_ORDERS[1] + 1, MAX_ORDERS[2] + 1, 2, MAX_ORDERS[3] + 1)  # of (p, d, q, P, D, Q)


class Groups(NamedTuple):
    """All are ``[series, candidate]``. The first candidate of a group is *listed*, and stands for it."""

    orders: np.ndarray  # with one more axis: (p, d, q, P, D, Q)
    cells: np.ndarray  # their flat place in ``SHAPE``
    firsts: np.ndarray  # the listed candidate of its group
    excess: np.ndarray  # the group's pooled score, free of the user's prior, over the best; inf unless listed
    shares: np.ndarray  # of its group's probability


@helper
def _set_orders(candidate: Record, form: Record, orders: np.ndarray) -> int:
    """Returns their cell."""
    orders[0] = candidate.orders[0]
    orders[1] = form.d
    orders[2] = candidate.orders[1]
    orders[3] = candidate.orders[2]
    orders[4] = form.D
    orders[5] = candidate.orders[3]
    cell = 0
    for k in range(len(SHAPE)):
        cell = cell * SHAPE[k] + orders[k]
    return cell


@helper
def group(
    plan: Record, candidates: np.ndarray, forms: np.ndarray, penalties: np.ndarray, out: Groups, row: int
) -> None:
    """Fill one series' row. ``penalties[cell]`` is what the user's prior added to the scores."""
    cells, firsts, excess, shares = out.cells[row], out.firsts[row], out.excess[row], out.shares[row]
    best = np.inf
    for k in range(len(candidates)):
        firsts[k] = k
        cells[k] = 0
        shares[k] = np.inf  # for now, the score
        excess[k] = 0.0  # for now, the group's weight
        if candidates[k].form >= 0:
            orders = out.orders[row, k]
            cells[k] = _set_orders(candidates[k], forms[candidates[k].form], orders)
            shares[k] = candidates[k].score - penalties[cells[k]]
            if orders[3] or orders[4] or orders[5]:
                shares[k] -= plan.season_penalty
            best = min(best, shares[k])
    heaviest = 0.0
    for k in range(len(candidates)):
        if candidates[k].form < 0:
            shares[k] = 0.0
            continue
        for earlier in range(k - 1, -1, -1):
            if candidates[earlier].form >= 0 and cells[earlier] == cells[k]:
                firsts[k] = earlier
        shares[k] = math.exp(max((best - shares[k]) / 2, -600.0))
        excess[firsts[k]] += shares[k]
        heaviest = max(heaviest, excess[firsts[k]])
    for k in range(len(candidates)):
        if shares[k]:
            shares[k] /= excess[firsts[k]]
    for k in range(len(candidates)):
        excess[k] = -2 * math.log(excess[k] / heaviest) if excess[k] else np.inf
