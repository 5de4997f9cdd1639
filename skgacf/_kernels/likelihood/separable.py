"""A likelihood of seasonal models whose cost does not grow with the season.

What the plain factors leave of a series is a purely seasonal process: one small ARMA process for each phase of the
season, all with the same filter. That is exact but for how the plain filter starts, which matters little unless an
undifferenced series has a strong fixed pattern. It serves the search; scores are exact.
"""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.likelihood.exact import Filter, Sums, Trace, start_filter
from skgacf._kernels.vector.lanes import Lanes, fma, log, maximum, splat, sqrt, where
from skgacf._kernels.vector.memory import LaneArray

ORDER = 2  # of both seasonal factors, which are padded with zeros
YEAR_FIELDS = 3  # the two gains and the scale
PHASE_FIELDS = 4


@helper
def _filter_years(n: int, season: int, kalman: Filter, years: LaneArray) -> Lanes:
    """Fill ``years`` by the recursion of ``run_filter``, and return Σ log R over all ``n`` steps."""
    initial = start_filter(ORDER, ORDER, kalman)
    variance, determinant, whole = maximum(initial, 1.0), splat(1.0), n // season
    near = near_change = kalman.gain[0]
    far = far_change = kalman.gain[1]
    for year in range(whole + 1):
        inverse, alpha = 1.0 / variance, near_change
        years[year, 0], years[year, 1], years[year, 2] = near * inverse, far * inverse, sqrt(inverse)
        if year < whole:
            kappa = -alpha * inverse
            near_moved, far_moved = fma(kalman.phi[0], alpha, far_change), kalman.phi[1] * alpha
            near_change, near = fma(kappa, near, near_moved), fma(kappa, near_moved, near)
            far_change, far = fma(kappa, far, far_moved), fma(kappa, far_moved, far)
            determinant *= variance
            variance = maximum(fma(alpha, kappa, variance), 1.0)
    return where(initial > 0.0, season * log(determinant) + n % season * log(variance), np.inf)


@helper
def filter_seasons(n: int, season: int, kalman: Filter, years: LaneArray, phases: LaneArray, trace: Trace) -> Sums:
    """Filter a trace in place by the seasonal factors, which the filter's models hold as polynomials in B^season.

    ``phases[phase]`` is scratch for the two states of the series, and the two of the constant.
    """
    log_determinant = _filter_years(n, season, kalman, years)
    errors, ones, scales = trace
    phi_near, phi_far = kalman.phi[0], kalman.phi[1]
    for phase in range(season):
        for k in range(PHASE_FIELDS):
            phases[phase, k] = 0.0
    squares = cross = one_squares = splat(0.0)
    for year in range((n + season - 1) // season):
        near, far, scale = years[year, 0], years[year, 1], years[year, 2]
        for phase in range(min(season, n - year * season)):
            t = year * season + phase
            state, one_state = phases[phase, 0], phases[phase, 2]
            error = errors[t] - state
            one = ones[t] - one_state
            phases[phase, 0] = fma(near, error, fma(phi_near, state, phases[phase, 1]))
            phases[phase, 1] = fma(far, error, phi_far * state)
            phases[phase, 2] = fma(near, one, fma(phi_near, one_state, phases[phase, 3]))
            phases[phase, 3] = fma(far, one, phi_far * one_state)
            error *= scale
            one *= scale
            errors[t] = error
            ones[t] = one
            scales[t] *= scale
            squares = fma(error, error, squares)
            cross = fma(error, one, cross)
            one_squares = fma(one, one, one_squares)
    return Sums(log_determinant, squares, cross, one_squares)
