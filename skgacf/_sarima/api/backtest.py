"""Forecast from earlier cutoffs, and lay the forecasts beside what came."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from skgacf._data.columns import Columns, check_regressors
from skgacf._data.containers import is_dask
from skgacf._data.long import report_faults
from skgacf._data.panel import Panel
from skgacf._data.parameters import check_flag, check_integer
from skgacf._data.status import name_some, report_untestable, warn
from skgacf._kernels.prepare.standardize import MIN_LENGTH, OK
from skgacf._run.dask.partitions import run_lazily
from skgacf._run.dispatch import load_panel, run_job
from skgacf._run.prior import learn, learn_from_partitions
from skgacf._sarima.api.cutoffs import Window, cut_window, past_of
from skgacf._sarima.api.forecast import FALLBACKS, ForecastJob
from skgacf._sarima.model.selection import SUMMARY

_CUTOFF = "cutoff"
_MOST_WINDOWS = 10_000


@dataclass(frozen=True, eq=False)
class _Cutoffs:
    """A job that lists each series' cutoff in one window."""

    held_out: int
    on_error: ClassVar[str] = "ignore"
    long: ClassVar[bool] = True

    def _frame(self, panel: Panel, window: Window) -> pd.DataFrame:
        cutoffs = panel.calendar.at(window.rows, window.cutoffs)
        return panel.id_frame(window.rows).assign(**{"__skgacf_cutoff__": cutoffs})

    def empty(self, panel_like: Panel) -> pd.DataFrame:
        return self._frame(panel_like, Window.without_series(horizon=0))

    def run(self, panel: Panel, progress: bool = False) -> pd.DataFrame:
        return self._frame(panel, cut_window(panel, self.held_out, horizon=0))


@dataclass(frozen=True, eq=False, kw_only=True)
class _PriorOfWindow(ForecastJob):
    """Learns from no value later than the ``earliest`` cutoff of a window, since one prior serves all its series."""

    held_out: int
    earliest: Any

    def aligned(self, panel: Panel) -> Panel:
        return super().aligned(past_of(panel, cut_window(panel, self.held_out, horizon=0, latest=self.earliest)))


def _earliest(cutoffs: pd.Series) -> Any:
    try:
        return cutoffs.min() if len(cutoffs) else None
    except TypeError:
        raise ValueError('In a backtest, prior="empirical" needs timestamps of one type in all series.') from None


def _with_prior(job: ForecastJob, held_out: int, data: Any, columns: Columns) -> ForecastJob:
    """``data`` is a panel or a Dask collection."""
    survey = _Cutoffs(held_out)
    cutoffs = run_lazily(data, survey, columns).compute() if is_dask(data) else survey.run(data)
    learner = _PriorOfWindow(**vars(job), held_out=held_out, earliest=_earliest(cutoffs.iloc[:, -1]))
    learned = learn_from_partitions(learner, data, columns) if is_dask(data) else learn(learner, data)
    return job.with_prior(learned.options.weights, learned.options.experts)


@dataclass(frozen=True, eq=False)
class BacktestJob:
    """By window, earliest first: its job, and how many of each series' last steps lie after its cutoff."""

    jobs: tuple[ForecastJob, ...]
    held_out: tuple[int, ...]
    on_error: str
    n_jobs: int | None
    long: ClassVar[bool] = True

    @classmethod
    def checked(cls, job: ForecastJob, n_windows: Any, step: Any) -> "BacktestJob":
        """From the user's arguments."""
        n_windows = check_integer("n_windows", n_windows, 1, _MOST_WINDOWS)
        step = job.horizon if step is None else check_integer("step", step, 1)
        held_out = tuple(job.horizon + step * later for later in reversed(range(n_windows)))
        return cls((job,) * n_windows, held_out, job.on_error, job.n_jobs)

    def with_priors(self, data: Any, columns: Columns) -> "BacktestJob":
        """Estimate each window's empirical prior, if one is wanted."""
        if not self.jobs[0].empirical:
            return self
        pairs = zip(self.jobs, self.held_out, strict=True)
        return replace(self, jobs=tuple(_with_prior(job, held_out, data, columns) for job, held_out in pairs))

    def _frame(self, panel: Panel, window: Window, actual: np.ndarray, values: np.ndarray) -> pd.DataFrame:
        job = self.jobs[0]
        rows = window.rows.repeat(job.horizon)
        cutoffs = panel.calendar.at(rows, window.cutoffs.repeat(job.horizon))
        columns = {_CUTOFF: cutoffs, "y": actual} | dict(zip(job.column_names, values, strict=True))
        return job.frame(panel, rows, panel.calendar.at(rows, window.ahead.ravel()), columns)

    def empty(self, panel_like: Panel) -> pd.DataFrame:
        """The frame without rows."""
        window = Window.without_series(self.jobs[0].horizon)
        return self._frame(panel_like, window, np.empty(0), np.empty((len(self.jobs[0].column_names), 0)))

    def _run_window(self, job: ForecastJob, panel: Panel, window: Window, progress: bool) -> tuple[Any, np.ndarray]:
        actual, regressors = window.what_came(panel)
        is_unknown = np.isnan(regressors).any(axis=2)
        _, values, summaries = job.predict(job.aligned(past_of(panel, window)), np.nan_to_num(regressors), progress)
        values[:, is_unknown] = np.nan
        return self._frame(panel, window, actual.ravel(), values.reshape(len(values), -1)), summaries

    def _report_skipped(self, is_skipped: np.ndarray, panel: Panel) -> None:
        is_skipped[list(panel.faults)] = False  # they have their own warning
        if len(rows := np.flatnonzero(is_skipped)):
            message = (
                f"{len(rows):,} series have fewer than {MIN_LENGTH} values before some cutoff: "
                f"{name_some(rows, panel.index)}."
            )
            if self.on_error == "raise":
                raise ValueError(f"{message} Use fewer windows or a shorter horizon.")
            warn(f"{message} They are skipped in those windows.")

    def run(self, panel: Panel, progress: bool = False) -> pd.DataFrame:
        """The frame of ``backtest``. Each warning comes once, for all windows together."""
        frames, owners = [], []
        is_skipped = np.zeros(len(panel), bool)
        worst = np.zeros(len(panel), SUMMARY)
        worst["dropped"] = -1
        for job, held_out in zip(self.jobs, self.held_out, strict=True):
            window = cut_window(panel, held_out, job.horizon)
            is_skipped[np.setdiff1d(np.arange(len(panel)), window.rows)] = True
            if len(window.rows):
                frame, summaries = self._run_window(replace(job, n_jobs=self.n_jobs), panel, window, progress)
                frames.append(frame)
                owners.append(window.rows.repeat(job.horizon))
                for field in ("n_padded", "dropped", "not_positive"):
                    worst[field][window.rows] = np.maximum(worst[field][window.rows], summaries[field])
                is_untestable = (summaries["status"] != OK) & np.isnan(summaries["confidence"])
                worst["status"][window.rows[is_untestable]] = summaries["status"][is_untestable]
        self._report_skipped(is_skipped, panel)
        self.jobs[0].report(worst, panel)
        report_untestable(worst["status"], panel.index, self.on_error, FALLBACKS)
        if not frames:
            return self.empty(panel)
        order = np.argsort(np.concatenate(owners), kind="stable")
        return pd.concat(frames).take(order).reset_index(drop=True)


def backtest(
    data: Any,
    horizon: int,
    *,
    n_windows: int = 3,
    step: int | None = None,
    level: Any = (80, 95),
    average: bool = True,
    point: str = "auto",
    bounds: Any = "auto",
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
    """Forecast every series from some earlier cutoffs, as ``forecast`` would have done then.

    Parameters
    ----------
    data, horizon, level, average, point, bounds, regressors, id_col, time_col, value_col, progress
        As for ``forecast``. Regressors take their true values; where one is missing, so is the forecast.
    season_length, p, d, q, P, D, Q, max_p, max_d, max_q, max_P, max_Q, trend, log, box_cox, outliers, holidays, prior
        As for ``forecast``.
    calendar, on_error, n_jobs
        As for ``forecast``.
    n_windows : int
        How many cutoffs, at most 10,000. The last lies ``horizon`` steps before each series' own last row.
    step : int, optional
        The steps from one cutoff to the next; by default ``horizon``.

    Returns
    -------
    DataFrame, lazy for Dask input
        The frame of StatsForecast's ``cross_validation``: the id, the time, ``cutoff``, the actual value ``y``, and
        the columns of ``forecast``. A series with fewer than 8 values before a cutoff is skipped there, under one
        warning.

    Examples
    --------
    >>> from skgacf.datasets import load_airline
    >>> backtest(load_airline(), 1, n_windows=2, level=None).round(-1)
      unique_id       ds   cutoff      y  forecast
    0   airline  1960-11  1960-10  390.0     400.0
    1   airline  1960-12  1960-11  430.0     440.0
    """
    job = BacktestJob.checked(ForecastJob.of_call(locals()), n_windows, step)
    columns = Columns(id_col, time_col, value_col, check_regressors(regressors))
    if is_dask(data):
        return run_job(data, job.with_priors(data, columns), columns, progress)
    panel = load_panel(data, columns)
    report_faults(panel, job.on_error)
    return job.with_priors(panel, columns).run(panel, check_flag("progress", progress))
