"""Series of any lengths, end to end in one flat array."""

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
