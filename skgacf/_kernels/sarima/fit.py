"""Maximise a candidate's likelihood by damped Gauss-Newton steps in its reflection coefficients.

Innovations times the (2n)-th root of Π R have a sum of squares that falls as the likelihood rises. Lane 0 holds the
model and the other lanes nudge one coefficient each, so one pass gives seven columns of the Jacobian.
"""

import math

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.likelihood.exact import ERRORS, ONES, Sums
from skgacf._kernels.sarima.design import removed_mean
from skgacf._kernels.sarima.records import LONGEST, N_FACTORS, NEVER, Record
from skgacf._kernels.sarima.residuals import best_mean, read_lane, set_model, whiten_part
from skgacf._kernels.sarima.workspace import Work
from skgacf._kernels.vector.cholesky import factor, solve
from skgacf._kernels.vector.gram import cross_products
from skgacf._kernels.vector.lanes import WIDTH, count_from, fma, splat, where
from skgacf._kernels.vector.memory import store

NUDGE = 1e-5
_REACH = 0.85  # of the distance to ±1 in one step: the likelihood is flat at an MA unit root, which would trap the fit
_BOUND = 0.99995
_LEAST_DAMPING = 1e-3
_TRUSTED = 0.8  # of a step that is not checked
_SHORT = 300  # values
_OPTIMISM = 2.5  # a fit is given up when this many times the gain that it promises would not reach its goal


@helper
def n_terms(candidate: Record) -> int:
    """p + q + P + Q."""
    orders = candidate.orders
    return orders[0] + orders[1] + orders[2] + orders[3]


@helper
def slack(work: Work) -> float:
    """What multiplies a fit's tolerance. For an averaged forecast it is the deviance a step that matters."""
    return 1.0 if work.plan.seeks_orders else max(work.plan.n_obs / _SHORT, 1.0)


@helper
def column_of(term: int) -> int:
    """Where a term's derivative is in the table, whose blocks each begin with the innovations themselves."""
    return term + 1 + term // (WIDTH - 1)


@helper
def _nudged(work: Work, orders: np.ndarray, block: int) -> Sums:
    trial, term = work.state.trial, 0
    set_model(work, trial)
    for side in range(N_FACTORS):
        for k in range(orders[side]):
            work.reflections[side, k] += where(count_from(WIDTH * block) == column_of(term), NUDGE, 0.0)
            term += 1
    needs_ones = work.forms[work.state.form].mean != NEVER or removed_mean(work) != 0
    return whiten_part(work, orders, ONES if needs_ones else ERRORS)


@helper
def _store_differences(work: Work, sums: Sums, candidate: Record, block: int) -> None:
    count, (errors, ones, _), table = work.forms[work.state.form].count, work.trace, work.table[block]
    stretch = 1.0 + (sums.log_determinant - sums.log_determinant[0]) / (2 * count)
    shift = -stretch * (best_mean(sums) if candidate.has_mean else splat(-removed_mean(work)))
    others = where(count_from(0) == 0.0, 0.0, -1.0)
    for t in range(count):
        innovation = fma(shift, ones[t], stretch * errors[t])
        store(table, WIDTH * t, fma(others, innovation[0], innovation))


@helper
def _solve_step(work: Work, size: int, damping: float, variance: float) -> float:
    """Set the step from the Gram matrix, and return what it promises to take off the deviance."""
    state, gram = work.state, work.gram
    for i in range(size):
        state.step[i] = -gram[column_of(i), 0] / NUDGE
        for j in range(i + 1):
            state.matrix[i, j] = gram[column_of(i), column_of(j)] / NUDGE**2
        state.matrix[i, i] += damping * variance * work.forms[state.form].count
    factor(state.matrix, size, 1e-9)
    return solve(state.matrix, size, state.step) / variance


@helper
def _describe_information(work: Work, candidate: Record) -> None:
    """From the Gram matrix."""
    size, state, term = n_terms(candidate), work.state, 0
    _solve_step(work, size, _LEAST_DAMPING, candidate.variance)
    for side in range(N_FACTORS):
        term += candidate.orders[side]
        if candidate.orders[side]:
            for i in range(size):
                state.step[i] = i == term - 1
            variance = candidate.variance * solve(state.matrix, size, state.step)
            candidate.last_terms[side] = candidate.reflections[side, candidate.orders[side] - 1] ** 2 / variance
    scale, determinant, diagonal = candidate.variance * work.forms[work.state.form].count, 1.0, 1.0
    for i in range(n_terms(candidate)):
        determinant /= max(work.state.matrix[i, i] * scale, 1e-9)
        diagonal *= work.gram[column_of(i), column_of(i)] / (NUDGE**2 * scale) + _LEAST_DAMPING
    candidate.information, candidate.overlap = math.log(determinant), math.log(diagonal / determinant)


@helper
def _set_trial(work: Work, candidate: Record, length: float) -> None:
    state, term = work.state, 0
    for side in range(N_FACTORS):
        for k in range(LONGEST):
            value = candidate.reflections[side, k]
            if length and k < candidate.orders[side]:
                step = min(max(length * state.step[term], -_REACH * (1 + value)), _REACH * (1 - value))
                value, term = min(max(value + step, -_BOUND), _BOUND), term + 1
            state.trial[side, k] = value


@helper
def _accept_trial(work: Work, candidate: Record) -> None:
    for side in range(N_FACTORS):
        for k in range(LONGEST):
            candidate.reflections[side, k] = work.state.trial[side, k]


@helper
def _accept_attempt(work: Work, candidate: Record) -> None:
    attempt = work.attempt
    candidate.deviance = attempt.deviance
    candidate.variance = attempt.variance
    candidate.mean = attempt.mean
    candidate.has_mean = attempt.has_mean
    candidate.mean_gain = attempt.mean_gain
    _accept_trial(work, candidate)


@helper
def _fill_gram(work: Work, candidate: Record, sums: Sums) -> None:
    """The cross products of the innovations and their derivatives. The trace holds the first block already."""
    size = n_terms(candidate)
    for block in range((size + WIDTH - 2) // (WIDTH - 1)):
        if block:
            sums = _nudged(work, candidate.orders, block)
        _store_differences(work, sums, candidate, block)
    cross_products(work.table, work.forms[work.state.form].count, column_of(size - 1) + 1, work.gram)


@helper
def take_last_step(work: Work, candidate: Record, tolerance: float) -> None:
    """After ``fit``, take its next step on trust if that promises less than ``tolerance``; this saves a pass."""
    promise = _solve_step(work, n_terms(candidate), _LEAST_DAMPING, candidate.variance)
    if promise <= tolerance and candidate.deviance < np.inf:
        _set_trial(work, candidate, _TRUSTED)
        _accept_trial(work, candidate)
        candidate.deviance -= _TRUSTED * promise


@helper
def _is_hopeless(work: Work, candidate: Record, promise: float, goal: float) -> bool:
    """A promise is a fall in the sum of squares, and the deviance follows its logarithm."""
    count = work.forms[work.state.form].count
    return promise < count and candidate.deviance + _OPTIMISM * count * math.log(1 - promise / count) > goal


@helper
def fit(work: Work, candidate: Record, goal: float, tolerance: float, max_steps: int) -> float:
    """Improve a candidate of the form at hand until a step promises less than ``tolerance``.

    A fit stops early if its deviance will evidently stay above ``goal``. The Gram matrix is left as at the result.
    Returns what the steps gained.
    """
    size, attempt = n_terms(candidate), work.attempt
    damping = _LEAST_DAMPING
    length = 0.0  # of the step, so the first pass measures the starting values
    start = np.inf
    candidate.deviance = np.inf
    for _ in range(max_steps):
        _set_trial(work, candidate, length)
        sums = _nudged(work, candidate.orders, 0)
        read_lane(work, sums, 0, attempt)
        gained = candidate.deviance - attempt.deviance
        if length == 0:
            start = attempt.deviance
        if gained > 0:
            _accept_attempt(work, candidate)
            _fill_gram(work, candidate, sums)
            promise = _solve_step(work, size, _LEAST_DAMPING, candidate.variance)
            if not promise > tolerance or gained < tolerance or _is_hopeless(work, candidate, promise, goal):
                break
            damping = max(damping / 5, _LEAST_DAMPING)
            length = min(2 * length, 1.0) if length else 1.0
        elif length < 0.05:
            break
        else:
            damping *= 10
            length /= 2
        if damping > _LEAST_DAMPING:
            _solve_step(work, size, damping, candidate.variance)
    _describe_information(work, candidate)
    return start - candidate.deviance
