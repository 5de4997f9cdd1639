"""One layer of a perceptron, for eight series. Unlike BLAS it gives a series the same bits anywhere in a batch."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.vector.lanes import fma, maximum
from skgacf._kernels.vector.memory import LaneArray

# Outputs at a time; a layer's width is a multiple of it. With more, the sums would not fit the registers of AVX2.
TILE = 4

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
        y0 = y[target, k]
        y1 = y[target, k + 1]
        y2 = y[target, k + 2]
        y3 = y[target, k + 3]
        for i in range(n_inputs):
            value = x[row, i]
            y0 = fma(value, weights[tile, i, 0], y0)
            y1 = fma(value, weights[tile, i, 1], y1)
            y2 = fma(value, weights[tile, i, 2], y2)
            y3 = fma(value, weights[tile, i, 3], y3)
        y[target, k] = maximum(y0, floor)
        y[target, k + 1] = maximum(y1, floor)
        y[target, k + 2] = maximum(y2, floor)
        y[target, k + 3] = maximum(y3, floor)
