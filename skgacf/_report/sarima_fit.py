"""Find and estimate the SARIMA model of one series."""

from typing import Any, NamedTuple

import numpy as np

from skgacf._data.panel import Panel
from skgacf._kernels.prepare.standardize import OK
from skgacf._report.model import SARIMAModel
from skgacf._sarima.api.identify import fourier_labels
from skgacf._sarima.api.job import SarimaJob
from skgacf._sarima.api.outliers import outlier_table
from skgacf._sarima.model.coefficients import coefficient_table, named_columns
from skgacf._sarima.model.estimates import Estimates, estimate
from skgacf._sarima.model.selection import TRENDS, Selection
from skgacf._sarima.terms.transform import on_scale


class SarimaFit(NamedTuple):
    """A lone series' chosen model."""

    model: SARIMAModel
    selection: Selection
    estimates: Estimates

    @property
    def levels(self) -> np.ndarray:
        """The series on the model's scale."""
        return on_scale(self.selection.found.chunk.values, self.model.power, self.model.shift)

    def adjusted(self) -> np.ndarray:
        """The levels less the regression: trend, regressors, calendar effects, Fourier terms and outliers."""
        terms, found = self.estimates.values, self.selection.found
        times = np.arange(len(found.chunk.values)) - found.plans["start"][0]
        regressors = np.empty((len(times), 0)) if found.chunk.regressors is None else found.chunk.regressors
        names = range(regressors.shape[1])
        x = self.levels - np.nan_to_num(terms.betas.slope[0]) * times
        for column in named_columns(self.estimates, times, regressors, names, found.prepared.dates[0]):
            x -= column.coefficient * column.values
        return x


def fit_sarima(selection: Selection, panel: Panel) -> SarimaFit | None:
    """Estimate the model of an aligned panel's one series; None if it has none, or is an exact pattern."""
    found, row = selection.found, selection.summary[0]
    if not len(selection.rows) or found.status[0] != OK:
        return None
    fit = estimate(found)
    model = SARIMAModel(
        tuple(row["orders"].tolist()),
        int(row["season_length"]),
        TRENDS[row["trend"]],
        bool(row["log"]),
        fourier_labels(selection.summary)[0],
        float(row["confidence"]),
        float(fit.llf[0]),
        coefficient_table(fit, panel.regressor_names),
        outlier_table(fit, panel),
        float(row["box_cox"]) if found.options.scales.may_shift else None,
        float(row["shift"]),
        row["calendar"],
    )
    return SarimaFit(model, selection, fit)


def find_sarima(panel: Panel, **options: Any) -> SarimaFit | None:
    """Search and estimate, without warnings."""
    panel = panel.on_wall_clock()
    return fit_sarima(SarimaJob.checked(options).select(panel, slice(0, 1)), panel)
