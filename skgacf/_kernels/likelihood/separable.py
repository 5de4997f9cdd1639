"""A likelihood of seasonal models whose cost does not grow with the season.

What the plain factors leave of a series is a purely seasonal process: one small ARMA process for each phase of the
season, all with the same filter. That is exact but for how the plain filter starts, which matters little unless an
undifferenced series has a strong fixed pattern. It serves the search; scores are exact.
"""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.likelihood.exact import ONES, SCALES, Filter, Trace, start_filter
from skgacf._kernels.vector.lanes import Lanes, fma, largest, log, maximum, splat, sqrt, where
from skgacf._kernels.vector.memory import LaneArray

ORDER = 2  # of both seasonal factors, which are padded with zeros
YEAR_FIELDS = 3  # the two gains and the scale
PHASE_FIELDS = 2
_STEADY = 1e-3  # a smaller change leaves the gains as they are


@helper
def _filter_years(n: int, season: int, kalman: Filter, years: LaneArray) -> Lanes:
    """Fill ``years`` by the recursion of ``run_filter``, and return Σ log R over all ``n`` steps."""
    initial = start_filter(ORDER, ORDER, kalman)
    variance, determinant, whole = maximum(initial, 1.0), splat(1.0), n // season
    near = near_change = kalman.gain[0]
    far = far_change = kalman.gain[1]
    year = 0
    while True:
        inverse, alpha = 1.0 / variance, near_change
        years[year, 0], years[year, 1], years[year, 2] = near * inverse, far * inverse, sqrt(inverse)
        if year == whole or not largest(abs(near_change) + abs(far_change)) > _STEADY:
            break
        kappa = -alpha * inverse
        near_moved, far_moved = fma(kalman.phi[0], alpha, far_change), kalman.phi[1] * alpha
        near_change, near = fma(kappa, near, near_moved), fma(kappa, near_moved, near)
        far_change, far = fma(kappa, far, far_moved), fma(kappa, far_moved, far)
        determinant *= variance
        variance = maximum(fma(alpha, kappa, variance), 1.0)
        year += 1
    for later in range(year + 1, whole + 1):
        for field in range(YEAR_FIELDS):
            years[later, field] = years[year, field]
    log_determinant = season * log(determinant) + (n - year * season) * log(variance)
    return where(initial > 0.0, log_determinant, np.inf)


@helper
def _filter_column(n: int, season: int, kalman: Filter, years: LaneArray, phases: LaneArray, column: LaneArray) -> None:
    """In place. ``phases[phase]`` is scratch for the two states."""
    phi_near, phi_far = kalman.phi[0], kalman.phi[1]
    for phase in range(season):
        phases[phase, 0] = phases[phase, 1] = 0.0
    has_far = largest(abs(phi_far) + abs(years[0, 1])) > 0
    for year in range((n + season - 1) // season):
        near, far, scale = years[year, 0], years[year, 1], years[year, 2]
        start = year * season
        if has_far:
            for phase in range(min(season, n - start)):
                state = phases[phase, 0]
                error = column[start + phase] - state
                phases[phase, 0] = fma(near, error, fma(phi_near, state, phases[phase, 1]))
                phases[phase, 1] = fma(far, error, phi_far * state)
                column[start + phase] = error * scale
        else:
            for phase in range(min(season, n - start)):
                state = phases[phase, 0]
                error = column[start + phase] - state
                phases[phase, 0] = fma(near, error, phi_near * state)
                column[start + phase] = error * scale


@helper
def filter_seasons(
    n: int, season: int, kalman: Filter, years: LaneArray, phases: LaneArray, trace: Trace, wanted: int
) -> Lanes:
    """Filter a trace in place by the seasonal factors, which the filter's models hold as polynomials in B^season.

    Only the ``wanted`` part of the trace is filtered. Returns Σ log R, or inf if not stationary.
    """
    log_determinant = _filter_years(n, season, kalman, years)
    errors, ones, scales = trace
    _filter_column(n, season, kalman, years, phases, errors)
    if wanted >= ONES:
        _filter_column(n, season, kalman, years, phases, ones)
    if wanted >= SCALES:
        for year in range((n + season - 1) // season):
            for t in range(year * season, min((year + 1) * season, n)):
                scales[t] *= years[year, 2]
    return log_determinant
