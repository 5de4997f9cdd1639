"""Gram matrices of columns that lie eight to a block, and regressions on them."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.vector.lanes import WIDTH, fma, splat
from skgacf._kernels.vector.memory import load, store


@helper
def cross_products(table: np.ndarray, n_rows: int, n_columns: int, gram: np.ndarray) -> None:
    """Fill the lower triangle of ``gram`` from the columns ``table[j // 8, :n_rows, j % 8]``, four rows at a time."""
    for i in range(0, n_columns, 4):
        left, lane = table[i // WIDTH], np.uint64(i % WIDTH)
        for block in range(i // WIDTH + 1):
            right = table[block]
            first = second = third = fourth = splat(0.0)
            for t in range(n_rows):
                row, values = left[np.uint64(t), lane:], load(right, WIDTH * t)
                first, second = fma(row[0], values, first), fma(row[1], values, second)
                third, fourth = fma(row[2], values, third), fma(row[3], values, fourth)
            for k, sums in enumerate((first, second, third, fourth)):
                store(gram[i + k], WIDTH * block, sums)


@helper
def sweep(gram: np.ndarray, size: int, k: int) -> None:
    """Bring column k into the regression that a full symmetric ``gram`` holds, or take it out again.

    With the response last, ``gram[j, -1]`` is then the coefficient of a column j that is in, ``-gram[j, j]`` its
    variance over the errors', and ``gram[-1, -1]`` the residual sum of squares (Goodnight 1979).
    """
    inverse = 1 / gram[k, k]
    for i in range(size):
        if i != k:
            weight = gram[i, k] * inverse
            kept = gram[i, k]
            row, pivots = gram[i], gram[k]
            for j in range(0, size, WIDTH):  # the rows are padded to whole vectors
                store(row, j, load(row, j) - weight * load(pivots, j))
            gram[i, k] = kept
    for i in range(size):
        gram[i, k] = gram[k, i] = gram[k, i] * abs(inverse)
    gram[k, k] = -inverse
