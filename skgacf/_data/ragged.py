"""Series of any lengths, end to end in one flat array."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np


def offsets_of(lengths: np.ndarray | list[int]) -> np.ndarray:
    """Where each series starts in the flat values, and where the last one ends."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def rows_of(offsets: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """The flat positions of some series, end to end."""
    lengths = offsets[lines + 1] - offsets[lines]
    return np.repeat(offsets[lines + 1] - np.cumsum(lengths), lengths) + np.arange(lengths.sum(), dtype=np.int64)


def owners_of(offsets: np.ndarray) -> np.ndarray:
    """The series of each flat position."""
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int64), np.diff(offsets))


def blocks_of(offsets: np.ndarray, size: int) -> Iterator[tuple[int, int]]:
    """The start and stop of runs of whole series with about ``size`` values each, for work in bounded memory."""
    n_series = len(offsets) - 1
    starts = offsets.searchsorted(np.arange(0, offsets[-1], size, dtype=np.int64))
    return pairwise(np.unique([0, *starts, n_series]).tolist())


def position_type(size: int) -> type[np.signedinteger]:
    """The smaller of the two integer types that can number ``size`` things."""
    return np.int32 if size < 2**31 else np.int64


def steps_of(lengths: np.ndarray) -> np.ndarray:
    """Each value's place in its own series, end to end."""
    return np.arange(lengths.sum()) - offsets_of(lengths)[:-1].repeat(lengths)


def first_rows(codes: np.ndarray) -> np.ndarray:
    """The row at which each code first appears, if they are numbered from 0 in that order."""
    highest = np.maximum.accumulate(codes)
    return highest.searchsorted(np.arange(highest[-1] + 1 if len(codes) else 0))


def slices_of(n_rows: int, size: int) -> list[slice]:
    """Blocks of rows, for work in bounded memory."""
    return [slice(start, start + size) for start in range(0, n_rows, size)]
