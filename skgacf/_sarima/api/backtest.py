"""Forecast from earlier cutoffs, and lay the forecasts beside what came."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.columns import Columns, check_regressors
from skgacf._data.containers import is_dask
from skgacf._data.long import report_faults
from skgacf._data.panel import Panel, Reader
from skgacf._data.parameters import check_flag, check_integer
from skgacf._data.ragged import offsets_of, steps_of
from skgacf._data.status import name_some, report_untestable, warn
from skgacf._data.time.calendar import Calendar
from skgacf._data.time.timelines import Timelines
from skgacf._kernels.prepare.standardize import MIN_LENGTH, OK
from skgacf._run.dask.partitions import run_lazily
from skgacf._run.dispatch import load_panel, run_job
from skgacf._run.prior import learn, learn_from_partitions
from skgacf._sarima.api.forecast import FALLBACKS, ForecastJob
from skgacf._sarima.model.selection import SUMMARY

_CUTOFF = "cutoff"
_MOST_WINDOWS = 10_000
_BLOCK = 4096  # series that are read at a time


def _blocks(panel: Panel) -> Iterator[tuple[int, int]]:
    for start in range(0, len(panel), _BLOCK):
        yield start, min(start + _BLOCK, len(panel))


def _gather(panel: Panel, read: Reader, width: int, rows: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """``[k, column]``: what ``read`` gives at ``steps[k]`` of series ``rows[k]``; the rows are sorted."""
    out = np.empty((len(rows), width))
    for start, stop in _blocks(panel):
        block = slice(*rows.searchsorted([start, stop]))
        table = np.asarray(read(start, stop), float).reshape(-1, width)
        out[block] = table[panel.offsets[rows[block]] - panel.offsets[start] + steps[block]]
    return out


def _values_at(panel: Panel, rows: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """``[k, the value and then each regressor]``."""
    parts = [_gather(panel, panel.read, 1, rows, steps)]
    if panel.read_regressors is not None:
        parts.append(_gather(panel, panel.read_regressors, len(panel.regressor_names), rows, steps))
    return np.hstack(parts)


class Window(NamedTuple):
    """The series that are long enough, and each one's length up to its cutoff."""

    rows: np.ndarray
    lengths: np.ndarray

    def steps_ahead(self, horizon: int) -> np.ndarray:
        """``[series, step]``: the places after the cutoff."""
        return self.lengths[:, None] + np.arange(horizon)

    def what_came(self, panel: Panel, horizon: int) -> tuple[np.ndarray, np.ndarray]:
        """The ``values[series, step]`` and ``regressors[series, step, column]`` after the cutoff."""
        table = _values_at(panel, self.rows.repeat(horizon), self.steps_ahead(horizon).ravel())
        table = table.reshape(len(self.rows), horizon, -1)
        return table[..., 0], np.where(np.isinf(table[..., 1:]), np.nan, table[..., 1:])


def cut_window(panel: Panel, held_out: int, latest: Any = None) -> Window:
    """Without each series' last ``held_out`` steps, and without any step later than the time ``latest``."""
    lengths = np.maximum(np.diff(panel.offsets) - held_out, 0)
    n_obs = np.zeros(len(panel), np.int64)
    for start, stop in _blocks(panel):
        if latest is not None:
            rows = np.arange(start, stop).repeat(lengths[start:stop])
            is_early = np.asarray(panel.calendar.at(rows, steps_of(lengths[start:stop])) <= latest)
            lengths[start:stop] = np.bincount(rows[is_early] - start, minlength=stop - start)
        chunk = panel.chunk(start, stop)
        counts = np.append(0, np.cumsum(~np.isnan(chunk.values)))
        n_obs[start:stop] = counts[chunk.offsets[:-1] + lengths[start:stop]] - counts[chunk.offsets[:-1]]
    rows = np.flatnonzero(n_obs >= MIN_LENGTH)
    return Window(rows, lengths[rows])


def _calendar_of(panel: Panel, window: Window) -> Calendar:
    """The grids of the series as they were then, which show the same steps as the whole series do."""
    offsets = offsets_of(window.lengths)
    kinds = np.broadcast_to(panel.calendar.part, len(panel))[window.rows]
    parts: list[Timelines] = []
    part = np.full(len(window.rows), -1)
    line = np.zeros(len(window.rows), np.int64)
    for kind in np.unique(kinds[kinds >= 0]):
        members = np.flatnonzero(kinds == kind)
        times = panel.calendar.at(
            window.rows[members].repeat(window.lengths[members]), steps_of(window.lengths[members])
        )
        timelines = Timelines.of(times, offsets_of(window.lengths[members]))
        # A few days may not show that nights are closed. Such a series goes by its steps, without dates.
        is_same = np.diff(timelines.offsets) == window.lengths[members]
        part[members[is_same]] = len(parts)
        line[members] = np.arange(len(members))
        parts.append(timelines)
    return Calendar(offsets, parts, part, line)


def past_of(panel: Panel, window: Window) -> Panel:
    """A copy of the series up to their cutoffs."""
    offsets = offsets_of(window.lengths)
    table = _values_at(panel, window.rows.repeat(window.lengths), steps_of(window.lengths))
    return replace(
        panel,
        offsets=offsets,
        read=lambda start, stop: table[offsets[start] : offsets[stop], 0],
        read_regressors=panel.read_regressors and (lambda start, stop: table[offsets[start] : offsets[stop], 1:]),
        epsilon=panel.epsilon[window.rows] if isinstance(panel.epsilon, np.ndarray) else panel.epsilon,
        index=pd.Index(window.rows) if panel.index is None else panel.index[window.rows],
        faults={},
        dates=_calendar_of(panel, window),
    )


@dataclass(frozen=True, eq=False)
class _Cutoffs:
    """A job that lists each series' cutoff in one window."""

    held_out: int
    on_error: ClassVar[str] = "ignore"
    long: ClassVar[bool] = True

    def _frame(self, panel: Panel, rows: np.ndarray, lengths: np.ndarray) -> pd.DataFrame:
        return panel.id_frame(rows).assign(**{"__skgacf_cutoff__": panel.calendar.at(rows, lengths - 1)})

    def empty(self, panel_like: Panel) -> pd.DataFrame:
        return self._frame(panel_like, np.empty(0, np.int64), np.empty(0, np.int64))

    def run(self, panel: Panel, progress: bool = False) -> pd.DataFrame:
        window = cut_window(panel, self.held_out)
        return self._frame(panel, window.rows, window.lengths)


@dataclass(frozen=True, eq=False, kw_only=True)
class _PriorOfWindow(ForecastJob):
    """Learns from no value later than the ``earliest`` cutoff of a window, since one prior serves all its series."""

    held_out: int
    earliest: Any

    def aligned(self, panel: Panel) -> Panel:
        return super().aligned(past_of(panel, cut_window(panel, self.held_out, self.earliest)))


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
        cutoffs = panel.calendar.at(rows, window.lengths.repeat(job.horizon) - 1)
        columns = {_CUTOFF: cutoffs, "y": actual} | dict(zip(job.column_names, values, strict=True))
        return job.frame(panel, rows, panel.calendar.at(rows, window.steps_ahead(job.horizon).ravel()), columns)

    def empty(self, panel_like: Panel) -> pd.DataFrame:
        """The frame without rows."""
        window = Window(np.empty(0, np.int64), np.empty(0, np.int64))
        return self._frame(panel_like, window, np.empty(0), np.empty((len(self.jobs[0].column_names), 0)))

    def _run_window(self, job: ForecastJob, panel: Panel, window: Window, progress: bool) -> tuple[Any, np.ndarray]:
        actual, regressors = window.what_came(panel, job.horizon)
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
            window = cut_window(panel, held_out)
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
