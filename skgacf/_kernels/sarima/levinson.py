"""From reflection coefficients to polynomials: for the kernels, and for NumPy arrays."""

import numpy as np

from skgacf._kernels.jit import inline
from skgacf._kernels.vector.lanes import Lanes, fma
from skgacf._kernels.vector.memory import LaneArray


@inline
def raise_order(c: LaneArray, row: int, order: int, reflection: Lanes) -> None:
    """Levinson's step: take the polynomial ``c[row]`` up to this order, by one more reflection coefficient."""
    for i in range(1, order // 2 + 1):
        low, high = c[row, i], c[row, order - i]
        c[row, i] = fma(reflection, high, low)
        c[row, order - i] = fma(reflection, low, high)
    c[row, order] = reflection


def from_reflections(reflections: np.ndarray) -> np.ndarray:
    """The (1, c_1, ...) of reflection coefficients, along the last axis."""
    c = np.zeros((*reflections.shape[:-1], reflections.shape[-1] + 1), reflections.dtype)
    c[..., 0] = 1
    for k in range(1, c.shape[-1]):
        c[..., 1 : k + 1] += reflections[..., k - 1, None] * c[..., k - 1 :: -1]
    return c
