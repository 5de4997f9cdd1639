"""Adapters for sktime, which comes with the ``sktime`` extra."""

from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from skgacf._data.status import warn
from skgacf._extras import import_extra
from skgacf._sarima.api.identify import identify_sarima
from skgacf._sarima.api.model import AutoSARIMA

import_extra("sktime", "sktime")

from sktime.forecasting.base import BaseForecaster, ForecastingHorizon  # noqa: E402
from sktime.param_est.base import BaseParamFitter  # noqa: E402

__all__ = ["AutoSARIMAForecaster", "SARIMAOrderEstimator"]

_LEAST_LEVEL = 1.0  # the narrowest interval that AutoSARIMA gives, in percent


def _on_every_step(y: pd.Series) -> pd.Series:
    """sktime counts the steps of an integer index by its numbers, so a number that is skipped is a gap."""
    if y.index.dtype.kind not in "iu":
        return y
    return y.reindex(pd.RangeIndex(y.index[0], y.index[-1] + 1))


def _level(coverage: float) -> float:
    return round(max(100 * float(coverage), _LEAST_LEVEL), 9)


def _bound(table: pd.DataFrame, side: str, coverage: float) -> pd.Series:
    """One end of an interval. Below the least level, it lies on a line from the point forecast."""
    bound = table[f"{side}-{_level(coverage)}"]
    share = 100 * coverage / _LEAST_LEVEL
    return bound if share >= 1 else table["mean"] + share * (bound - table["mean"])


class AutoSARIMAForecaster(BaseForecaster):
    """``AutoSARIMA`` as an sktime forecaster, with intervals, quantiles and regressors.

    ``update`` searches again. With ``update_params=False`` it applies the fitted models to the longer series.

    Parameters
    ----------
    season_length, average, point, bounds, p, d, q, P, D, Q, max_p, max_d, max_q, max_P, max_Q
        As for ``AutoSARIMA``.
    trend, log, box_cox, outliers, calendar, holidays, prior, on_error
        As for ``AutoSARIMA``.

    Attributes
    ----------
    model_ : AutoSARIMA
        The fitted model.

    Examples
    --------
    >>> from skgacf.datasets import load_airline
    >>> from skgacf.sktime import AutoSARIMAForecaster
    >>> AutoSARIMAForecaster().fit(load_airline()).predict([1, 2]).round(-1).tolist()
    [450.0, 420.0]
    """

    _tags: ClassVar[dict[str, Any]] = {
        "authors": "skgacf",
        "maintainers": "skgacf",
        "requires-fh-in-fit": False,
        "capability:exogenous": True,
        "capability:categorical_in_X": True,
        "capability:non_contiguous_X": False,
        "capability:missing_values": True,
        "capability:pred_int": True,
        "capability:update": True,
    }

    def __init__(
        self,
        season_length: Any = "auto",
        average: bool = True,
        point: str = "auto",
        bounds: Any = "auto",
        p: int | str = "auto",
        d: int | str | None = "auto",
        q: int | str = "auto",
        P: int | str = "auto",
        D: int | str | None = "auto",
        Q: int | str = "auto",
        max_p: int = 5,
        max_d: int = 2,
        max_q: int = 5,
        max_P: int = 2,
        max_Q: int = 2,
        trend: str = "auto",
        log: bool | str = "auto",
        box_cox: Any = None,
        outliers: bool = True,
        calendar: bool | None = None,
        holidays: Any = None,
        prior: Any = None,
        on_error: str = "warn",
    ) -> None:
        self.season_length = season_length
        self.average = average
        self.point = point
        self.bounds = bounds
        self.p = p
        self.d = d
        self.q = q
        self.P = P
        self.D = D
        self.Q = Q
        self.max_p = max_p
        self.max_d = max_d
        self.max_q = max_q
        self.max_P = max_P
        self.max_Q = max_Q
        self.trend = trend
        self.log = log
        self.box_cox = box_cox
        self.outliers = outliers
        self.calendar = calendar
        self.holidays = holidays
        self.prior = prior
        self.on_error = on_error
        super().__init__()

    def _fit(self, y: pd.Series, X: pd.DataFrame | None, fh: ForecastingHorizon | None) -> Self:
        self._past_y = y.copy()
        self._past_X = None if X is None else X.copy()
        self._search(y.index[-1])
        return self

    def _update(self, y: pd.Series, X: pd.DataFrame | None = None, update_params: bool = True) -> Self:
        self._past_y = y.combine_first(self._past_y).rename(y.name)
        if self._past_X is not None:
            if X is None:
                raise ValueError("The forecaster was fitted with X, so update needs X too.")
            self._past_X = X.combine_first(self._past_X)[self._past_X.columns]
        if update_params:
            self._search(y.index[-1])
        else:
            self._fitted_cutoff = None
        return self

    def _search(self, cutoff: Any) -> None:
        self.model_ = AutoSARIMA(**self.get_params(deep=False)).fit(*self._past())
        self._fitted_cutoff = cutoff  # None once the model has not seen all of the past

    def _past(self) -> tuple[pd.Series, pd.DataFrame | None]:
        """The series and its regressors up to the cutoff."""
        y = _on_every_step(self._past_y.loc[: self.cutoff[0]])
        return y, None if self._past_X is None else self._past_X.reindex(y.index)

    def _coming_X(self, X: pd.DataFrame | None, horizon: int) -> pd.DataFrame | None:
        if self._past_X is None:
            return None
        if X is None:
            raise ValueError("The forecaster was fitted with X, so a forecast needs X for the steps to come.")
        steps = ForecastingHorizon(np.arange(1, horizon + 1), is_relative=True, freq=self.cutoff)
        return X.reindex(steps.to_absolute_index(self.cutoff))

    def _table(self, model: AutoSARIMA, fh: ForecastingHorizon, X: pd.DataFrame | None, level: Any) -> pd.DataFrame:
        """A row for each step of ``fh``, with the columns ``mean``, ``lo-95`` and so on."""
        y, past_X = self._past()
        leads = fh.to_relative(self.cutoff).to_numpy()
        times = fh.to_absolute_index(self.cutoff)
        is_ahead = leads > 0
        horizon = max(int(leads.max()), 1)
        if is_ahead.any():
            coming_X = self._coming_X(X, horizon)
        else:  # the one step ahead is not shown, so any regressors do
            coming_X = None if past_X is None else past_X.dropna().tail(1).reset_index(drop=True)

        if y.index[-1] != self._fitted_cutoff:
            result = model.forward(y, horizon, past_X, coming_X, level, fitted=not is_ahead.all())
        else:
            result = model.predict(horizon, coming_X, level)
            result |= {} if is_ahead.all() else model.predict_in_sample(level)

        table = pd.DataFrame(np.nan, times, [name for name in result if not name.startswith("fitted")])
        for name in table.columns:
            table.loc[is_ahead, name] = result[name][leads[is_ahead] - 1]
            if not is_ahead.all():
                fitted = pd.Series(result["fitted" if name == "mean" else f"fitted-{name}"], y.index)
                table.loc[~is_ahead, name] = fitted.reindex(times[~is_ahead]).to_numpy()
        return table

    def _predict(self, fh: ForecastingHorizon, X: pd.DataFrame | None) -> pd.Series:
        return self._table(self.model_, fh, X, None)["mean"].rename(self._past_y.name)

    def _predict_interval(self, fh: ForecastingHorizon, X: pd.DataFrame | None, coverage: list[float]) -> pd.DataFrame:
        table = self._table(self.model_, fh, X, sorted(set(map(_level, coverage))))
        bounds = pd.concat([_bound(table, side, share) for share in coverage for side in ("lo", "hi")], axis=1)
        return bounds.set_axis(self._get_columns("predict_interval", coverage=coverage), axis=1)

    def _predict_quantiles(self, fh: ForecastingHorizon, X: pd.DataFrame | None, alpha: list[float]) -> pd.DataFrame:
        """Intervals are widened to hold the point forecast, so only those round the median are quantiles."""
        sides = ["lo" if share < 0.5 else "hi" for share in alpha]
        coverages = [abs(1 - 2 * share) for share in alpha]
        round_the_median = self.model_.new().set_params(point="median")
        table = self._table(round_the_median, fh, X, sorted(set(map(_level, coverages))))
        bounds = pd.concat([_bound(table, side, share) for side, share in zip(sides, coverages, strict=True)], axis=1)
        return bounds.set_axis(self._get_columns("predict_quantiles", alpha=alpha), axis=1)

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """The settings that sktime's checks use."""
        return [{"max_p": 1, "max_q": 1}, {"season_length": None, "average": False}]


class SARIMAOrderEstimator(BaseParamFitter):
    """Find the orders that sktime's ARIMA forecasters take, as in ``PluginParamsForecaster``.

    The orders describe the values as given: without logs, outliers or calendar effects, and with a difference in
    place of a linear trend. So transform the series first if it needs that.

    Parameters
    ----------
    season_length, p, d, q, P, D, Q, max_p, max_d, max_q, max_P, max_Q
        As for ``identify_sarima``.

    Attributes
    ----------
    order_, seasonal_order_ : tuple
        (p, d, q) and (P, D, Q, season length), as statsmodels takes them.

    Examples
    --------
    >>> import numpy as np
    >>> from skgacf.datasets import load_airline
    >>> from skgacf.sktime import SARIMAOrderEstimator
    >>> SARIMAOrderEstimator().fit(np.log(load_airline())).seasonal_order_
    (0, 1, 1, 12)
    """

    _tags: ClassVar[dict[str, Any]] = {
        "authors": "skgacf",
        "maintainers": "skgacf",
        "X_inner_mtype": "pd.Series",
        "capability:missing_values": True,
    }

    def __init__(
        self,
        season_length: Any = "auto",
        p: int | str = "auto",
        d: int | str | None = "auto",
        q: int | str = "auto",
        P: int | str = "auto",
        D: int | str | None = "auto",
        Q: int | str = "auto",
        max_p: int = 5,
        max_d: int = 2,
        max_q: int = 5,
        max_P: int = 2,
        max_Q: int = 2,
    ) -> None:
        self.season_length = season_length
        self.p = p
        self.d = d
        self.q = q
        self.P = P
        self.D = D
        self.Q = Q
        self.max_p = max_p
        self.max_d = max_d
        self.max_q = max_q
        self.max_P = max_P
        self.max_Q = max_Q
        super().__init__()

    def _fit(self, X: pd.Series, y: Any = None) -> Self:
        series = _on_every_step(X)
        options = self.get_params(deep=False) | {"log": False, "outliers": False, "on_error": "raise"}
        model = identify_sarima(series, **options).iloc[0]
        if model["trend"] == "ct" and self.d in ("auto", None) and self.max_d > 0:
            model = identify_sarima(series, **options | {"d": 1}).iloc[0]
        if model["fourier"]:
            warn(f"The orders leave out a season that needs Fourier terms, {model['fourier']}; remove it first.")
        p, d, q, P, D, Q, season = (int(model[name]) for name in ("p", "d", "q", "P", "D", "Q", "season_length"))
        self.order_ = p, d, q
        self.seasonal_order_ = P, D, Q, season if season > 1 else 0
        return self

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """The settings that sktime's checks use."""
        return [{}, {"season_length": 4, "max_p": 1}]
