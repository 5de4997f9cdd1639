"""A series and the columns of its regression, and how they get into the lanes."""

import math

from skgacf._kernels.jit import helper
from skgacf._kernels.likelihood.gappy import mark_counted, set_differencing
from skgacf._kernels.sarima.records import DECAYS, FIRST_REGRESSOR, INTERCEPT, MAX_OUTLIERS, MAX_PERIODS, SLOPE
from skgacf._kernels.sarima.workspace import Data, Models, Work, point_at
from skgacf._kernels.vector.lanes import WIDTH, splat
from skgacf._kernels.vector.memory import columns, load, store


@helper
def write_outlier(work: Work, k: int) -> None:
    """The column of the k-th outlier."""
    outlier, column, effect = work.outliers[k], work.design[work.state.first_outlier + k], 0.0
    for t in range(len(column)):
        effect = 1.0 if t == outlier.time else effect * DECAYS[outlier.kind]
        column[t] = effect if effect > 1e-30 else 0.0


@helper
def _write_fourier(work: Work, n: int) -> None:
    """A sine and a cosine for each harmonic, with the time counted from 0, as statsmodels' ``Fourier`` has it.

    A harmonic that repeats with the season is left to P, D and Q.
    """
    design, column, season = work.design, work.state.first_fourier, work.plan.season
    for k in range(MAX_PERIODS):
        for t in range(n if work.plan.harmonics[k] else 0):
            angle = 2 * math.pi * t / work.plan.periods[k]
            first_sine, first_cosine, sine, cosine = math.sin(angle), math.cos(angle), 0.0, 1.0
            for j in range(column, column + 2 * work.plan.harmonics[k], 2):
                sine, cosine = sine * first_cosine + cosine * first_sine, cosine * first_cosine - sine * first_sine
                is_own = season == 1 or ((j - column) // 2 + 1) * season % work.plan.periods[k] != 0
                design[j, t], design[j + 1, t] = is_own * sine, is_own * cosine
        column += 2 * work.plan.harmonics[k]
    work.state.first_outlier = column


@helper
def open_series(work: Work, data: Data, models: Models, row: int, horizon: int) -> None:
    """Set the levels and the design of one series; the user's regressors are not continued."""
    point_at(work, data, models, row)
    plan, state, levels, design = work.plan, work.state, work.levels, work.design
    for t in range(plan.length):
        value, filled = data.values[plan.start + t], data.filled[plan.start + t]
        levels[0, 0, t], levels[1, 0, t] = value / plan.unit, filled / plan.unit
        if plan.positive:
            levels[1, 1, t] = math.log(filled)
            levels[0, 1, t] = levels[1, 1, t] if value == value else value
        for k in range(len(data.regressors)):
            design[FIRST_REGRESSOR + k, t] = data.regressors[k, plan.start + t]
    for t in range(plan.length + horizon):
        design[INTERCEPT, t], design[SLOPE, t] = 1.0, t + 1.0
    state.first_fourier, state.price = FIRST_REGRESSOR + len(data.regressors), math.log(plan.n_obs)
    _write_fourier(work, plan.length + horizon)
    state.n_outliers = 0
    while state.n_outliers < MAX_OUTLIERS and work.outliers[state.n_outliers].time >= 0:
        write_outlier(work, state.n_outliers)
        state.n_outliers += 1


@helper
def difference_line(work: Work) -> None:
    """Turn the levels in ``line`` into what the filter takes: differences, or the levels themselves if gappy."""
    form, line, n = work.forms[work.state.form], work.line, work.plan.length
    if not work.state.gappy:
        for k in range(form.d + form.D):
            lag = 1 if k < form.d else work.plan.season
            n -= lag
            for t in range(0, n, WIDTH):
                store(line, t, load(line, t + lag) - load(line, t))


@helper
def adjust_line(work: Work) -> None:
    """Put the series less its regression in ``line``."""
    line, levels, betas, n = work.line, work.series, work.betas[work.state.form], work.plan.length
    for t in range(0, n, WIDTH):
        store(line, t, load(levels, t))
    for j in range(work.state.first_outlier + work.state.n_outliers):
        beta, column = betas[j], work.design[j]
        for t in range(0, n if beta else 0, WIDTH):
            store(line, t, load(line, t) - beta * load(column, t))


@helper
def load_series(work: Work) -> None:
    """Put the adjusted series in every lane."""
    adjust_line(work)
    difference_line(work)
    x, line = work.x, work.line
    for t in range(work.plan.length):
        store(x, WIDTH * t, splat(line[t]))


@helper
def enter_form(work: Work, index: int, exact: bool, recount: bool) -> None:
    """Turn to a form; ``recount`` if it is new, or was last seen with the other kind of likelihood."""
    plan, state, form = work.plan, work.state, work.forms[index]
    state.form, state.exact, state.lost = index, exact, form.d + form.D * plan.season
    state.gappy = plan.n_obs < plan.length and (exact or not plan.search_filled)
    work.series = work.levels[0 if state.gappy else 1, int(form.log)]
    load_series(work)
    if state.gappy:
        set_differencing(form.d, form.D * plan.season, work.gaps)
    if recount:
        counted, form.count = work.counted[index, : plan.length], 0
        if state.gappy:
            mark_counted(columns(work.x, 0), counted, state.lost, work.kalman, work.gaps, work.trace)
        for t in range(plan.length):
            counted[t] = counted[t] if state.gappy else t >= state.lost
            form.count += counted[t]
