"""The two things a selector can be given, series and features, behind one interface."""

import hashlib
import re
from collections.abc import Callable, Sequence
from copy import copy
from typing import Any, Self

import numpy as np
import pandas as pd

from skgacf._arma.features.base import Evidence, Grid
from skgacf._arma.features.batch import Batch
from skgacf._arma.features.features import (
    DEFAULT_BLOCKS,
    LENGTH,
    STATUS,
    FeatureEvidence,
    feature_names,
    has_feature_names,
    locate_block,
    read_series_facts,
    without_step_names,
    write_features,
)
from skgacf._arma.features.gacf import lags_needed
from skgacf._arma.features.series import SEASONAL_BLOCKS, SeriesEvidence, effort_of
from skgacf._arma.features.unnamed import refuse_unnamed_features
from skgacf._data.arrays import as_panel
from skgacf._data.channels import SEVERAL_CHANNELS
from skgacf._data.containers import as_pandas
from skgacf._data.numbers import real_array
from skgacf._data.status import report_filling
from skgacf._kernels.prepare.standardize import OK
from skgacf._run.chunks import map_chunks
from skgacf._run.sample import hash_series, smallest, take

Visitor = Callable[[Evidence, slice], None]
FeatureVisitor = Callable[[pd.DataFrame, np.ndarray, slice], None]  # features, status, rows

_HASHED_SERIES = 2048  # at a time
_FITTED_ORDER = re.compile(r"bic_p(\d+)_q(\d+)")


class SeriesSource:
    """Raw series."""

    def __init__(self, X: Any, n_jobs: int | None) -> None:
        self.panel = as_panel(X)
        self.n_jobs = n_jobs
        self.index = self.panel.index

    def __len__(self) -> int:
        return len(self.panel)

    @property
    def widths(self) -> np.ndarray:
        """The lengths of the rows."""
        return np.diff(self.panel.offsets)

    def holds(self, blocks: Sequence[str], grid: Grid) -> bool:
        """Series yield any block."""
        return True

    def require(self, blocks: Sequence[str], grid: Grid, purpose: str) -> None:
        """Series yield any block."""

    def take(self, rows: np.ndarray) -> Self:
        """Those series alone."""
        part = copy(self)
        part.panel = take(self.panel, rows)
        part.index = None if self.index is None else self.index[rows]
        return part

    def sample_rows(self) -> np.ndarray:
        """The series from which an empirical prior is estimated."""
        return smallest(hash_series(self.panel, self.n_jobs))

    def digest(self) -> bytes:
        """The same only for the same series in the same order."""
        digest = hashlib.sha256(b"series")
        for start in range(0, len(self), _HASHED_SERIES):
            chunk = self.panel.chunk(start, min(start + _HASHED_SERIES, len(self)))
            for part in (chunk.offsets, chunk.resolution, chunk.values):
                digest.update(part.data)
        return digest.digest()

    def visit(self, blocks: Sequence[str], grid: Grid, visitor: Visitor, effort: float = 0.0) -> np.ndarray:
        """Hand each chunk's evidence and rows to ``visitor``, which takes ``effort``; return every series' status."""
        status = np.empty(len(self), np.int8)
        heavily_filled = np.zeros(len(self), bool)

        def work(rows: slice) -> None:
            evidence = SeriesEvidence(Batch(self.panel.chunk(rows.start, rows.stop)), grid, blocks)
            status[rows] = evidence.status
            heavily_filled[rows] = evidence.batch.heavily_filled
            visitor(evidence, rows)

        map_chunks(work, self.panel.offsets, effort_of(blocks, grid) + effort, self.n_jobs)
        if "bic" not in blocks:  # the likelihood skips gaps
            report_filling(heavily_filled, self.index, "This method")
        return status

    def features(
        self, grid: Grid, blocks: tuple[str, ...] = DEFAULT_BLOCKS, compress: bool = True, seasonal: Grid | None = None
    ) -> tuple[pd.DataFrame, np.ndarray]:
        """The transformer's frame, and every series' status."""
        names = feature_names(blocks, grid, compress, seasonal)
        values = np.empty((len(names), len(self)))

        def write(evidence: Evidence, rows: slice) -> None:
            write_features(evidence, blocks, compress, values[:, rows], seasonal)

        # A long season makes the table of autocorrelations tall.
        effort = 0 if seasonal is None else effort_of(SEASONAL_BLOCKS, seasonal) + lags_needed(seasonal, True) / 50
        status = self.visit(blocks, grid, write, effort)
        return pd.DataFrame(values.T, index=self.index, columns=names.copy(), copy=False), status

    def visit_features(self, grid: Grid, visitor: FeatureVisitor) -> np.ndarray:
        """Like ``visit``, with each chunk's default features."""
        names = feature_names(DEFAULT_BLOCKS, grid, True)

        def as_features(evidence: Evidence, rows: slice) -> None:
            values = np.empty((len(names), len(evidence)))
            write_features(evidence, DEFAULT_BLOCKS, True, values)
            visitor(pd.DataFrame(values.T, columns=names.copy(), copy=False), evidence.status, rows)

        return self.visit(DEFAULT_BLOCKS, grid, as_features)


class FeatureSource:
    """The output of a transformer. A bare array is taken to have the default columns if it has their count."""

    def __init__(self, X: Any, grid: Grid, n_jobs: int | None) -> None:
        if not isinstance(X, pd.DataFrame):
            values = real_array(X, "X")
            names = feature_names(DEFAULT_BLOCKS, grid, True)
            if values.ndim != 2:
                raise ValueError(f"Features must have shape (n_series, n_features); got shape {values.shape}.")
            X = pd.DataFrame(values, columns=names if values.shape[1] == len(names) else None, copy=False)
        if not len(X):
            raise ValueError("X holds no series; pass at least one.")
        X = without_step_names(X)
        self.frame = X
        self.index = X.index
        self.n_jobs = n_jobs
        self.facts = read_series_facts(X)
        self.widths = np.array(X.shape[1:])

    def __len__(self) -> int:
        return len(self.frame)

    def _lacking(self, blocks: Sequence[str], grid: Grid) -> list[str]:
        return [block for block in blocks if (locate_block(self.frame.columns, block, grid)[0] < 0).any()]

    def holds(self, blocks: Sequence[str], grid: Grid) -> bool:
        """Whether the features hold ``blocks`` on ``grid``."""
        return not self._lacking(blocks, grid)

    def fitted_grid(self) -> Grid | None:
        """The grid of the "bic" block, if there is one."""
        matches = [_FITTED_ORDER.fullmatch(str(name)) for name in self.frame.columns]
        orders = [(int(match[1]), int(match[2])) for match in matches if match]
        return Grid(*max(orders)) if orders else None

    def require(self, blocks: Sequence[str], grid: Grid, purpose: str) -> None:
        """Raise, saying what to change, unless the features are unaltered and hold ``blocks`` on ``grid``."""
        lacking = self._lacking(blocks, grid)
        if lacking or self.facts is None:
            n_channels = sum(str(name).endswith(f"__{LENGTH}") for name in self.frame.columns)
            if n_channels > 1:
                raise ValueError(f"X holds the features of {n_channels} channels or transformers. {SEVERAL_CHANNELS}")
        if lacking:
            raise ValueError(
                f"{purpose} needs feature columns that X lacks, from the block {lacking[0]!r}. Make them with "
                f"GACFTransformer(max_p={grid.max_p}, max_q={grid.max_q}, depth={grid.depth}, "
                f"features={tuple(dict.fromkeys([*DEFAULT_BLOCKS, *blocks]))}), or with larger orders or depth, "
                "and keep their names; or pass the series themselves."
            )
        if self.facts is None:
            raise ValueError(
                f"{purpose} needs the features as GACFTransformer made them, but the columns {LENGTH!r} and "
                f"{STATUS!r} are missing or altered. Remove any step between the transformer and the selector."
            )

    def take(self, rows: np.ndarray) -> Self:
        """As for series."""
        part = copy(self)
        part.frame = self.frame.iloc[rows]
        part.index = part.frame.index
        part.facts = read_series_facts(part.frame)
        return part

    def sample_rows(self) -> np.ndarray:
        """As for series."""
        return smallest(pd.util.hash_pandas_object(self.frame, index=False).to_numpy())

    def digest(self) -> bytes:
        """As for series."""
        digest = hashlib.sha256(repr(self.frame.columns.tolist()).encode())
        for start in range(0, len(self), _HASHED_SERIES):
            values = self.frame.iloc[start : start + _HASHED_SERIES].to_numpy(np.float64)
            digest.update(np.ascontiguousarray(values.T).data)
        return digest.digest()

    def visit(self, blocks: Sequence[str], grid: Grid, visitor: Visitor) -> np.ndarray:
        """As for series; ``require`` comes first."""
        assert self.facts is not None
        status, n_obs = self.facts
        places = {block: locate_block(self.frame.columns, block, grid) for block in blocks}

        def work(rows: slice) -> None:
            values = self.frame.iloc[rows].to_numpy(np.float64)
            if not np.isfinite(values).all():
                raise ValueError("The features hold NaN or infinity, which GACFTransformer never gives.")
            visitor(FeatureEvidence(values, places, status[rows], n_obs[rows], grid), rows)

        map_chunks(work, np.arange(len(self) + 1), effort_of(blocks, grid), self.n_jobs)
        return status

    def features(self, grid: Grid) -> tuple[pd.DataFrame, np.ndarray]:
        """The frame as given, and every series' status where it can still be read."""
        return self.frame, np.full(len(self), OK) if self.facts is None else self.facts[0]

    def visit_features(self, grid: Grid, visitor: FeatureVisitor) -> np.ndarray:
        """As for series."""
        status = self.features(grid)[1]

        def work(rows: slice) -> None:
            visitor(self.frame.iloc[rows], status[rows], rows)

        map_chunks(work, np.arange(len(self) + 1), effort_of(DEFAULT_BLOCKS, grid), self.n_jobs)
        return status


Source = SeriesSource | FeatureSource


def open_source(X: Any, kind: str, grid: Grid, n_jobs: int | None) -> Source:
    """``kind`` is "series", "features", or "auto" to tell by the column names."""
    X = as_pandas(X)
    if kind == "features" or (kind == "auto" and isinstance(X, pd.DataFrame) and has_feature_names(X.columns)):
        return FeatureSource(X, grid, n_jobs)
    source = SeriesSource(X, n_jobs)
    if kind == "auto":
        refuse_unnamed_features(source.panel, grid)
    return source
