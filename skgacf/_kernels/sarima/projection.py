"""Continue the series in the lanes, under the models in the lanes."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.likelihood.exact import ERRORS
from skgacf._kernels.likelihood.gappy import set_differencing
from skgacf._kernels.sarima.records import NEVER
from skgacf._kernels.sarima.residuals import filter_complete, multiply_out
from skgacf._kernels.sarima.workspace import Work
from skgacf._kernels.vector.lanes import fma, splat
from skgacf._kernels.vector.memory import LaneArray, columns

# The parts of ``ahead``, which hold, by step ahead: the forecast of the lanes' series; what a mean of 1 in the
# differenced series adds to it; and its error variance, in innovation variances.
FORECAST, PER_MEAN, VARIANCE = range(3)


@helper
def remember_line(work: Work, lane: int) -> None:
    """Keep the last levels in ``line``, from which a lane's differences will be summed up again."""
    for lag in range(1, work.state.lost + 1):
        work.last_levels[lag, lane] = work.line[work.plan.length - lag]


@helper
def _run_on(work: Work, state: LaneArray, size: int, out: LaneArray, first: int, stop: int) -> None:
    """Run a state on without innovations, which uses it up."""
    for t in range(first, stop):
        predicted = state[0] if size else splat(0.0)
        out[t] = predicted
        for i in range(size):
            following = state[i + 1] if i + 1 < size else splat(0.0)
            state[i] = fma(work.kalman.phi[i], predicted, following)


@helper
def _integrate(work: Work, out: LaneArray, horizon: int, from_levels: bool) -> None:
    """Undo the differencing, from the remembered levels or else from zeros."""
    last_levels = columns(work.last_levels, 0)
    for t in range(horizon):
        for lag in range(1, work.state.lost + 1):
            weight = work.gaps.differencing[lag][0]
            if weight and lag <= t:
                out[t] -= weight * out[t - lag]
            elif weight and from_levels:
                out[t] -= weight * last_levels[lag - t]


@helper
def _read_beyond_the_end(work: Work, horizon: int) -> None:
    """The gappy filter has run on through the future, as one more gap. This fills all three parts."""
    errors, ones, scales = work.trace
    first = work.forms[work.state.form].count
    for t in range(horizon):
        size = 1.0 / scales[first + t]
        columns(work.ahead[FORECAST], 0)[t] = -errors[first + t] * size
        columns(work.ahead[PER_MEAN], 0)[t] = ones[first + t] * size
        columns(work.ahead[VARIANCE], 0)[t] = size * size


@helper
def project(work: Work, orders: np.ndarray, horizon: int) -> None:
    """Fill the ``FORECAST`` part, after ``whiten``."""
    if work.state.gappy:
        _read_beyond_the_end(work, horizon)
        return
    form, forecast = work.forms[work.state.form], columns(work.ahead[FORECAST], 0)
    size = max(multiply_out(work, orders, work.plan.season))
    set_differencing(form.d, form.D * work.plan.season, work.gaps)
    _run_on(work, work.kalman.state, size, forecast, 0, horizon)
    _integrate(work, forecast, horizon, True)


@helper
def project_errors(work: Work, orders: np.ndarray, horizon: int) -> None:
    """Fill the other two parts, after ``project``. The filter's last gain and variance stand for the coming ones."""
    if work.state.gappy:
        return
    form, kalman, x = work.forms[work.state.form], work.kalman, columns(work.x, 0)
    per_mean, variance = columns(work.ahead[PER_MEAN], 0), columns(work.ahead[VARIANCE], 0)
    size = max(multiply_out(work, orders, work.plan.season))
    variance[0] = 1.0  # for now, each step's response to one innovation
    _run_on(work, kalman.gain, size, variance, 1, horizon)
    _integrate(work, variance, horizon, False)
    scale = work.trace.scales[work.plan.length - work.state.lost - 1]  # where the bridge leaves the last one alone
    squares = splat(0.0)
    for t in range(horizon):
        squares = fma(variance[t], variance[t], squares)
        variance[t] = squares / (scale * scale)
        per_mean[t] = 0.0
    if form.mean != NEVER:
        for t in range(work.plan.length):
            x[t] = 1.0
        filter_complete(work, orders, ERRORS)  # it leaves the scales alone
        _run_on(work, kalman.state, size, per_mean, 0, horizon)
        for t in range(horizon):
            per_mean[t] = 1.0 - per_mean[t]
        _integrate(work, per_mean, horizon, False)
