"""Differences, through which gaps spread."""

import numpy as np

from skgacf._kernels.jit import kernel
from skgacf._kernels.vector.lanes import WIDTH
from skgacf._kernels.vector.memory import load, store


@kernel
def difference(
    x: np.ndarray, starts: np.ndarray, lengths: np.ndarray, rows: np.ndarray, lag: int, phi: np.ndarray
) -> None:
    """Replace each of ``rows`` by x_{t+lag} - phi x_t, which is ``lag`` values shorter."""
    for i in rows:
        lengths[i] = max(lengths[i] - lag, 0)
        stop = starts[i] + lengths[i]
        tail = stop - lengths[i] % WIDTH
        for t in range(starts[i], tail, WIDTH):
            store(x, t, load(x, t + lag) - phi[i] * load(x, t))
        for t in range(tail, stop):
            x[t] = x[t + lag] - phi[i] * x[t]
