"""Stand-ins for missing values. They guide the search; no score or forecast rests on them."""

import numpy as np


def _seasonal_pattern(x: np.ndarray, season: int) -> np.ndarray:
    """Each phase's mean deviation from a moving average, repeated over the series."""
    times = np.arange(len(x))
    known = ~np.isnan(x)
    phases = times[known] % season
    counts = np.maximum(np.bincount(phases, minlength=season), 1)
    window_starts = np.clip(times - season // 2, 0, len(x) - season)
    pattern = np.zeros(len(x))
    for _ in range(2):  # the second moving average bridges the gaps with the first pattern taken out
        adjusted = np.interp(times, times[known], (x - pattern)[known])
        sums = np.r_[0, np.cumsum(adjusted)]
        trend = (sums[window_starts + season] - sums[window_starts]) / season
        means = np.bincount(phases, (x - trend)[known], season) / counts
        pattern = means[times % season]
    return pattern


def filled(x: np.ndarray, season: int) -> np.ndarray:
    """Bridge the gaps by lines around the mean seasonal pattern."""
    times = np.arange(len(x))
    known = ~np.isnan(x)
    unit = max(np.abs(x[known]).max(), 1e-300)
    scaled = x / unit
    pattern = _seasonal_pattern(scaled, season) if 1 < season <= len(x) // 2 else np.zeros(len(x))
    bridged = pattern + np.interp(times, times[known], (scaled - pattern)[known])
    bridged = np.clip(bridged, scaled[known].min(), scaled[known].max())
    return np.where(known, x, bridged * unit)
