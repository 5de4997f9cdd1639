"""Many series of any lengths, read a chunk at a time."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd


class Chunk(NamedTuple):
    """Consecutive series as flat float64 values: series i is ``values[offsets[i]:offsets[i + 1]]``."""

    values: np.ndarray
    offsets: np.ndarray
    resolution: np.ndarray  # the relative precision in which each series was stored


@dataclass(frozen=True)
class Panel:
    """Series that stay where the user keeps them, so that no conversion copies them all at once."""

    offsets: np.ndarray
    read: Callable[[int, int], np.ndarray]  # the values of series start..stop-1, in order
    epsilon: np.ndarray | float  # see ``storage_epsilon``; one for all, or one a series
    index: pd.Index | None = None
    faults: dict[int, str] = field(default_factory=dict)  # why a series was left empty

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def chunk(self, start: int, stop: int) -> Chunk:
        """Series start..stop-1, in the one dtype and layout that kernels see."""
        values = np.require(self.read(start, stop), np.float64, ("C", "A", "E")).reshape(-1).view()
        values.flags.writeable = False
        epsilon = self.epsilon[start:stop] if isinstance(self.epsilon, np.ndarray) else self.epsilon
        return Chunk(values, self.offsets[start : stop + 1] - self.offsets[start], np.full(stop - start, epsilon))


def storage_epsilon(dtype: np.dtype) -> float:
    """The largest relative rounding error of a value stored in ``dtype``."""
    return float(np.finfo(dtype).eps) / 2 if dtype.kind == "f" else 0.0


def offsets_of(lengths: np.ndarray | list[int]) -> np.ndarray:
    """Where each series starts in the flat values, and where the last one ends."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets
