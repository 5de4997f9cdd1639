"""The chosen model as statsmodels' results."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.panel import Panel
from skgacf._extras import import_extra
from skgacf._sarima.fitted.series import regressor_table
from skgacf._sarima.model.coefficients import Column, named_columns
from skgacf._sarima.model.estimates import Estimates
from skgacf._sarima.terms.calendar.timestamps import coming_dates
from skgacf._sarima.terms.transform import on_scale


def _exog(columns: list[Column]) -> np.ndarray | None:
    """Where a regressor is missing, so is the value, and any number will do."""
    return np.column_stack([np.nan_to_num(column.values) for column in columns]) if columns else None


class _WithOwnTerms:
    """A forecast method of the results, which continues the Fourier, calendar and outlier columns itself."""

    def __init__(self, method: Callable[..., Any], fit: Estimates, panel: Panel) -> None:
        self._method = method
        self._fit = fit
        self._panel = panel
        self.__doc__ = method.__doc__

    def __call__(self, steps: int = 1, exog: Any = None, **options: Any) -> Any:
        found, panel = self._fit.found, self._panel
        regressors, _ = regressor_table(exog, "exog", steps)
        if regressors.shape[1] != len(panel.regressor_names):
            raise ValueError(f"exog must hold the coming values of the regressors {list(panel.regressor_names)}.")
        if isinstance(exog, pd.DataFrame) and set(exog.columns) == set(panel.regressor_names):
            regressors = exog[list(panel.regressor_names)].to_numpy(float)
        places = panel.offsets[1] + np.arange(steps)
        (dates,) = coming_dates(panel.calendar.at(np.zeros_like(places), places), steps, found.prepared.dates)
        times = places - found.plans["start"][0]
        columns = named_columns(self._fit, times, regressors, panel.regressor_names, dates)
        return self._method(steps, exog=_exog(columns), **options)


def to_statsmodels(fit: Estimates, panel: Panel) -> Any:
    """For the estimates of one series."""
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
    # statsmodels would refuse a seasonal and a plain term at the same lag, as with p = 4 and a season of 4.
    model = arima.ARIMA(
        values, _exog(columns), (p, d, q), (P, D, Q, season), trend or "n", validate_specification=False
    )
    if columns:
        trend_names = {"": [], "c": ["const"], "t": ["drift"], "ct": ["const", "drift"]}[trend]
        model.exog_names[:] = [*trend_names, *(str(column.name) for column in columns)]
    # It gives unknown starting levels a variance of 1e6, which is not large beside every series.
    model.initialize_default(approximate_diffuse_variance=1e9 * terms.sigma2[0] + 1e4 * np.nanmax(values**2))
    parameters = np.r_[constant, slope, [column.coefficient for column in columns], terms.factors[0].ravel()]
    results = model.filter(np.append(parameters[~np.isnan(parameters)], terms.sigma2[0]), cov_type="none")
    if columns:
        results.forecast = _WithOwnTerms(results.forecast, fit, panel)
        results.get_forecast = _WithOwnTerms(results.get_forecast, fit, panel)
    return results
