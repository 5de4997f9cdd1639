"""Hannan and Rissanen's (1982) criterion: regressions on lagged values and on lagged long-AR residuals."""

import math

import numpy as np

from skgacf._kernels.jit import kernel
from skgacf._kernels.prepare.burg import burg
from skgacf._kernels.tables.regression import dot
from skgacf._kernels.vector.cholesky import factor, solve

_MAX_LONG_ORDER = 40


@kernel
def minic_tables(
    values: np.ndarray,
    starts: np.ndarray,
    lengths: np.ndarray,
    n_obs: np.ndarray,
    limits: np.ndarray,
    rows: np.ndarray,
    out: np.ndarray,
) -> None:
    """``out[p, q]`` = log σ² + (p + q) log(T) / T for p + q up to the series' limit, all on one sample."""
    n_p, n_q, _ = out.shape
    size = n_p + n_q
    work, filters = np.empty((2, lengths.max())), np.ones((_MAX_LONG_ORDER + 1, _MAX_LONG_ORDER + 1))
    gram, matrix, vector = np.empty((size, size)), np.empty((size, size)), np.empty(size)
    for i in rows:
        x, count, limit = values[starts[i] : starts[i] + lengths[i]], int(n_obs[i]), int(limits[i])
        order = burg(x, count, min(int(10 * math.log10(count)), count // 4, _MAX_LONG_ORDER), work, filters)
        residuals = work[0]
        for t in range(len(x)):
            k = min(t, order)  # the first few residuals come from shorter filters
            residuals[t] = 0.0
            for j in range(k + 1):
                residuals[t] += filters[k, j] * x[t - j]
        top_p, top_q = min(n_p - 1, limit), min(n_q - 1, limit)
        first = max(top_p, top_q)
        # Variable v is x_{t-v} for v <= top_p, and beyond that the residual at lag v - top_p.
        for v in range(top_p + top_q + 1):
            left, left_lag = (x, v) if v <= top_p else (residuals, v - top_p)
            for w in range(v + 1):
                right, right_lag = (x, w) if w <= top_p else (residuals, w - top_p)
                gram[v, w] = dot(left, first - left_lag, right, first - right_lag, len(x) - first)
        for p in range(top_p + 1):
            for q in range(min(top_q, limit - p) + 1):
                for row in range(p + q):
                    v = row + 1 if row < p else top_p + row - p + 1
                    vector[row] = gram[v, 0]
                    for column in range(row + 1):
                        matrix[row, column] = gram[v, column + 1 if column < p else top_p + column - p + 1]
                factor(matrix, p + q, 1e-12)
                squares = max(gram[0, 0] - solve(matrix, p + q, vector), 1e-11 * gram[0, 0], 1e-300)
                out[p, q, i] = math.log(squares / (len(x) - first)) + (p + q) * math.log(count) / count
