"""Small symmetric systems, solved in place."""

import numpy as np

from skgacf._kernels.jit import helper


@helper
def factor(matrix: np.ndarray, size: int, ridge: float) -> None:
    """Turn the lower triangle into L below the diagonal and 1/D on it, where L D L' is the matrix.

    The diagonal is first inflated by the share ``ridge``. A direction that still depends on the earlier
    ones gets 1/D = 0, and so a zero coefficient. The upper triangle is scratch.
    """
    for i in range(size):
        original = matrix[i, i]
        d = original * (1 + ridge)
        for j in range(i):
            value = matrix[i, j]
            for k in range(j):
                value -= matrix[k, i] * matrix[j, k]
            matrix[j, i] = value
            matrix[i, j] = value * matrix[j, j]
            d -= value * matrix[i, j]
        matrix[i, i] = 1 / d if d > 1e-14 * original else 0.0


@helper
def solve(matrix: np.ndarray, size: int, vector: np.ndarray) -> float:
    """Replace ``vector`` v by A⁻¹v for a factored A, and return v'A⁻¹v."""
    quadratic = 0.0
    for i in range(size):
        value = vector[i]
        for j in range(i):
            value -= matrix[i, j] * vector[j]
        vector[i] = value
        quadratic += value * value * matrix[i, i]
    for i in range(size - 1, -1, -1):
        value = vector[i] * matrix[i, i]
        for j in range(i + 1, size):
            value -= matrix[j, i] * vector[j]
        vector[i] = value
    return quadratic
