"""What ``explain`` returns."""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from skgacf._data.files.write import write_whole
from skgacf._extras import import_extra
from skgacf._report import figure, page, text
from skgacf._report.findings import Findings

REPORT_SUFFIXES = (".html", ".htm", ".png", ".txt")


def check_report_path(path: str | os.PathLike[str]) -> str:
    """The path's suffix, if a report can be saved under it."""
    suffix = Path(path).suffix.lower()
    if suffix not in REPORT_SUFFIXES:
        raise ValueError(f"A report is saved as .html, .png or .txt; got {os.fspath(path)!r}.")
    return suffix


class Report(Findings):
    """The order of one series and the evidence for it: text by ``print``, HTML in a notebook, ``plot()``.

    For a constant or too-short series, all but the first eight attributes, ``observed`` and ``advice`` are
    empty or None.

    Attributes
    ----------
    name, order, D, season_length, n_obs, status, method, alpha
        ``order`` is (p, d, q); the rest is as in ``identify``.
    observed : Series
        The series as given, on its time grid. ``n_missing`` counts the gaps between its first and last value.
    model : SARIMAModel or None
        The SARIMA model, under any method: ``orders``, ``season_length``, ``trend``, ``log``, ``fourier``,
        ``confidence``, ``llf`` and ``coefficients`` with their standard errors. ``str`` names it.
    outliers : DataFrame indexed by time
        The ``kind``, ``size`` and ``std_error`` of that model's outliers.
    series : ndarray
        What the ARMA model describes: the series differenced and centred, with its gaps filled. Under "sarima" it
        is in logs if the model is, and less the trend, regressors, Fourier terms and outliers.
    candidates : DataFrame indexed by (p, q)
        The choice, then its runners-up, with their ``probability`` and ``bic_excess``. Under "sarima" it is
        indexed by all six orders, and has the ``probability`` alone.
    probabilities : DataFrame or None
        Of every order, by "learned", or under "learned_gacf" by that; None on a grid above 5 by 5, and under "sarima".
    choices : dict
        Each method's (p, q).
    tables : dict of DataFrames
        "correlogram", "gacf", "gacf_pvalue", "gpac", "s_array" and "bic_excess". Under "sarima" the last is
        absent, and a seasonal model adds "seasonal_gacf" and so on.
    alternate : bool
        Whether the S array is the alternating one, which suits a positive first autocorrelation.
    process : ARMAProcess
        The preliminary coefficients; under "sarima" the exact ones, with the seasonal factors multiplied out.
    residuals : ndarray
    whiteness : named tuple (statistic, n_lags, dof, pvalue)
        The Ljung-Box test of the residuals.
    advice : dict
        Sentences by topic, for those that apply: "whole_model", "outliers", "filled", "edge_of_grid",
        "ar_root_near_one", "ma_root_near_one", "roots_cancel", "close_call", "seasonal_lag", "not_white",
        "padding", "calendar", "box_cox", "constant" and "too_short".
    """

    def __repr__(self) -> str:
        return text.to_text(self)

    def _picture(self) -> bytes | None:
        return figure.to_png(self, titled=False) if self.process and find_spec("matplotlib") else None

    def _repr_html_(self) -> str:
        return page.fragment(self, self._picture())

    def to_html(self) -> str:
        """A self-contained page; it holds the picture if matplotlib is installed."""
        return page.page(self, self._picture())

    def plot(self, fig: Any = None) -> Any:
        """Draw on the matplotlib figure ``fig``, or on a new one, and return it."""
        if fig is None:
            fig = import_extra("matplotlib.pyplot", "plot").figure(**figure.figure_options(self))
        return figure.draw(self, fig)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page, the picture or the text, by the suffix .html, .png or .txt; whole or not at all."""
        suffix = check_report_path(path)
        if suffix == ".png":
            data = figure.to_png(self)
        else:
            data = (f"{self}\n" if suffix == ".txt" else self.to_html()).encode(errors="backslashreplace")
        write_whole(os.fspath(path), data)
