"""What is settled once for a whole Dask frame, so that no result depends on how the frame is partitioned."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.columns import Columns
from skgacf._data.frames import frame_table, frame_times
from skgacf._data.messages import as_call, speaking
from skgacf._data.ragged import offsets_of
from skgacf._data.table import names
from skgacf._data.table.roles import Roles
from skgacf._data.time.conventions import telling_times
from skgacf._data.time.stamps import is_parsed
from skgacf._extras import import_extra

_STRETCH_CELLS = 3_000_000  # in each of the sample's three stretches
_FEWEST_ROWS = 1000
_POSITION = "__skgacf_position__"


def concatenate(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """As Dask joins partitions, which keeps categories that differ among them."""
    return import_extra("dask.dataframe.dispatch", "dask").concat(parts)


def _names_say_all(meta: pd.DataFrame, columns: Columns) -> bool:
    """Whether the roles of the columns are the same whatever their cells hold."""
    present = [*meta.index.names, *meta.columns]
    if columns.ids and all(name in present for name in columns.used):
        return True
    dates = [name for name, dtype in meta.dtypes.items() if name == columns.time_col and _holds_dates(dtype)]
    others = meta.drop(columns=dates).dtypes.items()
    if not all(dtype.kind in "biuf" and not names.is_telling(name) for name, dtype in others):
        return False
    if _holds_dates(meta.index.dtype):
        return True
    is_numbered = meta.index.name is None and meta.index.dtype.kind == "i"
    is_bare_array = [str(name) for name in meta.columns[:1]] == ["0"]  # any other first column may hold years
    return is_numbered and (bool(dates) or is_bare_array)


def _holds_dates(dtype: Any) -> bool:
    return dtype.kind == "M" and is_parsed(dtype)


def sample_rows(data: Any, columns: Columns) -> pd.DataFrame:
    """The rows that name the roles: none if the names say all, else all, or a large frame's start, middle and end."""
    if _names_say_all(data._meta, columns):
        return data._meta
    dask = import_extra("dask", "dask")
    parts = data.to_delayed()
    edges = offsets_of(list(dask.compute(*map(dask.delayed(len), parts)))).tolist()
    n_rows = edges[-1]
    size = max(_STRETCH_CELLS // max(len(data.columns), 1), _FEWEST_ROWS)
    if n_rows <= 3 * size:
        return data.compute()
    pieces = [
        part.iloc[max(start - first, 0) : start + size - first]
        for start in (0, (n_rows - size) // 2, n_rows - size)
        for part, first, stop in zip(parts, edges, edges[1:], strict=False)
        if first < start + size and start < stop
    ]
    return concatenate(list(dask.compute(*pieces)))


def _is_ready(cells: pd.DataFrame) -> bool:
    return cells.shape[1] == 1 and is_parsed(cells.dtypes.iloc[0])


def needs_parsing(meta: pd.DataFrame, time_names: list[Hashable]) -> bool:
    """Whether the type of the timestamps depends on what the cells hold."""
    return bool(time_names) and not _is_ready(meta[time_names])


def distinct_times(cells: pd.DataFrame) -> pd.DataFrame:
    """What ``TimeColumn.of`` needs to know of one partition's time column, or columns."""
    if not _is_ready(cells):
        return cells.drop_duplicates()
    return pd.DataFrame({cells.columns[0]: telling_times(pd.Index(cells.iloc[:, 0]))})


@dataclass(frozen=True, eq=False)
class TimeColumn:
    """The times of a whole frame. Text is parsed once, since 01/02/2024 alone does not say which is the month."""

    cells: pd.DataFrame  # distinct, as they are written
    times: pd.Index  # of each row of ``cells``

    @classmethod
    def of(cls, parts: Iterable[pd.DataFrame]) -> "TimeColumn":
        """From the ``distinct_times`` of each partition."""
        cells = distinct_times(concatenate(list(parts)))
        with speaking(as_call):
            table = frame_table(cells, levels=[])
            times = frame_times(table, Roles("long", [], table.columns, []))
        return cls(cells, times)

    def read(self, part: pd.DataFrame) -> pd.Index:
        """The timestamps of some of the frame's rows."""
        time_names = list(self.cells.columns)
        if _is_ready(self.cells):
            return pd.Index(part[time_names[0]])
        numbered = self.cells.assign(**{_POSITION: np.arange(len(self.cells))})
        positions = part[time_names].merge(numbered, how="left", on=time_names)[_POSITION]
        return self.times.take(positions.to_numpy())
