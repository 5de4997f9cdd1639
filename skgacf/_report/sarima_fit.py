"""Find and estimate the whole model of one series."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.panel import Panel
from skgacf._kernels.prepare.standardize import OK
from skgacf._kernels.sarima.records import DECAYS
from skgacf._report.model import SARIMAModel
from skgacf._sarima.api.coefficients import name_coefficients, provisional_names, provisional_values
from skgacf._sarima.api.identify import fourier_labels
from skgacf._sarima.api.job import SarimaJob
from skgacf._sarima.api.outliers import list_outliers
from skgacf._sarima.estimates import Estimates, estimate
from skgacf._sarima.options import Options
from skgacf._sarima.selection import TRENDS, Selection
from skgacf._sarima.terms.outliers import KINDS


class SarimaFit(NamedTuple):
    """``outliers`` is a ``list_outliers``."""

    model: SARIMAModel
    selection: Selection
    estimates: Estimates
    outliers: np.ndarray

    @property
    def levels(self) -> np.ndarray:
        """The series, or its logarithms."""
        values = self.selection.found.chunk.values
        return np.log(values) if self.model.log else values

    def adjusted(self) -> np.ndarray:
        """The levels less the regression: trend, regressors, Fourier terms and outliers."""
        betas, found, x = self.estimates.values.betas, self.selection.found, self.levels
        steps = np.arange(len(x))
        t = steps - found.plans["start"][0]
        x = x - np.nan_to_num(betas.slope[0]) * t
        if found.chunk.regressors is not None:
            x -= found.chunk.regressors @ np.nan_to_num(betas.regressors[0])
        for k, harmonic, wave in np.argwhere(~np.isnan(betas.fourier[0])):
            angles = 2 * np.pi * (harmonic + 1) * t / found.plans["periods"][0, k]
            x -= betas.fourier[0, k, harmonic, wave] * (np.sin, np.cos)[wave](angles)
        for own in self.outliers:
            x[own["step"] :] -= own["size"] * DECAYS[own["kind"]] ** steps[: len(x) - own["step"]]
        return x


def _coefficients(fit: Estimates, summary: np.ndarray, options: Options, regressors: tuple) -> pd.DataFrame:
    rows = [provisional_values(terms, fit.llf, summary["periods"], options)[0] for terms in (fit.values, fit.errors)]
    # The regressors go by number meanwhile, since one may be called "llf".
    table = pd.DataFrame(rows, ["estimate", "std_error"], provisional_names(options, tuple(range(len(regressors)))))
    table = name_coefficients(table.assign(season_length=summary["season_length"][0]), None)
    table = table.drop(columns=["season_length", "llf"]).T.dropna(subset="estimate")
    return table.rename(index=dict(enumerate(regressors))).rename_axis("term")


def fit_sarima(selection: Selection, options: Options, panel: Panel) -> SarimaFit | None:
    """Estimate the model of an aligned panel's one series; None if it has none, or is an exact pattern."""
    if not len(selection.rows) or selection.found.status[0] != OK:
        return None
    fit, row = estimate(selection.found), selection.summary[0]
    outliers = list_outliers(selection, fit)
    kinds = pd.Categorical.from_codes(outliers["kind"], KINDS)
    times = panel.calendar.at(outliers["row"], outliers["step"]).rename("time")
    model = SARIMAModel(
        tuple(row["orders"].tolist()),
        int(row["season_length"]),
        TRENDS[row["trend"]],
        bool(row["log"]),
        fourier_labels(selection.summary)[0],
        float(row["confidence"]),
        float(fit.llf[0]),
        _coefficients(fit, selection.summary, options, panel.regressor_names),
        pd.DataFrame({"kind": kinds, "size": outliers["size"], "std_error": outliers["std_error"]}, times),
    )
    return SarimaFit(model, selection, fit, outliers)


def find_sarima(panel: Panel, **options: object) -> SarimaFit | None:
    """Search and estimate, without warnings."""
    job, panel = SarimaJob.checked(**options), panel.on_wall_clock()
    return fit_sarima(job.select(panel, slice(0, 1)), job.options, panel)
