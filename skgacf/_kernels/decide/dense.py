"""One layer of a perceptron, for eight series. Unlike BLAS it gives a series the same bits anywhere in a batch."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.vector.lanes import fma, maximum
from skgacf._kernels.vector.memory import LaneArray

TILE = 8  # outputs at a time; a layer's width is a multiple of it

LINEAR = -np.inf  # the floor of a layer without an activation
RECTIFIED = 0.0


def tiled(weights: np.ndarray) -> np.ndarray:
    """``weights[input, output]`` as ``[tile, input, output in the tile]``, the order in which a layer reads them."""
    return np.ascontiguousarray(weights.reshape(len(weights), -1, TILE).swapaxes(0, 1), dtype=np.float64)


@helper
def start_layer(bias: np.ndarray, row: int, y: LaneArray, target: int) -> None:
    """Set ``y[target]`` to ``bias[row]``."""
    for j in range(bias.shape[1]):
        y[target, j] = bias[row, j]


@helper
def add_layer(x: LaneArray, row: int, weights: np.ndarray, y: LaneArray, target: int, first: int, floor: float) -> None:
    """Add ``x[row]`` times the ``tiled`` weights to ``y[target, first:]``, and raise the sums to ``floor``."""
    n_tiles, n_inputs, _ = weights.shape
    for tile in range(n_tiles):
        k = first + tile * TILE
        y0, y1, y2, y3 = y[target, k], y[target, k + 1], y[target, k + 2], y[target, k + 3]
        y4, y5, y6, y7 = y[target, k + 4], y[target, k + 5], y[target, k + 6], y[target, k + 7]
        for i in range(n_inputs):
            v = x[row, i]
            y0, y1 = fma(v, weights[tile, i, 0], y0), fma(v, weights[tile, i, 1], y1)
            y2, y3 = fma(v, weights[tile, i, 2], y2), fma(v, weights[tile, i, 3], y3)
            y4, y5 = fma(v, weights[tile, i, 4], y4), fma(v, weights[tile, i, 5], y5)
            y6, y7 = fma(v, weights[tile, i, 6], y6), fma(v, weights[tile, i, 7], y7)
        for step, value in enumerate((y0, y1, y2, y3, y4, y5, y6, y7)):
            y[target, k + step] = maximum(value, floor)
