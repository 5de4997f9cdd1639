"""The chosen model as statsmodels' results."""

from copy import copy
from typing import Any

import numpy as np

from skgacf._data.panel import Panel
from skgacf._extras import import_extra
from skgacf._sarima.fitted.series import Regressors, lenient_order
from skgacf._sarima.model.coefficients import Column, named_columns
from skgacf._sarima.model.estimates import Estimates
from skgacf._sarima.terms.calendar.timestamps import coming_dates
from skgacf._sarima.terms.categories import dummies
from skgacf._sarima.terms.transform import on_scale

_DIFFUSE = 1e9  # innovation variances: the doubt about the level at which a differenced series starts
_LEAST_VARIANCE = 1e-10  # statsmodels takes a forecast's variance below 1e-12 for 0


def _exog(columns: list[Column]) -> np.ndarray | None:
    """Where a regressor is missing, so is the value, and any number will do."""
    return np.column_stack([np.nan_to_num(column.values) for column in columns]) if columns else None


def coming_exog(fit: Estimates, panel: Panel, steps: int, exog: Any) -> np.ndarray | None:
    """All the columns of the regression over the next steps, given those of the user."""
    found, names = fit.found, panel.columns.regressors
    given = Regressors.checked(exog, "exog", steps)
    if len(given.names) != len(names):
        raise ValueError(f"exog must hold the coming values of the regressors {list(names)}.")
    codes = given.coded(lenient_order(names, given.names, "exog"), panel.levels, "exog", steps)
    regressors = dummies(codes, panel.levels)
    places = panel.offsets[1] + np.arange(steps)
    (dates,) = coming_dates(panel.calendar.at(np.zeros_like(places), places), steps, found.prepared.dates)
    return _exog(named_columns(fit, places - found.plans["start"][0], regressors, panel.regressor_names, dates))


class ForecastWithOwnTerms:
    """A forecast ``method`` of statsmodels' ``results``, for which an ``AutoSARIMA`` continues its own terms."""

    def __init__(self, results: Any, method: str, model: Any) -> None:
        self.results = results
        self.method = method
        self.model = model

    def __call__(self, steps: int = 1, exog: Any = None, **options: Any) -> Any:
        return getattr(self.results, self.method)(steps, exog=self.model._coming_exog(steps, exog), **options)


def _start_at(model: Any, level: float, variance: float) -> None:
    """statsmodels starts unknown levels at 0 with a variance of 1e6, which suits only series of moderate size."""
    model.initialize_default(approximate_diffuse_variance=_DIFFUSE * variance)
    d, (_, D, _, season) = model.order[1], model.seasonal_order
    if d or D:
        start = model.ssm.initialization.blocks[tuple(range(d + D * season))]
        start.constant[: 1 if d else season] = level  # the other states are differences


def to_statsmodels(fit: Estimates, panel: Panel, owner: Any) -> Any:
    """For the estimates of one series; ``owner`` is its ``AutoSARIMA``."""
    arima = import_extra("statsmodels.tsa.arima.model", "statsmodels")
    found, terms = fit.found, fit.values
    chunk, start = found.chunk, int(found.plans["start"][0])
    values = on_scale(chunk.values[start:], found.powers()[0, 0], found.plans["shift"][0])
    regressors = np.empty((len(values), 0)) if chunk.regressors is None else chunk.regressors[start:]
    dates = found.prepared.dates[0]
    dates = dates and dates.part(slice(start, None))
    columns = named_columns(fit, np.arange(len(values)), regressors, panel.regressor_names, dates)

    p, d, q, P, D, Q = found.orders()[0, 0].tolist()
    season = int(found.plans["season"][0]) if P or D or Q else 0
    constant, slope = terms.betas.constant[0], terms.betas.slope[0]
    trend = ("" if np.isnan(constant) else "c") + ("" if np.isnan(slope) else "t")
    sigma2 = terms.sigma2[0]
    is_tiny = sigma2 < _LEAST_VARIANCE  # then the filter runs in units of the variance, which is no parameter
    model = arima.ARIMA(
        values,
        _exog(columns),
        (p, d, q),
        (P, D, Q, season),
        trend or "n",
        concentrate_scale=is_tiny,
        validate_specification=False,  # it would refuse a seasonal and a plain term at one lag, as with p = 4
    )
    if columns:
        trend_names = {"": [], "c": ["const"], "t": ["drift"], "ct": ["const", "drift"]}[trend]
        model.exog_names[:] = [*trend_names, *(str(column.name) for column in columns)]
    betas = np.r_[constant, slope, [column.coefficient for column in columns]]
    betas, factors = betas[~np.isnan(betas)], terms.factors[0][~np.isnan(terms.factors[0])]
    first_level = values[0] - (model.exog[0] @ betas if len(betas) else 0.0)
    variance = 1.0 if is_tiny else sigma2
    _start_at(model, first_level, variance)
    model.ssm.tolerance *= variance**2  # of the squared change at which the filter counts as settled
    results = model.filter(np.r_[betas, factors, [] if is_tiny else sigma2], cov_type="none")
    if columns:
        plain = copy(results)
        results.forecast = ForecastWithOwnTerms(plain, "forecast", owner)
        results.get_forecast = ForecastWithOwnTerms(plain, "get_forecast", owner)
    return results
