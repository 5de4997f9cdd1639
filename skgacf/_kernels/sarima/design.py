"""A series and the columns of its regression, and how they get into the lanes."""

import math

from skgacf._kernels.jit import helper
from skgacf._kernels.likelihood.gappy import mark_counted, set_differencing
from skgacf._kernels.sarima.records import ALWAYS, DECAYS, FIRST_REGRESSOR, INTERCEPT, MAX_OUTLIERS, MAX_PERIODS, SLOPE
from skgacf._kernels.sarima.workspace import FILLED, OBSERVED, Data, Models, Work, point_at
from skgacf._kernels.vector.lanes import WIDTH, splat
from skgacf._kernels.vector.memory import load, store


@helper
def write_outlier(work: Work, k: int) -> None:
    """The column of the k-th outlier."""
    outlier = work.outliers[k]
    column = work.design[work.state.first_outlier + k]
    effect = 0.0
    for t in range(len(column)):
        effect = 1.0 if outlier.time <= t <= outlier.time + outlier.n_held else effect * DECAYS[outlier.kind]
        if effect < 1e-30:  # subnormal numbers are slow
            effect = 0.0
        column[t] = effect


@helper
def _write_harmonics(work: Work, first: int, period: float, n_harmonics: int, n: int) -> None:
    """A sine and a cosine for each harmonic, with the time counted from 0, as statsmodels' ``Fourier`` has it."""
    design = work.design
    for t in range(n):
        angle = 2 * math.pi * t / period
        first_sine, first_cosine = math.sin(angle), math.cos(angle)
        sine, cosine = 0.0, 1.0
        for harmonic in range(n_harmonics):
            sine, cosine = sine * first_cosine + cosine * first_sine, cosine * first_cosine - sine * first_sine
            design[first + 2 * harmonic, t] = sine
            design[first + 2 * harmonic + 1, t] = cosine
    season = work.plan.season
    for harmonic in range(n_harmonics):
        if season > 1 and (harmonic + 1) * season % period == 0:  # it repeats with the season, so P, D and Q have it
            for t in range(n):
                design[first + 2 * harmonic, t] = 0.0
                design[first + 2 * harmonic + 1, t] = 0.0


@helper
def open_series(work: Work, data: Data, models: Models, row: int, horizon: int) -> None:
    """Set the levels and the design of one series; the regressors are not continued."""
    point_at(work, data, models, row)
    plan, state, design = work.plan, work.state, work.design
    n_scales = len(data.jacobians)
    for scale in range(n_scales):
        for t in range(plan.length):
            work.levels[OBSERVED, scale, t] = data.levels[OBSERVED, scale, plan.start + t]
            work.levels[FILLED, scale, t] = data.levels[FILLED, scale, plan.start + t]
            work.jacobians[scale, t] = data.jacobians[scale, plan.start + t]
    for t in range(plan.length + horizon):
        design[INTERCEPT, t] = 1.0
        design[SLOPE, t] = t + 1.0
    state.n_required = 0
    for k in range(len(data.regressors)):
        if work.roles[k].role == ALWAYS:
            state.n_required += 1
        for t in range(plan.length):
            design[FIRST_REGRESSOR + k, t] = data.regressors[k, plan.start + t]
    state.forms_a_scale = len(work.forms) // n_scales
    state.penalty = math.log(plan.n_obs)
    state.first_fourier = FIRST_REGRESSOR + len(data.regressors)
    state.first_outlier = state.first_fourier
    for k in range(MAX_PERIODS):
        if plan.harmonics[k]:
            _write_harmonics(work, state.first_outlier, plan.periods[k], plan.harmonics[k], plan.length + horizon)
            state.first_outlier += 2 * plan.harmonics[k]
    state.n_outliers = 0
    while state.n_outliers < MAX_OUTLIERS and work.outliers[state.n_outliers].time >= 0:
        write_outlier(work, state.n_outliers)
        state.n_outliers += 1


@helper
def n_columns_in_use(work: Work) -> int:
    """The width of the design at hand."""
    return work.state.first_outlier + work.state.n_outliers


@helper
def removed_mean(work: Work) -> float:
    """The mean that the regression took from the differenced series.

    Taking it out first saves digits. A candidate's own ``mean`` differs from it a little, or is 0.
    """
    betas = work.betas[work.state.form]
    if work.state.lost:
        return betas[SLOPE] * work.state.lost
    return betas[INTERCEPT]


@helper
def difference_line(work: Work) -> None:
    """Turn the levels in ``line`` into what the filter takes: differences, or the levels themselves if gappy."""
    if work.state.gappy:
        return
    form, line = work.forms[work.state.form], work.line
    n = work.plan.length
    for k in range(form.d + form.D):
        lag = 1 if k < form.d else work.plan.season
        n -= lag
        for t in range(0, n, WIDTH):
            store(line, t, load(line, t + lag) - load(line, t))


@helper
def adjust_line(work: Work) -> None:
    """Put the series less its regression in ``line``."""
    line, levels, n = work.line, work.series, work.plan.length
    for t in range(0, n, WIDTH):
        store(line, t, load(levels, t))
    for j in range(n_columns_in_use(work)):
        beta = work.betas[work.state.form, j]
        if beta != 0:
            column = work.design[j]
            for t in range(0, n, WIDTH):
                store(line, t, load(line, t) - beta * load(column, t))


@helper
def line_to_lanes(work: Work) -> None:
    """Difference ``line``, and make it the filter's input in every lane."""
    difference_line(work)
    x, line = work.x, work.line
    for t in range(work.plan.length):
        store(x, WIDTH * t, splat(line[t]))


@helper
def load_series(work: Work) -> None:
    """Put the adjusted series in every lane."""
    adjust_line(work)
    line_to_lanes(work)


@helper
def enter_form(work: Work, index: int, exact: bool, recount: bool) -> None:
    """Turn to a form; ``recount`` if it is new."""
    plan, state, form = work.plan, work.state, work.forms[index]
    state.form = index
    state.exact = exact
    state.lost = form.d + form.D * plan.season
    state.gappy = plan.n_obs < plan.length and not plan.bridged and (exact or not plan.search_filled)
    work.series = work.levels[OBSERVED if state.gappy else FILLED, form.scale]
    load_series(work)
    if state.gappy:
        set_differencing(form.d, form.D * plan.season, work.gaps)
    if not recount:
        return
    counted = work.counted[index, : plan.length]
    mark_counted(work.levels[OBSERVED, form.scale], counted, form.d, form.D * plan.season)
    form.count = 0
    for t in range(plan.length):
        if counted[t]:
            form.count += 1
