"""Parquet files, and folders of them."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pandas as pd

from skgacf._data.containers import as_pandas
from skgacf._data.frames import frame_table
from skgacf._data.messages import reporting_damage
from skgacf._data.table.table import UNNAMED, Table, name_columns
from skgacf._extras import import_extra

_NO_KEY = "__HIVE_DEFAULT_PARTITION__"


def read_parquet(data: bytes) -> Table:
    return _table(_frame(import_extra("pyarrow", "files").BufferReader(data)))


def read_parquet_folder(folder: Path) -> Table:
    """The parts in the order of their numbers. A subfolder named store=7 gives its rows a column."""
    parts = [path.relative_to(folder) for path in folder.rglob("*") if path.suffix.lower() in (".parquet", ".pq")]
    parts = [part for part in parts if (folder / part).is_file() and not any(name[0] in "._" for name in part.parts)]
    if not parts:
        raise IsADirectoryError(f"Cannot read {folder}: it is a folder, and holds no Parquet files.")
    frames = []
    for part in sorted(parts, key=lambda part: re.sub(r"\d+", lambda digits: digits[0].zfill(20), part.as_posix())):
        frame = _frame(str(folder / part))
        keys = {unquote(key): unquote(text) for key, text in re.findall(r"([^/=]+)=([^/]*)/", part.as_posix())}
        frames.append(
            frame.assign(**{key: text.replace(_NO_KEY, "") for key, text in keys.items() if key not in frame})
        )
        if set(frames[-1].columns) != set(frames[0].columns):
            raise ValueError(f"{part} has other columns than the files before it, so they are not one table.")
    frames = [frame for frame in frames if len(frame)] or frames[:1]
    is_numbered = all(frame.index.names == [None] and frame.index.dtype.kind == "i" for frame in frames)
    return _table(pd.concat(frames, ignore_index=is_numbered))


def _frame(source: Any) -> pd.DataFrame:
    parquet = import_extra("pyarrow.parquet", "files")
    with reporting_damage("this is not a readable Parquet file ({})."):
        frame = as_pandas(parquet.ParquetFile(source).read())
    return frame.rename_axis(None) if frame.index.name == "__null_dask_index__" else frame


def _table(frame: pd.DataFrame) -> Table:
    if frame.empty:
        raise ValueError("there are no data rows.")
    is_plain = frame.index.names == [None] and isinstance(frame.index, pd.RangeIndex)
    is_repeated = all(name in frame.columns for name in frame.index.names)
    levels = None if frame.index.nlevels > 1 else [UNNAMED if frame.index.name is None else frame.index.name]
    table = frame_table(frame, [] if is_plain or is_repeated else levels)
    columns = name_columns([str(column.name).strip() for column in table.columns], (c.cells for c in table.columns))
    return replace(table, columns=columns, lines=pd.RangeIndex(1, len(frame) + 1), is_frame=False)
