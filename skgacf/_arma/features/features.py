"""Evidence as feature columns: written by the transformer, read back by the selector."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from skgacf._arma.features.base import Evidence, Grid, order_limit
from skgacf._arma.features.series import BLOCKS, SEASONAL_BLOCKS, SeriesEvidence
from skgacf._kernels.prepare.standardize import INVALID, OK
from skgacf._kernels.tables.gacf import HUGE
from skgacf._kernels.vector.memory import new_table

DEFAULT_BLOCKS = ("gacf", "corner", "s_array")
LENGTH = "log_n_obs"
STATUS = "status_code"
# Prefixes of column names.
COMPRESSED = "asinh_"
SEASONAL = "seasonal_"


@lru_cache(maxsize=64)
def block_names(block: str, grid: Grid) -> np.ndarray:
    """A block's uncompressed column names, shaped like its tables."""
    return np.array(BLOCKS[block].names(grid), dtype=object)


def seasonal_blocks(blocks: Sequence[str]) -> list[str]:
    """Those of ``blocks`` that a season repeats at its lags."""
    return [block for block in blocks if block in SEASONAL_BLOCKS]


@lru_cache(maxsize=16)
def feature_names(blocks: tuple[str, ...], grid: Grid, compress: bool, seasonal: Grid | None = None) -> pd.Index:
    """The transformer's columns; ``seasonal`` is the grid of the tables at seasonal lags, if there are any."""
    parts = [("", block, grid) for block in blocks]
    if seasonal is not None:
        parts += [(SEASONAL, block, seasonal) for block in seasonal_blocks(blocks)]
    names: list[str] = []
    for kind, block, cells in parts:
        prefix = COMPRESSED if compress and BLOCKS[block].heavy_tailed else ""
        names += [prefix + kind + name for name in block_names(block, cells).flat]
    return pd.Index([*names, LENGTH, STATUS])


def write_features(
    evidence: Evidence, blocks: Sequence[str], compress: bool, out: np.ndarray, seasonal: Grid | None = None
) -> None:
    """Fill ``out[feature, series]``; the tables of a series that cannot be tested become 0."""
    parts = [(block, evidence) for block in blocks]
    if seasonal is not None:
        assert isinstance(evidence, SeriesEvidence)
        at_seasons = SeriesEvidence(evidence.batch, seasonal, blocks)
        parts += [(block, at_seasons) for block in seasonal_blocks(blocks)]
    row = 0
    for block, source in parts:
        tables = source.block(block)[..., : len(evidence)]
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
    out[-2] = np.log(evidence.n_obs[: len(evidence)])
    out[-1] = evidence.status


def has_feature_names(columns: Sequence[object]) -> bool:
    """Whether any of the columns is one of the transformer's."""
    names = pd.Index([name for name in columns if isinstance(name, str)], dtype=object)
    pattern = rf"{LENGTH}$|(?:_p|{SEASONAL}\w+_P)\d+_(?:q|Q|lag-?)\d+$"
    return len(names) > 0 and bool(names.str.contains(pattern).any())


def without_step_names(frame: pd.DataFrame) -> pd.DataFrame:
    """Undo the prefix that a FeatureUnion or ColumnTransformer gives the columns of one transformer."""
    prefixes = [name.removesuffix(LENGTH) for name in frame.columns if str(name).endswith(f"__{LENGTH}")]
    if len(prefixes) != 1 or LENGTH in frame.columns:
        return frame
    return frame.rename(columns=lambda name: name.removeprefix(prefixes[0]) if isinstance(name, str) else name)


def read_series_facts(frame: pd.DataFrame) -> tuple[np.ndarray, np.ndarray] | None:
    """The status and the length of each series; None if those columns are gone or were rescaled."""
    if LENGTH not in frame.columns or STATUS not in frame.columns:
        return None
    status = frame[STATUS].to_numpy(np.float64)
    log_length = frame[LENGTH].to_numpy(np.float64)
    n_obs = np.exp(np.minimum(log_length, 50))
    is_integer = np.abs(n_obs - np.rint(n_obs)) <= 1e-5 * n_obs  # float32 copies pass
    is_status = np.isin(status, range(INVALID + 1))
    is_long_enough = order_limit(n_obs + 0.5) > 0
    if not (is_integer & is_status & (is_long_enough | (status != OK))).all():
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
        self._values = values
        self._places = places

    def _make(self, name: str) -> np.ndarray:
        positions, compressed = self._places[name]
        out = new_table(len(positions), n_series=len(self))
        out[:, len(self) :] = 0
        out[:, : len(self)] = self._values.T[positions]
        if compressed:
            np.sinh(out, out=out)
        return out.reshape(*block_names(name, self.grid).shape, out.shape[-1])
