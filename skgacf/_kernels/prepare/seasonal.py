"""Seasonal strength from STL (Cleveland, Cleveland, McRae and Terpenning, 1990), set up as R's forecast::mstl does."""

import math
from typing import NamedTuple

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.prepare.loess import Loess, local_lines, local_means, make_loess
from skgacf._kernels.vector.lanes import WIDTH
from skgacf._kernels.vector.memory import load, store

_CYCLES = 11  # the window of the seasonal smoother
_PASSES = 2
_ROUNDS_WITH_GAPS = 4


class _Smoothers(NamedTuple):
    season: int
    cycle: Loess
    low_pass: Loess
    trend: Loess


class _Parts(NamedTuple):
    """One series with its gaps filled, and its components. ``cycles`` also covers a season before and after it."""

    filled: np.ndarray
    seasonal: np.ndarray
    trend: np.ndarray
    cycles: np.ndarray
    rough: np.ndarray  # a smoother's input
    smoothed: np.ndarray  # and its output


@helper
def _fill_gaps(x: np.ndarray, parts: _Parts) -> bool:
    """Bridge each gap by the seasonal component plus a line, and say whether there was any."""
    filled, seasonal = parts.filled, parts.seasonal
    before, has_gaps = 0, False
    for after in range(len(x)):
        if x[after] == x[after]:
            filled[after] = x[after]
            for t in range(before + 1, after):
                left, right = x[before] - seasonal[before], x[after] - seasonal[after]
                filled[t], has_gaps = seasonal[t] + left + (right - left) * (t - before) / (after - before), True
            before = after
    return has_gaps


@helper
def _moving_average(y: np.ndarray, n: int, width: int, out: np.ndarray) -> None:
    """Fill ``out[:n]`` with the means of ``y[t:t + width]``."""
    running, scale = 0.0, 1 / width
    for t in range(width - 1):
        running += y[t]
    for t in range(n):
        newest = y[np.uint64(t + width - 1)]
        out[np.uint64(t)] = (running + newest) * scale
        running += newest - y[np.uint64(t)]


@helper
def _subtract(a: np.ndarray, b: np.ndarray, n: int, out: np.ndarray) -> None:
    for t in range(0, n, WIDTH):
        store(out, t, load(a, t) - load(b, t))


@helper
def _decompose(n: int, smoothers: _Smoothers, parts: _Parts) -> None:
    season, (filled, seasonal, trend, cycles, rough, smoothed) = smoothers.season, parts
    for k in range(_PASSES):
        # Smooth the detrended Januaries, the Februaries and so on.
        local_means(rough if k else filled, n, season, smoothers.cycle, cycles)
        # What is slow in the result belongs to the trend.
        _moving_average(cycles, n + season + 1, season, rough)
        _moving_average(rough, n + 2, season, smoothed)
        _moving_average(smoothed, n, np.int64(3), rough)
        local_lines(rough, n, smoothers.low_pass, smoothed)
        _subtract(cycles[season:], smoothed, n, seasonal)
        _subtract(filled, seasonal, n, rough)
        local_lines(rough, n, smoothers.trend, trend)
        _subtract(filled, trend, n, rough)


@helper
def _strength(x: np.ndarray, parts: _Parts) -> float:
    count, detrended_sum, detrended_squares, remainder_sum, remainder_squares = 0, 0.0, 0.0, 0.0, 0.0
    for t in range(len(x)):
        if x[t] == x[t]:
            detrended = x[t] - parts.trend[t]
            remainder = detrended - parts.seasonal[t]
            detrended_sum, detrended_squares = detrended_sum + detrended, detrended_squares + detrended**2
            remainder_sum, remainder_squares = remainder_sum + remainder, remainder_squares + remainder**2
            count += 1
    variation = detrended_squares - detrended_sum**2 / count
    if variation < 1e-20 * count:  # rounding error, whatever its pattern
        return 0.0
    return max(1 - (remainder_squares - remainder_sum**2 / count) / variation, 0.0)


@kernel
def _strengths(
    values: np.ndarray, starts: np.ndarray, lengths: np.ndarray, smoothers: _Smoothers, parts: _Parts, out: np.ndarray
) -> None:
    for i in range(len(starts)):
        x = values[starts[i] : starts[i] + lengths[i]]
        for t in range(len(x)):
            parts.seasonal[t] = 0.0
        for _ in range(_ROUNDS_WITH_GAPS):
            has_gaps = _fill_gaps(x, parts)
            _decompose(len(x), smoothers, parts)
            if not has_gaps:
                break
        out[i] = _strength(x, parts)


def seasonal_strength(values: np.ndarray, starts: np.ndarray, lengths: np.ndarray, season: int) -> np.ndarray:
    """1 - var(remainder) / var(remainder + seasonal) over each series' observed values, and at least 0.

    The series are standardized, start and end with an observed value, and are at least two seasons long.
    """
    trend_window = math.ceil(1.5 * season / (1 - 1.5 / _CYCLES)) | 1
    smoothers = _Smoothers(season, make_loess(_CYCLES), make_loess(season | 1), make_loess(trend_window))
    parts = _Parts(*np.zeros((len(_Parts._fields), lengths.max(initial=0) + 2 * season + WIDTH)))
    out = np.empty(len(starts))
    _strengths(values, starts, lengths, smoothers, parts, out)
    return out
