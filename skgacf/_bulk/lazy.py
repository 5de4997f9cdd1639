"""Run a job on any data: here, or lazily on Dask, where each task runs the local path on one thread."""

import functools
from dataclasses import replace
from typing import Any, Protocol

import numpy as np
import pandas as pd

from skgacf._extras import import_extra
from skgacf._input.arrays import is_time_index
from skgacf._input.calendar import Calendar
from skgacf._input.columns import NO_COLUMNS, Columns, check_columns
from skgacf._input.forms import index_as_columns, is_long, panel_of_data, time_column
from skgacf._input.long import panel_of_long, report_faults
from skgacf._input.panel import Panel
from skgacf._input.parameters import check_flag
from skgacf._input.ragged import offsets_of
from skgacf._input.stamps import as_times
from skgacf._input.timelines import Timelines

_ROW = "__skgacf_row__"
_ROWS_A_PARTITION = 2**40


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


def is_dask(data: object) -> bool:
    """Whether ``data`` is a lazy Dask collection."""
    return hasattr(data, "__dask_graph__")


def run_job(data: Any, job: Job, columns: Columns, progress: bool = False) -> Any:
    """The job's result, after a word on any faulty timestamps; a Dask frame if ``data`` is lazy."""
    progress = check_flag("progress", progress)
    if is_dask(data):
        return _run_lazily(data, replace(job, n_jobs=1), columns)  # type: ignore[type-var]
    panel = panel_of_data(data, columns)
    report_faults(panel, job.on_error)
    return job.run(panel, progress)


def _no_series(ids: Any, times: Any, columns: Columns) -> Panel:
    offsets = offsets_of([])
    parts = [] if times is None else [Timelines.of(as_times(times, "The times"), offsets)]
    calendar = Calendar(offsets, parts, len(parts) - 1)
    return Panel(offsets, lambda start, stop: np.empty(0), 0.0, pd.Index(ids)[:0], {}, calendar, columns)


def _number_rows(part: pd.DataFrame, partition_info: dict[str, Any] | None = None) -> pd.DataFrame:
    number = 0 if partition_info is None else partition_info["number"]
    return part.assign(**{_ROW: number * _ROWS_A_PARTITION + np.arange(len(part), dtype=np.int64)})


def _run_long(part: pd.DataFrame, job: Job, columns: Columns) -> pd.DataFrame:
    """Run on a partition of whole series, noting the row at which each first appeared."""
    if not len(part):
        times = None if columns.time_col is None else part[columns.time_col]
        return job.empty(_no_series(part[columns.id_col], times, columns)).assign(**{_ROW: np.int64(0)})
    part = part.sort_values(_ROW)
    panel = panel_of_long(part, columns)
    report_faults(panel, job.on_error, whole=False)
    result, firsts = job.run(panel), part[~part[columns.id_col].duplicated().to_numpy()]
    if getattr(job, "long", False):
        firsts = firsts.iloc[pd.Index(firsts[columns.id_col]).get_indexer(result[columns.id_col])]
    return result.assign(**{_ROW: firsts[_ROW].to_numpy()})


def _in_first_order(result: pd.DataFrame) -> pd.DataFrame:
    return result.sort_values(_ROW, kind="stable").drop(columns=_ROW)


def _run_part(part: Any, job: Job, columns: Columns, meta: pd.DataFrame, index: pd.Index | None = None) -> Any:
    if not len(part):
        return meta
    panel = panel_of_data(part, columns)
    report_faults(panel, job.on_error)
    return job.run(panel if index is None else replace(panel, index=index))


def _from_long(frame: Any, job: Job, columns: Columns) -> Any:
    check_columns(frame.columns, columns)
    frame = frame[columns.used]
    numbered = frame.map_partitions(_number_rows, meta=_number_rows(frame._meta), clear_divisions=True)
    meta = _run_long(numbered._meta, job, columns)
    parts = numbered.shuffle(on=columns.id_col, ignore_index=True).map_partitions(
        _run_long, job, columns, meta=meta, clear_divisions=True
    )
    return parts.repartition(npartitions=1).map_partitions(_in_first_order, meta=_in_first_order(meta))


def _from_array(array: Any, job: Job, columns: Columns) -> Any:
    dask, frames = import_extra("dask", "dask"), import_extra("dask.dataframe", "dask")
    if np.isnan(array.shape).any():
        raise ValueError("The Dask array has chunks of unknown size; call its compute_chunk_sizes() first.")
    if columns.regressors:
        panel_of_data(array._meta, columns)  # refuses them
    if array.ndim == 1 or array.shape[1:] == (1,):
        array = array.reshape(1, -1)
    if array.npartitions > array.numblocks[0]:  # a task needs whole series
        array = array.rechunk(("auto", *[-1] * (array.ndim - 1)))
    edges = np.cumsum([0, *array.chunks[0]], dtype=np.int64).tolist()
    meta = job.empty(_no_series(pd.RangeIndex(0), None, NO_COLUMNS))
    parts = [
        dask.delayed(_run_part)(block, job, columns, meta, pd.RangeIndex(start, stop))
        for block, start, stop in zip(array.to_delayed().ravel(), edges, edges[1:], strict=False)
    ]
    return frames.from_delayed(parts, meta=meta)


def _from_frame(data: Any, job: Job, columns: Columns) -> Any:
    if is_long(data._meta, columns):
        meta = index_as_columns(data._meta, columns)
        if len(meta.columns) > len(data.columns):
            data = data.map_partitions(index_as_columns, columns, meta=meta, clear_divisions=True)
        return _from_long(data, job, columns)
    labels, time = data._meta.index, time_column(data._meta, columns)
    times = data._meta[time] if time is not None else labels if is_time_index(labels) else None
    if times is not None or len(data.columns) == 1 or columns.regressors:
        # Every series of a wide frame runs through every partition.
        data, labels = data.repartition(npartitions=1), data.columns
    meta = job.empty(_no_series(labels, times, Columns(None, getattr(times, "name", None), None, columns.regressors)))
    run = functools.partial(_run_part, job=job, columns=columns, meta=meta)
    return data.map_partitions(run, meta=meta, clear_divisions=True)


def _run_lazily(data: Any, job: Job, columns: Columns) -> Any:
    """A Dask frame that computes to what the job gives for the computed ``data``."""
    frames = import_extra("dask.dataframe", "dask")
    if isinstance(data, frames.Series):
        data = data.to_frame(0 if data.name is None else data.name)
    result = (_from_frame if isinstance(data, frames.DataFrame) else _from_array)(data, job, columns)
    return result.repartition(npartitions=1).reset_index(drop=True) if getattr(job, "long", False) else result
