"""The report of a method that chooses (p, q)."""

from typing import Any

import numpy as np
import pandas as pd

from skgacf._arma.features.series import SeriesEvidence
from skgacf._arma.job import Identification
from skgacf._arma.rules import RULES
from skgacf._arma.rules.base import Settings
from skgacf._arma.rules.learned import knows
from skgacf._arma.tables.correlations import order_table
from skgacf._data.panel import Panel
from skgacf._data.status import NAMES
from skgacf._kernels.prepare.standardize import OK
from skgacf._report.advice import advise
from skgacf._report.diagnosis import diagnose
from skgacf._report.differencing import reasons_for_d
from skgacf._report.report import Report
from skgacf._report.rivalry import bic_gain
from skgacf._report.sarima_advice import advise_beside, advise_on_options, advise_on_padding
from skgacf._report.sarima_fit import find_sarima
from skgacf._report.tables import add_tables

_RUNNERS_UP = 4


def _poll_methods(report: Report, evidence: SeriesEvidence, settings: Settings) -> None:
    """The probabilities are those of the method under examination, or else of the better network."""
    weighing = "learned" if RULES[report.method].network is None else report.method
    grids = {settings.grid: evidence}
    for name, rule in RULES.items():
        if rule.network is not None and not knows(settings.grid):
            continue
        grid = rule.evidence_grid(settings.grid)
        shared = grids.setdefault(grid, SeriesEvidence(evidence.batch, grid, rule.blocks))
        orders, probabilities = rule.decide(shared, settings)
        report.choices[name] = (int(orders[0, 0]), int(orders[0, 1]))
        if probabilities is not None and name == weighing:
            report.probabilities = order_table(probabilities[0])


def _candidates(report: Report) -> pd.DataFrame:
    excess = report.tables["bic_excess"]
    chances = np.nan if report.probabilities is None else report.probabilities.to_numpy().ravel()
    cells = pd.MultiIndex.from_product([excess.index, excess.columns])
    table = pd.DataFrame({"probability": chances, "bic_excess": excess.to_numpy().ravel()}, cells)
    others = table.drop(index=report.corner).sort_values(["probability", "bic_excess"], ascending=[False, True])
    return pd.concat([table.loc[[report.corner]], others.head(_RUNNERS_UP)])


def _bic_excess(evidence: SeriesEvidence) -> pd.DataFrame:
    unfitted = evidence.grid.sizes[..., 0] > evidence.limits[0]
    return order_table(np.where(unfitted, np.nan, evidence.block("bic")[0, :, :, 0]))


class PlainExplainer:
    """The checked options of ``explain`` under one of ``RULES``."""

    regressors = ()

    def __init__(self, method: str, season_length: Any, **options: Any):
        self.job = Identification.checked(method=method, season_length=season_length, **options)
        self.season_length = season_length

    def report(self, panel: Panel, name: str) -> Report:
        """On a panel's one series."""
        job, grid, season = self.job, self.job.settings.grid, self.season_length
        judged, steps, choice, n_obs, status = job.judge(job.aligned(panel).chunk(0, 1))
        (p, q), batch = choice.orders[0].tolist(), judged.batch
        facts = int(steps.D[0]), season, int(n_obs[0]), NAMES[status[0]], job.method, job.settings.alpha
        report = Report(name, (p, int(steps.d[0]), q), *facts)
        report._reasons_for_d = reasons_for_d(steps, job.differencing)
        if batch.status[0] != OK:
            return report
        evidence = SeriesEvidence(batch, grid, ["s_array"])
        report.series = batch.series(0) * np.exp(batch.log_unit(0))
        _poll_methods(report, evidence, job.settings)
        add_tables(report, evidence.observed_share[0], grid.max_p, grid.max_q)
        report.tables["bic_excess"] = _bic_excess(evidence)
        report.candidates = _candidates(report)
        fit = diagnose(batch, p, q, job.differencing.season)
        report.process, report.residuals, report.whiteness = fit.process, fit.residuals, fit.whiteness
        # Only the season is passed on: advice that leans on a model which d cannot move never goes round in a circle.
        if sarima := find_sarima(panel, season_length="auto" if season is None else season):
            report.model = sarima.model
            report.advice = advise_on_padding(int(sarima.selection.summary["n_padded"][0]), False)
            report.advice |= advise_beside(report, bic_gain(report, sarima, panel))
        is_filled = bool(batch.heavily_filled[0]) and "bic" not in RULES[job.method].blocks
        report.advice |= advise(report, fit, grid, int(batch.n_obs[0]), is_filled)
        if sarima:
            report.advice |= advise_on_options(panel, sarima.selection.found.options, True)
        return report
