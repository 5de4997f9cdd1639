"""The report as one picture."""

import io
from typing import Any

import pandas as pd

from skgacf._extras import import_extra
from skgacf._plots.correlogram import CorrelogramDisplay
from skgacf._plots.model import PoleZeroDisplay, SpectrumDisplay
from skgacf._plots.orders import OrderProbabilityDisplay
from skgacf._plots.series import draw_series, positions
from skgacf._plots.style import BLUE, PLAIN_TEXT, VERMILION
from skgacf._plots.table import TableDisplay
from skgacf._report.findings import Findings
from skgacf._report.sections import candidate_names
from skgacf._report.text import printable

FIGURE_OPTIONS: dict[str, Any] = {"figsize": (14, 7.5), "layout": "constrained"}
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
        ax.set(title="Order probabilities", xlabel="probability", xlim=(0, 1.2))
    elif found.probabilities is None:
        TableDisplay(found.tables["bic_excess"], corner=found.corner).plot(ax, title="BIC excess", values_format=".0f")
    else:
        OrderProbabilityDisplay(found.probabilities).plot(ax, title="Order probabilities")


def _gacf(ax: Any, found: Findings, name: str, corner: tuple[int, int], title: str) -> None:
    significant = found.tables[f"{name}_pvalue"] < found.alpha
    TableDisplay(found.tables[name], corner=corner, marked=significant).plot(ax, title=title)


def draw(found: Findings, figure: Any, titled: bool = True) -> Any:
    """Fill ``figure`` with two rows of panels, or with the reason why there is nothing to show."""
    if titled:
        figure.suptitle(printable(found.headline), weight="bold", **PLAIN_TEXT)
    if found.process is None:
        figure.text(0.5, 0.5, "\n".join(found.advice.values()), ha="center", **PLAIN_TEXT)
        return figure
    upper, lower = figure.subfigures(2)
    top = list(upper.subplots(1, 1 + (found.observed is not None) + bool(found.tables), squeeze=False)[0])
    if found.observed is not None:
        _given(top.pop(0), found.observed, found.outliers)
    _stationary(top[0], found)
    if not found.tables:
        _orders(lower.subplots(), found)
        return figure
    CorrelogramDisplay(found.tables["correlogram"]).plot(top[1], title="Correlogram")
    gacf, second, orders, spectrum = lower.subplots(1, 4)
    _gacf(gacf, found, "gacf", found.corner, "GACF (* significant)")
    if found.model and "seasonal_gacf" in found.tables:
        _gacf(second, found, "seasonal_gacf", found.model.seasonal_corner, "GACF at seasonal lags")
    else:
        PoleZeroDisplay(found.process).plot(second, title="Poles and zeros")
    _orders(orders, found)
    SpectrumDisplay(found.process, found.series).plot(spectrum, title="Spectrum")
    return figure


def to_png(found: Findings, titled: bool = True) -> bytes:
    """The picture, made without pyplot so that no window or notebook cell shows it."""
    figure, buffer = import_extra("matplotlib.figure", "plot").Figure(**FIGURE_OPTIONS), io.BytesIO()
    draw(found, figure, titled).savefig(buffer, format="png", dpi=100)
    return buffer.getvalue()
