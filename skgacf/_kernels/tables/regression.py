"""Sums of lagged products, shared by the least-squares tables."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.vector.lanes import WIDTH, fma, splat, total
from skgacf._kernels.vector.memory import load


@helper
def dot(x: np.ndarray, x_start: int, y: np.ndarray, y_start: int, count: int) -> float:
    """The inner product of ``count`` values from each of two places."""
    sums, tail = splat(0.0), count - count % WIDTH
    for t in range(0, tail, WIDTH):
        sums = fma(load(x, x_start + t), load(y, y_start + t), sums)
    value = total(sums)
    for t in range(tail, count):
        value += x[x_start + t] * y[y_start + t]
    return value


@helper
def lag_gram(x: np.ndarray, order: int, gram: np.ndarray) -> None:
    """``gram[i, j]`` = Σ x_{t-i} x_{t-j} over t from ``order`` on, for i, j = 0..order."""
    n = len(x)
    for lag in range(order + 1):
        value = dot(x, order, x, order - lag, n - order)
        for i in range(order + 1 - lag):
            if i:
                value += x[order - i] * x[order - i - lag] - x[n - i] * x[n - i - lag]
            gram[i, i + lag] = gram[i + lag, i] = value


@helper
def filtered_correlation(x: np.ndarray, b: np.ndarray, p: int, q: int, y: np.ndarray) -> tuple[float, float]:
    """For y = b(B) x: the autocorrelation at lag q+1, and Bartlett's 1 + 2 Σ r(h)² over h = 1..q."""
    n, mean = len(x) - p, 0.0
    for t in range(n):
        y[t] = 0.0
    for i in range(p + 1):
        weight, lagged = b[i], x[p - i :]
        for t in range(n):
            y[t] += weight * lagged[t]
    for t in range(n):
        mean += y[t]
    for t in range(n):
        y[t] -= mean / n
    zero = np.int64(0)
    variance, bartlett, correlation = dot(y, zero, y, zero, n), 1.0, 0.0
    for lag in range(1, q + 2):
        bartlett += 2 * correlation**2
        correlation = dot(y, lag, y, zero, n - lag) / variance
    return correlation, bartlett


@helper
def highest_order(length: int) -> int:
    """The longest autoregression that leaves least squares a few degrees of freedom."""
    return (length - 3) // 2
