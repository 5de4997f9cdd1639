"""Every candidate's forecasts, without and with a mean, and their standard errors, in the scale of its form."""

import math

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.likelihood.gappy import run_gappy_filter, set_differencing
from skgacf._kernels.sarima.design import adjust_line, enter_form, open_series, removed_mean
from skgacf._kernels.sarima.records import FIRST_REGRESSOR, NEVER, SLOPE
from skgacf._kernels.sarima.residuals import best_mean, gather, multiply_out, variance_at, whiten
from skgacf._kernels.sarima.workspace import Data, Models, Work, Workspace, new_lanes
from skgacf._kernels.shared import shared
from skgacf._kernels.vector.lanes import WIDTH, fma, splat
from skgacf._kernels.vector.memory import LaneArray, columns

# The blocks of the table that hold, by step ahead: the forecast of the adjusted series; what a mean of 1 in the
# differenced series adds to it; and its error variance, in innovation variances.
_FORECAST, _PER_MEAN, _VARIANCE = range(3)


@helper
def _project(work: Work, state: LaneArray, size: int, out: LaneArray, first: int, stop: int) -> None:
    """Run a state on without innovations, which uses it up."""
    for t in range(first, stop):
        predicted = out[t] = state[0] if size else splat(0.0)
        for i in range(size):
            state[i] = fma(work.kalman.phi[i], predicted, state[i + 1] if i + 1 < size else splat(0.0))


@helper
def _integrate(work: Work, out: LaneArray, horizon: int, from_line: bool) -> None:
    """Undo the differencing, from the end of the levels in ``line`` or else from zeros."""
    for t in range(horizon):
        for lag in range(1, work.state.lost + 1):
            weight = work.gaps.differencing[lag][0]
            if weight and lag <= t:
                out[t] -= weight * out[t - lag]
            elif weight and from_line:
                out[t] -= weight * work.line[work.plan.length + t - lag]


@helper
def _continue_complete(work: Work, orders: np.ndarray, horizon: int) -> None:
    """From the fast filter's last state. Its last gain and variance stand for the coming ones."""
    form, kalman, x, season = work.forms[work.state.form], work.kalman, columns(work.x, 0), work.plan.season
    forecast, per_mean = columns(work.table[_FORECAST], 0), columns(work.table[_PER_MEAN], 0)
    variance, size = columns(work.table[_VARIANCE], 0), max(multiply_out(work, orders, season))
    set_differencing(form.d, form.D * season, work.gaps)
    _project(work, kalman.state, size, forecast, 0, horizon)
    adjust_line(work)
    _integrate(work, forecast, horizon, True)
    variance[0], running, scale = 1.0, splat(0.0), work.trace.scales[form.count - 1]
    _project(work, kalman.gain, size, variance, 1, horizon)
    _integrate(work, variance, horizon, False)
    for t in range(horizon):
        running = fma(variance[t], variance[t], running)
        variance[t], per_mean[t] = running / (scale * scale), 0.0
    if form.mean != NEVER:
        for t in range(form.count):
            x[t] = 1.0
        whiten(work, orders)
        _project(work, kalman.state, size, per_mean, 0, horizon)
        for t in range(horizon):
            per_mean[t] = 1.0 - per_mean[t]
        _integrate(work, per_mean, horizon, False)


@helper
def _continue_gappy(work: Work, orders: np.ndarray, horizon: int) -> None:
    """The future is one more gap."""
    n, x, counted = work.plan.length, columns(work.x, 0), work.counted[work.state.form]
    for t in range(n, n + horizon):
        x[t], counted[t] = np.nan, True
    p, q = multiply_out(work, orders, work.plan.season)
    run_gappy_filter(x, counted[: n + horizon], (p, q, work.state.lost), work.kalman, work.gaps, work.trace)
    (errors, ones, scales), first = work.trace, work.forms[work.state.form].count
    for t in range(horizon):
        size = 1.0 / scales[first + t]
        columns(work.table[_FORECAST], 0)[t] = -errors[first + t] * size
        columns(work.table[_PER_MEAN], 0)[t] = ones[first + t] * size
        columns(work.table[_VARIANCE], 0)[t] = size * size


@helper
def _regression_at(work: Work, t: int, future: np.ndarray) -> float:
    betas, value = work.betas[work.state.form], 0.0
    for j in range(work.state.first_outlier + work.state.n_outliers):
        is_regressor = FIRST_REGRESSOR <= j < work.state.first_fourier
        value += betas[j] * (future[j - FIRST_REGRESSOR] if is_regressor else work.design[j, t]) if betas[j] else 0.0
    return value


@helper
def _forecast_lanes(work: Work, count: int, leads: np.ndarray, future: np.ndarray, out: np.ndarray) -> None:
    """Fill ``out[candidate, has a mean, step, centre or error]`` for the candidates in the lanes."""
    form, orders, table, n = work.forms[work.state.form], work.state.widest, work.table, work.plan.length
    sums, horizon = whiten(work, orders), 0
    for lead in leads:
        horizon = max(horizon, lead)
    if work.state.gappy:
        _continue_gappy(work, orders, horizon)
    else:
        _continue_complete(work, orders, horizon)
    for has_mean in range(2):
        mean = best_mean(sums) if has_mean else splat(-removed_mean(work))
        variance, doubt = variance_at(work, sums, mean), has_mean / (sums.one_squares + 1e-300)
        for step in range(len(leads)):
            h = leads[step] - 1
            regression = _regression_at(work, n + h, future[step])
            for lane in range(count):
                per_mean = table[_PER_MEAN, h, lane]
                spread = table[_VARIANCE, h, lane] + per_mean**2 * doubt[lane]
                spread += form.slope_variance * (per_mean * (work.design[SLOPE, n + h] - (n + 1) / 2)) ** 2
                result = out[work.places[lane], has_mean, step]
                result[0] = regression + table[_FORECAST, h, lane] + mean[lane] * per_mean
                result[1] = math.sqrt(spread * variance[lane])


@helper
def _forecast_each(workspace: Workspace, data: Data, models: Models, ahead: tuple, out: np.ndarray) -> None:
    work, (leads, future) = shared(workspace), ahead
    for row in range(len(data.plans)):
        horizon = 0
        for lead in leads[row]:
            horizon = max(horizon, lead)
        open_series(work, data, models, row, horizon)
        for index in range(len(work.forms)):
            first, count = 0, WIDTH
            while count == WIDTH:
                count = gather(work, models.candidates[row], index, first)
                if count:
                    enter_form(work, index, True, True)
                    _forecast_lanes(work, count, leads[row], future[row], out[row])
                    first = work.places[count - 1] + 1


@kernel
def forecast_paths(data: Data, models: Models, ahead: tuple, out: np.ndarray, sizes: tuple, arrays: tuple) -> None:
    """``ahead`` is ``leads[series, step]``, counted from the last observed value, and the regressors there."""
    _forecast_each(Workspace(*(new_lanes(*sizes) + arrays)), data, models, ahead, out)
