"""``identify`` on Dask collections. Each task runs the local path on one thread."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from skgacf._bulk.orders import Identification, result_table
from skgacf._extras import import_extra
from skgacf._input.arrays import is_time_index
from skgacf._input.forms import index_as_columns, is_long, panel_of_data, time_column
from skgacf._input.long import Columns, check_columns, panel_of_long, report_faults

_ROW = "__skgacf_row__"
_ROWS_A_PARTITION = 2**40


def is_dask(data: object) -> bool:
    """Whether ``data`` is a lazy Dask collection."""
    return hasattr(data, "__dask_graph__")


def _empty_result(index: pd.Index) -> pd.DataFrame:
    return result_table(np.empty((5, 0), np.int64), np.empty(0), np.empty(0, np.int8), index[:0])


def _number_rows(part: pd.DataFrame, partition_info: dict[str, Any] | None = None) -> pd.DataFrame:
    number = 0 if partition_info is None else partition_info["number"]
    return part.assign(**{_ROW: number * _ROWS_A_PARTITION + np.arange(len(part), dtype=np.int64)})


def _identify_long(part: pd.DataFrame, job: Identification, columns: Columns) -> pd.DataFrame:
    """Identify a partition of whole series, noting the row at which each first appeared."""
    if not len(part):
        return _empty_result(pd.Index(part[columns.id_col])).assign(**{_ROW: np.int64(0)})
    part = part.sort_values(_ROW)
    panel = panel_of_long(part, columns)
    report_faults(panel, job.on_error, whole=False)
    return job.run(panel).assign(**{_ROW: part[_ROW].to_numpy()[~part[columns.id_col].duplicated().to_numpy()]})


def _in_first_order(result: pd.DataFrame) -> pd.DataFrame:
    return result.sort_values(_ROW).drop(columns=_ROW)


def _identify_part(part: Any, job: Identification, columns: Columns, index: pd.Index | None = None) -> pd.DataFrame:
    if not len(part):
        return _empty_result(part.index if index is None else index)
    panel = panel_of_data(part, columns)
    report_faults(panel, job.on_error)
    return job.run(panel if index is None else replace(panel, index=index))


def _from_long(frame: Any, job: Identification, columns: Columns) -> Any:
    check_columns(frame.columns, columns)
    frame = frame[list(dict.fromkeys(name for name in columns if name is not None))]
    numbered = frame.map_partitions(_number_rows, meta=_number_rows(frame._meta), clear_divisions=True)
    meta = _identify_long(numbered._meta, job, columns)
    parts = numbered.shuffle(on=columns.id_col, ignore_index=True).map_partitions(
        _identify_long, job, columns, meta=meta, clear_divisions=True
    )
    return parts.repartition(npartitions=1).map_partitions(_in_first_order, meta=_in_first_order(meta))


def _from_array(array: Any, job: Identification, columns: Columns) -> Any:
    dask, frames = import_extra("dask", "dask"), import_extra("dask.dataframe", "dask")
    if np.isnan(array.shape).any():
        raise ValueError("The Dask array has chunks of unknown size; call its compute_chunk_sizes() first.")
    if array.ndim == 1 or array.shape[1:] == (1,):
        array = array.reshape(1, -1)
    if array.npartitions > array.numblocks[0]:  # a task needs whole series
        array = array.rechunk(("auto", *[-1] * (array.ndim - 1)))
    edges = np.cumsum([0, *array.chunks[0]]).tolist()
    parts = [
        dask.delayed(_identify_part)(block, job, columns, pd.RangeIndex(start, stop))
        for block, start, stop in zip(array.to_delayed().ravel(), edges, edges[1:], strict=False)
    ]
    return frames.from_delayed(parts, meta=_empty_result(pd.RangeIndex(0)))


def identify_lazily(data: Any, job: Identification, columns: Columns) -> Any:
    """A Dask frame that computes to what ``identify`` gives for the computed ``data``."""
    frames = import_extra("dask.dataframe", "dask")
    job = replace(job, n_jobs=1)
    if not isinstance(data, frames.DataFrame | frames.Series):
        return _from_array(data, job, columns)
    if isinstance(data, frames.Series):
        data = data.to_frame(0 if data.name is None else data.name)
    if is_long(data._meta, columns):
        meta = index_as_columns(data._meta, columns)
        if len(meta.columns) > len(data.columns):
            data = data.map_partitions(index_as_columns, columns, meta=meta, clear_divisions=True)
        return _from_long(data, job, columns)
    labels = data._meta.index
    if time_column(data._meta, columns) is not None or is_time_index(labels) or len(data.columns) == 1:
        # Every series of a wide frame runs through every partition.
        data, labels = data.repartition(npartitions=1), data.columns
    return data.map_partitions(_identify_part, job, columns, meta=_empty_result(labels), clear_divisions=True)
