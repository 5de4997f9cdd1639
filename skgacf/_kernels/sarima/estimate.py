"""Exact maximum-likelihood estimates of each series' first candidate, with what their errors need."""

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.sarima.design import enter_form, open_series
from skgacf._kernels.sarima.fit import NUDGE, column_of, fit, n_terms
from skgacf._kernels.sarima.records import ALWAYS, AR, INTERCEPT, NEVER, SEASONAL_AR, SLOPE, Record
from skgacf._kernels.sarima.regression import origin_of, regress
from skgacf._kernels.sarima.residuals import write_innovations
from skgacf._kernels.sarima.workspace import Data, Models, Work, Workspace, new_lanes
from skgacf._kernels.shared import shared

_TOLERANCE, _MAX_STEPS, _MAX_ROUNDS = 1e-5, 60, 12


@helper
def _weight_in_intercept(work: Work, k: int) -> float:
    """The columns were moved to their origins, so the intercept is a weighted sum of the swept coefficients."""
    column = work.active[k]
    return 1.0 if column == INTERCEPT else -origin_of(work, work.design[column])


@helper
def _beta_variances(work: Work, count: int, out: np.ndarray) -> None:
    """In innovation variances, from the swept Gram matrix."""
    for column in range(len(out)):
        out[column] = 0.0
    for k in range(count):
        if not work.swept[k]:
            continue
        if work.active[k] != INTERCEPT:
            out[work.active[k]] = -work.gram[k, k]
        if work.active[0] == INTERCEPT:
            for j in range(count):
                if work.swept[j]:
                    out[INTERCEPT] -= _weight_in_intercept(work, k) * _weight_in_intercept(work, j) * work.gram[k, j]


@helper
def _leave_edge(work: Work, candidate: Record) -> None:
    """At the edge of the stationary region, rounding decides whether a model has a likelihood. Move it inwards."""
    for shrink in (1e-5, 1e-4, 1e-3, 1e-2, 1e-1):
        fit(work, candidate, np.inf, _TOLERANCE, 1)
        if candidate.deviance < np.inf:
            return
        for factor in (AR, SEASONAL_AR):
            for k in range(candidate.orders[factor]):
                candidate.reflections[factor, k] *= 1 - shrink


@helper
def _estimate(work: Work, candidate: Record, information: np.ndarray, variances: np.ndarray) -> None:
    """Fit the regression and the ARMA part in turn; they are nearly orthogonal, so few rounds are needed."""
    form = work.forms[candidate.form]
    form.mean = ALWAYS if candidate.has_mean else NEVER
    if form.d + form.D and candidate.has_mean:
        work.included[candidate.form, SLOPE] = True
    enter_form(work, candidate.form, True, True)
    _leave_edge(work, candidate)
    before = np.inf
    for _ in range(_MAX_ROUNDS):
        count = regress(work, candidate)
        _beta_variances(work, count, variances)
        fit(work, candidate, np.inf, _TOLERANCE, _MAX_STEPS)
        if not candidate.deviance < before - _TOLERANCE:
            break
        before = candidate.deviance
    for i in range(n_terms(candidate)):
        for j in range(i + 1):
            information[i, j] = work.gram[column_of(i), column_of(j)] / (NUDGE**2 * candidate.variance)
            information[j, i] = information[i, j]


@helper
def _estimate_each(workspace: Workspace, data: Data, models: Models, out: tuple) -> None:
    work = shared(workspace)
    information, variances, innovations = out
    for row in range(len(data.plans)):
        candidate = models.candidates[row, 0]
        if candidate.form >= 0:
            open_series(work, data, models, row, 0)
            _estimate(work, candidate, information[row], variances[row])
            write_innovations(work, candidate)
            for t in range(work.plan.length):
                innovations[work.plan.start + t] = work.line[t] if work.counted[candidate.form, t] else np.nan


@kernel
def estimate_models(data: Data, models: Models, out: tuple, sizes: tuple, arrays: tuple) -> None:
    """Refit in place. ``out`` gets the reflections' information, the betas' variances, and the innovations."""
    _estimate_each(Workspace(*(new_lanes(*sizes) + arrays)), data, models, out)
