"""Gather the evidence on one series."""

from typing import Any

from skgacf._arma.features.base import Grid
from skgacf._arma.rules import RULES
from skgacf._arma.rules.learned import knows
from skgacf._data.columns import Columns
from skgacf._data.long import report_faults
from skgacf._data.parameters import check_choice
from skgacf._data.status import NAMES, REASONS
from skgacf._kernels.prepare.standardize import INVALID
from skgacf._plots.series import only_series
from skgacf._process import ARMAProcess
from skgacf._report.advice import UNTESTABLE
from skgacf._report.findings import SARIMA
from skgacf._report.plain import PlainExplainer
from skgacf._report.report import Report
from skgacf._report.sarima import SarimaExplainer
from skgacf._run.dispatch import load_panel

EXPLAINERS: dict[str, Any] = dict.fromkeys(RULES, PlainExplainer) | {SARIMA: SarimaExplainer}


def checked_explainer(
    method: str | None = None, season_length: Any = None, max_p: int = 5, max_q: int = 5, **options: Any
) -> PlainExplainer | SarimaExplainer:
    """From the user's arguments."""
    if method is None:
        method = "learned" if knows(Grid.checked(max_p, max_q)) else "bic"
    explainer = EXPLAINERS[check_choice("method", method, EXPLAINERS)]
    return explainer(method, season_length, max_p=max_p, max_q=max_q, **options)


def explain(
    x: Any,
    *,
    method: str | None = None,
    d: int | str = "auto",
    season_length: Any = None,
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
        "sarima" examines the SARIMA model. The others find it too, and lead their advice with it if it fits far better.
    d, season_length, max_p, max_q, **options
        As for ``identify``, or with "sarima" as for ``identify_sarima``. Unless a season is named, the SARIMA model
        takes it from the dates or values; 1 rules seasons out.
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
    >>> from skgacf.datasets import load_airline
    >>> explain(load_airline(), method="sarima").headline
    'airline: ARIMA(0, 1, 1)(0, 1, 1)12 on logs'
    """
    if isinstance(x, ARMAProcess):
        raise TypeError("explain weighs the evidence in a sample; pass x.simulate(length).")
    names = {key: options.pop(key) for key in ("id_col", "time_col", "value_col") if key in options}
    explainer = checked_explainer(method, season_length, max_p, max_q, d=d, **options)
    panel = load_panel(x, Columns(**names, regressors=explainer.regressors))
    if len(panel) != 1:
        raise ValueError(f"explain takes one series, and got {len(panel):,}; pick one, or call identify.")
    report_faults(panel, "raise")
    observed = only_series(panel, "explain")
    name = str(next(label for label in (name, observed.name, "series") if label is not None))
    report = explainer.report(panel, name)
    if report.status == NAMES[INVALID]:
        raise ValueError(f"Series {name!r} is {REASONS[INVALID]}.")
    report.observed = observed
    if report.status in UNTESTABLE:
        report.advice |= {report.status: UNTESTABLE[report.status]}
    return report
