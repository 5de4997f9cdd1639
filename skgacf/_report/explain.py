"""Gather the evidence on one series."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from skgacf._bulk.lazy import load_panel
from skgacf._bulk.orders import Identification
from skgacf._evidence.base import Grid
from skgacf._evidence.series import SeriesEvidence
from skgacf._input.long import Columns, report_faults
from skgacf._input.status import NAMES, REASONS
from skgacf._kernels.prepare.standardize import INVALID, OK
from skgacf._process import ARMAProcess
from skgacf._report.advice import UNTESTABLE, advise
from skgacf._report.diagnosis import diagnose
from skgacf._report.report import Report
from skgacf._rules import RULES
from skgacf._rules.base import Settings
from skgacf._rules.learned import knows
from skgacf._tables.correlations import correlogram, gacf, gpac, order_table, s_array

_RUNNERS_UP = 4
_CORRELOGRAM_LAGS = 26


def _poll_methods(report: Report, evidence: SeriesEvidence, settings: Settings) -> None:
    grids = {settings.grid: evidence}
    for name, rule in RULES.items():
        if rule.has_probabilities and not knows(settings.grid):
            continue
        grid = rule.evidence_grid(settings.grid)
        shared = grids.setdefault(grid, SeriesEvidence(evidence.batch, grid, rule.blocks))
        orders, probabilities = rule.decide(shared, settings)
        report.choices[name] = (int(orders[0, 0]), int(orders[0, 1]))
        if probabilities is not None:
            report.probabilities = order_table(probabilities[0])


def _candidates(report: Report) -> pd.DataFrame:
    excess = report.tables["bic_excess"]
    chances = np.nan if report.probabilities is None else report.probabilities.to_numpy().ravel()
    cells = pd.MultiIndex.from_product([excess.index, excess.columns])
    table = pd.DataFrame({"probability": chances, "bic_excess": excess.to_numpy().ravel()}, cells)
    others = table.drop(index=report.corner).sort_values(["probability", "bic_excess"], ascending=[False, True])
    return pd.concat([table.loc[[report.corner]], others.head(_RUNNERS_UP)])


def _tables(report: Report, evidence: SeriesEvidence) -> dict[str, pd.DataFrame]:
    x, grid = report.series, evidence.grid
    max_p, max_q = (min(order, (len(x) - 2) // 2) for order in grid[:2])
    lags = correlogram(
        x, min(max(_CORRELOGRAM_LAGS, min(2 * (report.season_length or 0) + 2, 120)), len(x) // 2), report.alpha
    )
    lags.iloc[:, 2:] /= np.sqrt(evidence.observed_share[0])
    report.alternate = bool(lags["acf"][1] > 0)
    unfitted = grid.sizes[..., 0] > evidence.limits[0]
    return {
        "correlogram": lags,
        "gacf": gacf(x, max_p, max_q),
        "gacf_pvalue": order_table(chdtrc(1, evidence.block("corner")[0, : max_p + 1, : max_q + 1, 0])),
        "gpac": gpac(x, max(max_p, 1), max_q),
        "s_array": s_array(x, max(max_p, 1), max_q, report.alternate),
        "bic_excess": order_table(np.where(unfitted, np.nan, evidence.block("bic")[0, :, :, 0])),
    }


def explain(
    x: Any,
    *,
    method: str | None = None,
    d: int | str = "auto",
    season_length: int | None = None,
    max_p: int = 5,
    max_q: int = 5,
    name: object = None,
    **options: Any,
) -> Report:
    """Identify one series and show why.

    Parameters
    ----------
    x : array-like of shape (length,)
        A pandas Series with a time index is put on its time grid first. A frame or a file must hold one series.
    method : str, optional
        The method whose choice is examined: by default "learned", or "bic" on a grid larger than 5 by 5.
    d, season_length, max_p, max_q, **options
        As for ``identify``.
    name : optional
        For the headline; by default the Series' own.

    Returns
    -------
    Report

    Examples
    --------
    >>> from skgacf.datasets import load_nile
    >>> report = explain(load_nile(), d=0, method="bic")
    >>> report.headline
    'nile: ARIMA(1, 0, 1)'
    >>> list(report.advice)
    ['close_call']
    """
    if isinstance(x, ARMAProcess):
        raise TypeError("explain weighs the evidence in a sample; pass x.simulate(length).")
    if method is None:
        method = "learned" if knows(Grid.checked(max_p, max_q)) else "bic"
    job = Identification.checked(method=method, d=d, season_length=season_length, max_p=max_p, max_q=max_q, **options)
    panel = job.aligned(load_panel(x, Columns()))
    if len(panel) != 1:
        raise ValueError(f"explain takes one series, and got {len(panel):,}; pick one, or call identify.")
    report_faults(panel, "raise")
    if name is None:
        name = "series" if panel.index is None or panel.index[0] == 0 else panel.index[0]
    judged, steps, choice, n_obs, status = job.judge(panel.chunk(0, 1))
    if status[0] == INVALID:
        raise ValueError(f"Series {str(name)!r} is {REASONS[INVALID]}.")
    (p, q), batch = choice.orders[0].tolist(), judged.batch
    facts = int(steps.D[0]), season_length, int(n_obs[0]), NAMES[status[0]], method, job.settings.alpha
    report = Report(str(name), (p, int(steps.d[0]), q), *facts)
    if batch.status[0] != OK:
        report.advice = {report.status: UNTESTABLE[report.status]}
        return report
    evidence = SeriesEvidence(batch, job.settings.grid, ["s_array"])
    report.series = batch.series(0) * np.exp(batch.log_unit(0))
    _poll_methods(report, evidence, job.settings)
    report.tables = _tables(report, evidence)
    report.candidates = _candidates(report)
    fit = diagnose(batch, p, q, job.differencing.season)
    report.process, report.residuals, report.whiteness = fit.process, fit.residuals, fit.whiteness
    report.advice = advise(report, fit, job.settings.grid, int(batch.n_obs[0]))
    return report
