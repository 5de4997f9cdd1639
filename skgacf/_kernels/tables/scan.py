"""The smallest canonical correlations of Tsay and Tiao (1985)."""

import math

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.tables.regression import filtered_correlation, highest_order, lag_gram
from skgacf._kernels.vector.cholesky import factor


@helper
def _whitener(gram: np.ndarray, first: int, size: int, matrix: np.ndarray, out: np.ndarray) -> bool:
    """A triangular W with W A W' = I for the block A of ``gram``; False if A is singular."""
    for i in range(size):
        for j in range(i + 1):
            matrix[i, j] = gram[first + i, first + j]
    factor(matrix, size, 0.0)
    for i in range(size):
        if matrix[i, i] == 0:
            return False
        for j in range(size):
            value = 1.0 if i == j else 0.0
            for k in range(j, i):
                value -= matrix[i, k] * out[k, j] / math.sqrt(matrix[k, k])
            out[i, j] = value * math.sqrt(matrix[i, i])
    return True


@helper
def _times_transpose(a: np.ndarray, b: np.ndarray, size: int, out: np.ndarray) -> None:
    for i in range(size):
        for j in range(size):
            value = 0.0
            for k in range(size):
                value += a[i, k] * b[j, k]
            out[i, j] = value


@kernel
def scan_tables(
    values: np.ndarray, starts: np.ndarray, lengths: np.ndarray, n_obs: np.ndarray, rows: np.ndarray, out: np.ndarray
) -> None:
    """``out[0, p, q]`` = the smallest squared canonical correlation, ``out[1, p, q]`` = its χ²(1) statistic.

    Cells that a series is too short for, or whose lags are collinear, are left as they are.
    """
    _, n_p, n_q, _ = out.shape
    size = n_p + n_q
    gram, work = np.empty((size, size)), np.empty((5, size, size))
    now, past, first, second, third = work[0], work[1], work[2], work[3], work[4]
    b, filtered = np.empty(size), np.empty(lengths.max())
    for i in rows:
        x = values[starts[i] : starts[i] + lengths[i]]
        for order in range(1, min(size - 1, highest_order(len(x))) + 1):
            lag_gram(x, order, gram)
            for p in range(max(0, order - n_q), min(order, n_p)):
                q, m = order - 1 - p, p + 1
                if not (_whitener(gram, np.int64(0), m, first, now) and _whitener(gram, q + 1, m, first, past)):
                    continue
                for row in range(m):
                    for column in range(m):
                        first[row, column] = gram[row, q + 1 + column]
                _times_transpose(past, first, m, second)
                _times_transpose(now, second, m, third)
                _times_transpose(third, third, m, first)
                squares, directions = np.linalg.eigh(first[:m, :m])
                for column in range(m):
                    b[column] = 0.0
                    for row in range(m):
                        b[column] += directions[row, 0] * now[row, column]
                smallest = min(max(squares[0], 0.0), 1 - 1e-15)
                bartlett = filtered_correlation(x, b, p, q, filtered)[1]
                out[0, p, q, i] = smallest
                out[1, p, q, i] = -max(n_obs[i] - p - q, 1.0) * math.log(1 - smallest / bartlett)
