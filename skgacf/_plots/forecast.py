"""A series with its forecast."""

from typing import Any, Self

import pandas as pd

from skgacf._data.columns import Columns, check_regressors
from skgacf._data.parameters import check_integer
from skgacf._data.time.reading import as_times
from skgacf._plots.series import draw_series, only_series, positions
from skgacf._plots.style import BLUE, GREY, SKY, Display
from skgacf._run.dispatch import load_panel
from skgacf._sarima.api.forecast import forecast

_LOW, _HIGH = "forecast-lo-", "forecast-hi-"


def _history(x: Any, options: dict[str, Any]) -> pd.Series:
    names = {name: options[name] for name in ("id_col", "time_col", "value_col") if name in options}
    columns = Columns(**names, regressors=check_regressors(options.get("regressors")))
    return only_series(load_panel(x, columns), "ForecastDisplay")


def _by_time(forecasts: Any) -> pd.DataFrame:
    """In ``forecast``'s frame the ids come first, then the time, then the forecast."""
    if not isinstance(forecasts, pd.DataFrame) or "forecast" not in forecasts.columns[1:] or forecasts.empty:
        raise ValueError('forecasts must be rows of the frame that forecast returns: a time column, then "forecast".')
    time = forecasts.columns.get_loc("forecast") - 1
    ids = forecasts.iloc[:, :time]
    count = 1 if ids.empty else len(ids.drop_duplicates())
    if count > 1:
        raise ValueError(f"ForecastDisplay takes one series, and got the forecasts of {count:,}; pick the rows of one.")
    return forecasts.set_axis(as_times(forecasts.iloc[:, time], "The time column")).sort_index()


def _are_dates(times: pd.Index) -> bool:
    return positions(times).dtype.kind == "M"


class ForecastDisplay(Display):
    """A series on its own dates, with its forecast and a band for each interval.

    Parameters
    ----------
    forecasts : DataFrame
        One series' rows of the output of ``forecast``.
    history : pandas Series, optional
        The values before them, indexed by time.
    """

    def __init__(self, forecasts: pd.DataFrame, history: pd.Series | None = None) -> None:
        self.forecasts = forecasts
        self.history = history

    @classmethod
    def from_series(cls, x: Any, horizon: int, *, last: int | None = None, ax: Any = None, **options: Any) -> Self:
        """Forecast one series, with any options of ``forecast``, and plot; its name becomes the title."""
        history = _history(x, options)
        return cls(forecast(x, horizon, **options), history).plot(ax, title=history.name, last=last)

    @classmethod
    def from_predictions(cls, forecasts: Any, x: Any = None, *, last: int | None = None, ax: Any = None) -> Self:
        """Plot one series' rows of the output of ``forecast``, after the series ``x`` if that is given."""
        history = None if x is None else _history(x, {})
        return cls(forecasts, history).plot(ax, title=getattr(history, "name", None), last=last)

    def plot(self, ax: Any = None, *, title: object = None, last: int | None = None) -> Self:
        """Draw on ``ax``, or on a new figure; ``last`` keeps only that many steps of the history."""
        table = _by_time(self.forecasts)
        start = 0 if last is None else -check_integer("last", last, 1)
        times = positions(table.index)
        if self.history is not None and _are_dates(self.history.index) != _are_dates(table.index):
            raise ValueError("Only one of the series and the forecasts has dates; pass the series that was forecast.")
        ax = self._start(ax, title, None, None)
        if self.history is not None:
            draw_series(ax, self.history.iloc[start:], GREY, "observed")
        draw_series(ax, table["forecast"], BLUE, "forecast")
        levels = [name.removeprefix(_LOW) for name in map(str, table.columns) if name.startswith(_LOW)]
        edge_width = 8 if len(table) == 1 else 0  # the edge makes the band of a single step visible
        for k, level in enumerate(sorted(levels, key=float)):
            style = {"color": SKY, "alpha": 0.5 / (k + 1), "lw": edge_width, "zorder": 1}
            ax.fill_between(times, table[_LOW + level], table[_HIGH + level], label=f"{level}%", **style)
        ax.legend(fontsize="small", frameon=False)
        return self
