"""Find and estimate the whole model of one series."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._bulk.coefficients import name_coefficients, provisional_names, provisional_values
from skgacf._bulk.outliers import KINDS, list_outliers
from skgacf._bulk.sarima import fourier_labels
from skgacf._bulk.whole import WholeJob
from skgacf._input.panel import Panel
from skgacf._kernels.prepare.standardize import OK
from skgacf._kernels.sarima.records import DECAYS
from skgacf._report.model import WholeModel
from skgacf._whole.estimates import Estimates, estimate
from skgacf._whole.options import Options
from skgacf._whole.verdict import TRENDS, Verdict


class WholeFit(NamedTuple):
    """``outliers`` is a ``list_outliers``."""

    model: WholeModel
    verdict: Verdict
    estimates: Estimates
    outliers: np.ndarray

    @property
    def levels(self) -> np.ndarray:
        """The series, or its logarithms."""
        values = self.verdict.found.chunk.values
        return np.log(values) if self.model.log else values

    def adjusted(self) -> np.ndarray:
        """The levels less the regression: trend, regressors, Fourier terms and outliers."""
        betas, found, x = self.estimates.values.betas, self.verdict.found, self.levels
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


def fit_whole(verdict: Verdict, options: Options, panel: Panel) -> WholeFit | None:
    """Estimate the model of an aligned panel's one series; None if it has none, or is an exact pattern."""
    if not len(verdict.rows) or verdict.found.status[0] != OK:
        return None
    fit, row = estimate(verdict.found), verdict.summary[0]
    outliers = list_outliers(verdict, fit)
    kinds = pd.Categorical.from_codes(outliers["kind"], KINDS)
    times = panel.calendar.at(outliers["row"], outliers["step"]).rename("time")
    model = WholeModel(
        tuple(row["orders"].tolist()),
        int(row["season_length"]),
        TRENDS[row["trend"]],
        bool(row["log"]),
        fourier_labels(verdict.summary)[0],
        float(row["confidence"]),
        float(fit.llf[0]),
        _coefficients(fit, verdict.summary, options, panel.regressor_names),
        pd.DataFrame({"kind": kinds, "size": outliers["size"], "std_error": outliers["std_error"]}, times),
    )
    return WholeFit(model, verdict, fit, outliers)


def find_whole(panel: Panel, **options: object) -> WholeFit | None:
    """Search and estimate, without warnings."""
    job, panel = WholeJob.checked(**options), panel.on_wall_clock()
    return fit_whole(job.judge(panel, slice(0, 1)), job.options, panel)
