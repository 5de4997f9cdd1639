"""Evidence as feature columns: written by the transformer, read back by the selector."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from skgacf._evidence.base import Evidence, Grid, order_limit
from skgacf._evidence.series import BLOCKS
from skgacf._kernels.prepare.standardize import INVALID, OK
from skgacf._kernels.tables.gacf import HUGE
from skgacf._kernels.vector.memory import new_table

DEFAULT_BLOCKS = ("gacf", "corner", "s_array")
LENGTH, STATUS = "log_n_obs", "status_code"
COMPRESSED = "asinh_"


@lru_cache(maxsize=64)
def block_names(block: str, grid: Grid) -> np.ndarray:
    """A block's uncompressed column names, shaped like its tables."""
    return np.array(BLOCKS[block].names(grid), dtype=object)


@lru_cache(maxsize=16)
def feature_names(blocks: tuple[str, ...], grid: Grid, compress: bool) -> pd.Index:
    """The transformer's columns."""
    names: list[str] = []
    for block in blocks:
        prefix = COMPRESSED if compress and BLOCKS[block].heavy_tailed else ""
        names += [prefix + name for name in block_names(block, grid).flat]
    return pd.Index([*names, LENGTH, STATUS])


def write_features(evidence: Evidence, blocks: Sequence[str], compress: bool, out: np.ndarray) -> None:
    """Fill ``out[feature, series]``; the tables of a series that cannot be tested become 0."""
    row = 0
    for block in blocks:
        tables = evidence.block(block)[..., : len(evidence)]
        size = tables.size // len(evidence)
        target = out[row : row + size].reshape(tables.shape)
        row += size
        if not BLOCKS[block].heavy_tailed:
            target[...] = tables
        elif compress:
            np.arcsinh(tables, out=target)
        else:
            np.clip(tables, -HUGE, HUGE, out=target)
    if len(evidence.testable) < len(evidence):
        out[:, evidence.status != OK] = 0
    out[-2], out[-1] = np.log(evidence.n_obs[: len(evidence)]), evidence.status


def has_feature_names(columns: Sequence[object]) -> bool:
    """Whether any of the columns is one of the transformer's."""
    names = pd.Index([name for name in columns if isinstance(name, str)], dtype=object)
    return len(names) > 0 and bool(names.str.contains(rf"{LENGTH}$|_p\d+_(?:q|lag-?)\d+$").any())


def read_series_facts(frame: pd.DataFrame) -> tuple[np.ndarray, np.ndarray] | None:
    """The status and the length of each series; None if those columns are gone or were rescaled."""
    if LENGTH not in frame.columns or STATUS not in frame.columns:
        return None
    status, log_length = frame[STATUS].to_numpy(np.float64), frame[LENGTH].to_numpy(np.float64)
    n_obs = np.exp(np.minimum(log_length, 50))
    whole = np.abs(n_obs - np.rint(n_obs)) <= 1e-5 * n_obs  # float32 copies pass
    if not (whole & np.isin(status, range(INVALID + 1)) & ((order_limit(n_obs + 0.5) > 0) | (status != OK))).all():
        return None
    return status.astype(np.int64), np.rint(n_obs)


def locate_block(columns: pd.Index, block: str, grid: Grid) -> tuple[np.ndarray, bool]:
    """Where a block's columns are, -1 for a missing one, and whether they are compressed."""
    names = block_names(block, grid).ravel()
    compressed = len(names) > 0 and COMPRESSED + names[0] in columns
    return columns.get_indexer(COMPRESSED + names if compressed else names), compressed


class FeatureEvidence(Evidence):
    """The tables held by rows of features; ``places`` maps a block to its ``locate_block``."""

    def __init__(
        self,
        values: np.ndarray,
        places: dict[str, tuple[np.ndarray, bool]],
        status: np.ndarray,
        n_obs: np.ndarray,
        grid: Grid,
    ) -> None:
        super().__init__(status, n_obs, grid)
        self._values, self._places = values, places

    def _make(self, name: str) -> np.ndarray:
        positions, compressed = self._places[name]
        out = new_table(len(positions), n_series=len(self))
        out[:, len(self) :] = 0
        out[:, : len(self)] = self._values.T[positions]
        if compressed:
            np.sinh(out, out=out)
        return out.reshape(*block_names(name, self.grid).shape, out.shape[-1])
