"""The report as one picture."""

import io
from typing import Any

from skgacf._extras import import_extra
from skgacf._plots.correlogram import CorrelogramDisplay
from skgacf._plots.model import PoleZeroDisplay, SpectrumDisplay
from skgacf._plots.orders import OrderProbabilityDisplay
from skgacf._plots.style import BLUE, PLAIN_TEXT
from skgacf._plots.table import TableDisplay
from skgacf._report.findings import Findings
from skgacf._report.text import printable

FIGURE_OPTIONS: dict[str, Any] = {"figsize": (13, 7.5), "layout": "constrained"}


def draw(found: Findings, figure: Any, titled: bool = True) -> Any:
    """Fill ``figure`` with six panels, or with the reason why there is nothing to show."""
    if titled:
        figure.suptitle(printable(found.headline), weight="bold", **PLAIN_TEXT)
    if found.process is None:
        figure.text(0.5, 0.5, "\n".join(found.advice.values()), ha="center", **PLAIN_TEXT)
        return figure
    (series, correlogram, gacf), (orders, spectrum, roots) = figure.subplots(2, 3)
    differenced = found.order[1] + found.D > 0
    series.plot(found.series, color=BLUE, lw=1)
    series.set(title="Differenced series, centred" if differenced else "Series, centred", xlabel="step")
    CorrelogramDisplay(found.tables["correlogram"]).plot(correlogram, title="Correlogram")
    significant = found.tables["gacf_pvalue"] < found.alpha
    TableDisplay(found.tables["gacf"], corner=found.corner, marked=significant).plot(gacf, title="GACF (* significant)")
    if found.probabilities is None:
        TableDisplay(found.tables["bic_excess"], corner=found.corner).plot(
            orders, title="BIC excess", values_format=".0f"
        )
    else:
        OrderProbabilityDisplay(found.probabilities).plot(orders, title="Order probabilities")
    SpectrumDisplay(found.process, found.series).plot(spectrum, title="Spectrum")
    PoleZeroDisplay(found.process).plot(roots, title="Poles and zeros")
    return figure


def to_png(found: Findings, titled: bool = True) -> bytes:
    """The picture, made without pyplot so that no window or notebook cell shows it."""
    figure, buffer = import_extra("matplotlib.figure", "plot").Figure(**FIGURE_OPTIONS), io.BytesIO()
    draw(found, figure, titled).savefig(buffer, format="png", dpi=100)
    return buffer.getvalue()
