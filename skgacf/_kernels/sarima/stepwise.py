"""Choose the regression's optional columns: each stays in only where it is worth its penalty.

All of it works on the Gram matrix of ``count`` whitened columns, whose last row and column are the series.
"""

import math

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.records import (
    ALWAYS,
    EPISODE_PENALTY,
    FIRST_REGRESSOR,
    MAX_PERIODS,
    OPTIONAL,
    SLOPE,
    SUSPECT_PENALTY,
    Record,
)
from skgacf._kernels.sarima.workspace import Work
from skgacf._kernels.vector.gram import sweep

_MAX_PASSES = 3  # over the optional regressors
# A column passes the screen if it gains this share of its penalty. Differencing hides much of a slow wave.
_PROMISING, _PROMISING_WAVE = 0.5, 0.25


@helper
def penalty_of(work: Work, column: int) -> float:
    """What a column of the design adds to the score."""
    if column >= work.state.first_outlier:
        outlier = work.outliers[column - work.state.first_outlier]
        if outlier.in_episode:
            return EPISODE_PENALTY
        return SUSPECT_PENALTY if outlier.suspected else work.state.outlier_penalty
    if column >= work.state.first_fourier:
        return min(work.state.penalty, work.plan.wave_penalty)
    if column >= FIRST_REGRESSOR:
        return work.state.penalty + work.roles[column - FIRST_REGRESSOR].surcharge
    return work.state.penalty


@helper
def role_of(work: Work, column: int) -> int:
    """That of a regressor. Any other column starts in the regression."""
    if FIRST_REGRESSOR <= column < work.state.first_fourier:
        return work.roles[column - FIRST_REGRESSOR].role
    return ALWAYS


@helper
def toggle(work: Work, count: int, k: int) -> None:
    """Take a column out, or bring it in unless it adds nothing."""
    if work.swept[k] or work.gram[k, k] > work.floors[k]:
        sweep(work.gram, count + 1, k)
        work.swept[k] = not work.swept[k]


@helper
def _deviance(work: Work, count: int, added: float) -> float:
    """Of the regression as it stands, if its sum of squares were larger by ``added``."""
    n_rows = work.forms[work.state.form].count
    rounding = max(1e-4 * work.floors[count], n_rows * work.plan.noise**2)
    return n_rows * math.log(max(work.gram[count, count] + added, rounding))


@helper
def _change(work: Work, count: int, k: int) -> float:
    """What toggling a column would add to the deviance."""
    added = -(work.gram[k, count] ** 2) / work.gram[k, k]
    return _deviance(work, count, added) - _deviance(work, count, 0.0)


@helper
def _pass_screen(work: Work, first: int, stop: int) -> None:
    for k in range(first, stop):
        work.screened_out[work.active[k]] = False


@helper
def _choose_harmonics(work: Work, count: int, first: int, most: int) -> None:
    """Keep the lowest harmonics of the period whose columns start at ``first``, as many as score best."""
    best = leniently_best = _deviance(work, count, 0.0)
    n_kept = n_promising = most
    saved = 0.0
    for harmonic in range(most - 1, -1, -1):
        for k in range(first + 2 * harmonic, first + 2 * harmonic + 2):
            if work.swept[k]:
                toggle(work, count, k)
                saved += penalty_of(work, work.active[k])
        deviance = _deviance(work, count, 0.0)
        if deviance - saved <= best:
            best = deviance - saved
            n_kept = harmonic
        if deviance - _PROMISING_WAVE * saved <= leniently_best:
            leniently_best = deviance - _PROMISING_WAVE * saved
            n_promising = harmonic
    for k in range(first, first + 2 * n_kept):
        toggle(work, count, k)
    _pass_screen(work, first, first + 2 * min(n_promising + 1, most))


@helper
def _role_at(work: Work, k: int) -> Record:
    return work.roles[work.active[k] - FIRST_REGRESSOR]


@helper
def _net_gain(work: Work, count: int, first: int, stop: int) -> float:
    """What an option that is out would take off the deviance, less its penalty."""
    if stop == first + 1:  # one column needs no sweep
        if not work.gram[first, first] > work.floors[first]:
            return 0.0
        return -_change(work, count, first) - penalty_of(work, work.active[first])
    gain = _deviance(work, count, 0.0)
    for k in range(first, stop):
        toggle(work, count, k)
        gain -= penalty_of(work, work.active[k])
    gain -= _deviance(work, count, 0.0)
    for k in range(first, stop):
        if work.swept[k]:
            toggle(work, count, k)
    return gain


@helper
def _choose_in_family(work: Work, count: int, first: int, stop: int) -> bool:
    """Leave the best option of a family in, or none. Returns whether that is a change."""
    if stop == first + 1 and work.swept[first] and _change(work, count, first) > penalty_of(work, work.active[first]):
        _pass_screen(work, first, stop)
        return False
    before = -1
    for k in range(first, stop):
        if work.swept[k]:
            before = _role_at(work, k).option
            toggle(work, count, k)
    chosen = -1
    best = 0.0
    start = first
    while start < stop:
        option = _role_at(work, start).option
        end = start + 1
        while end < stop and _role_at(work, end).option == option:
            end += 1
        gain = _net_gain(work, count, start, end)
        if gain >= -(1 - _PROMISING) * (end - start) * penalty_of(work, work.active[start]):
            _pass_screen(work, start, end)
        if gain > best:
            chosen = option
            best = gain
        start = end
    for k in range(first, stop):
        if _role_at(work, k).option == chosen:
            toggle(work, count, k)
    return chosen != before


@helper
def _choose_options(work: Work, count: int) -> bool:
    """One pass over the families of optional regressors. Returns whether it changed any."""
    changed = False
    first = 0
    while first < count:
        stop = first + 1
        if role_of(work, work.active[first]) == OPTIONAL:
            family = _role_at(work, first).family
            while stop < count and role_of(work, work.active[stop]) == OPTIONAL:
                if _role_at(work, stop).family != family:
                    break
                stop += 1
            changed |= _choose_in_family(work, count, first, stop)
        first = stop
    return changed


@helper
def _prune(work: Work, count: int) -> None:
    """Drop outliers and an optional drift, the weakest first, while one falls short of its penalty."""
    while True:
        weakest = -1
        largest_shortfall = 0.0
        for k in range(count):
            column = work.active[k]
            is_drift = column == SLOPE and work.forms[work.state.form].mean == OPTIONAL
            if work.swept[k] and (is_drift or column >= work.state.first_outlier):
                shortfall = penalty_of(work, column) - _change(work, count, k)
                if shortfall > largest_shortfall:
                    weakest = k
                    largest_shortfall = shortfall
        if weakest < 0:
            return
        toggle(work, count, weakest)


@helper
def start_screen(work: Work, is_out: bool) -> None:
    """Screen out every optional regressor and harmonic until ``choose_columns`` finds promise in it; or none."""
    for column in range(len(work.screened_out)):
        is_harmonic = work.state.first_fourier <= column < work.state.first_outlier
        work.screened_out[column] = is_out and (is_harmonic or role_of(work, column) == OPTIONAL)


@helper
def choose_columns(work: Work, count: int) -> None:
    """Start with every column in the regression but the optional regressors that the form did not have before."""
    for _ in range(_MAX_PASSES):
        if not _choose_options(work, count):
            break
    stop = count - work.state.n_outliers
    first_column = work.state.first_outlier
    for period in range(MAX_PERIODS - 1, -1, -1):
        first_column -= 2 * work.plan.harmonics[period]
        first = stop
        while first and work.active[first - 1] >= first_column:
            first -= 1
        _choose_harmonics(work, count, first, (stop - first) // 2)
        stop = first
    _prune(work, count)
