"""Autocorrelations of a form's differenced series and of a candidate's innovations."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.design import adjust_line, difference_line
from skgacf._kernels.sarima.records import LONG_LAG
from skgacf._kernels.sarima.workspace import FILLED, Work
from skgacf._kernels.tables.regression import dot

_CLUSTER_LAGS = 8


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
def _describe_sizes(work: Work, scale: float) -> None:
    """Set the form's ``kurtosis`` and ``clustering``. This squares ``line``; ``scale`` is 1 over the squares' sum."""
    form, line, n = work.forms[work.state.form], work.line, work.plan.length
    for t in range(n):
        line[t] = scale * line[t] ** 2
    form.kurtosis = form.count * _product(line, n, 0)
    form.clustering = 0.0
    for lag in range(1, _CLUSTER_LAGS + 1):
        form.clustering += form.count * _product(line, n, lag) / _CLUSTER_LAGS


@helper
def check_innovations(work: Work) -> None:
    """Describe the innovations in ``line``, which is used up. ``worst_lag`` includes long and seasonal lags."""
    form, line, n, season = work.forms[work.state.form], work.line, work.plan.length, work.plan.season
    scale = 1 / (_product(line, n, 0) + 1e-300)
    most = min(form.count // 4, LONG_LAG)
    form.worst_lag = 0.0
    for k in range(1, most + 3):
        lag = k if k <= most else (k - most) * season
        if 2 * lag <= form.count:
            form.worst_lag = max(form.worst_lag, form.count * (scale * _product(line, n, lag)) ** 2)
    _describe_sizes(work, scale)
