"""The extended Yule-Walker equations by complete pivoting, for when the recursion breaks down."""

import numpy as np

from skgacf._kernels.jit import helper, kernel

_RELATIVE_ZERO = 1e-12


@helper
def _null_vector(matrix: np.ndarray, p: int, floor: float, order: np.ndarray, b: np.ndarray) -> bool:
    """Solve the p by p+1 system ``matrix @ b = 0`` up to scale, destroying it. False if its rank is below p."""
    for j in range(p + 1):
        order[j] = j
    for k in range(p):
        size, row, column = 0.0, k, k
        for i in range(k, p):
            for j in range(k, p + 1):
                if abs(matrix[i, order[j]]) > size:
                    size, row, column = abs(matrix[i, order[j]]), i, j
        if k == 0:
            floor += _RELATIVE_ZERO * size
        if size <= floor:
            return False
        order[k], order[column] = order[column], order[k]
        for j in range(p + 1):
            matrix[k, j], matrix[row, j] = matrix[row, j], matrix[k, j]
        for i in range(k + 1, p):
            factor = matrix[i, order[k]] / matrix[k, order[k]]
            for j in range(p + 1):
                matrix[i, j] -= factor * matrix[k, j]
    b[order[p]] = 1.0
    for k in range(p - 1, -1, -1):
        value = 0.0
        for j in range(k + 1, p + 1):
            value -= matrix[k, order[j]] * b[order[j]]
        value /= matrix[k, order[k]]
        b[order[k]] = value if abs(value) > _RELATIVE_ZERO else 0.0
    return True


@kernel
def _solve(
    rho: np.ndarray, n_series: int, floor: float, matrix: np.ndarray, order: np.ndarray, b: np.ndarray, out: np.ndarray
) -> None:
    for series in range(n_series):
        for q in range(out.shape[0]):
            for p in range(out.shape[1]):
                for i in range(p):
                    for j in range(p + 1):
                        matrix[i, j] = rho[abs(q + i + 1 - j), series]
                if _null_vector(matrix, p, floor, order, b):
                    for j in range(p + 1):
                        out[q, p, j, series] = b[j] / b[0] if b[0] != 0 else b[j]


def pivoted_filters(rho: np.ndarray, n_series: int, max_p: int, max_q: int, floor: float) -> np.ndarray:
    """The filters ``[q, p, j, series]`` of every cell; ``floor`` is the absolute error of ``rho``.

    A regular cell has b_0 = 1. At a pole b_0 = 0, and in an undefined cell all of b is 0.
    """
    size = max_p + 1
    filters = np.zeros((max_q + 1, size, size, rho.shape[1]))
    _solve(rho, n_series, floor, np.empty((size, size)), np.empty(size, np.int64), np.empty(size), filters)
    return filters
