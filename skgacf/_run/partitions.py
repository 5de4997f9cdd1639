"""A job on a Dask collection. The columns' roles are named once; each task runs the local path on one thread."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.columns import NO_COLUMNS, Columns
from skgacf._data.forms import panel_of_data
from skgacf._data.frames import frame_roles, frame_table, long_part, panel_like, panel_of_frame, settled_columns
from skgacf._data.grouping import group_rows
from skgacf._data.long import panel_of_long, report_faults
from skgacf._data.panel import Panel
from skgacf._data.table import names
from skgacf._data.table.roles import Roles
from skgacf._data.table.table import Column, Table
from skgacf._data.table.voice import as_call, speaking
from skgacf._extras import import_extra
from skgacf._run.job import Job

_ROW, _KEY = "__skgacf_row__", "__skgacf_key__"
_ROWS_A_PARTITION = 2**40


def run_lazily(data: Any, job: Job, columns: Columns) -> Any:
    """A Dask frame that computes to what the job gives for the computed ``data``."""
    frames = import_extra("dask.dataframe", "dask")
    if isinstance(data, frames.Series):
        data = data.to_frame(0 if data.name is None else data.name)
    result = (_from_frame if isinstance(data, frames.DataFrame) else _from_array)(data, job, columns)
    return result.repartition(npartitions=1).reset_index(drop=True) if getattr(job, "long", False) else result


def _run_block(block: np.ndarray, job: Job, columns: Columns, meta: pd.DataFrame, index: pd.Index) -> pd.DataFrame:
    if not len(block):
        return meta
    return job.run(replace(panel_of_data(block, columns), index=index, is_whole=False))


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
        dask.delayed(_run_block)(block, job, columns, meta, pd.RangeIndex(start, stop))
        for block, start, stop in zip(array.to_delayed().ravel(), edges, edges[1:], strict=False)
    ]
    return frames.from_delayed(parts, meta=meta)


def _sample(data: Any, columns: Columns) -> pd.DataFrame:
    """No rows if the names and dtypes say all; else the first, the middle and the last partition."""
    meta = data._meta
    present, dtypes = [*meta.index.names, *meta.columns], dict(meta.dtypes.items())
    if all(name in present for name in columns.used) and columns.ids:
        return meta
    others = {name: dtype for name, dtype in dtypes.items() if name != columns.time_col or dtype.kind != "M"}
    is_plain = all(dtype.kind in "biuf" and not names.is_telling(name) for name, dtype in others.items())
    if is_plain and (meta.index.dtype.kind == "M" or (meta.index.name is None and meta.index.dtype.kind == "i")):
        return meta
    sample = data.partitions[sorted({0, data.npartitions // 2, data.npartitions - 1})].compute()
    return sample if len(sample) else data.head(10_000, npartitions=-1)


def _from_frame(data: Any, job: Job, columns: Columns) -> Any:
    sample = _sample(data, columns)
    with speaking(as_call):
        table = frame_table(sample)
        roles = frame_roles(table, columns)
        like = panel_like(sample, table, roles)
    levels = [column.name for column in table.columns if column.in_index]
    # The tasks need the roles' positions, and not the sample.
    roles = roles.on(Table([Column.of(column.name, np.empty(0), column.position) for column in table.columns], ()))
    if roles.layout == "long":
        return _from_long(data, job, levels, roles, like, _number_rows(sample, levels, roles)[:0])
    if roles.layout != "rows":
        data = data.repartition(npartitions=1)  # every series runs through every partition
    run = partial(_run_part, job=job, levels=levels, roles=roles, meta=job.empty(like))
    return data.map_partitions(run, meta=job.empty(like), clear_divisions=True)


def _run_part(part: pd.DataFrame, job: Job, levels: list, roles: Roles, meta: pd.DataFrame) -> pd.DataFrame:
    if not len(part):
        return meta
    with speaking(as_call):
        table = frame_table(part, levels)
        panel = panel_of_frame(part, table, roles.on(table))
    panel = replace(panel, is_whole=roles.layout != "rows")
    report_faults(panel, job.on_error)
    return job.run(panel)


def _number_rows(part: pd.DataFrame, levels: list, roles: Roles, partition_info: dict | None = None) -> pd.DataFrame:
    """The columns in use, each row's place in the whole, and a key that is the same throughout a series."""
    with speaking(as_call):
        table = frame_table(part, levels)
        roles = roles.on(table)
        part = long_part(table, roles, parse=False).reset_index(drop=True)
    key = np.zeros(len(part), np.uint64)
    for codes, labels in (column.factors for column in roles.ids):
        texts = [str(names.composed(label)).removesuffix(".0") for label in labels]
        key = 31 * key + pd.util.hash_array(np.array(texts, dtype=object), categorize=False)[codes]
    number = 0 if partition_info is None else partition_info["number"]
    return part.assign(**{_ROW: number * _ROWS_A_PARTITION + np.arange(len(part), dtype=np.int64), _KEY: key})


def _run_long(part: pd.DataFrame, job: Job, columns: Columns, meta: pd.DataFrame) -> pd.DataFrame:
    """Run on a partition of whole series, noting the row at which each first appeared."""
    if not len(part):
        return meta
    part = part.sort_values(_ROW)
    with speaking(as_call):
        panel = replace(panel_of_long(part, columns), is_whole=False)
    report_faults(panel, job.on_error)
    result, firsts = job.run(panel), part[_ROW].to_numpy()[group_rows([part[name] for name in columns.ids]).first_rows]
    if getattr(job, "long", False):
        firsts = firsts[panel.index.get_indexer(result.set_index(columns.ids).index)]  # type: ignore[union-attr]
    return result.assign(**{_ROW: firsts})


def _in_first_order(result: pd.DataFrame) -> pd.DataFrame:
    return result.sort_values(_ROW, kind="stable").drop(columns=_ROW)


def _from_long(data: Any, job: Job, levels: list, roles: Roles, like: Panel, columns: pd.DataFrame) -> Any:
    number = partial(_number_rows, levels=levels, roles=roles)
    numbered = data.map_partitions(number, meta=columns, clear_divisions=True)
    meta = job.empty(like).assign(**{_ROW: np.int64(0)})
    run = partial(_run_long, job=job, columns=settled_columns(roles), meta=meta)
    parts = numbered.shuffle(on=_KEY, ignore_index=True).map_partitions(run, meta=meta, clear_divisions=True)
    return parts.repartition(npartitions=1).map_partitions(_in_first_order, meta=_in_first_order(meta))
