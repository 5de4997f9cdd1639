"""Run a job on any data: a file, data in memory, or lazily a Dask collection."""

from dataclasses import replace
from typing import Any, Protocol

import pandas as pd

from skgacf._bulk.partitions import run_lazily
from skgacf._bulk.prior import learn, learn_from_partitions
from skgacf._files.read import is_path, read_file
from skgacf._input.columns import Columns
from skgacf._input.containers import is_dask
from skgacf._input.forms import panel_of_data
from skgacf._input.long import report_faults
from skgacf._input.panel import Panel
from skgacf._input.parameters import check_flag
from skgacf._input.table.options import ReadOptions
from skgacf._input.table.voice import as_call


class Job(Protocol):
    """A frozen dataclass of checked options, with the fields ``on_error`` and ``n_jobs``.

    Its result has a row a series, indexed by id. If it has an attribute ``long`` that is true, the result has any
    number of rows a series instead, in the series' order, and begins with the columns of ``Panel.id_frame``.
    """

    @property
    def on_error(self) -> str: ...

    def run(self, panel: Panel, progress: bool = False) -> pd.DataFrame:
        """The result."""

    def empty(self, panel_like: Panel) -> pd.DataFrame:
        """The result's columns and dtypes, without rows.

        ``panel_like`` has no series, but its ``index``, ``id_frame``, ``calendar.at`` and ``calendar.ahead`` have
        the right dtypes, and its ``columns``, ``time_name`` and ``regressor_names`` are the data's.
        """


def load_panel(data: Any, columns: Columns) -> Panel:
    """The series in any data or file."""
    if not is_path(data):
        return panel_of_data(data, columns)
    frame = read_file(data, ReadOptions.of_call(columns), as_call)
    panel = panel_of_data(frame, Columns(regressors=columns.regressors))
    return replace(panel, columns=panel.columns._replace(time_col=None)) if columns.time_col is None else panel


def run_job(data: Any, job: Any, columns: Columns, progress: bool = False) -> Any:
    """The job's result, after a word on any faulty timestamps; a Dask frame if ``data`` is lazy.

    A ``Job`` that is also a ``Learner`` may first estimate its prior.
    """
    progress, learns = check_flag("progress", progress), getattr(job, "empirical", False)
    if is_dask(data):
        job = replace(job, n_jobs=1)
        return run_lazily(data, learn_from_partitions(job, data, columns) if learns else job, columns)
    panel = load_panel(data, columns)
    report_faults(panel, job.on_error)
    return (learn(job, panel) if learns else job).run(panel, progress)
