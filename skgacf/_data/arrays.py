"""``X``, one series a row, becomes a panel."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from skgacf._data.channels import is_sequence, only_channel
from skgacf._data.numbers import real_array, real_vector
from skgacf._data.panel import Panel, storage_epsilon
from skgacf._data.ragged import offsets_of
from skgacf._data.table import names
from skgacf._data.table.cells import column_kind, value_kind
from skgacf._data.time.years import YEAR

_TIME_NAMES = frozenset((*names.DATE, *names.YEAR, "time"))
_YEAR = re.compile(rf"(?<!\d){YEAR}(?!\d)")  # which tells a date from an id such as 1-2-3
_ONE_SERIES = "Reshape your data: X holds one series a row, so pass [x] or x.reshape(1, -1) for a single series."


def is_time_index(index: pd.Index) -> bool:
    """Whether the labels are points in time, by their type, their spelling or the index's name."""
    if index.nlevels > 1 or names.normal_name(index.name) in _TIME_NAMES:
        return index.nlevels == 1
    if isinstance(index, pd.PeriodIndex) or index.dtype.kind in "biufcmM":
        return index.dtype.kind in "OmM"
    labels = index[:: max(len(index) // 100, 1)].dropna()
    if not len(labels) or not all(map(_is_time, labels)):
        return False
    return value_kind(labels[0]) == "date" or index.is_unique  # times of day that repeat are labels


def _is_time(label: object) -> bool:
    kind = value_kind(label)
    return kind == "duration" or (kind == "date" and (not isinstance(label, str) or bool(_YEAR.search(label))))


def _is_time_column(frame: pd.DataFrame, position: int, name: object, dtype: Any) -> bool:
    if isinstance(name, str) and names.normal_name(name) in _TIME_NAMES:
        return True
    return dtype.kind not in "biufc" and column_kind(frame.iloc[:100, position].array) == "date"


def is_nested(data: Any) -> bool:
    """Whether the items of a 1-D container are themselves sequences."""
    if not isinstance(data, Sequence | np.ndarray | pd.Series):
        return False
    if getattr(data, "dtype", np.dtype(object)) != np.dtype(object) or getattr(data, "ndim", 1) != 1:
        return False
    return any(map(is_sequence, data))


def panel_of_vectors(vectors: Sequence[np.ndarray], index: pd.Index | None = None) -> Panel:
    """A panel of checked 1-D arrays."""
    epsilons = {dtype: storage_epsilon(dtype) for dtype in {vector.dtype for vector in vectors}}
    return Panel(
        offsets_of([len(vector) for vector in vectors]),
        lambda start, stop: np.concatenate(vectors[start:stop], dtype=np.float64),
        np.array([epsilons[vector.dtype] for vector in vectors]),
        index,
    )


def _from_items(items: Any, index: pd.Index | None) -> Panel:
    labels = range(len(items)) if index is None else index
    vectors = [real_vector(item, f"Series {label!r}") for label, item in zip(labels, items, strict=True)]
    return panel_of_vectors(vectors, index)


def _even_offsets(shape: tuple[int, ...]) -> np.ndarray:
    if shape[1] == 0:
        raise ValueError(f"X has 0 feature(s) (shape={shape}) while a minimum of 1 is required: its rows are empty.")
    if shape[1] == 1 and shape[0] > 1:
        raise ValueError(f"X has 1 feature(s), as if one series stood in a column (shape {shape}). {_ONE_SERIES}")
    return np.arange(0, (shape[0] + 1) * shape[1], shape[1], dtype=np.int64)


def _from_frame(frame: pd.DataFrame) -> Panel:
    if {"unique_id", "y"} <= set(frame.columns):
        raise ValueError("X is a long frame; pass long_to_panel(X), or call identify(X).")
    timed = (_is_time_column(frame, j, *column) for j, column in enumerate(frame.dtypes.items()))
    if is_time_index(frame.index) or any(timed):
        raise ValueError(
            "X runs down the rows in time, but must hold one series a row. With the times as its index, "
            "pass X.T, or call identify(X)."
        )
    return panel_of_rows(frame)


def panel_of_rows(frame: pd.DataFrame) -> Panel:
    """Each row as a series."""
    if not all(isinstance(dtype, np.dtype) and dtype.kind in "biuf" for dtype in frame.dtypes):
        columns = [real_array(column, f"Column {name!r} of X") for name, column in frame.items()]
        frame = pd.DataFrame(dict(enumerate(columns)), index=frame.index, copy=False)
    return Panel(
        _even_offsets(frame.shape),
        lambda start, stop: frame.iloc[start:stop].to_numpy(np.float64),
        max(storage_epsilon(dtype) for dtype in set(frame.dtypes)),
        frame.index,
    )


def _from_array(X: Any) -> Panel:
    array = real_array(X, "X")
    if array.ndim == 3 and array.size:
        array = only_channel(array)
    if array.ndim == 1:
        raise ValueError(f"X is 1-D. {_ONE_SERIES}")
    if array.ndim != 2:
        raise ValueError(
            f"X must have shape (n_series, length) or (n_series, n_channels, length), or be a list of series; "
            f"got shape {array.shape}."
        )
    return Panel(_even_offsets(array.shape), lambda start, stop: array[start:stop], storage_epsilon(array.dtype))


def as_panel(X: Any) -> Panel:
    """Check ``X`` and wrap it; its values are read later, a chunk at a time."""
    if sparse.issparse(X):
        raise TypeError("X is sparse, which is not supported; pass X.toarray().")
    X = only_channel(X)
    if isinstance(X, str | bytes) or not (hasattr(X, "__len__") or hasattr(X, "__array__")):
        raise TypeError(f"X must be a 2-D array, a frame or a list of series; got {type(X).__name__}.")
    if getattr(X, "ndim", 1) and hasattr(X, "__len__") and len(X) == 0:
        raise ValueError("X holds no series; pass at least one.")
    if isinstance(X, pd.DataFrame):
        return _from_frame(X)
    if isinstance(X, Mapping):
        return _from_items(X.values(), pd.Index(list(X), tupleize_cols=False))
    if is_nested(X):
        return _from_items(X, X.index if isinstance(X, pd.Series) else None)
    return _from_array(X)
