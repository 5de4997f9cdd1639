"""Long autoregressions by Burg's method."""

import math

import numpy as np

from skgacf._kernels.jit import helper


@helper
def burg(x: np.ndarray, n_obs: int, max_order: int, work: np.ndarray, filters: np.ndarray) -> int:
    """Burg's filters ``filters[k, :k+1]``, which stay sound at unit roots, and the order that AIC picks.

    ``filters`` comes with ones in its first column, and ``work`` has two rows as long as ``x``.
    """
    forward, backward = work[0], work[1]
    for t in range(len(x)):
        forward[t] = backward[t] = x[t]
    criterion, lowest, best = 0.0, 0.0, 0
    for k in range(1, max_order + 1):
        cross, power = 0.0, 1e-300
        for t in range(len(x) - k):
            cross += forward[t + 1] * backward[t]
            power += forward[t + 1] ** 2 + backward[t] ** 2
        reflection = -2 * cross / power
        for t in range(len(x) - k):
            f, b = forward[t + 1], backward[t]
            forward[t], backward[t] = f + reflection * b, b + reflection * f
        for i in range(1, k):
            filters[k, i] = filters[k - 1, i] + reflection * filters[k - 1, k - i]
        filters[k, k] = reflection
        criterion += n_obs * math.log(1 + 1e-12 - reflection**2) + 2
        if criterion < lowest:
            lowest, best = criterion, k
    return best
