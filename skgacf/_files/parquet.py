"""Parquet files."""

import numpy as np
import pandas as pd

from skgacf._extras import import_extra
from skgacf._files.dates import without_zone
from skgacf._files.table import UNNAMED, Table, name_columns


def read_parquet(data: bytes) -> Table:
    arrow = import_extra("pyarrow", "files")
    parquet = import_extra("pyarrow.parquet", "files")
    try:
        frame = parquet.ParquetFile(arrow.BufferReader(data)).read().to_pandas(date_as_object=False)
    except Exception as error:  # Damage surfaces as many types, from Arrow and from pandas' metadata.
        raise ValueError(f"this is not a readable Parquet file ({' '.join(str(error).split())}).") from error
    if frame.empty:
        raise ValueError("there are no data rows.")
    if frame.index.names != [None] or not isinstance(frame.index, pd.RangeIndex):
        names = [UNNAMED if name is None else name for name in frame.index.names]
        repeated = all(name in frame.columns for name in names)
        frame = frame.rename_axis(names).reset_index(drop=repeated, allow_duplicates=True)
    columns = name_columns([str(name).strip() for name in frame], (_to_array(c) for _, c in frame.items()))
    return Table(columns, np.arange(1, len(frame) + 1), np.zeros(len(frame), dtype=bool), line_word="row")


def _to_array(column: pd.Series) -> np.ndarray:
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = pd.Series(np.asarray(column))
    if isinstance(column.dtype, pd.PeriodDtype):
        return column.dt.to_timestamp().to_numpy()
    if column.dtype.kind == "M":
        times = pd.DatetimeIndex(column)
        if times.tz is not None:
            times = without_zone(times.tz_localize(None), times.tz_convert(None))
        return times.to_numpy()
    if column.dtype.kind in "biuf":
        return column.to_numpy(float, na_value=np.nan) if column.hasnans else np.array(column.to_numpy())
    return np.where(column.isna(), "", column.astype(str).to_numpy(object))
