"""A series on its own dates."""

from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.panel import Panel
from skgacf._extras import import_extra
from skgacf._plots.style import BLUE


def only_series(panel: Panel, user: str) -> pd.Series:
    """A panel's one series on its time grid, under its id if it has one."""
    if len(panel) != 1:
        raise ValueError(f"{user} takes one series, and got {len(panel):,}; pick one.")
    name = None if panel.index is None or panel.index[0] == 0 else panel.index[0]
    return pd.Series(panel.chunk(0, 1).values.copy(), panel.calendar.times(0), name=name)


def positions(times: pd.Index) -> np.ndarray:
    """Timestamps as matplotlib takes them: years as numbers, durations in hours, zoned times by the wall clock."""
    if isinstance(times, pd.PeriodIndex):
        if times.freqstr[0] == "Y":
            return times.year.to_numpy()
        # Nanoseconds reach back to 1677 only.
        return times.asfreq("us", "start").asi8.astype("datetime64[us]")
    if isinstance(times, pd.TimedeltaIndex):
        return times.total_seconds().to_numpy() / 3600
    return (times.tz_localize(None) if isinstance(times, pd.DatetimeIndex) else times).to_numpy()


def draw_series(ax: Any, series: pd.Series, colour: str = BLUE, label: str | None = None) -> None:
    """A line that breaks at gaps, with a dot for a value that has no neighbour."""
    x = positions(series.index)
    known = np.r_[False, series.notna(), False]
    alone = known[1:-1] & ~known[:-2] & ~known[2:]
    marker = {"marker": ".", "markevery": alone} if alone.any() else {}
    ax.plot(x, series.to_numpy(), color=colour, lw=1, label=label, **marker)
    ax.margins(x=0.01)
    if x.dtype.kind == "M":
        dates = import_extra("matplotlib.dates", "plot")
        locator = dates.AutoDateLocator(minticks=3, maxticks=8)
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    elif series.index.dtype.kind == "m":
        ax.set_xlabel("hours")
