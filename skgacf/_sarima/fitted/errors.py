"""Draw one model's forecast errors, as they hang together from step to step.

A path's errors come from its innovations, and from its own draw of the regression's coefficients. Only the
correlations are taken from here. The size of each step's error is the mixture's, which is exact also at gaps.
"""

import numpy as np
from numpy.random import Generator

from skgacf._kernels.sarima.levinson import from_reflections
from skgacf._kernels.sarima.records import INTERCEPT, SLOPE
from skgacf._process import run_filter
from skgacf._sarima.forecast.mixture import steps_since
from skgacf._sarima.search.design import Future, future_columns
from skgacf._sarima.search.found import Found
from skgacf._sarima.search.plans import span
from skgacf._sarima.terms.outliers import outlier_column

_COLLINEAR = 1e-10  # of the largest eigenvalue, among columns of length 1


def _at_lag(factor: np.ndarray, lag: int) -> np.ndarray:
    """A polynomial in B^lag, as one in B."""
    spread = np.zeros((len(factor) - 1) * lag + 1)
    spread[::lag] = factor
    return spread


def _design(found: Found, future: Future, times: np.ndarray) -> np.ndarray:
    """``[column, t]`` in the order of the layout, from the first value to the last of the coming ``times``."""
    plan = found.plans[0]
    t = np.arange(times.max() + 1)
    known_times = np.append(t[: plan["length"]], times)
    coming = future_columns(found.prepared, found.plans, future)[0].T
    given = np.hstack([found.data().regressors[:, span(plan)], coming])
    order = known_times.argsort()
    columns = [np.ones(len(t)), t + 1.0, *(np.interp(t, known_times[order], column[order]) for column in given)]
    for period, n_harmonics in zip(plan["periods"], plan["harmonics"], strict=True):
        for harmonic in range(1, n_harmonics + 1):
            columns += [wave(2 * np.pi * harmonic * t / period) for wave in (np.sin, np.cos)]
    for outlier in found.models.outliers[0, found.models.outliers["time"][0] >= 0]:
        columns.append(outlier_column(outlier, t))
    return np.array(columns)


def _coefficient_factor(columns: np.ndarray) -> np.ndarray:
    """F such that F'F is the covariance of the least-squares coefficients of ``columns[column, t]``."""
    lengths = np.maximum(np.linalg.norm(columns, axis=1), 1e-150)
    scaled = columns / lengths[:, None]
    values, vectors = np.linalg.eigh(scaled @ scaled.T)
    is_kept = values > _COLLINEAR * values.max(initial=0)
    return (vectors[:, is_kept] / np.sqrt(values[is_kept])).T / lengths


class Errors:
    """Of the models of a lone series, over the steps to come."""

    def __init__(self, found: Found, future: Future) -> None:
        self._found = found
        self._leads = future.leads[0] + steps_since(found)[0]
        self._design = _design(found, future, found.plans["length"][0] + self._leads - 1)

    def _columns(self, form_number: int, has_mean: bool, is_differenced: bool) -> np.ndarray:
        included = self._found.models.included[0, form_number, : len(self._design)].copy()
        included[INTERCEPT] = has_mean and not is_differenced
        if is_differenced:
            included[SLOPE] = has_mean
        return self._design[included]

    def draw(self, place: int, has_mean: bool, n_paths: int, rng: Generator) -> np.ndarray:
        """``[path, step]`` for one candidate, each step scaled to the variance 1."""
        found = self._found
        plan, candidate = found.plans[0], found.models.candidates[0, place]
        form = found.models.forms[0, candidate["form"]]
        ar, ma, seasonal_ar, seasonal_ma = from_reflections(candidate["reflections"])
        ar = np.convolve(ar, _at_lag(seasonal_ar[:3], plan["season"]))
        ma = np.convolve(ma, _at_lag(seasonal_ma[:3], plan["season"]))
        differencing = np.ones(1)
        for lag in [1] * form["d"] + [plan["season"]] * form["D"]:
            differencing = np.convolve(differencing, _at_lag(np.array([1.0, -1.0]), lag))
        n_lost, horizon = len(differencing) - 1, self._leads.max()
        integrated = np.convolve(ar, differencing)

        # What each independent error of the coefficients adds to the coming innovations.
        loadings = np.zeros((0, horizon))
        columns = self._columns(candidate["form"], has_mean, n_lost > 0)
        if len(columns):
            whitened = run_filter(ar, ma, run_filter(differencing, np.ones(1), columns)[:, n_lost:])
            is_observed = ~np.isnan(found.chunk.values[span(plan)][n_lost:])
            loadings = _coefficient_factor(whitened[:, :-horizon][:, is_observed]) @ whitened[:, -horizon:]

        shocks = rng.standard_normal((n_paths, horizon)) + rng.standard_normal((n_paths, len(loadings))) @ loadings
        responses = run_filter(ma, integrated, np.vstack([np.eye(1, horizon), loadings]))
        variances = np.cumsum(responses[0] ** 2) + (responses[1:] ** 2).sum(axis=0)
        return (run_filter(ma, integrated, shocks) / np.sqrt(variances))[:, self._leads - 1]
