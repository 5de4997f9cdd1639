"""Tables computed from the series themselves."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from skgacf._arma.features.base import Evidence, Grid, pad_series
from skgacf._arma.features.batch import Batch
from skgacf._arma.features.gacf import Tables, lags_needed, sample_tables
from skgacf._kernels.grid.fit import FIELDS, fit_grid
from skgacf._kernels.grid.roots import ROOT_FIELDS, describe_roots
from skgacf._kernels.tables.esacf import esacf_tables
from skgacf._kernels.tables.gacf import HUGE
from skgacf._kernels.tables.minic import minic_tables
from skgacf._kernels.tables.scan import scan_tables
from skgacf._kernels.vector.memory import new_table


class SeriesEvidence(Evidence):
    """``blocks`` names what will be asked for, so that one recursion can serve it all."""

    def __init__(self, batch: Batch, grid: Grid, blocks: Collection[str] = ()) -> None:
        batch.fill_gaps()
        super().__init__(batch.status, batch.n_obs, grid)
        self.batch = batch
        self._wants_ratios = "s_array" in blocks or "gpac" in blocks
        self._tables: Tables | None = None

    @property  # not cached_property: up to Python 3.11 that takes one lock for all instances, stalling the threads
    def tables(self) -> Tables:
        """The GACF and its relatives."""
        if self._tables is None:
            rho = self.batch.autocorrelations(lags_needed(self.grid, self._wants_ratios))
            # Woodward and Gray read the alternating S array for low-frequency data.
            signs = np.where(rho[self.grid.season] > 0, -1.0, 1.0) if self._wants_ratios else None
            self._tables = sample_tables(rho, self.n_obs, self.testable, self.grid, signs, finite=True)
        return self._tables

    @property
    def observed_share(self) -> np.ndarray:
        """The share of each series that was observed, not filled in."""
        return np.minimum(self.n_obs / pad_series(np.maximum(self.batch.lengths, 1), 1.0), 1.0)

    @property
    def arrays(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """The arguments that the kernels of time-domain tables start with."""
        return self.batch.values, self.batch.starts, self.batch.lengths, self.n_obs

    def fit_models(self) -> tuple[np.ndarray, np.ndarray]:
        """See ``fit_grid``."""
        return fit_grid(*self.arrays, self.limits, self.testable, self.grid.max_p, self.grid.max_q, self.batch.levels())

    def least_squares_tables(self, kernel: Callable[..., None], grid: Grid) -> np.ndarray:
        """``[value or statistic, p, q]`` by the ESACF or SCAN kernel, NaN where undefined."""
        out = new_table(2, *grid.shape, n_series=len(self))
        out.fill(np.nan)
        kernel(*self.arrays, self.testable, out)
        return out

    def minic_table(self) -> np.ndarray:
        """MINIC in standardized units, NaN past a series' limit."""
        out = new_table(*self.grid.shape, n_series=len(self))
        out.fill(np.nan)
        minic_tables(*self.arrays, self.limits, self.testable, out)
        return out

    def _make(self, name: str) -> np.ndarray:
        return BLOCKS[name].compute(self)


def _likelihood(evidence: SeriesEvidence) -> np.ndarray:
    """The fits and their roots, with the deviance turned into each cell's BIC excess over the best."""
    fits, polynomials = evidence.fit_models()
    sizes = evidence.grid.sizes
    deviance = fits[0]
    unfitted = sizes > np.maximum(evidence.limits, 0)
    if unfitted[..., evidence.testable].any():  # such a cell is credited with the best fit that it contains
        deviance = np.where(unfitted, np.inf, deviance)
        deviance = np.minimum.accumulate(deviance, axis=0)
        deviance = np.minimum.accumulate(deviance, axis=1)
    fits[0] = np.minimum(deviance + sizes * np.log(evidence.n_obs), HUGE)
    fits[0] -= fits[0].min(axis=(0, 1))
    tables = np.zeros((len(FIELDS) + len(ROOT_FIELDS), *deviance.shape))
    tables[: len(FIELDS)] = fits
    roots = tables[len(FIELDS) :]
    describe_roots(polynomials, roots)
    roots[:, unfitted] = 0
    return tables


def _with_margin(kernel: Callable[..., None]) -> Callable[[SeriesEvidence], np.ndarray]:
    def compute(evidence: SeriesEvidence) -> np.ndarray:
        grid = evidence.grid.widened(evidence.grid.depth - 1)
        return np.nan_to_num(evidence.least_squares_tables(kernel, grid), copy=False, posinf=0, neginf=0)

    return compute


def _minic(evidence: SeriesEvidence) -> np.ndarray:
    table = evidence.minic_table()
    return np.nan_to_num(table - table[0, 0], copy=False)


def _names(prefixes: list[str], grid: Grid, first_p: int = 0) -> list[list[list[str]]]:
    rows, columns = range(first_p, grid.max_p + 1), range(grid.max_q + 1)
    ar, ma = grid.letters
    return [[[f"{prefix}_{ar}{p}_{ma}{q}" for q in columns] for p in rows] for prefix in prefixes]


def _s_array_names(grid: Grid) -> list[list[list[str]]]:
    rows = range(1, grid.max_p + 2)
    lags = range(grid.max_q + 2)
    negative_lags = [-q - 1 for q in lags]
    ar = grid.letters[0]
    return [[[f"s_array_{ar}{p}_lag{lag}" for lag in side] for p in rows] for side in (lags, negative_lags)]


@dataclass(frozen=True)
class Block:
    """A group of feature columns: ``names`` is shaped like the tables, less their series axis."""

    compute: Callable[[SeriesEvidence], np.ndarray]
    names: Callable[[Grid], list]
    effort: float  # for sizing chunks: the weight of one cell of order 1
    heavy_tailed: bool = False


BLOCKS = {
    "gacf": Block(lambda evidence: evidence.tables.gacf, lambda grid: _names(["gacf"], grid)[0], 0.02),
    "corner": Block(
        lambda evidence: evidence.tables.statistics,
        lambda grid: _names([f"corner_depth{depth + 1}" for depth in range(grid.depth)], grid),
        0.06,
    ),
    "s_array": Block(lambda evidence: evidence.tables.ratios[1:, 1:], _s_array_names, 0.02, heavy_tailed=True),
    "gpac": Block(
        lambda evidence: evidence.tables.ratios[0, 1:-1, :-1],
        lambda grid: _names(["gpac"], grid, first_p=1)[0],
        0.02,
        heavy_tailed=True,
    ),
    "bic": Block(_likelihood, lambda grid: _names(["bic", *FIELDS[1:], *ROOT_FIELDS], grid), 0.6),
    "esacf": Block(
        _with_margin(esacf_tables), lambda grid: _names(["esacf", "esacf_test"], grid.widened(grid.depth - 1)), 0.3
    ),
    "scan": Block(
        _with_margin(scan_tables), lambda grid: _names(["scan", "scan_test"], grid.widened(grid.depth - 1)), 1.5
    ),
    "minic": Block(_minic, lambda grid: _names(["minic"], grid)[0], 0.2),
}
SEASONAL_BLOCKS = ("gacf", "corner", "s_array", "gpac")  # those that exist at seasonal lags


def effort_of(blocks: Collection[str], grid: Grid) -> float:
    """The relative time and memory that one series of ordinary length takes."""
    cells = grid.widened(grid.depth - 1)
    return sum(BLOCKS[name].effort for name in blocks) * np.prod(cells.shape) * max(cells.shape) / 2.5
