"""Find the series whose timestamps need no work."""

import numpy as np

from skgacf._kernels.jit import long_loop_kernel


@long_loop_kernel
def mark_even(ticks: np.ndarray, offsets: np.ndarray, even: np.ndarray) -> None:
    """``even[i]``: whether the integer ticks of series i rise by one constant step."""
    for i in range(len(even)):
        times = ticks[offsets[i] : offsets[i + 1]]
        step, departures = times[1] - times[0] if len(times) > 1 else 1, 0
        for t in range(len(times) - 1):
            departures |= times[t + 1] - times[t] - step
        even[i] = step > 0 and departures == 0
