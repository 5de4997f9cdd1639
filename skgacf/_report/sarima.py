"""The report of method="sarima"."""

from typing import Any

import numpy as np
import pandas as pd

from skgacf._arma.features.stationarity import Differencing
from skgacf._data.columns import check_regressors
from skgacf._data.orders import NAMES as ORDERS
from skgacf._data.panel import Panel
from skgacf._data.parameters import check_share
from skgacf._data.status import NAMES
from skgacf._kernels.prepare.standardize import OK
from skgacf._process import ARMAProcess
from skgacf._report.diagnosis import Diagnosis, check_residuals
from skgacf._report.findings import SARIMA
from skgacf._report.report import Report
from skgacf._report.sarima_advice import advise_on_options, advise_on_padding, advise_on_sarima
from skgacf._report.sarima_fit import SarimaFit, fit_sarima
from skgacf._report.tables import add_tables
from skgacf._sarima.api.job import SarimaJob
from skgacf._sarima.model.selection import Selection

_CANDIDATES = 5


def _candidates(selection: Selection) -> pd.DataFrame:
    chances = selection.weighed.of_orders[0, :_CANDIDATES]
    orders = selection.found.orders()[0, :_CANDIDATES][chances > 0]
    return pd.DataFrame({"probability": chances[chances > 0]}, pd.MultiIndex.from_arrays(orders.T, names=ORDERS))


def _process(fit: SarimaFit, seasonal: bool) -> ARMAProcess:
    """Of the plain factors, or of their product with the seasonal ones."""
    terms, sides = fit.estimates.values, []
    factors = [factor[~np.isnan(factor)] for factor in terms.factors[0]]
    for sign, plain, by_season in zip((-1, 1), factors[:2], factors[2:], strict=True):
        spread = np.kron(by_season, np.eye(fit.model.season_length)[-1]) if seasonal else np.empty(0)
        sides.append(sign * np.convolve(np.r_[1, sign * plain], np.r_[1, sign * spread])[1:] + 0.0)
    return ARMAProcess(sides[0], sides[1], float(np.clip(terms.sigma2[0], 1e-307, 1e308)))


class SarimaExplainer:
    """The checked options of ``explain(method="sarima")``."""

    def __init__(self, method: str, season_length: Any, alpha: Any = 0.05, regressors: Any = None, **options: Any):
        self.alpha, self.regressors = check_share("alpha", alpha), check_regressors(regressors)
        self.job = SarimaJob.checked(options | {"season_length": "auto" if season_length is None else season_length})
        self.calendar_is_open = options.get("calendar") is None
        self.grid = int(options.get("max_p", 5)), int(options.get("max_q", 5))

    def _add_series(self, report: Report, fit: SarimaFit) -> None:
        season, values = fit.model.season_length, fit.adjusted()
        values.flags.writeable = False
        differencing = Differencing.checked(report.order[1], report.D, 2, season, False)
        chunk = fit.selection.found.chunk._replace(values=values, regressors=None)
        batch = differencing.apply(chunk)[0]
        if batch.status[0] == OK:
            batch.fill_gaps()
            report.series = batch.series(0) * np.exp(batch.log_unit(0))
            add_tables(report, min(batch.n_obs[0] / batch.lengths[0], 1), *self.grid, season)

    def report(self, panel: Panel, name: str) -> Report:
        """On a panel's one series."""
        panel = self.job.aligned(panel)
        selection = self.job.select(panel, slice(0, 1))
        self.job.report(selection.summary, panel)
        row = selection.summary[0]
        p, d, q, P, D, Q = row["orders"].tolist()
        facts = D, int(row["season_length"]), int(row["n_obs"]), NAMES[row["status"]], SARIMA, self.alpha
        report, fit = Report(name, (p, d, q), *facts), fit_sarima(selection, panel)
        padding = advise_on_padding(int(row["n_padded"]), True)
        report.advice = padding
        if fit is None:
            return report
        report.model, report.candidates, report.choices = fit.model, _candidates(fit.selection), {SARIMA: (p, q)}
        errors = fit.estimates.innovations
        first, last = np.flatnonzero(~np.isnan(errors))[[0, -1]]
        report.process, report.residuals = _process(fit, True), errors[first : last + 1]
        scaled = report.residuals / np.nanmax(np.abs(errors))
        z, report.whiteness = check_residuals(scaled, p + q + P + Q, fit.model.season_length)
        self._add_series(report, fit)
        diagnosis = Diagnosis(_process(fit, False), report.residuals, z, report.whiteness)
        report.advice = padding | advise_on_sarima(report, diagnosis, self.job.options)
        report.advice |= advise_on_options(panel, self.job.options, self.calendar_is_open)
        return report
