"""The tables that follow from autocorrelations: by recursion, and by pivoting where that breaks down."""

from typing import NamedTuple

import numpy as np

from skgacf._arma.features.base import Grid, pad_series
from skgacf._kernels.tables.gacf import HUGE, fill_tables
from skgacf._kernels.tables.pivoted import pivoted_filters

SAMPLE_ERROR = 1e-14  # the absolute rounding error of a sample autocorrelation
_NO_FILTERS = np.empty((0, 0, 0, 0))
_PIVOTED_DOUBLES = 1_000_000  # at a time


class Tables(NamedTuple):
    """``gacf[p, q]``, ``statistics[depth - 1, p, q]``, and ``ratios[k, p, q]`` one order past the grid.

    The ratios are the GPAC (k = 0) and the S array at lag q (k = 1) and at lag -q-1 (k = 2).
    """

    gacf: np.ndarray
    statistics: np.ndarray
    ratios: np.ndarray


def reach(grid: Grid, ratios: bool) -> Grid:
    """The cells that must be solved."""
    ratio_margin = 1 if ratios else 0
    return grid.widened(max(grid.depth - 1, ratio_margin))


def lags_needed(grid: Grid, ratios: bool) -> int:
    """The highest lag that the tables read."""
    cells = reach(grid, ratios)
    return (cells.max_p + cells.max_q + 1) * grid.season


def tables_of_filters(
    rho: np.ndarray, n_obs: np.ndarray, grid: Grid, signs: np.ndarray | None, filters: np.ndarray = _NO_FILTERS
) -> tuple[Tables, np.ndarray]:
    """The tables, and which series the recursion solved soundly if it had to.

    ``signs`` is 1 or -1 for each series' S array, or None if no ratios are wanted.
    """
    width = rho.shape[1]
    cells = reach(grid, signs is not None)
    ratio_shape = (0, 0) if signs is None else grid.widened(1).shape
    tables = Tables(
        gacf=np.empty((*grid.shape, width)),
        statistics=np.empty((grid.depth, *grid.shape, width)),
        ratios=np.empty((3, *ratio_shape, width)),
    )
    sound = np.empty(width)
    if signs is None:
        signs = np.ones(width)  # the kernel needs an array all the same
    fill_tables(rho, n_obs, signs, filters, *tables, sound, cells.max_p, cells.max_q, grid.season)
    return tables, sound


def sample_tables(
    rho: np.ndarray, n_obs: np.ndarray, rows: np.ndarray, grid: Grid, signs: np.ndarray | None, *, finite: bool
) -> Tables:
    """The tables of the series ``rows``. With ``finite``, undefined ratios are 0 and poles are huge."""
    tables, sound = tables_of_filters(rho, n_obs, grid, signs)
    unsound = rows[sound[rows] == 0]
    cells = reach(grid, signs is not None)
    step = max(8, _PIVOTED_DOUBLES // ((cells.max_p + 1) ** 2 * (cells.max_q + 1)))
    for start in range(0, len(unsound), step):
        group = unsound[start : start + step]
        lanes = pad_series(group, group[0]).astype(np.int64)
        subset = np.ascontiguousarray(rho[: lags_needed(grid, signs is not None) + 1, lanes])
        subset[np.abs(subset) < SAMPLE_ERROR] = 0
        at_seasons = np.ascontiguousarray(subset[:: grid.season])
        filters = pivoted_filters(at_seasons, len(group), cells.max_p, cells.max_q, SAMPLE_ERROR)
        subset_signs = None if signs is None else signs[lanes]
        exact, _ = tables_of_filters(subset, n_obs[lanes], grid, subset_signs, filters)
        for table, repaired in zip(tables, exact, strict=True):
            part = repaired[..., : len(group)]
            table[..., group] = np.nan_to_num(part, posinf=HUGE, neginf=-HUGE) if finite else part
    return tables
