"""From the models in the lanes to their innovations and deviances."""

import math

import numpy as np

from skgacf._kernels.jit import helper, inline
from skgacf._kernels.likelihood.bridge import PLAIN, SEASONAL, bridge_gaps, set_echoes
from skgacf._kernels.likelihood.exact import SCALES, Sums, sum_products, trace_filter
from skgacf._kernels.likelihood.gappy import run_gappy_filter, sums_of
from skgacf._kernels.likelihood.separable import ORDER, filter_seasons
from skgacf._kernels.sarima.design import removed_mean
from skgacf._kernels.sarima.levinson import raise_order
from skgacf._kernels.sarima.records import ALWAYS, LONGEST, N_FACTORS, OPTIONAL, Record
from skgacf._kernels.sarima.workspace import Work
from skgacf._kernels.vector.lanes import WIDTH, Lanes, count_from, maximum, splat, where
from skgacf._kernels.vector.memory import columns

_SETTLED_EXACTLY, _SETTLED_ROUGHLY = 1e-9, 1e-2
_CANCELLATION = 1e-13  # the share of a sum of squares that rounding can hide


@helper
def set_model(work: Work, reflections: np.ndarray) -> None:
    """Put one model in every lane."""
    for factor in range(N_FACTORS):
        for k in range(LONGEST):
            work.reflections[factor, k] = reflections[factor, k]


@helper
def make_factors(work: Work, orders: np.ndarray) -> None:
    """Turn the reflections into polynomials; those of the seasonal factors are padded."""
    c = work.factors
    for factor in range(N_FACTORS):
        c[factor, 0], c[factor, 1], c[factor, 2] = 1.0, 0.0, 0.0
        for k in range(1, orders[factor] + 1):
            raise_order(c, factor, k, work.reflections[factor, k - 1])


@helper
def multiply_out(work: Work, orders: np.ndarray, season: int) -> tuple[int, int]:
    """Give the filter the products of plain and seasonal factors, and return their orders.

    With season 0 it gets the plain factors alone.
    """
    models, c = work.kalman.models, work.factors
    for side in range(2):
        plain, seasonal = orders[side], orders[side + 2] if season else 0
        for i in range(plain + seasonal * season + 1):
            models[side, i] = 0.0
        for k in range(seasonal + 1):
            for i in range(plain + 1):
                models[side, k * season + i] += c[side, i] * c[side + 2, k]
    return orders[0] + orders[2] * season, orders[1] + orders[3] * season


@helper
def _set_bridge_part(work: Work, part: int, p: int, q: int, n_differences: int) -> int:
    """Give the bridge the plain or the seasonal factors, and return the size of their state."""
    phi, theta, factors = work.bridge.phi, work.bridge.theta, work.factors
    for i in range(WIDTH):
        phi[part, i] = -factors[2 * part, i + 1] if i < p else splat(0.0)
        theta[part, i] = factors[2 * part + 1, i + 1] if i < q else splat(0.0)
    for k in range(n_differences):
        for i in range(p + k, 0, -1):
            phi[part, i] -= phi[part, i - 1]
        phi[part, 0] += 1.0
    return max(p + n_differences, q)


@helper
def bridge_trace(work: Work, orders: np.ndarray, wanted: int, gains: np.ndarray) -> int:
    """Allow for the gaps, after ``filter_complete``. Returns the size of the bridge's state."""
    form = work.forms[work.state.form]
    counted = work.counted[work.state.form, work.state.lost : work.plan.length]
    size = _set_bridge_part(work, PLAIN, orders[0], orders[1], form.d)
    _set_bridge_part(work, SEASONAL, orders[2], orders[3], form.D)
    set_echoes(counted, work.plan.season, size, work.bridge)
    bridge_gaps(counted, (size, orders[1]), work.bridge, work.trace, wanted, gains)
    return size


@helper
def filter_complete(work: Work, orders: np.ndarray, wanted: int) -> Lanes:
    """Fill the ``wanted`` part of the trace, for differences that have no gaps. Returns Σ log R."""
    plan, state, kalman = work.plan, work.state, work.kalman
    make_factors(work, orders)
    apart = orders[2] + orders[3] > 0 and not state.exact
    multiplied = multiply_out(work, orders, 0 if apart else plan.season)
    n = plan.length - state.lost
    settling = _SETTLED_EXACTLY if state.exact else _SETTLED_ROUGHLY
    log_determinant = trace_filter(columns(work.x, 0), n, multiplied, kalman, work.trace, wanted, settling)
    if not apart:
        return log_determinant
    for side in range(2):
        for k in range(1, ORDER + 1):
            kalman.models[side, k] = work.factors[side + 2, k]
    return log_determinant + filter_seasons(n, plan.season, kalman, work.years, work.phases, work.trace, wanted)


@helper
def _filter_gappy(work: Work, orders: np.ndarray) -> Sums:
    """As ``whiten``, for levels with gaps. The trace goes on to the horizon."""
    state, n, x = work.state, work.plan.length, columns(work.x, 0)
    counted = work.counted[state.form, : n + state.horizon]
    for t in range(n, len(counted)):
        x[t] = np.nan
        counted[t] = True
    make_factors(work, orders)
    p, q = multiply_out(work, orders, work.plan.season)
    return run_gappy_filter(x, counted, (p, q, state.lost), work.kalman, work.gaps, work.trace)


@helper
def whiten_part(work: Work, orders: np.ndarray, wanted: int) -> Sums:
    """As ``whiten``, for a caller that reads only the ``wanted`` part of the trace."""
    plan, state = work.plan, work.state
    if work.stop[0]:
        return Sums(splat(np.inf), splat(1.0), splat(0.0), splat(1.0))
    if state.gappy:
        return _filter_gappy(work, orders)
    if plan.n_obs == plan.length:
        return sum_products(work.trace, plan.length - state.lost, wanted, filter_complete(work, orders, wanted))
    is_stationary = filter_complete(work, orders, SCALES) < np.inf  # the determinant is of the counted steps alone
    bridge_trace(work, orders, wanted, work.x[:0])
    return sums_of(work.trace, work.forms[state.form].count, is_stationary)


@helper
def whiten(work: Work, orders: np.ndarray) -> Sums:
    """Fill the trace with the innovations of the lanes' series under the lanes' models, of up to these orders."""
    return whiten_part(work, orders, SCALES)


@helper
def best_mean(sums: Sums) -> Lanes:
    """The generalised least-squares mean of what the lanes hold."""
    return sums.cross / (sums.one_squares + 1e-300)


@helper
def variance_at(work: Work, sums: Sums, mean: Lanes) -> Lanes:
    """The innovation variance at a mean. Rounding error sets a floor, so that exact patterns get the simplest model."""
    squares = sums.squares + mean * (mean * sums.one_squares - 2.0 * sums.cross)
    # A filter that has blown up leaves huge sums whose difference can round to 0, which is no exact fit.
    squares = maximum(squares, _CANCELLATION * sums.squares)
    return maximum(squares / work.forms[work.state.form].count, work.plan.noise**2)


@inline
def is_exact(work: Work, candidate: Record) -> bool:
    """Whether a candidate leaves nothing but rounding error."""
    return candidate.variance <= work.plan.noise**2


@helper
def read_lane(work: Work, sums: Sums, lane: int, candidate: Record) -> None:
    """Set a candidate's deviance, mean and variance from one lane, with a mean if that is worth its penalty."""
    form = work.forms[work.state.form]
    removed = removed_mean(work)
    remaining = best_mean(sums)[lane]
    variance_without = variance_at(work, sums, splat(-removed))[lane]
    variance_with = variance_at(work, sums, splat(remaining))[lane]
    deviance_without = form.count * math.log(variance_without)
    deviance_with = form.count * math.log(variance_with)
    if form.mean == OPTIONAL:
        deviance_with += work.state.penalty
    candidate.mean_gain = deviance_without - deviance_with
    candidate.has_mean = form.mean == ALWAYS or (form.mean == OPTIONAL and deviance_with < deviance_without)
    if candidate.has_mean:
        candidate.mean = removed + remaining
        candidate.variance = variance_with
        deviance = deviance_with + sums.log_determinant[lane]
    else:
        candidate.mean = 0.0
        candidate.variance = variance_without
        deviance = deviance_without + sums.log_determinant[lane]
    if is_exact(work, candidate):  # then the least differencing is the simplest
        deviance += 2 * work.state.penalty * (form.d + form.D)
    candidate.deviance = deviance if abs(deviance) < np.inf and abs(remaining) < np.inf else np.inf


@helper
def read_innovations(work: Work, candidate: Record, lane: int) -> None:
    """Put the innovations of the candidate in a lane of the trace in ``line``, with 0 at the steps that have none."""
    errors, ones, _ = work.trace
    counted, line = work.counted[work.state.form], work.line
    remaining = candidate.mean - removed_mean(work)
    count = 0
    for t in range(work.plan.length):
        if counted[t]:
            line[t] = errors[count][lane] - remaining * ones[count][lane]
            count += 1
        else:
            line[t] = 0.0


@helper
def write_innovations(work: Work, candidate: Record) -> None:
    """Filter by one candidate, and read its innovations."""
    set_model(work, candidate.reflections)
    whiten(work, candidate.orders)
    read_innovations(work, candidate, 0)


@helper
def gather(work: Work, candidates: np.ndarray, form: int, first: int) -> int:
    """Put the next eight candidates of a form in the lanes, from ``first`` on, and return how many there are.

    ``places`` gets where each is, and ``widest`` the largest of their orders.
    """
    count, orders = 0, work.state.widest
    for factor in range(N_FACTORS):
        orders[factor] = 0
    for place in range(first, len(candidates)):
        candidate = candidates[place]
        if candidate.form == form and count < WIDTH:
            for factor in range(N_FACTORS):
                orders[factor] = max(orders[factor], candidate.orders[factor])
                for k in range(LONGEST):  # the lanes that are left over repeat the last candidate
                    earlier, new = work.reflections[factor, k], candidate.reflections[factor, k]
                    work.reflections[factor, k] = where(count_from(0) < count, earlier, new)
            work.places[count] = place
            count += 1
    return count
