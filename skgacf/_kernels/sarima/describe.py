"""Autocorrelations of a form's differenced series and of a candidate's innovations."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.design import adjust_line, difference_line
from skgacf._kernels.sarima.records import LONG_LAG
from skgacf._kernels.sarima.workspace import FILLED, Work
from skgacf._kernels.tables.regression import dot


@helper
def _product(line: np.ndarray, n: int, lag: int) -> float:
    return dot(line, 0, line, lag, n - lag) if lag < n else 0.0


@helper
def correlate_form(work: Work) -> None:
    """Set the form's autocorrelations, from the filled series. The form must be entered anew afterwards."""
    form, line, n = work.forms[work.state.form], work.line, work.plan.length - work.state.lost
    work.series = work.levels[FILLED, form.scale]
    work.state.gappy = False
    adjust_line(work)
    difference_line(work)
    mean = 0.0
    for t in range(n):
        mean += line[t] / n
    for t in range(n):
        line[t] -= mean
    scale = 1 / (_product(line, n, 0) + 1e-300)
    for k in range(form.correlations.shape[1]):
        form.correlations[0, k] = scale * _product(line, n, k) if k else 1.0
        form.correlations[1, k] = scale * _product(line, n, k * work.plan.season) if k else 1.0


@helper
def check_innovations(work: Work) -> None:
    """Set the form's ``worst_lag`` from the innovations in ``line``, long and seasonal lags included."""
    form, line, n, season = work.forms[work.state.form], work.line, work.plan.length, work.plan.season
    scale = 1 / (_product(line, n, 0) + 1e-300)
    most = min(form.count // 4, LONG_LAG)
    form.worst_lag = 0.0
    for k in range(1, most + 3):
        lag = k if k <= most else (k - most) * season
        if 2 * lag <= form.count:
            form.worst_lag = max(form.worst_lag, form.count * (scale * _product(line, n, lag)) ** 2)
