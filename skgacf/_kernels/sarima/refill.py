"""Fill a series' gaps under a fitted model, for the likelihood of ``bridge``.

A gap is predicted from the seasons before it, and corrected by the values on both sides. It does not see later seasons,
which would flatter the seasonal terms. Only a *leading* gap does, whose place in the season has not been observed yet:
it is filled from the reversed series.
"""

import math

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.likelihood.bridge import errors_of_filling
from skgacf._kernels.likelihood.exact import ERRORS
from skgacf._kernels.likelihood.gappy import mark_counted
from skgacf._kernels.sarima.design import adjust_line, line_to_lanes, load_series
from skgacf._kernels.sarima.records import Record
from skgacf._kernels.sarima.residuals import bridge_trace, filter_complete, set_model
from skgacf._kernels.sarima.workspace import OBSERVED, Work

N_REFILLS = 2  # each follows a new estimate of the regression


@helper
def _reverse(line: np.ndarray, n: int) -> None:
    for t in range(n // 2):
        line[t], line[n - 1 - t] = line[n - 1 - t], line[t]


@helper
def _find_errors(work: Work, candidate: Record, is_reversed: bool) -> None:
    """Put what each filled value lacks in ``line``, in the order of time."""
    form, line, n, lost = work.forms[work.state.form], work.line, work.plan.length, work.state.lost
    counted = work.counted[work.state.form, :n]
    observed = work.levels[OBSERVED, form.scale]
    for t in range(n):
        line[t] = observed[n - 1 - t] if is_reversed else observed[t]
    mark_counted(line, counted, form.d, form.D * work.plan.season)
    adjust_line(work)
    if is_reversed:
        _reverse(line, n)
    line_to_lanes(work)
    set_model(work, candidate.reflections)
    filter_complete(work, candidate.orders, ERRORS)
    size = bridge_trace(work, candidate.orders, ERRORS, work.table[0])
    errors_of_filling(counted[lost:], size, work.bridge, work.table[0], line[lost:])
    for t in range(lost):
        line[t] = 0.0
    if is_reversed:
        _reverse(line, n)


@helper
def _correct(work: Work, candidate: Record, corrects_leading: bool) -> int:
    """Correct the leading gaps, or the others. Returns how many are leading."""
    n, season = work.plan.length, work.plan.season
    observed = work.levels[OBSERVED, work.forms[work.state.form].scale]
    _find_errors(work, candidate, corrects_leading)
    n_leading = 0
    for phase in range(season):
        first = phase
        while first < n and math.isnan(observed[first]):
            first += season
        for t in range(phase, n, season):
            is_leading = math.isnan(observed[t]) and (t < first < n or t < work.state.lost)
            if is_leading:
                n_leading += 1
            if math.isnan(observed[t]) and is_leading == corrects_leading and abs(work.line[t]) < np.inf:
                work.series[t] += work.line[t]
    return n_leading


@helper
def refill(work: Work, candidate: Record) -> None:
    """Improve the filled series of the form at hand, which all forms on its scale share."""
    if work.stop[0]:
        return
    if _correct(work, candidate, False):
        _correct(work, candidate, True)
    _correct(work, candidate, False)
    load_series(work)
