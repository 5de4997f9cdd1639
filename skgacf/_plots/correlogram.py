"""The ACF and PACF."""

from typing import Any, Self

import numpy as np
import pandas as pd

from skgacf._arma.tables.correlations import Series, correlogram
from skgacf._data.parameters import check_integer
from skgacf._plots.style import BLUE, GREY, ORANGE, SKY, Display


class CorrelogramDisplay(Display):
    """The ACF and PACF by lag, with Bartlett's band and the white-noise band.

    Parameters
    ----------
    table : DataFrame
        The output of ``correlogram``.
    """

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table

    @classmethod
    def from_series(cls, x: Series, n_lags: int = 24, *, alpha: float = 0.05, ax: Any = None) -> Self:
        """Compute and plot; a pandas Series' name becomes the title."""
        table = correlogram(x, check_integer("n_lags", n_lags, 1), alpha)
        return cls(table).plot(ax, title=getattr(x, "name", None))

    def plot(self, ax: Any = None, *, title: object = None) -> Self:
        """Draw on ``ax``, or on a new figure."""
        ax = self._start(ax, title, "lag", "correlation")
        table = self.table.iloc[1:]
        lags = table.index.to_numpy()
        band = table["bartlett_band"].to_numpy()
        edges = np.append(lags - 0.5, lags[-1] + 0.5)
        steps = np.append(band, band[-1])
        ax.fill_between(edges, -steps, steps, step="post", color=SKY, alpha=0.25, lw=0, label="Bartlett's band")
        white = table["white_noise_band"].iloc[0]
        ax.hlines([-white, white], edges[0], edges[-1], colors=GREY, linestyles="--", lw=1, label="white noise")
        ax.bar(lags - 0.2, table["acf"], 0.4, color=BLUE, label="ACF")
        ax.bar(lags + 0.2, table["pacf"], 0.4, color=ORANGE, label="PACF")
        ax.axhline(0, color="black", lw=0.6)
        ax.set_xlim(edges[0], edges[-1])
        ax.locator_params(axis="x", integer=True)
        ax.margins(y=0.12)
        ax.legend(ncols=2, fontsize="small", frameon=False)
        return self
