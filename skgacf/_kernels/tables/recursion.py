"""Takemura's (1984, Section 4) recursion for the extended Yule-Walker equations, eight series at a time.

``rho[h]`` is the autocorrelation at lag h. The filter b of cell (p, q) solves
Σ_j b_j rho(q+i-j) = 0 for i = 1..p, so that phi = -b[1:] / b[0].
"""

from skgacf._kernels.jit import helper
from skgacf._kernels.vector.lanes import Lanes, fma, minimum, splat, where
from skgacf._kernels.vector.memory import LaneArray

_SMALLEST_PIVOT = 1e-9
_LARGEST_STEP = 1e5  # a step of this size costs about ten of the sixteen digits


@helper
def solve_filters(rho: LaneArray, q: int, max_p: int, b: LaneArray, c: LaneArray) -> Lanes:
    """Fill ``b[p, :p+1]`` for p = 0..max_p; ``c`` is scratch of the same shape.

    Returns 1 in the lanes that can be trusted, and 0 where a system came close to singular.
    """
    sound = splat(1.0)
    b[0, 0] = 1.0
    for p in range(max_p):
        b_error, c_error, pivot = rho[q + p + 1], rho[abs(q - p - 1)], rho[q]
        for i in range(1, p + 1):
            b_error = fma(b[p, i], rho[q + p + 1 - i], b_error)
            c_error = fma(c[p, i], rho[abs(q - i)], c_error)
            # Both of the paper's denominators are this ratio of determinants.
            pivot = fma(b[p, i], rho[abs(q - i)], pivot)
        inverse = -1.0 / pivot
        b_new, c_new = b_error * inverse, c_error * inverse
        regular = (abs(pivot) > _SMALLEST_PIVOT) & (abs(b_new) + abs(c_new) < _LARGEST_STEP)
        sound = minimum(sound, where(regular & (abs(b_new) > _SMALLEST_PIVOT), 1.0, 0.0))
        b[p + 1, 0], b[p + 1, p + 1], c[p + 1, 1] = 1.0, b_new, c_new
        for i in range(1, p + 1):
            b[p + 1, i] = fma(b_new, c[p, i], b[p, i])
            c[p + 1, i + 1] = fma(c_new, b[p, i], c[p, i])
    return sound


@helper
def filter_products(b: LaneArray, row: int, p: int, products: LaneArray) -> None:
    """``products[k]`` = Σ_i b_i b_{i+k} for the filter of order p in ``b[row]``."""
    for k in range(p + 1):
        value = splat(0.0)
        for i in range(p + 1 - k):
            value = fma(b[row, i], b[row, i + k], value)
        products[k] = value


@helper
def filtered_covariance(rho: LaneArray, products: LaneArray, p: int, lag: int) -> Lanes:
    """g(lag) = Σ_i Σ_j b_i b_j rho(lag+i-j), the autocovariance of the filtered series."""
    value = products[0] * rho[lag]
    for k in range(1, p + 1):
        value = fma(products[k], rho[lag + k] + rho[abs(lag - k)], value)
    return value
