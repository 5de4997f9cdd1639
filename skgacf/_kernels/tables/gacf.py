"""From autocorrelations to the GACF, its test statistics, the GPAC and the S array.

``rho_y`` holds the autocorrelations of the series filtered by a cell's b, the paper's Y.
"""

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.tables.recursion import filter_products, filtered_covariance, solve_filters
from skgacf._kernels.vector.lanes import WIDTH, Lanes, fma, maximum, minimum, splat, where
from skgacf._kernels.vector.memory import LaneArray, columns, load, store, zeros

HUGE = 1e12  # stands in for infinity where values must be finite


@helper
def _ratios(b: LaneArray, p: int, sign: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The GPAC, and the S array at lags q and -q-1; ``sign`` is -1 for its alternating form."""
    value, size, power = b[p, 0], abs(b[p, 0]), splat(1.0)
    for i in range(1, p + 1):
        power *= sign
        value = fma(power, b[p, i], value)
        size += abs(b[p, i])
    value = where(abs(value) < 1e-13 * size, 0.0, -value if p % 2 else value)
    return 0.0 - b[p, p] / b[p, 0], value / b[p, 0], value / (power * b[p, p])


@helper
def _joint_test(
    r: LaneArray, p: int, q: int, depth: int, covariance: LaneArray, n_obs: Lanes, work: LaneArray, out: LaneArray
) -> None:
    """``out[m-1, p, q]`` = the larger of T v'C⁻¹v along the row and the column, for m = 1..depth.

    C = L D L' is factored a row at a time, with the two vectors v as two more rows of L.
    """
    along_row = along_column = splat(0.0)
    row, column, inverse_d, scaled = depth, depth + 1, depth + 2, depth + 3
    for i in range(depth):
        d, row_error, column_error = covariance[p, q, 0], r[p, q + i], r[p + i, q]
        for j in range(i):
            value = covariance[p, q, i - j]
            for k in range(j):
                value -= work[scaled, k] * work[j, k]
            factor = value * work[inverse_d, j]
            work[scaled, j], work[i, j] = value, factor
            d -= value * factor
            row_error -= factor * work[row, j]
            column_error -= factor * work[column, j]
        inverse = 1.0 / maximum(d, 1e-12)
        work[row, i], work[column, i], work[inverse_d, i] = row_error, column_error, inverse
        along_row = fma(row_error * row_error, inverse, along_row)
        along_column = fma(column_error * column_error, inverse, along_column)
        out[i, p, q] = minimum(n_obs * maximum(along_row, along_column), HUGE)


@helper
def _filtered_covariance(rho: LaneArray, products: LaneArray, p: int, season: int, lag: int) -> Lanes:
    """The autocovariance of b(B^season) x, at any lag."""
    value = products[0] * rho[lag]
    for k in range(1, p + 1):
        value = fma(products[k], rho[lag + k * season] + rho[abs(lag - k * season)], value)
    return value


@helper
def _memory(q: int, season: int) -> int:
    """The last lag at which Y is correlated: q seasons, and half of one for the regular part of the model."""
    return q * season + season // 2


@helper
def _toeplitz_row(rho_y: LaneArray, p: int, q: int, season: int, depth: int, covariance: LaneArray) -> None:
    """Theorem 3.2: C_k = Σ_h rho_y(h) rho_y(h + k season), where h also runs between the seasonal lags."""
    last = _memory(q, season)
    for k in range(depth):
        value = splat(0.0)
        for h in range(-last, last + 1 - k * season):
            value = fma(rho_y[abs(h)], rho_y[abs(h + k * season)], value)
        covariance[p, q, k] = value


@kernel
def fill_tables(
    autocorrelations: np.ndarray,
    n_obs: np.ndarray,
    signs: np.ndarray,
    filters: np.ndarray,
    gacf: np.ndarray,
    statistics: np.ndarray,
    ratios: np.ndarray,
    sound: np.ndarray,
    reach_p: int,
    reach_q: int,
    season: int,
) -> None:
    """Solve the cells up to (reach_p, reach_q), or take their ``filters`` if any are given, and fill:

    ``gacf[p, q]``, ``statistics[depth-1, p, q]``, ``ratios[0..2, p, q]`` (see ``_ratios``), each as far
    as its shape goes, and ``sound``, which is 0 for a series that needs the pivoted solve.
    The cells read the autocorrelations at the multiples of ``season``.
    """
    depth, n_p, n_q, width = statistics.shape
    b, c = zeros((reach_p + 1, reach_p + 1)), zeros((reach_p + 1, reach_p + 1))
    r, covariance = zeros((reach_p + 1, reach_q + 1)), zeros((n_p, n_q, depth))
    products, rho_y, work = zeros(reach_p + 1), zeros(_memory(reach_q, season) + 1), zeros((depth + 4, depth))
    rho = zeros(reach_p + reach_q + 2)
    rho_y[0] = 1.0
    for start in range(0, width, WIDTH):
        source, ratio, given = (columns(autocorrelations, start), columns(ratios, start), columns(filters, start))
        for lag in range(reach_p + reach_q + 2):
            rho[lag] = source[lag * season]
        trusted, sign = splat(1.0), load(signs, start)
        for q in range(reach_q + 1):
            if len(filters):
                for p in range(reach_p + 1):
                    for i in range(p + 1):
                        b[p, i] = given[q, p, i]
            else:
                trusted *= solve_filters(rho, q, reach_p, b, c)
            for p in range(reach_p + 1):
                if p < ratios.shape[1] and q < ratios.shape[2]:
                    ratio[0, p, q], ratio[1, p, q], ratio[2, p, q] = _ratios(b, p, sign)
                if p >= n_p and q >= n_q:
                    continue
                filter_products(b, p, p, products)
                scale = where(b[p, 0] == 0.0, 0.0, 1.0 / filtered_covariance(rho, products, p, np.int64(0)))
                error = splat(0.0)
                for i in range(p + 1):
                    error = fma(b[p, i], rho[p + q + 1 - i], error)
                r[p, q] = error * scale
                if p < n_p and q < n_q:
                    if season == 1:  # the usual case, which needs no strides
                        for lag in range(1, q + 1):
                            rho_y[lag] = filtered_covariance(rho, products, p, lag) * scale
                    else:
                        for lag in range(1, _memory(q, season) + 1):
                            rho_y[lag] = _filtered_covariance(source, products, p, season, lag) * scale
                    _toeplitz_row(rho_y, p, q, season, depth, covariance)
        store(sound, start, trusted)
        table, tests, count = columns(gacf, start), columns(statistics, start), load(n_obs, start)
        for p in range(n_p):
            for q in range(n_q):
                table[p, q] = r[p, q]
                _joint_test(r, p, q, depth, covariance, count, work, tests)
