"""Bridge gaps by lines around the mean seasonal pattern."""

import math

import numpy as np

from skgacf._kernels.jit import helper, kernel


@helper
def _interpolate(x: np.ndarray, pattern: np.ndarray, out: np.ndarray) -> None:
    """Put ``x`` less its pattern in ``out``, with lines across the gaps and the nearest value beyond the ends."""
    last = -1
    for t in range(len(x)):
        if not math.isnan(x[t]):
            out[t] = x[t] - pattern[t]
            for gap in range(last + 1, t):
                out[gap] = out[t] if last < 0 else out[last] + (out[t] - out[last]) * (gap - last) / (t - last)
            last = t
    for gap in range(last + 1, len(x)):
        out[gap] = out[last]


@helper
def _set_pattern(x: np.ndarray, season: int, adjusted: np.ndarray, pattern: np.ndarray) -> None:
    """Each phase's mean deviation from a moving average of ``adjusted``, which is used up."""
    n = len(x)
    for t in range(1, n):
        adjusted[t] += adjusted[t - 1]
    for phase in range(season):
        total = 0.0
        count = 0
        for t in range(phase, n, season):
            if not math.isnan(x[t]):
                start = min(max(t - season // 2, 0), n - season)
                before = adjusted[start - 1] if start else 0.0
                total += x[t] - (adjusted[start + season - 1] - before) / season
                count += 1
        for t in range(phase, n, season):
            pattern[t] = total / max(count, 1)


@helper
def _fill_one(x: np.ndarray, season: int, scaled: np.ndarray, pattern: np.ndarray, adjusted: np.ndarray) -> None:
    lowest, highest = np.inf, -np.inf
    for t in range(len(x)):
        if not math.isnan(x[t]):
            lowest = min(lowest, x[t])
            highest = max(highest, x[t])
    unit = max(highest, -lowest, 1e-300)
    for t in range(len(x)):
        scaled[t] = x[t] / unit
        pattern[t] = 0.0
    _interpolate(scaled, pattern, adjusted)
    if 1 < season <= len(x) // 2:
        for _ in range(2):  # the second moving average bridges the gaps with the first pattern taken out
            _set_pattern(scaled, season, adjusted, pattern)
            _interpolate(scaled, pattern, adjusted)
    for t in range(len(x)):
        if math.isnan(x[t]):
            x[t] = min(max((pattern[t] + adjusted[t]) * unit, lowest), highest)


@kernel
def interpolate_gaps(values: np.ndarray, spans: np.ndarray, scratch: np.ndarray) -> None:
    """Fill in place. A row of ``spans`` is a series' start, length and season; ``scratch`` has three rows."""
    for row in range(len(spans)):
        start, n, season = spans[row, 0], spans[row, 1], spans[row, 2]
        _fill_one(values[start : start + n], season, scratch[0, :n], scratch[1, :n], scratch[2, :n])
