"""Heat maps."""

from typing import Any, Self

import numpy as np
import pandas as pd

from skgacf._extras import import_extra
from skgacf._plots.style import DIVERGING, PLAIN_TEXT, SEQUENTIAL, VERMILION, Display

_MOST_LABELLED = 17  # rows or columns; past it the numbers would overlap


def _label(value: float, digits: str) -> str:
    if np.isnan(value):
        return ""
    if np.isinf(value):
        return "∞" if value > 0 else "-∞"
    return format(value, "z.0f" if abs(value) >= 100 else digits)


def corner_cells(table: pd.DataFrame, corner: Any) -> list[tuple[int, int]]:
    """The (row, column) of an order's cells: the S array has two, and it and the GPAC none for p = 0."""
    if corner is None:
        return []
    p, q = corner
    rows, columns = table.index, table.columns
    cells = [(p, q)]
    if columns.name in ("p", "P"):
        cells = [(q, p), (-q - 1, p)] if rows.name == "lag" else [(q, p)]
    return [(rows.get_loc(row), columns.get_loc(column)) for row, column in cells if row in rows and column in columns]


def _colour_scale(table: pd.DataFrame) -> tuple[float, float, str]:
    """The lowest and the highest value that have a colour of their own, and the colour map's name."""
    values = table.to_numpy(float)
    finite = values[np.isfinite(values)]
    if not len(finite):
        finite = np.zeros(1)
    if finite.min() < 0 < finite.max():
        # A few near-poles would wash out all the other cells.
        sizes = np.abs(finite)
        usual = max(1.0, 1.5 * float(np.quantile(sizes, 0.75)))
        high = min(sizes.max(), usual)
        return -high, high, DIVERGING
    holds_counts = all(dtype.kind in "iu" for dtype in table.dtypes)
    low = min(finite.min(), 0) if holds_counts else finite.min()
    high = finite.max() + 1e-12  # a constant table needs a range too
    return low, high, SEQUENTIAL


class TableDisplay(Display):
    """A heat map of any table, such as ``gacf``, ``gpac``, ``s_array``, ``criteria`` or ``esacf``.

    Parameters
    ----------
    table : DataFrame
        With numeric cells. Undefined ones are grey.
    corner : (p, q), optional
        The order whose cell is outlined, found by the axes' names ``p``, and ``q`` or ``lag``.
    marked : DataFrame of bool, optional
        Cells to print in bold with a star, such as ``gacf_test(x).pvalue < 0.05``.
    """

    def __init__(self, table: pd.DataFrame, *, corner: Any = None, marked: Any = None) -> None:
        self.table = table
        self.corner = corner
        self.marked = marked

    @classmethod
    def from_table(
        cls, table: pd.DataFrame, *, corner: Any = None, marked: Any = None, ax: Any = None, title: object = None
    ) -> Self:
        """Construct and plot."""
        return cls(table, corner=corner, marked=marked).plot(ax, title=title)

    def plot(self, ax: Any = None, *, title: object = None, values_format: str = "z.2f") -> Self:
        """Draw on ``ax``, or on a new figure. ``im_`` is the image."""
        table = self.table
        ax = self._start(ax, title, table.columns.name, table.index.name)
        values = table.to_numpy(float)
        low, high, name = _colour_scale(table)
        colours = import_extra("matplotlib", "plot").colormaps[name].with_extremes(bad="#DDDDDD")
        self.im_ = ax.imshow(np.clip(values, low, high), cmap=colours, vmin=low, vmax=high, aspect="auto")
        crowded = max(values.shape) > _MOST_LABELLED
        size = float(np.clip(65 / values.shape[1], 5, 9))
        for axis, labels in ((ax.xaxis, table.columns), (ax.yaxis, table.index)):
            axis.set_ticks(range(len(labels)), [str(label) for label in labels], **PLAIN_TEXT)
            axis.set_tick_params(length=0, labelsize=6 if crowded else 9)
        if crowded:
            ax.figure.colorbar(self.im_, ax=ax)
        marked = np.zeros(values.shape, bool) if self.marked is None else np.asarray(self.marked)
        for (row, column), value in np.ndenumerate(values):
            shade = self.im_.to_rgba(np.clip(value, low, high))
            ink = "black" if np.dot(shade[:3], [0.3, 0.6, 0.1]) > 0.5 else "white"
            text = "" if crowded else _label(value, values_format)
            if marked[row, column]:
                text += "*"
            if text:
                weight = "bold" if marked[row, column] else "normal"
                ax.text(column, row, text, ha="center", va="center", color=ink, size=size, weight=weight)
        rectangle = import_extra("matplotlib.patches", "plot").Rectangle
        for row, column in corner_cells(table, self.corner):
            ax.add_patch(
                rectangle((column - 0.5, row - 0.5), 1, 1, fill=False, ec=VERMILION, lw=2.5, clip_on=False, zorder=4)
            )
        return self
