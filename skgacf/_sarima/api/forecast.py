"""One call from the data that people have to forecasts with intervals."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.columns import Columns, check_regressors
from skgacf._data.panel import Panel
from skgacf._data.parameters import MAX_HORIZON, check_flag, check_integer
from skgacf._data.status import report_untestable
from skgacf._run.dispatch import is_dask, run_job
from skgacf._sarima.api.job import LongJob
from skgacf._sarima.forecast.predict import Fitted, predict
from skgacf._sarima.forecast.request import Request
from skgacf._sarima.model.selection import EFFORT, Selection
from skgacf._sarima.options import options_among
from skgacf._sarima.search.design import Future
from skgacf._sarima.terms.calendar.timestamps import coming_dates
from skgacf._sarima.terms.categories import coming_regressors, dummies, with_dummies

FALLBACKS = "Invalid series get NaN, exact patterns are continued, and the others get their last value."


@dataclass(frozen=True, eq=False, kw_only=True)
class ForecastJob(LongJob):
    """The checked options of ``forecast``."""

    horizon: int
    request: Request
    future: Any

    @classmethod
    def of_call(cls, arguments: Mapping[str, Any]) -> "ForecastJob":
        """From the arguments of ``forecast`` or ``backtest``. Options of the model may be left out."""
        horizon = check_integer("horizon", arguments["horizon"], 1, MAX_HORIZON)
        average = check_flag("average", arguments["average"])
        request = Request.checked(arguments["level"], arguments["point"], arguments["bounds"], average)
        future: Any = arguments.get("future")
        return cls.checked(
            options_among(arguments),
            average,
            time_col=arguments["time_col"],
            horizon=horizon,
            request=request,
            future=future.compute() if is_dask(future) else future,
        )

    def _frame(self, panel: Panel, times: pd.Index, values: np.ndarray) -> pd.DataFrame:
        rows = np.repeat(np.arange(len(panel)), self.horizon)
        return self.frame(panel, rows, times, dict(zip(self.column_names, values, strict=True)))

    @property
    def column_names(self) -> list[str]:
        """Of the point forecast and the intervals."""
        return ["forecast", *(f"forecast-{suffix}" for suffix in self.request.suffixes)]

    def empty(self, panel_like: Panel) -> pd.DataFrame:
        """The frame without rows."""
        times, _ = panel_like.calendar.ahead(self.horizon)
        return self._frame(panel_like, times, np.empty((len(self.column_names), 0)))

    def predict(self, panel: Panel, regressors: np.ndarray, progress: bool) -> tuple[pd.Index, np.ndarray, np.ndarray]:
        """For an aligned panel: the coming timestamps, the ``values[column, series, step]`` and the summaries."""
        times, leads = panel.calendar.ahead(self.horizon)
        values = np.empty((len(self.column_names), len(panel), self.horizon))

        def use(selection: Selection, rows: slice) -> None:
            chunk_times = times[rows.start * self.horizon : rows.stop * self.horizon]
            dates = coming_dates(chunk_times, self.horizon, selection.found.prepared.dates)
            future = Future(leads[rows], dummies(regressors[rows], panel.levels), dates)
            values[:, rows] = np.moveaxis(predict(Fitted.of(selection), future, self.request), -1, 0)

        return times, values, self.map_chunks(panel, use, progress, EFFORT + 4 * self.horizon)

    def run(self, panel: Panel, progress: bool = False) -> pd.DataFrame:
        """The frame of ``forecast``."""
        regressors = coming_regressors(with_dummies(panel), self.future, self.horizon)
        panel = self.aligned(panel)
        times, values, summaries = self.predict(panel, regressors, progress)
        self.report(summaries, panel)
        report_untestable(summaries["status"], panel.index, self.on_error, FALLBACKS)
        return self._frame(panel, times, values.reshape(len(values), -1))


def forecast(
    data: Any,
    horizon: int,
    *,
    level: Any = (80, 95),
    average: bool = True,
    point: str = "auto",
    bounds: Any = "auto",
    future: Any = None,
    season_length: float | Sequence[float] | str | None = "auto",
    p: int | str = "auto",
    d: int | str = "auto",
    q: int | str = "auto",
    P: int | str = "auto",
    D: int | str = "auto",
    Q: int | str = "auto",
    max_p: int = 5,
    max_d: int = 2,
    max_q: int = 5,
    max_P: int = 2,
    max_Q: int = 2,
    trend: str = "auto",
    log: bool | str = "auto",
    box_cox: float | str | None = None,
    outliers: bool = True,
    calendar: bool | None = None,
    holidays: str | pd.DataFrame | None = None,
    prior: Any = None,
    on_error: str = "warn",
    n_jobs: int | None = -1,
    regressors: Any = None,
    id_col: Any = "unique_id",
    time_col: Hashable = "ds",
    value_col: Hashable = "y",
    progress: bool = False,
) -> Any:
    """Forecast every series from the models that ``identify_sarima`` weighs.

    Parameters
    ----------
    data, regressors, id_col, time_col, value_col, on_error, n_jobs, progress
        As for ``identify_sarima``.
    season_length, p, d, q, P, D, Q, max_p, max_d, max_q, max_P, max_Q, trend, log, box_cox, outliers, holidays, prior
        As for ``identify_sarima``.
    calendar : bool, optional
        By default the average tries calendar effects in the series that have dates.
    horizon : int
        How many steps after each series' last row, even if that row is NaN; at most 10,000.
    level : percentages
        Of the intervals, which include the doubt about the model, its coefficients and its variance.
    average : bool
        Mix all likely models, on every scale and with the calendar, as far as the options leave those open. Or
        else use the one model that ``identify_sarima`` names.
    point : {"auto", "median", "mean"}
        Means add up, and medians do not. "auto" is the median, but for the average of a series with zeros the mean.
    bounds : "auto", None or (low, high)
        Limits of the forecast and its intervals; either may be None. "auto" keeps the average of a series that has
        never been negative at 0 or above.
    future : long frame, optional
        With ``regressors``: their values over the horizon, under the same id and time columns.

    Returns
    -------
    DataFrame, lazy for Dask input
        ``horizon`` rows a series: the id, the time (each series' own calendar, continued, or step numbers),
        ``forecast``, ``forecast-lo-95``, ``forecast-hi-95`` and so on. Under one warning, a constant or too-short
        series gets its last value, within a random walk's intervals, and an invalid one NaN.

    Examples
    --------
    >>> from skgacf.datasets import load_airline
    >>> forecast(load_airline(), 2, level=95).round(-1)
      unique_id       ds  forecast  forecast-lo-95  forecast-hi-95
    0   airline  1961-01     450.0           420.0           470.0
    1   airline  1961-02     420.0           390.0           450.0
    """
    job = ForecastJob.of_call(locals())
    columns = Columns(id_col, time_col, value_col, check_regressors(regressors))
    if future is not None and not columns.regressors:
        raise ValueError("future holds the coming values of regressors; name them in regressors, or leave it out.")
    return run_job(data, job, columns, progress)
