"""Find spikes, level shifts and transitory changes, one at a time, as Chen and Liu (1993) and TRAMO do.

A scan of the innovations names the likeliest; the regression then says whether it is worth its penalty.
"""

import math

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.design import write_outlier
from skgacf._kernels.sarima.fit import fit
from skgacf._kernels.sarima.records import (
    DECAYS,
    MA,
    MAX_OUTLIERS,
    N_FACTORS,
    NEVER,
    SEASONAL_AR,
    SEASONAL_MA,
    SHIFT,
    Record,
)
from skgacf._kernels.sarima.regression import choose_and_regress
from skgacf._kernels.sarima.residuals import is_exact, write_innovations
from skgacf._kernels.sarima.workspace import OBSERVED, Work
from skgacf._kernels.vector.lanes import count_from, fma, splat, where

_KINDS = len(DECAYS)
_WORTH_A_TRY = 0.7  # of the penalty: the scan is only approximate
_TAIL_WEIGHT = 30.0
_VALUES_AN_OUTLIER = 12
# In a longer series a few outliers hardly move the model, so it is not refitted after each.
_LONG, _LONG_TO_AVERAGE = 2000, 500


@helper
def _innovations(work: Work, candidate: Record) -> float:
    """Put the innovations in ``line``, 0 where there is none, and return how heavy their tails are.

    That is their root mean square over their mean size, less its value for normal ones and its standard error.
    """
    write_innovations(work, candidate)
    if is_exact(work, candidate):
        return 0.0
    count, sizes = work.forms[work.state.form].count, 1e-300
    for t in range(work.plan.length):
        sizes += abs(work.line[t])
    return math.sqrt(2 / math.pi * candidate.variance) * count / sizes - 1 - 0.3 / math.sqrt(count)


@helper
def _filter_effects(work: Work, orders: np.ndarray) -> None:
    """Filter the reversed innovations, and an impulse, by the model's AR(∞) form and each kind's decay.

    The first three lanes of the trace's errors then hold each time's inner product with the innovations, from the
    last time back. The next three hold what an outlier of size 1 does to the innovations after it.
    """
    n, season = work.plan.length, work.plan.season
    form = work.forms[work.state.form]
    y = work.trace.errors
    decay, previous = splat(0.0), splat(0.0)
    for lane in range(2 * _KINDS):
        decay = where(count_from(0) == lane, DECAYS[lane % _KINDS], decay)
    for t in range(n):
        impulse = 1.0 if t == 0 else 0.0
        previous = fma(decay, previous, where(count_from(0) < _KINDS, work.line[n - 1 - t], impulse))
        y[t] = previous
    for k in range(form.d + form.D):
        lag = 1 if k < form.d else season
        for t in range(n - 1, lag - 1, -1):
            y[t] -= y[t - lag]
    for factor in range(N_FACTORS):
        lag = season if factor >= SEASONAL_AR else 1
        divides = factor in (MA, SEASONAL_MA)
        for step in range(n if orders[factor] else 0):
            t = step if divides else n - 1 - step
            value = splat(0.0)
            for k in range(1, orders[factor] + 1):
                if k * lag <= t:
                    value = fma(work.factors[factor, k], y[t - k * lag], value)
            y[t] = where(abs(y[t]) + abs(value) < 1e-30, 0.0, y[t] - value if divides else y[t] + value)


@helper
def _scan(work: Work, candidate: Record, found: Record) -> tuple[float, float]:
    """Set the likeliest new outlier, after ``_innovations``. Returns about what it gains in deviance, and its size."""
    n, state, form = work.plan.length, work.state, work.forms[work.state.form]
    _filter_effects(work, candidate.orders)
    y, weights = work.trace.errors, work.trace.ones
    running = splat(0.0)
    best = size = 0.0
    for t in range(n):
        running = weights[t] = fma(y[t], y[t], running)
    for t in range(n):
        if math.isnan(work.levels[OBSERVED, form.scale, t]):
            continue
        weight = weights[n - 1 - t]
        if t < state.lost:
            weight -= weights[state.lost - 1 - t]
        n_kinds = _KINDS if 1 < t < n - 1 else 1  # at the ends of a series the kinds coincide, and count as a spike
        for kind in range(n_kinds):
            share = 1.0
            if kind == SHIFT and state.lost == 0 and form.mean != NEVER:
                share = t / n  # the mean takes the rest
            explained = y[n - 1 - t][kind] ** 2 / (share * weight[_KINDS + kind] + 1e-3)
            if explained > best:
                best = explained
                size = explained / y[n - 1 - t][kind]
                found.time = t
                found.kind = kind
                found.suspected = False
                found.in_episode = False
                found.n_held = 0
    return -form.count * math.log(max(1 - best / (candidate.variance * form.count), 1e-300)), size


@helper
def _take_out(work: Work, outlier: Record, size: float) -> None:
    """Remove from the innovations in ``line`` what the outlier that ``_scan`` just found did to them."""
    for t in range(outlier.time, work.plan.length):
        if work.counted[work.state.form, t]:
            work.line[t] -= size * work.trace.errors[t - outlier.time][_KINDS + outlier.kind]


@helper
def _refit(work: Work, candidate: Record) -> float:
    """After ``choose_and_regress``. Returns what ``_innovations`` does."""
    fit(work, candidate, np.inf, 0.1, 10)
    return _innovations(work, candidate)


@helper
def _most_outliers(work: Work) -> int:
    """The spikes of episodes take nothing from a series' allowance."""
    most = work.plan.n_obs // _VALUES_AN_OUTLIER
    for k in range(work.state.n_outliers):
        if work.outliers[k].in_episode:
            most += 1
    return min(most, MAX_OUTLIERS)


@helper
def find_outliers(work: Work, candidate: Record) -> bool:
    """Add the outliers that a candidate of the form at hand shows, refitting it. Returns whether any is new.

    Where what remains has heavy tails, large values are the noise's nature, and the penalty rises.
    """
    state, included = work.state, work.included[work.state.form]
    known = state.n_outliers
    earlier_penalty = state.outlier_penalty
    state.outlier_penalty = work.plan.outlier_penalty
    is_long = work.plan.length > (_LONG if work.plan.seeks_orders else _LONG_TO_AVERAGE)
    tails = _innovations(work, candidate)
    most = _most_outliers(work)
    while state.n_outliers < most:
        k = state.n_outliers
        if is_exact(work, candidate):
            break
        gain, size = _scan(work, candidate, work.outliers[k])
        if not gain >= _WORTH_A_TRY * state.outlier_penalty:
            break
        write_outlier(work, k)
        state.n_outliers += 1
        if is_long:
            _take_out(work, work.outliers[k], size)
            continue
        choose_and_regress(work, candidate)
        if not included[state.first_outlier + k]:
            state.n_outliers = k
            break
        tails = _refit(work, candidate)
    if is_long and state.n_outliers > known:
        choose_and_regress(work, candidate)
        tails = _refit(work, candidate)
    if state.n_outliers == known:
        state.outlier_penalty = earlier_penalty
    else:
        state.outlier_penalty *= 1 + _TAIL_WEIGHT * max(tails, 0.0)
        choose_and_regress(work, candidate)
        fit(work, candidate, np.inf, 0.1, 10)
        while state.n_outliers > known and not included[state.first_outlier + state.n_outliers - 1]:
            state.n_outliers -= 1
    for k in range(state.n_outliers, MAX_OUTLIERS):
        work.outliers[k].time = -1
    return state.n_outliers > known
