"""Every candidate's forecasts, without and with a mean, and their standard errors, on the scale of its form."""

import math
from typing import NamedTuple

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.likelihood.exact import Sums
from skgacf._kernels.sarima.design import (
    adjust_line,
    enter_form,
    load_series,
    n_columns_in_use,
    open_series,
    removed_mean,
)
from skgacf._kernels.sarima.finalists import first_of_form
from skgacf._kernels.sarima.noise import FEWEST_INNOVATIONS, Noise, expect_sizes, stretch_at
from skgacf._kernels.sarima.projection import FORECAST, PER_MEAN, VARIANCE, project, project_errors, remember_line
from skgacf._kernels.sarima.records import FIRST_REGRESSOR, INTERCEPT, SLOPE, Record
from skgacf._kernels.sarima.refill import N_REFILLS, refill
from skgacf._kernels.sarima.regression import has_regression, origin_of, regress
from skgacf._kernels.sarima.residuals import best_mean, gather, variance_at, whiten
from skgacf._kernels.sarima.workspace import Data, Models, Work, Workspace, new_lanes
from skgacf._kernels.shared import shared
from skgacf._kernels.vector.lanes import WIDTH, splat

CENTRE, ERROR, NOISE = range(3)  # the noise is the error without the doubt about the coefficients
OF_LOGS, OF_POWERS = range(2)


class Paths(NamedTuple):
    """What ``forecast_paths`` reads and fills. A lead counts the steps from a series' last observed value."""

    leads: np.ndarray  # [series, step]
    future: np.ndarray  # [series, step, column]: the regressors there
    wants_mean: np.ndarray  # by series: whether to find the smearing
    ahead: np.ndarray  # [CENTRE, ERROR or NOISE, series, candidate, without or with a mean, step]
    one_step: np.ndarray  # the same with the series' own times for steps; empty if it is not wanted
    smearing: np.ndarray  # [series, candidate, without or with a mean, OF_LOGS or OF_POWERS]
    cycles: np.ndarray  # [series, k]: the periods with which the noise may change
    stretches: np.ndarray  # [series, scale, step]: what its changes multiply errors by; empty if that is not wanted
    noise: Noise
    misses: np.ndarray  # scratch [column, step]: how far a column lies from where its own past leads
    doubts: np.ndarray  # scratch [step]: the variance that the regression adds, in innovation variances


@helper
def _column_at(work: Work, column: int, lead: int, regressors: np.ndarray) -> float:
    if FIRST_REGRESSOR <= column < work.state.first_fourier:
        return regressors[column - FIRST_REGRESSOR]
    return work.design[column, work.plan.length + lead - 1]


@helper
def _find_misses(work: Work, count: int, paths: Paths, row: int) -> None:
    """How far each active column lies from its own forecast, after ``regress``."""
    leads = paths.leads[row]
    for k in range(count):
        column = work.active[k]
        origin = 0.0 if column == INTERCEPT else origin_of(work, work.design[column])
        for step in range(len(leads)):
            value = _column_at(work, column, leads[step], paths.future[row, step]) - origin
            paths.misses[k, step] = value - work.columns_ahead[k // WIDTH, leads[step] - 1, k % WIDTH]


@helper
def _regress_with_doubts(work: Work, candidate: Record, paths: Paths, row: int) -> None:
    """Estimate the form's regression under one candidate, and fill the ``doubts``.

    A coefficient's error matters as far as its column misses its own forecast. The mean is left to each candidate.
    """
    count = regress(work, candidate)
    _find_misses(work, count, paths, row)
    mean_column = SLOPE if work.state.lost else INTERCEPT
    misses = paths.misses
    for step in range(len(paths.doubts)):
        doubt = 0.0
        for i in range(count):
            if not work.swept[i]:
                continue
            for j in range(count):
                if work.swept[j]:
                    doubt -= misses[i, step] * work.gram[i, j] * misses[j, step]
            if work.active[i] == mean_column:
                doubt -= misses[i, step] ** 2 / work.squares[i]
        paths.doubts[step] = max(doubt, 0.0)


@helper
def _regression_at(work: Work, lead: int, regressors: np.ndarray) -> float:
    betas = work.betas[work.state.form]
    value = 0.0
    for column in range(n_columns_in_use(work)):
        if betas[column] != 0:
            value += betas[column] * _column_at(work, column, lead, regressors)
    return value


@helper
def _find_smearing(work: Work, lane: int, mean: float, variance: float, out: np.ndarray) -> None:
    """What must be added to a model's variance for its one-step means to add up to the series.

    This is Duan's (1983) smearing, without his assumption that the innovations are independent of the forecasts.
    """
    errors, ones, scales = work.trace
    count = work.forms[work.state.form].count
    sum_misses = sum_squares = sum_forecasts = sum_products = exp_values = exp_forecasts = 0.0
    k = 0
    for t in range(work.plan.length):
        if work.counted[work.state.form, t]:
            miss = (errors[k][lane] - mean * ones[k][lane]) / scales[k][lane]
            forecast = work.series[t] - miss
            sum_misses += miss
            sum_squares += miss**2
            sum_forecasts += forecast
            sum_products += miss * forecast
            exp_values += math.exp(work.series[t])
            exp_forecasts += math.exp(forecast)
            k += 1
    out[OF_LOGS] = 2 * math.log(exp_values / exp_forecasts) - variance
    out[OF_POWERS] = (sum_squares + 2 * sum_products) / count - variance
    if work.plan.shift == 0:  # a steady bias belongs to the model's trend, which the mean must not change
        bias = sum_misses / count
        out[OF_LOGS] -= 2 * bias
        out[OF_POWERS] -= 2 * bias * sum_forecasts / count
    else:
        out[OF_POWERS] += 4 * sum_misses / count


@helper
def _write_smearing(work: Work, sums: Sums, count: int, out: np.ndarray) -> None:
    for has_mean in range(2):
        mean = best_mean(sums) if has_mean else splat(-removed_mean(work))
        variance = variance_at(work, sums, mean)
        for lane in range(count):
            _find_smearing(work, lane, mean[lane], variance[lane], out[work.places[lane], has_mean])


@helper
def _write_one_step(work: Work, sums: Sums, count: int, out: np.ndarray) -> None:
    """From the trace. ``out`` is one series' part of ``Paths.one_step``."""
    errors, ones, scales = work.trace
    for has_mean in range(2):
        mean = best_mean(sums) if has_mean else splat(-removed_mean(work))
        variance = variance_at(work, sums, mean)
        k = 0
        for t in range(work.plan.length):
            if work.counted[work.state.form, t]:
                miss = (errors[k] - mean * ones[k]) / scales[k]
                for lane in range(count):
                    place = work.places[lane]
                    out[CENTRE, place, has_mean, t] = work.series[t] - miss[lane]
                    out[ERROR, place, has_mean, t] = math.sqrt(variance[lane]) / scales[k][lane]
                    out[NOISE, place, has_mean, t] = math.sqrt(variance[lane])
                k += 1


@helper
def _leads_its_scale(work: Work, candidates: np.ndarray, place: int) -> bool:
    scale = work.forms[candidates[place].form].scale
    for earlier in range(place):
        if candidates[earlier].form >= 0 and work.forms[candidates[earlier].form].scale == scale:
            return False
    return True


@helper
def _expect_noise(work: Work, sums: Sums, has_mean: bool, paths: Paths, row: int) -> None:
    """From the first lane of the trace."""
    errors, ones, _ = work.trace
    mean = best_mean(sums)[0] if has_mean else -removed_mean(work)
    k = 0
    for t in range(work.plan.length):
        paths.noise.sizes[t] = np.nan
        if work.counted[work.state.form, t]:
            paths.noise.sizes[t] = abs(errors[k][0] - mean * ones[k][0])
            k += 1
    expect_sizes(paths.noise, work.plan.length, work.state.horizon, paths.cycles[row])


@helper
def _write_stretches(work: Work, paths: Paths, row: int) -> None:
    """From the first lane of ``ahead``."""
    variances = paths.noise.variances
    for h in range(work.state.horizon):
        variances[h] = work.ahead[VARIANCE, h, 0]
    out = paths.stretches[row, work.forms[work.state.form].scale]
    for step in range(len(out)):
        out[step] = stretch_at(paths.noise.coming, variances, paths.leads[row, step])


@helper
def _write_ahead(work: Work, sums: Sums, count: int, paths: Paths, row: int) -> None:
    """From ``ahead``, for the candidates in the lanes."""
    ahead, leads, out = work.ahead, paths.leads[row], paths.ahead
    for has_mean in range(2):
        mean = best_mean(sums) if has_mean else splat(-removed_mean(work))
        mean_variance = 1.0 / (sums.one_squares + 1e-300) if has_mean else splat(0.0)
        variance = variance_at(work, sums, mean)
        for step in range(len(leads)):
            h = leads[step] - 1
            regression = _regression_at(work, leads[step], paths.future[row, step])
            for lane in range(count):
                if not sums.log_determinant[lane] < np.inf:  # too near the edge of stationarity: its path stays NaN
                    continue
                per_mean = ahead[PER_MEAN, h, lane]
                spread = ahead[VARIANCE, h, lane] + per_mean**2 * mean_variance[lane] + paths.doubts[step]
                place = work.places[lane]
                out[CENTRE, row, place, has_mean, step] = regression + ahead[FORECAST, h, lane] + mean[lane] * per_mean
                out[ERROR, row, place, has_mean, step] = math.sqrt(spread * variance[lane])
                out[NOISE, row, place, has_mean, step] = math.sqrt(ahead[VARIANCE, h, lane] * variance[lane])


@helper
def _forecast_form(work: Work, candidates: np.ndarray, index: int, paths: Paths, row: int) -> None:
    first = first_of_form(candidates, index)
    if first < 0:
        return
    enter_form(work, index, False, True)
    if work.forms[index].count < 1:  # new data can be too short for a stored model
        return
    if has_regression(work, False):
        enter_form(work, index, True, False)
        _regress_with_doubts(work, candidates[first], paths, row)
    else:
        for step in range(len(paths.doubts)):
            paths.doubts[step] = 0.0
        regress(work, candidates[first])  # a rough mean will do, since each candidate finds the rest
        enter_form(work, index, True, False)
    adjust_line(work)
    for lane in range(WIDTH):
        remember_line(work, lane)
    has_enough = work.forms[index].count >= FEWEST_INNOVATIONS
    follows_noise = len(paths.stretches) > 0 and has_enough and _leads_its_scale(work, candidates, first)
    orders = work.state.widest
    count = gather(work, candidates, index, first)
    while count:
        load_series(work)
        sums = whiten(work, orders)
        sets_stretches = follows_noise and work.places[0] == first and sums.log_determinant[0] < np.inf
        if sets_stretches:
            _expect_noise(work, sums, candidates[first].has_mean, paths, row)
        if paths.wants_mean[row]:
            _write_smearing(work, sums, count, paths.smearing[row])
        if paths.one_step.shape[4]:
            _write_one_step(work, sums, count, paths.one_step[:, row])
        project(work, orders, work.state.horizon)
        project_errors(work, orders, work.state.horizon)
        _write_ahead(work, sums, count, paths, row)
        if sets_stretches:
            _write_stretches(work, paths, row)
        count = gather(work, candidates, index, work.places[count - 1] + 1)


@helper
def _refill_scales(work: Work, candidates: np.ndarray) -> None:
    """Fill the gaps on each scale under its first candidate."""
    for scale in range(len(work.jacobians)):
        for place in range(len(candidates)):
            index = candidates[place].form
            if index >= 0 and work.forms[index].scale == scale:
                enter_form(work, index, False, True)
                for _ in range(N_REFILLS if work.forms[index].count > 0 else 0):
                    regress(work, candidates[place])
                    refill(work, candidates[place])
                break


@helper
def _forecast_each(workspace: Workspace, data: Data, models: Models, paths: Paths) -> None:
    work = shared(workspace)
    for row in range(len(data.plans)):
        work.state.horizon = 0
        for lead in paths.leads[row]:
            work.state.horizon = max(work.state.horizon, lead)
        open_series(work, data, models, row, work.state.horizon)
        if work.plan.bridged:
            _refill_scales(work, models.candidates[row])
        for index in range(len(work.forms)):
            _forecast_form(work, models.candidates[row], index, paths, row)


@kernel
def forecast_paths(data: Data, models: Models, paths: Paths, sizes: tuple, arrays: tuple) -> None:
    """The ARMA coefficients stay as they are. The regression and the variance are estimated from the data given."""
    _forecast_each(Workspace(*(new_lanes(*sizes) + arrays)), data, models, paths)
