"""The rows of the GPAC on one set of axes, as Woodward and Gray (1981, Section 2) propose."""

from typing import Any

import numpy as np
import pandas as pd

from skgacf._extras import import_extra
from skgacf._plots.style import VERMILION

_REACH = 2.0  # the cells beyond the true order are ratios of noise, and can have any size
_MOST_ROWS = 6


def draw_gpac_rows(ax: Any, gpac: pd.DataFrame, corner: tuple[int, int]) -> None:
    """A line for each q. The lines from the true q on meet at the true p, after which the true one stays at 0."""
    chosen_p, chosen_q = corner
    first_row = max(min(chosen_q - 2, len(gpac) - _MOST_ROWS), 0)
    rows = gpac.iloc[first_row : first_row + _MOST_ROWS].replace([np.inf, -np.inf], np.nan)
    colours = import_extra("matplotlib", "plot").colormaps["viridis"](np.linspace(0, 0.9, len(rows)))
    ax.axhline(0, color="black", lw=0.6)
    for (q, row), colour in zip(rows.iterrows(), colours, strict=True):
        style = {"color": VERMILION, "lw": 2.5, "zorder": 3} if q == chosen_q else {"color": colour, "lw": 1}
        ax.plot(row.index, row.to_numpy(), marker="o", ms=3, label=f"q = {q}", **style)
    if chosen_p:
        ax.axvline(chosen_p, color=VERMILION, lw=1, ls=":")
    reach = min(1.15 * np.nanmax(np.abs(rows.to_numpy()), initial=0.5), _REACH)
    ax.set(title="Rows of the GPAC", xlabel="p", ylim=(-reach, 1.35 * reach))  # with room for the legend
    ax.locator_params(axis="x", integer=True)
    ax.legend(ncols=3, fontsize="x-small", loc="upper center", framealpha=0.9, edgecolor="none")
