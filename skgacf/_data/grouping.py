"""Group the rows of a long frame by their ids, in little more memory than the order of the rows takes."""

import functools
from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.ragged import first_rows, offsets_of, position_type, slices_of
from skgacf._data.table.names import all_composed

_MANY_RUNS = 0.2  # of the rows begin one, as in a frame sorted by time
_CACHED_ROWS = 32_768
_SMALLEST_BLOCK = 2**18  # rows
_MOST_BLOCKS = 32


class Groups(NamedTuple):
    """Series i is called ``ids[i]`` and has the rows ``order[offsets[i]:offsets[i + 1]]``, in the frame's order."""

    ids: pd.Index  # in order of first appearance
    offsets: np.ndarray
    order: np.ndarray | None  # None if each series' rows are together already

    @property
    def first_rows(self) -> np.ndarray:
        return self.offsets[:-1] if self.order is None else self.order[self.offsets[:-1]]


def _changes(ids: pd.Series) -> np.ndarray:
    """For each row after the first, whether its id may differ from the one before."""
    keys = ids.cat.codes if isinstance(ids.dtype, pd.CategoricalDtype) else ids
    array = np.asarray(keys) if isinstance(keys.array, pd.arrays.NumpyExtensionArray) else keys.array
    if len(array) == 1:
        return np.zeros(0, bool)
    if array.dtype == np.dtype(object):  # rows mostly share one object, and addresses are quick to compare
        parts = (array[start : start + _CACHED_ROWS + 1] for start in range(0, len(array), _CACHED_ROWS))
        changes = np.concatenate([np.diff(np.frombuffer(part.tobytes(), np.intp)) != 0 for part in parts])
    else:
        changes = array[1:] != array[:-1]
    return changes if isinstance(changes, np.ndarray) else changes.to_numpy(dtype=bool, na_value=True)


def _run_starts(ids: list[pd.Series]) -> np.ndarray | None:
    """The rows at which the ids change; None if that is at too many to be of use."""
    changes = functools.reduce(np.logical_or, map(_changes, ids))
    if np.count_nonzero(changes) >= _MANY_RUNS * len(changes):
        return None
    return np.append(0, np.flatnonzero(changes) + 1)


def _codes(ids: pd.Series) -> np.ndarray:
    codes, distinct = pd.factorize(ids)
    if codes.min() < 0:
        raise ValueError(f"Column {ids.name!r} has no id in row {ids.index[codes.argmin()]}; fill or drop such rows.")
    labels = np.asarray(distinct) if distinct.dtype.kind in "OU" else np.empty(0)
    composed = all_composed(labels)
    return (codes if composed is labels else pd.factorize(composed)[0][codes]).astype(np.int64, copy=False)


def _id_codes(ids: list[pd.Series]) -> np.ndarray:
    """Number each row's series from 0, in order of first appearance. Two spellings of an accent are one id."""
    return functools.reduce(lambda a, b: pd.factorize(a * len(a) + b)[0], map(_codes, ids))


def _blocks(n_rows: int) -> list[slice]:
    return slices_of(n_rows, max(_SMALLEST_BLOCK, n_rows // _MOST_BLOCKS + 1))


def _codes_by_blocks(ids: list[pd.Series]) -> np.ndarray:
    """As ``_id_codes``. Each block is numbered together with one row of each series seen so far."""
    n_rows = len(ids[0])
    codes = np.empty(n_rows, position_type(n_rows))
    seen = [column.iloc[:1] for column in ids]
    for block in _blocks(n_rows):
        joined = [pd.concat([known, column.iloc[block]]) for known, column in zip(seen, ids, strict=True)]
        found = _id_codes(joined)
        codes[block] = found[len(seen[0]) :]
        seen = [column.iloc[first_rows(found)] for column in joined]
    return codes


def _sort_by_counting(codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The offsets of the series, and a stable ``argsort`` of their codes in the codes' own small type."""
    n_series = int(codes.max()) + 1
    counts = np.zeros(n_series, np.int64)
    for block in _blocks(len(codes)):
        counts += np.bincount(codes[block], minlength=n_series)
    offsets = offsets_of(counts)
    next_free = offsets[:-1].copy()
    order = np.empty_like(codes)
    for block in _blocks(len(codes)):
        by_series = np.argsort(codes[block], kind="stable")
        counts = np.bincount(codes[block], minlength=n_series)
        shifts = next_free - offsets_of(counts)[:-1]
        order[np.repeat(shifts, counts) + np.arange(len(by_series))] = block.start + by_series
        next_free += counts
    return offsets, order


def _arrange(ids: list[pd.Series]) -> tuple[np.ndarray, np.ndarray | None]:
    """The ``offsets`` and ``order`` of ``Groups``. A frame in runs of one id needs no hashing of every row."""
    n_rows = len(ids[0])
    starts = _run_starts(ids)
    codes = _codes_by_blocks(ids if starts is None else [column.iloc[starts] for column in ids])
    if (codes[1:] < codes[:-1]).any():
        codes = codes.astype(position_type(n_rows), copy=False)
        return _sort_by_counting(codes if starts is None else np.repeat(codes, np.diff(starts, append=n_rows)))
    firsts = first_rows(codes) if starts is None else starts[first_rows(codes)]
    return np.append(firsts, n_rows).astype(np.int64), None


def group_rows(ids: list[pd.Series]) -> Groups:
    """The series of a frame with these id columns, and at least one row."""
    offsets, order = _arrange(ids)
    firsts = offsets[:-1] if order is None else order[offsets[:-1]]
    levels = [pd.Index(column.iloc[firsts], tupleize_cols=False) for column in ids]
    return Groups(levels[0] if len(levels) == 1 else pd.MultiIndex.from_arrays(levels), offsets, order)
