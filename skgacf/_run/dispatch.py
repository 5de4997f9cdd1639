"""Run a job on any data: a file, data in memory, or lazily a Dask collection."""

from dataclasses import replace
from typing import Any

from skgacf._data.columns import Columns
from skgacf._data.containers import is_dask
from skgacf._data.files.read import is_path, read_file
from skgacf._data.forms import panel_of_data
from skgacf._data.long import report_faults
from skgacf._data.messages import as_call
from skgacf._data.panel import Panel
from skgacf._data.parameters import check_flag
from skgacf._data.table.options import ReadOptions
from skgacf._run.dask.partitions import run_lazily
from skgacf._run.prior import learn, learn_from_partitions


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
