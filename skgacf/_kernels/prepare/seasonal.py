"""Seasonal strength from a classical decomposition."""

import numpy as np

from skgacf._kernels.jit import helper, kernel


@helper
def _trend(x: np.ndarray, season: int, sums: np.ndarray, trend: np.ndarray) -> None:
    """The centred moving average over one season, gaps bridged by lines and both ends extended by one."""
    n, half = len(x), season // 2
    sums[0], before, after = 0.0, 0, 0
    for t in range(n):
        while after < t or x[after] != x[after]:
            after += 1
        if after == t:
            before = t
        bridge = (x[after] - x[before]) * (t - before) / max(after - before, 1)
        sums[t + 1] = sums[t] + x[before] + bridge
    for t in range(half, n - half):
        low, high = t - half, t + half + 1
        trend[t] = (sums[low + season] - sums[low] + sums[high] - sums[high - season]) / (2 * season)
    first, last = half, n - half - 1
    span = min(season, last - first)
    for k in range(1, half + 1):
        trend[first - k] = trend[first] - k * (trend[first + span] - trend[first]) / span
        trend[last + k] = trend[last] + k * (trend[last] - trend[last - span]) / span


@kernel
def seasonal_strength(
    values: np.ndarray,
    starts: np.ndarray,
    lengths: np.ndarray,
    rows: np.ndarray,
    season: int,
    work: np.ndarray,
    out: np.ndarray,
) -> None:
    """1 - var(remainder) / var(detrended), adjusted for the seasonal means it fits.

    The series are standardized and at least two seasons long; ``work`` is two rows longer than any.
    """
    trend = work[1]
    for k in range(len(rows)):
        x = values[starts[rows[k]] : starts[rows[k]] + lengths[rows[k]]]
        _trend(x, season, work[0], trend)
        count, phases, overall, squares, explained = 0, 0, 0.0, 0.0, 0.0
        for phase in range(season):
            members, subtotal = 0, 0.0
            for t in range(phase, len(x), season):
                if x[t] == x[t]:
                    members += 1
                    subtotal += x[t] - trend[t]
                    squares += (x[t] - trend[t]) ** 2
            if members:
                count, phases, overall = count + members, phases + 1, overall + subtotal
                explained += subtotal**2 / members
        variance = (squares - overall**2 / count) / (count - 1)
        # What a smooth trend leaves behind is rounding error, whatever its pattern.
        measurable = count > phases and variance > 1e-20
        out[k] = 1 - (squares - explained) / (count - phases) / variance if measurable else 0.0
