"""A job on a Dask collection. The columns' roles are named once; each task runs the local path on one thread."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.columns import NO_COLUMNS, Columns
from skgacf._data.forms import panel_of_data
from skgacf._data.frames import frame_roles, frame_table, panel_like, panel_of_frame
from skgacf._data.long import report_faults
from skgacf._data.messages import as_call, speaking
from skgacf._data.panel import Panel
from skgacf._data.table.roles import Roles
from skgacf._data.table.table import Column, Table
from skgacf._extras import import_extra
from skgacf._run.dask.shuffled import run_shuffled
from skgacf._run.dask.whole_frame import sample_rows
from skgacf._run.job import Job, is_long


def run_lazily(data: Any, job: Job, columns: Columns) -> Any:
    """A Dask frame that computes to what the job gives for the computed ``data``."""
    frames = import_extra("dask.dataframe", "dask")
    if isinstance(data, frames.Series):
        data = data.to_frame(0 if data.name is None else data.name)
    result = (_from_frame if isinstance(data, frames.DataFrame) else _from_array)(data, job, columns)
    if not is_long(job):
        return result
    # Dask's own reset_index would number the rows of a later tail() from 0.
    return result.repartition(npartitions=1).map_partitions(pd.DataFrame.reset_index, drop=True, clear_divisions=True)


def _run_block(block: np.ndarray, job: Job, meta: pd.DataFrame, index: pd.Index, is_whole: bool) -> pd.DataFrame:
    if not len(block):
        return meta
    return job.run(replace(panel_of_data(block, Columns()), index=index, is_whole=is_whole))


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
    meta = job.empty(Panel.without_series(pd.RangeIndex(0), None, NO_COLUMNS))
    parts = [
        dask.delayed(_run_block)(block, job, meta, pd.RangeIndex(start, stop), len(array) == 1)
        for block, start, stop in zip(array.to_delayed().ravel(), edges, edges[1:], strict=False)
    ]
    return frames.from_delayed(parts, meta=meta)


def _from_frame(data: Any, job: Job, columns: Columns) -> Any:
    sample = sample_rows(data, columns)
    with speaking(as_call):
        table = frame_table(sample)
        roles = frame_roles(table, columns)
    levels = [column.name for column in table.columns if column.in_index]
    # The tasks need the roles' positions, and not the sample.
    roles = roles.on(Table([Column.of(column.name, np.empty(0), column.position) for column in table.columns], ()))
    if roles.layout == "long":
        return run_shuffled(data, job, levels, roles)
    if roles.layout != "rows":
        data = data.repartition(npartitions=1)  # every series runs through every partition
        if len(sample) and len(sample) < len(data):
            sample = data.compute()  # all the times together settle their type
    with speaking(as_call):
        table = frame_table(sample, levels)
        meta = job.empty(panel_like(sample, table, roles.on(table)))
    run = partial(_run_part, job=job, levels=levels, roles=roles, meta=meta)
    return data.map_partitions(run, meta=meta, clear_divisions=True)


def _run_part(part: pd.DataFrame, job: Job, levels: list, roles: Roles, meta: pd.DataFrame) -> pd.DataFrame:
    if not len(part):
        return meta
    with speaking(as_call):
        table = frame_table(part, levels)
        panel = panel_of_frame(part, table, roles.on(table))
    panel = replace(panel, is_whole=roles.layout != "rows")
    report_faults(panel, job.on_error)
    return job.run(panel)
