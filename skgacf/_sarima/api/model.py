"""One series' fitted model, with the interface of StatsForecast's models."""

import sys
from collections.abc import Iterable
from copy import copy, deepcopy
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError

from skgacf._data.panel import Panel
from skgacf._data.parameters import MAX_HORIZON, check_flag, check_integer, is_empirical
from skgacf._data.status import NAMES, report_untestable, warn
from skgacf._kernels.prepare.standardize import OK
from skgacf._process import as_generator
from skgacf._sarima.api.forecast import FALLBACKS
from skgacf._sarima.api.job import SarimaJob
from skgacf._sarima.api.outliers import outlier_table
from skgacf._sarima.fitted.conformal import with_conformal_intervals
from skgacf._sarima.fitted.formats import FORMAT_VERSION, upgraded
from skgacf._sarima.fitted.forward import carried_over
from skgacf._sarima.fitted.handover import coming_exog, to_statsmodels
from skgacf._sarima.fitted.series import OneSeries, named_like
from skgacf._sarima.fitted.simulation import simulate
from skgacf._sarima.fitted.state import restored, state_of
from skgacf._sarima.forecast.predict import Fitted, predict, predict_in_sample
from skgacf._sarima.forecast.request import Request
from skgacf._sarima.model.coefficients import coefficient_table
from skgacf._sarima.model.estimates import Estimates, estimate
from skgacf._sarima.model.selection import TRENDS, Selection
from skgacf._sarima.options import OPTIONS
from skgacf._sarima.terms.categories import dummies

_MODEL_OPTIONS = ("average", *(name for name in OPTIONS if name != "n_jobs"))


def _checked_job(average: Any, **options: Any) -> SarimaJob:
    for order in ("d", "D"):  # AutoARIMA and auto_arima spell "auto" as None
        if options[order] is None:
            options[order] = "auto"
    if is_empirical(options["prior"]):
        raise ValueError('prior="empirical" needs many series; pass SARIMAOrderSelector\'s prior_ in its place.')
    return SarimaJob.checked(options | {"n_jobs": 1}, check_flag("average", average))


_remembered_job = lru_cache(maxsize=32, typed=True)(_checked_job)  # a batch checks the same options for every series


class _Applied(NamedTuple):
    """Models, and the series that they are applied to."""

    series: OneSeries
    panel: Panel
    fitted: Fitted


class _Wanted(NamedTuple):
    """A request, and the suffixes of its intervals with each level spelt as the caller gave it: 95, or 95.0."""

    request: Request
    suffixes: list[str]

    def named(self, values: np.ndarray, point: str, prefix: str) -> dict[str, np.ndarray]:
        """The columns of ``values[step, k]``."""
        names = [point, *(prefix + suffix for suffix in self.suffixes)]
        return dict(zip(names, np.ascontiguousarray(values.T), strict=True))


class AutoSARIMA(BaseEstimator):
    """The models of one series: to keep, to apply to new data, or to stand in for StatsForecast's ``AutoARIMA``.

    Its forecasts are those of ``forecast``. The attributes describe the most probable of the models that it averages.

    Parameters
    ----------
    season_length : "auto", None, a number or a list of numbers
        As for ``identify_sarima``. StatsForecast passes no dates, so name the season there.
    alias : str
        The name of its columns in StatsForecast.
    average, point, bounds
        As for ``forecast``.
    p, d, q, P, D, Q, max_p, max_d, max_q, max_P, max_Q, trend, log, box_cox, outliers, holidays, prior, on_error
        As for ``identify_sarima``.
    calendar : bool, optional
        By default the average tries calendar effects if ``y`` has dates.

    Attributes
    ----------
    order_, seasonal_order_, trend_
        (p, d, q), (P, D, Q, season length) and the trend, as statsmodels takes them.
    box_cox_, shift_ : float
        The model's scale: 1 is ``y`` itself, and any other power ``scipy.special.boxcox(y + shift_, box_cox_)``.
    status_ : str
        As in ``identify_sarima``.
    coefficients_ : Series
        The exact maximum-likelihood estimates on that scale, under statsmodels' names.
    outliers_ : DataFrame
        The ``kind``, ``size`` and ``std_error`` of each, indexed by time.
    residuals_ : ndarray of shape (len(y),)
        ``y`` less the one-step forecasts; NaN where there is none.

    Examples
    --------
    >>> from skgacf.datasets import load_airline
    >>> model = AutoSARIMA(12).fit(load_airline().to_numpy())
    >>> model.order_, model.seasonal_order_
    ((0, 1, 1), (0, 1, 1, 12))
    >>> {name: values.round(-1).tolist() for name, values in model.predict(1, level=[95]).items()}
    {'mean': [450.0], 'lo-95': [420.0], 'hi-95': [480.0]}
    """

    uses_exog = True  # StatsForecast passes regressors only to models that say so
    prediction_intervals = None  # StatsForecast's name for conformal intervals; only its MSTL gets those

    def __init__(
        self,
        season_length: Any = "auto",
        *,
        alias: str = "AutoSARIMA",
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
        self.alias = alias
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

    def __repr__(self, N_CHAR_MAX: int = 700) -> str:
        """The parameters. StatsForecast names its columns by ``repr(model)``, so its own calls get the alias."""
        caller = sys._getframe(1).f_globals.get("__name__", "")
        if caller.partition(".")[0] == "statsforecast":
            return str(self)
        return super().__repr__(N_CHAR_MAX)

    def __str__(self) -> str:
        return str(self.alias)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Nothing that is stored depends on scikit-learn's version, so its warning about that is left out."""
        for name, value in upgraded(state).items():
            setattr(self, name, value)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"format_version": FORMAT_VERSION}

    def new(self) -> Self:
        """A copy, as StatsForecast makes one for each series."""
        return copy(self)

    def _options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _MODEL_OPTIONS}

    @staticmethod
    def _job(options: dict[str, Any]) -> SarimaJob:
        is_hashable = all(value is None or isinstance(value, str | int | float) for value in options.values())
        return _remembered_job(**options) if is_hashable else _checked_job(**options)

    def _search(self, series: OneSeries, job: SarimaJob) -> tuple[_Applied, Selection]:
        panel = job.aligned(series.panel())
        selection = job.select(panel, slice(0, 1))
        job.report(selection.summary, replace(panel, is_whole=False))  # one bad series must not stop a batch
        report_untestable(selection.summary["status"], None, job.on_error, FALLBACKS)
        return _Applied(series, panel, Fitted.of(selection)), selection

    def _stored(self) -> dict[str, Any]:
        if not hasattr(self, "_state"):
            raise NotFittedError("This AutoSARIMA is not fitted yet; call fit first.")
        return self._state

    def _apply(self) -> _Applied:
        """The fitted models on their own series."""
        state = self._stored()
        series = OneSeries.of_plain(state["series"])
        job = self._job(state["options"])
        panel = job.aligned(series.panel())
        return _Applied(series, panel, restored(state["models"], panel, job.options))

    def _carry_over(self, old: _Applied, series: OneSeries) -> _Applied:
        """The fitted models on another series. One that none of them suits gets a new search."""
        job = self._job(self._state["options"])
        panel = job.aligned(series.panel())
        fitted = carried_over(old.fitted, old.panel, panel)
        if fitted is None:
            return self._search(series, job)[0]
        report_untestable(fitted.status, None, job.on_error, FALLBACKS)
        return _Applied(series, panel, fitted)

    def _wanted(self, level: Any, average: bool) -> _Wanted:
        given = list(level) if isinstance(level, Iterable) else [level]
        request = Request.checked(None if level is None else given, self.point, self.bounds, average)
        spellings = [next(f"{spelt}" for spelt in given if spelt == value) for value in request.levels]
        return _Wanted(request, [f"lo-{text}" for text in spellings[::-1]] + [f"hi-{text}" for text in spellings])

    def _ahead(self, applied: _Applied, h: int, X: Any, name: str, wanted: _Wanted) -> dict[str, np.ndarray]:
        if wanted.suffixes and self.prediction_intervals is not None:  # StatsForecast sets it
            warn("AutoSARIMA ignores prediction_intervals: its intervals come from its own models.", UserWarning)
        series, panel, fitted = applied
        future = series.future(panel, fitted.prepared.dates, check_integer("h", h, 1, MAX_HORIZON), X, name)
        return wanted.named(predict(fitted, future, wanted.request)[0], "mean", "")

    def _in_sample(self, applied: _Applied, wanted: _Wanted) -> dict[str, np.ndarray]:
        series, panel, fitted = applied
        return wanted.named(predict_in_sample(fitted, wanted.request)[series.places(panel)], "fitted", "fitted-")

    def fit(self, y: Any, X: Any = None) -> Self:
        """Find the models of ``y``, an array or a Series whose dates are used; ``X`` has a column a regressor."""
        options = self._options()
        job = self._job(options)
        self._wanted(None, self.average)
        applied, selection = self._search(OneSeries.checked(y, X), job)
        summary = selection.summary[0]
        p, d, q, P, D, Q = summary["orders"].tolist()
        self.order_ = p, d, q
        self.seasonal_order_ = P, D, Q, int(summary["season_length"]) if summary["season_length"] > 1 else 0
        self.trend_ = TRENDS[summary["trend"]]
        self.box_cox_ = float(summary["box_cox"])
        self.shift_ = float(summary["shift"])
        self.status_ = NAMES[summary["status"]]
        models = state_of(applied.fitted)
        self._state = {"options": deepcopy(options), "series": applied.series.plain(), "models": models}
        return self

    def predict(self, h: int, X: Any = None, level: Any = None) -> dict[str, np.ndarray]:
        """The next ``h`` steps: ``mean``, which is the point forecast, and ``lo-95``, ``hi-95`` and so on.

        ``X`` holds the regressors over those steps, which are found by date if it and ``y`` have dates.
        """
        applied = self._apply()
        return self._ahead(applied, h, X, "X", self._wanted(level, self._state["options"]["average"]))

    def predict_in_sample(self, level: Any = None) -> dict[str, np.ndarray]:
        """``fitted``, the one-step forecast of each row of ``y``, and ``fitted-lo-95`` and so on.

        They are NaN at gaps, and at the first values, which differencing uses up. None foresees an outlier.
        """
        applied = self._apply()
        return self._in_sample(applied, self._wanted(level, self._state["options"]["average"]))

    def forecast(
        self, y: Any, h: int, X: Any = None, X_future: Any = None, level: Any = None, fitted: bool = False
    ) -> dict[str, np.ndarray]:
        """``fit`` and ``predict``, keeping nothing. With ``fitted``, the result has ``predict_in_sample``'s too."""
        job = self._job(self._options())
        wanted = self._wanted(level, self.average)
        applied, _ = self._search(OneSeries.checked(y, X), job)
        result = self._ahead(applied, h, X_future, "X_future", wanted)
        return result | self._in_sample(applied, wanted) if fitted else result

    def forward(
        self, y: Any, h: int, X: Any = None, X_future: Any = None, level: Any = None, fitted: bool = False
    ) -> dict[str, np.ndarray]:
        """Like ``forecast``, but with the fitted models and no search for others.

        The orders, the ARMA coefficients, the weights and the choice of terms stay. The sizes of the trend and of the
        other regression terms, and the variance, are estimated from ``y``; a term that hardly varies there keeps its
        size. Outliers are checked again, and new ones are sought.
        """
        old = self._apply()
        series = OneSeries.checked(y, X, old.series)
        X_future = named_like(X_future, X, series.names)
        applied = self._carry_over(old, series)
        wanted = self._wanted(level, self._state["options"]["average"])
        result = self._ahead(applied, h, X_future, "X_future", wanted)
        return result | self._in_sample(applied, wanted) if fitted else result

    def simulate(
        self,
        h: int,
        n_paths: int,
        X: Any = None,
        random_state: Any = None,
        *,
        y: Any = None,
        X_future: Any = None,
        seed: Any = None,
        error_distribution: str = "normal",
        error_params: Any = None,
    ) -> np.ndarray:
        """Draws of the next ``h`` steps, of shape (n_paths, h), for totals and stock levels.

        ``X`` holds the regressors over those steps. The other keywords are for ``StatsForecast.simulate``, which
        passes a series ``y`` to fit, with its regressors in ``X`` and their coming values in ``X_future``.
        """
        if error_distribution != "normal" or error_params:
            raise ValueError('AutoSARIMA draws from its own mixture; leave error_distribution at "normal".')
        if y is not None:
            return self.new().fit(y, X).simulate(h, n_paths, X_future, random_state, seed=seed)
        series, panel, fitted = self._apply()
        future = series.future(panel, fitted.prepared.dates, check_integer("h", h, 1, MAX_HORIZON), X, "X")
        request = self._wanted(None, self._state["options"]["average"]).request
        rng = as_generator(seed if random_state is None else random_state)
        return simulate(fitted, future, request, check_integer("n_paths", n_paths, 1), rng)

    def _chosen(self) -> tuple[Estimates, Panel] | None:
        """The most probable model, refitted exactly."""
        _, panel, fitted = self._apply()
        if not fitted.ensembles:
            return None
        return estimate(fitted.ensembles[0].found), panel

    @property
    def coefficients_(self) -> pd.Series:
        """Of the most probable model; empty if the series has none."""
        chosen = self._chosen()
        if chosen is None:
            return pd.Series(dtype=float, name="estimate").rename_axis("term")
        fit, panel = chosen
        return coefficient_table(fit, panel.regressor_names)["estimate"]

    @property
    def outliers_(self) -> pd.DataFrame:
        """Of the most probable model."""
        chosen = self._chosen()
        return pd.DataFrame(columns=["kind", "size", "std_error"]) if chosen is None else outlier_table(*chosen)

    @property
    def residuals_(self) -> np.ndarray:
        """``y`` less ``predict_in_sample``'s ``fitted``."""
        fitted = self.predict_in_sample()["fitted"]
        return self._state["series"]["values"] - fitted

    def to_statsmodels(self) -> Any:
        """The most probable model as the results of statsmodels' ``ARIMA``, which does not refit it.

        They are on the scale of ``box_cox_``. Their ``forecast`` and ``get_forecast`` take only your own regressors
        as ``exog``, and continue the other terms themselves.
        """
        chosen = self._chosen()
        if chosen is None or chosen[0].found.status[0] != OK:
            raise ValueError(f"The series has the status {self.status_!r}, and so no model to hand over.")
        return to_statsmodels(*chosen, self.new())

    def _coming_exog(self, steps: int, exog: Any) -> np.ndarray | None:
        """The results of ``to_statsmodels`` call this."""
        chosen = self._chosen()
        assert chosen is not None
        return coming_exog(*chosen, steps, exog)

    # StatsForecast's MSTL needs the rest of its trend model.

    @property
    def model_(self) -> dict[str, Any]:
        """The orders and the trend, as keywords of statsmodels' ``ARIMA``. It exists once the model is fitted."""
        self._stored()
        return {"order": self.order_, "seasonal_order": self.seasonal_order_, "trend": self.trend_}

    def _add_conformal_intervals(self, fcst: dict[str, np.ndarray], y: Any, X: Any, level: Any) -> dict[str, Any]:
        return with_conformal_intervals(fcst, self.forecast, self.prediction_intervals, y, X, level)

    def _add_predict_conformal_intervals(self, fcst: dict[str, np.ndarray], level: Any) -> dict[str, Any]:
        series = OneSeries.of_plain(self._stored()["series"])
        X = dummies(series.regressors, series.levels) if series.names else None
        return self._add_conformal_intervals(fcst, series.values, X, level)
