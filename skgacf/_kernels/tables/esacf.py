"""The extended sample autocorrelation function of Tsay and Tiao (1984)."""

import numpy as np

from skgacf._kernels.jit import kernel
from skgacf._kernels.tables.regression import filtered_correlation, highest_order, lag_gram
from skgacf._kernels.vector.cholesky import factor, solve


@kernel
def esacf_tables(
    values: np.ndarray, starts: np.ndarray, lengths: np.ndarray, n_obs: np.ndarray, rows: np.ndarray, out: np.ndarray
) -> None:
    """``out[0, p, q]`` = the ESACF and ``out[1, p, q]`` = its square over Bartlett's variance.

    Cells that a series is too short for are left as they are.
    """
    _, n_p, n_q, _ = out.shape
    size = n_p + n_q
    gram, matrix, b = np.empty((size, size)), np.empty((size, size)), np.empty((size, size))
    filtered = np.empty(lengths.max())
    for i in rows:
        x = values[starts[i] : starts[i] + lengths[i]]
        top = min(size - 1, highest_order(len(x)))
        for k in range(top + 1):
            lag_gram(x, k, gram)
            for row in range(k):
                b[k, row + 1] = -gram[0, row + 1]
                for column in range(row + 1):
                    matrix[row, column] = gram[row + 1, column + 1]
            factor(matrix, k, 0.0)
            solve(matrix, k, b[k, 1:])
            b[k, 0] = 1.0
        for q in range(min(n_q, top)):
            # The next iterate of order k is the one of order k+1 less a shifted multiple of its own.
            for k in range(1, top - q):
                ratio = b[k + 1, k + 1] / b[k, k] if abs(b[k, k]) > 1e-12 else np.nan
                for j in range(k, 0, -1):
                    b[k, j] = b[k + 1, j] - ratio * b[k, j - 1]
            for p in range(min(n_p, top - q)):
                correlation, bartlett = filtered_correlation(x, b[p], p, q, filtered)
                out[0, p, q, i] = correlation
                out[1, p, q, i] = max(n_obs[i] - p - q, 1.0) * correlation**2 / bartlett
