"""Sample autocorrelations: the one pass over the data that feeds every table."""

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.vector.lanes import WIDTH, Lanes, fma, splat
from skgacf._kernels.vector.memory import load

LAG_BLOCK = 2 * WIDTH


@helper
def lagged_products(x: np.ndarray, start: int, length: int, lag: int) -> tuple[Lanes, Lanes]:
    """Σ x_t x_{t+h} of a guarded series for h = lag..lag+7, and for the eight lags after them."""
    near = far = near_odd = far_odd = splat(0.0)
    for t in range(start, start + length - lag, 2):
        ahead, ahead_odd = load(x, t + lag), load(x, t + lag + 1)
        # Unsigned indices spare numba its test for negative ones.
        near = fma(x[np.uint64(t)], ahead, near)
        far = fma(x[np.uint64(t - WIDTH)], ahead, far)
        near_odd = fma(x[np.uint64(t + 1)], ahead_odd, near_odd)
        far_odd = fma(x[np.uint64(t + 1 - WIDTH)], ahead_odd, far_odd)
    return near + near_odd, far + far_odd


@kernel
def autocorrelate(x: np.ndarray, starts: np.ndarray, lengths: np.ndarray, out: np.ndarray) -> None:
    """Fill ``out[lag, series]``, whole blocks of lags, with the divide-by-T estimate.

    Empty series and the padding of the series axis get the autocorrelations of white noise.
    """
    for i in range(out.shape[1]):
        length = lengths[i] if i < len(starts) else 0
        start = starts[i] if length else 0
        scale = 0.0
        for lag in range(0, len(out), LAG_BLOCK):
            near, far = lagged_products(x, start, length, lag)
            if lag == 0 and near[0] > 0:
                scale = 1 / near[0]
            for h in range(WIDTH):
                out[lag + h, i] = near[h] * scale
                out[lag + WIDTH + h, i] = far[h] * scale
        out[0, i] = 1.0
