"""The report as one picture."""

import io
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from skgacf._arma.tables.correlations import correlogram
from skgacf._data.status import SeriesWarning
from skgacf._extras import import_extra
from skgacf._plots.correlogram import CorrelogramDisplay
from skgacf._plots.gpac import draw_gpac_rows
from skgacf._plots.model import PoleZeroDisplay, SpectrumDisplay
from skgacf._plots.orders import OrderProbabilityDisplay
from skgacf._plots.series import draw_series, positions
from skgacf._plots.style import BLUE, PLAIN_TEXT, VERMILION
from skgacf._plots.table import TableDisplay
from skgacf._report.findings import Findings
from skgacf._report.sections import candidate_names
from skgacf._report.text import printable

_WIDTH = 14  # inches
_ROW_HEIGHT = 3.75
_MARKERS = {"spike": "o", "level_shift": "s", "transitory": "^"}


def _given(ax: Any, observed: pd.Series, outliers: pd.DataFrame) -> None:
    draw_series(ax, observed)
    ax.set_title("Series as given")
    for kind, rows in outliers.groupby("kind", observed=True):
        places = observed.index.get_indexer(rows.index)
        points = observed.bfill().iloc[places[places >= 0]]
        style = {"mec": VERMILION, "mfc": "none", "mew": 2, "ms": 9, "label": kind.replace("_", " ")}
        ax.plot(positions(points.index), points.to_numpy(), _MARKERS[kind], **style)
        ax.legend(fontsize="small", frameon=False)


def _stationary(ax: Any, found: Findings) -> None:
    values, title = found.series, "Differenced series, centred"
    if values is None or not found.order[1] + found.D:
        values, title = found.residuals, "Residuals"
    series = pd.Series(values)
    if found.observed is not None:
        times = found.observed.loc[: found.observed.last_valid_index()].index[-len(series) :]
        series = series.iloc[-len(times) :].set_axis(times)
    draw_series(ax, series)
    ax.set_title(f"{title} ({found.examined.scale})" if found.examined and found.examined.scale else title)


def _orders(ax: Any, found: Findings) -> None:
    if found.examined:
        bars = ax.barh(candidate_names(found)[::-1], found.candidates["probability"].to_numpy()[::-1], color=BLUE)
        ax.bar_label(bars, fmt="%.2f", padding=3, fontsize="small")
        ax.set(title="Order probabilities", xlabel="probability", xticks=np.linspace(0, 1, 6))
        ax.set_xlim(0, 1.1)  # room for a label
    elif found.probabilities is None:
        TableDisplay(found.tables["bic_excess"], corner=found.corner).plot(ax, title="BIC excess", values_format=".0f")
    else:
        OrderProbabilityDisplay(found.probabilities).plot(ax, title="Order probabilities")


def _gacf(ax: Any, found: Findings, name: str, corner: tuple[int, int], title: str) -> None:
    significant = found.tables[f"{name}_pvalue"] < found.alpha
    TableDisplay(found.tables[name], corner=corner, marked=significant).plot(ax, title=title)


def _correlogram_as_given(ax: Any, found: Findings) -> None:
    """Its slow decay is the usual sign that a difference is needed."""
    assert found.observed is not None
    n_lags = len(found.tables["correlogram"]) - 1
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SeriesWarning)  # the report's advice speaks of gaps
        table = correlogram(found.observed.to_numpy(), min(n_lags, found.n_obs - 1), found.alpha)
    CorrelogramDisplay(table).plot(ax, title="Correlogram before differencing")


def _series_row(row: Any, found: Findings) -> None:
    """The series and its correlogram, as given and as modelled."""
    panels: list[Callable[[Any], object]] = []
    observed = found.observed
    if observed is not None:
        panels.append(lambda ax: _given(ax, observed, found.outliers))
    shows_both = observed is not None and not found.examined and found.order[1] + found.D > 0
    if shows_both:
        panels.append(lambda ax: _correlogram_as_given(ax, found))
    panels.append(lambda ax: _stationary(ax, found))
    if found.tables:
        title = "Correlogram after differencing" if shows_both else "Correlogram"
        panels.append(lambda ax: CorrelogramDisplay(found.tables["correlogram"]).plot(ax, title=title))
    for panel, ax in zip(panels, row.subplots(1, len(panels), squeeze=False)[0], strict=True):
        panel(ax)


def _pattern_row(row: Any, found: Findings) -> None:
    """The tables in which Takemura, and Woodward and Gray, read the order."""
    gacf, s_array, gpac, gpac_rows = row.subplots(1, 4)
    _gacf(gacf, found, "gacf", found.corner, "GACF (* significant)")
    title = "S array, alternating signs" if found.alternate else "S array"
    TableDisplay(found.tables["s_array"], corner=found.corner).plot(s_array, title=title)
    TableDisplay(found.tables["gpac"], corner=found.corner).plot(gpac, title="GPAC")
    draw_gpac_rows(gpac_rows, found.tables["gpac"], found.corner)


def _model_row(row: Any, found: Findings) -> None:
    assert found.process is not None
    if not found.tables:
        _orders(row.subplots(), found)
        return
    *first, second, orders, spectrum = row.subplots(1, 4 if found.examined else 3)
    if found.examined:
        _gacf(first[0], found, "gacf", found.corner, "GACF (* significant)")
    if found.model and "seasonal_gacf" in found.tables:
        _gacf(second, found, "seasonal_gacf", found.model.seasonal_corner, "GACF at seasonal lags")
    else:
        PoleZeroDisplay(found.process).plot(second, title="Poles and zeros")
    _orders(orders, found)
    SpectrumDisplay(found.process, found.series).plot(spectrum, title="Spectrum")


def _rows(found: Findings) -> list[Callable[[Any, Findings], None]]:
    has_patterns = found.tables and not found.examined
    return [_series_row, _pattern_row, _model_row] if has_patterns else [_series_row, _model_row]


def figure_options(found: Findings) -> dict[str, Any]:
    """The arguments of a new figure that suits the report."""
    return {"figsize": (_WIDTH, _ROW_HEIGHT * len(_rows(found))), "layout": "constrained"}


def draw(found: Findings, figure: Any, titled: bool = True) -> Any:
    """Fill ``figure`` with rows of panels, or with the reason why there is nothing to show."""
    if titled:
        figure.suptitle(printable(found.headline), weight="bold", **PLAIN_TEXT)
    if found.process is None:
        figure.text(0.5, 0.5, "\n".join(found.advice.values()), ha="center", **PLAIN_TEXT)
        return figure
    rows = _rows(found)
    for fill, row in zip(rows, figure.subfigures(len(rows)), strict=True):
        fill(row, found)
    return figure


def to_png(found: Findings, titled: bool = True) -> bytes:
    """The picture, made without pyplot so that no window or notebook cell shows it."""
    figure = import_extra("matplotlib.figure", "plot").Figure(**figure_options(found))
    buffer = io.BytesIO()
    draw(found, figure, titled).savefig(buffer, format="png", dpi=100)
    return buffer.getvalue()
