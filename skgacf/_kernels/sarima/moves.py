"""Where the search can go from a candidate, and where the new fit starts."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.records import LONGEST, MA, MAX_ORDERS, N_FACTORS, SEASONAL_MA, Record
from skgacf._kernels.sarima.workspace import Work

# How the plain factors of a fit start: as the parent's; from zero; or with a unit root put in or taken out.
INHERIT, AFRESH, TRADE = range(3)
SHED, SWAP, GROW, LEAP = range(4)  # the reach: the later in this list, the better a candidate must be to make the move

# A row is the steps in p, q, P, Q, d and D, the start, and the reach. Afresh, p and q are orders and not steps.
MOVES = np.array(
    [
        (-1, -1, 0, 0, 0, 0, INHERIT, SHED),
        (0, 0, -1, -1, 0, 0, INHERIT, SHED),
        (0, 0, 0, -1, 0, 0, INHERIT, SHED),
        (0, 0, -1, 0, 0, 0, INHERIT, SHED),
        (0, -1, 0, 0, 0, 0, INHERIT, SHED),
        (-1, 0, 0, 0, 0, 0, INHERIT, SHED),
        (1, 0, 0, 0, 0, 0, INHERIT, GROW),
        (0, 1, 0, 0, 0, 0, INHERIT, GROW),
        (0, 0, 1, 0, 0, 0, INHERIT, GROW),
        (0, 0, 0, 1, 0, 0, INHERIT, GROW),
        (-1, 1, 0, 0, 0, 0, INHERIT, SWAP),
        (1, -1, 0, 0, 0, 0, INHERIT, SWAP),
        (0, 0, 1, -1, 0, 0, INHERIT, SWAP),
        (0, 0, -1, 1, 0, 0, INHERIT, SWAP),
        (2, 0, 0, 0, 0, 0, INHERIT, LEAP),
        (0, 2, 0, 0, 0, 0, INHERIT, LEAP),
        (-2, 0, 0, 0, 0, 0, INHERIT, LEAP),
        (1, 0, 0, 0, 0, 0, AFRESH, LEAP),
        (0, 1, 0, 0, 0, 0, AFRESH, LEAP),
        (0, 2, 0, 0, 0, 0, AFRESH, LEAP),
        (0, 3, 0, 0, 0, 0, AFRESH, LEAP),
        (0, 4, 0, 0, 0, 0, AFRESH, LEAP),
        (2, 2, 0, 0, 0, 0, AFRESH, LEAP),
        (5, 0, 0, 0, 0, 0, AFRESH, LEAP),
        (0, 0, 0, 0, 0, 0, INHERIT, SWAP),  # to or from a linear trend
        (-1, 0, 0, 0, 1, 0, TRADE, SHED),
        (0, -1, 0, 0, -1, 0, TRADE, SHED),
        (0, 0, -1, 0, 0, 1, TRADE, SHED),
        (0, 0, 0, -1, 0, -1, TRADE, SHED),
        (1, 0, 0, 0, -1, 0, TRADE, LEAP),
        (0, 1, 0, 0, 1, 0, TRADE, LEAP),
        (0, 0, 1, 0, 0, -1, TRADE, LEAP),
        (0, 0, 0, 1, 0, 1, TRADE, LEAP),
    ],
    np.int64,
)
STEP_PLAIN_D, STEP_SEASONAL_D, START, REACH = range(N_FACTORS, N_FACTORS + 4)
STAY = np.zeros(MOVES.shape[1], np.int64)

_ROOT = 0.9  # stands in for a unit root
_NEARLY_UNIT = 0.5  # a factor has a root near 1 only if its value there is below this share of its quotient's
_START_BOUND = 0.95  # a fit that starts on an MA unit root stays there


@helper
def _trade_root(work: Work, reflections: np.ndarray, order: int, step: int) -> bool:
    """Multiply (``step`` 1) or divide (-1) a factor by 1 - B; false if it has no root near 1 to give up."""
    c = work.state.step
    c[0], c[order + 1] = 1.0, 0.0
    for k in range(1, order + 1):
        for i in range(1, k // 2 + 1):
            c[i], c[k - i] = c[i] + reflections[k - 1] * c[k - i], c[k - i] + reflections[k - 1] * c[i]
        c[k] = reflections[k - 1]
    if step > 0:
        for i in range(order + 1, 0, -1):
            c[i] -= _ROOT * c[i - 1]
    else:
        rest = 1.0
        for i in range(1, order + 1):
            c[i] += c[i - 1]
            if i < order:
                rest += c[i]
        if not c[order] < _NEARLY_UNIT * rest:
            return False
    for k in range(order + step, 0, -1):
        reflection = reflections[k - 1] = min(max(c[k], -_START_BOUND), _START_BOUND)
        for i in range(1, k // 2 + 1):
            low, high = c[i] / (1 - reflection**2), c[k - i] / (1 - reflection**2)
            c[i], c[k - i] = low - reflection * high, high - reflection * low
    return True


@helper
def make_move(work: Work, parent: Record, move: np.ndarray, candidate: Record) -> bool:
    """Set a candidate's orders and starting values; false if the move leads nowhere."""
    for side in range(N_FACTORS):
        afresh = move[START] == AFRESH and side <= MA
        order = move[side] if afresh else parent.orders[side] + move[side]
        reflections = candidate.reflections[side]
        if not 0 <= order <= MAX_ORDERS[side]:
            return False
        for k in range(LONGEST):
            reflections[k] = 0.0 if afresh else parent.reflections[side, k]
        if move[START] == TRADE and move[side] and not _trade_root(work, reflections, parent.orders[side], move[side]):
            return False
        candidate.orders[side] = order
        bound = _START_BOUND if side in (MA, SEASONAL_MA) else 1.0
        for k in range(LONGEST):
            reflections[k] = min(max(reflections[k], -bound), bound) if k < order else 0.0
    return True
