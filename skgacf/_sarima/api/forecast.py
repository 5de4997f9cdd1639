"""One call from the data that people have to forecasts with intervals."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from skgacf._data.columns import Columns, check_regressors
from skgacf._data.future import future_regressors
from skgacf._data.panel import Panel
from skgacf._data.parameters import MAX_HORIZON, check_flag, check_integer
from skgacf._data.status import report_untestable
from skgacf._run.dispatch import is_dask, run_job
from skgacf._sarima.api.job import LongJob
from skgacf._sarima.averaging import for_averaging
from skgacf._sarima.forecasts import quantiles
from skgacf._sarima.selection import EFFORT, Selection

_FALLBACKS = "Invalid series get NaN, exact patterns are continued, and the others get their last value."


def check_levels(level: Any) -> tuple[float, ...]:
    """The distinct percentages, rising."""
    levels: list[Any] = [] if level is None else list(level) if isinstance(level, Iterable) else [level]
    if not all(isinstance(value, Real) and not isinstance(value, bool) and 1 <= float(value) < 100 for value in levels):
        raise ValueError(f"level must hold percentages from 1 to below 100, such as (80, 95); got {level!r}.")
    return tuple(sorted(set(map(float, levels))))


@dataclass(frozen=True, eq=False)
class ForecastJob(LongJob):
    """The checked options of ``forecast``."""

    horizon: int
    levels: tuple[float, ...]
    average: bool
    future: Any

    @property
    def _columns(self) -> dict[str, float]:
        """Each one's probability, in statsforecast's order."""
        lows = {f"forecast-lo-{level:.12g}": 0.5 - level / 200 for level in self.levels[::-1]}
        return {"forecast": 0.5} | lows | {f"forecast-hi-{level:.12g}": 0.5 + level / 200 for level in self.levels}

    def _frame(self, panel: Panel, times: pd.Index, values: np.ndarray) -> pd.DataFrame:
        rows = np.repeat(np.arange(len(panel)), self.horizon)
        return self.frame(panel, rows, times, dict(zip(self._columns, values, strict=True)))

    def empty(self, panel_like: Panel) -> pd.DataFrame:
        """The frame without rows."""
        return self._frame(panel_like, panel_like.calendar.ahead(self.horizon)[0], np.empty((len(self._columns), 0)))

    def run(self, panel: Panel, progress: bool = False) -> pd.DataFrame:
        """The frame of ``forecast``."""
        future = np.ascontiguousarray(future_regressors(panel, self.future, panel.columns, self.horizon), float)
        panel, normals = self.aligned(panel), ndtri(list(self._columns.values()))
        (times, leads), values = panel.calendar.ahead(self.horizon), np.empty((len(normals), len(panel), self.horizon))

        def use(selection: Selection, rows: slice) -> None:
            values[:, rows] = np.moveaxis(quantiles(selection, leads[rows], future[rows], normals, self.average), -1, 0)

        summaries = self.map_chunks(panel, use, progress, EFFORT + 4 * self.horizon)
        report_untestable(summaries["status"], panel.index, self.on_error, _FALLBACKS)
        return self._frame(panel, times, values.reshape(len(values), -1))


def forecast(
    data: Any,
    horizon: int,
    *,
    level: Any = (80, 95),
    average: bool = True,
    future: Any = None,
    regressors: Any = None,
    id_col: Any = "unique_id",
    time_col: Hashable = "ds",
    value_col: Hashable = "y",
    progress: bool = False,
    **options: Any,
) -> Any:
    """Forecast every series from the models that ``identify_sarima`` weighs.

    Parameters
    ----------
    data, regressors, id_col, time_col, value_col, progress, **options
        As for ``identify_sarima``.
    horizon : int
        How many steps after each series' last row, even if that row is NaN; at most 10,000.
    level : percentages
        Of the intervals, which include the doubt about the model, its coefficients and its variance.
    average : bool
        The median of the mixture of all likely models; or else the one model that ``identify_sarima`` names.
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
    0   airline  1961-01     450.0           420.0           490.0
    1   airline  1961-02     430.0           390.0           470.0
    """
    columns = Columns(id_col, time_col, value_col, check_regressors(regressors))
    if future is not None and not columns.regressors:
        raise ValueError("future holds the coming values of regressors; name them in regressors, or leave it out.")
    horizon, future = check_integer("horizon", horizon, 1, MAX_HORIZON), future.compute() if is_dask(future) else future
    job = ForecastJob.checked(time_col, horizon, check_levels(level), check_flag("average", average), future, **options)
    return run_job(data, replace(job, options=for_averaging(job.options)) if job.average else job, columns, progress)
