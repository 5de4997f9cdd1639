"""The tables of a known process, with the cells that theory settles set by theory."""

import numpy as np
from scipy.linalg import convolution_matrix, svdvals, toeplitz

from skgacf._arma.features.base import Grid
from skgacf._arma.features.gacf import Tables, lags_needed, reach, tables_of_filters
from skgacf._kernels.tables.pivoted import pivoted_filters
from skgacf._kernels.vector.lanes import WIDTH
from skgacf._process import ARMAProcess

_ROUNDING = 1e-12  # of autocorrelations many seasons away


def population_acf(process: ARMAProcess, n_lags: int) -> np.ndarray:
    """The autocorrelations at lags 0..n_lags."""
    gamma = process.autocovariance(n_lags)
    return gamma / gamma[0]


def minimal_form(process: ARMAProcess) -> tuple[np.ndarray, int]:
    """The AR polynomial and the MA order once common factors are cancelled."""
    ar, ma = process.ar_polynomial, process.ma_polynomial
    if not process.is_invertible:  # a zero and its reciprocal give the same autocorrelations
        zeros = process.zeros
        outside = np.abs(zeros) > 1 + 1e-4
        if outside.any():
            ma = np.poly(np.where(outside, 1 / zeros, zeros)).real
    for common in range(min(len(ar), len(ma)) - 1, 0, -1):
        # ma * ar' = ar * ma' has a solution of lower degree exactly if there is a common factor.
        n_ar, n_ma = len(ar) - common, len(ma) - common
        system = np.hstack([convolution_matrix(ma, n_ar), -convolution_matrix(ar, n_ma)])
        _, sizes, directions = np.linalg.svd(system)
        if sizes[-1] < 1e-14 * sizes[0]:
            return directions[-1, :n_ar] / directions[-1, 0], n_ma - 1
    return ar, len(ma) - 1


def _seasonal_form(process: ARMAProcess, cells: Grid) -> tuple[np.ndarray, int]:
    """``minimal_form`` for every ``season``-th value of the process; its order is past ``cells`` if none there fits.

    Those values are an ARMA process whose poles are the ``season``-th powers of the given ones. Such powers
    coincide or vanish, so the order is read from the autocorrelations: the shortest recursion that they obey.
    """
    p, q = len(process.ar_polynomial) - 1, len(process.ma_polynomial) - 1
    n_equations = p + q // cells.season + cells.max_p + 1  # a recursion that holds so long holds for ever
    rho = population_acf(process, (cells.max_q + n_equations) * cells.season)[:: cells.season]
    for P, Q in sorted(np.ndindex(cells.shape), key=sum):
        lagged = rho[np.abs(np.subtract.outer(Q + 1 + np.arange(n_equations), np.arange(P + 1)))]
        b = np.r_[1, np.linalg.lstsq(lagged[:, 1:], -lagged[:, 0], rcond=None)[0]]
        if np.abs(lagged @ b).max() < _ROUNDING:
            return b, Q
    return np.ones(1), cells.max_q + 1


def _true_form(process: ARMAProcess, cells: Grid) -> tuple[np.ndarray, int]:
    return minimal_form(process) if cells.season == 1 else _seasonal_form(process, cells)


def population_filters(process: ARMAProcess, cells: Grid) -> np.ndarray:
    """The filters ``[q, p, j, lane]``, as ``pivoted_filters`` gives them, of the process in lane 0."""
    rho = population_acf(process, (cells.max_p + cells.max_q + 1) * cells.season)[:: cells.season]
    filters = pivoted_filters(np.repeat(rho[:, None], WIDTH, axis=1), 1, cells.max_p, cells.max_q, 0.0)
    ar, q = _true_form(process, cells)
    p = len(ar) - 1
    if p <= cells.max_p and q <= cells.max_q:
        # Takemura's Proposition 2.1: the true filter solves the quadrant's edges; its inside is singular.
        filters[q:, p:] = 0
        filters[q:, p, : p + 1, 0] = ar
        filters[q, p:, : p + 1, 0] = ar
    return filters


def population_tables(process: ARMAProcess, grid: Grid, sign: float) -> Tables:
    """The tables in lane 0, with statistics for one observation."""
    rho = np.repeat(population_acf(process, lags_needed(grid, True))[:, None], WIDTH, axis=1)
    filters = population_filters(process, reach(grid, True))
    tables = tables_of_filters(rho, np.ones(WIDTH), grid, np.full(WIDTH, sign), filters)[0]
    ar, q = _true_form(process, reach(grid, True))
    p = len(ar) - 1
    tables.gacf[p:, q:] = 0
    tables.statistics[:, p:, q:] = 0
    return tables


def population_esacf(process: ARMAProcess, grid: Grid) -> np.ndarray:
    """The limit of the ESACF, whose (q+1)-th iterate solves the Yule-Walker equations of cell (p, q+1)."""
    filters = population_filters(process, grid.widened(1))[..., 0]
    rho = population_acf(process, grid.max_p + grid.max_q + 1)
    table = np.full(grid.shape, np.nan)
    for p, q in np.ndindex(grid.shape):
        b = filters[q + 1, p, : p + 1]
        if b[0]:
            products = np.correlate(b, b, "full")
            shifts = np.arange(-p, p + 1)
            table[p, q] = products @ rho[np.abs(shifts + q + 1)] / (products @ rho[np.abs(shifts)])
    ar, true_q = minimal_form(process)
    for extra, row in enumerate(table[len(ar) - 1 :]):
        row[true_q + extra :] = 0  # the triangle, which holds for any solution of a singular system
    return table


def population_scan(process: ARMAProcess, grid: Grid) -> np.ndarray:
    """The smallest squared canonical correlations."""
    covariance = toeplitz(population_acf(process, grid.max_p + grid.max_q + 1))
    table = np.empty(grid.shape)
    for p, q in np.ndindex(grid.shape):
        whitener = np.linalg.inv(np.linalg.cholesky(covariance[: p + 1, : p + 1]))
        table[p, q] = svdvals(whitener @ covariance[: p + 1, q + 1 : q + p + 2] @ whitener.T)[-1] ** 2
    ar, true_q = minimal_form(process)
    table[len(ar) - 1 :, true_q:] = 0
    return table
