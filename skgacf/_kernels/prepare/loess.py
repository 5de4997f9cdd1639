"""Local regression on equally spaced values, as STL uses it.

Fits are made a tenth of a window apart and joined by lines, so the cost does not grow with the window.
Vector loops read up to ``WIDTH`` values past the data, which must be finite.
"""

from typing import NamedTuple

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.vector.lanes import WIDTH, Lanes, count_from, fma, splat, total, where
from skgacf._kernels.vector.memory import load, store


class Loess(NamedTuple):
    """Fits to the nearest ``window`` values, ``step`` apart; ``weights`` are those away from the ends."""

    window: int
    step: int
    weights: np.ndarray


def make_loess(window: int) -> Loess:
    """The smoother with an odd ``window``."""
    weights = (1 - np.abs(np.linspace(-1, 1, window)) ** 3) ** 3
    return Loess(window, -(-window // 10), np.r_[weights / weights.sum(), np.zeros(WIDTH)])


@helper
def _neighbours(n: int, window: int, at: int) -> tuple[int, int, float]:
    """The first and the stop of the positions below ``n`` that a fit reads, and 1 over the radius of its weights."""
    first = max(min(at - window // 2, n - window), 0)
    stop = min(first + window, n)
    return first, stop, 1 / (max(at - first, stop - 1 - at) + max(window - n, 0) // 2)


@helper
def _tricube(offset: Lanes) -> Lanes:
    closeness = 1.0 - abs(offset * offset * offset)
    return closeness * closeness * closeness


@helper
def _line_near_end(y: np.ndarray, n: int, window: int, at: int) -> float:
    first, stop, inverse_radius = _neighbours(n, window, at)
    sum_w = sum_wy = sum_wx = sum_wxx = sum_wxy = splat(0.0)
    for t in range(first, stop, WIDTH):
        x = count_from(t - at)
        w = where(x < stop - at, _tricube(x * inverse_radius), 0.0)
        wy = w * load(y, t)
        sum_w, sum_wy = sum_w + w, sum_wy + wy
        sum_wx, sum_wxx, sum_wxy = fma(w, x, sum_wx), fma(w * x, x, sum_wxx), fma(wy, x, sum_wxy)
    scale = 1 / total(sum_w)
    level, centre = total(sum_wy) * scale, total(sum_wx) * scale
    spread = total(sum_wxx) * scale - centre**2
    if spread <= (0.001 * (n - 1)) ** 2:  # STL fits no slope to so small a part of a series
        return level
    return level - centre * (total(sum_wxy) * scale - centre * level) / spread


@helper
def local_lines(y: np.ndarray, n: int, loess: Loess, out: np.ndarray) -> None:
    """Smooth ``y[:n]`` into ``out`` by weighted lines."""
    half, start, left = loess.window // 2, 0, 0.0
    for knot in range(0, n - 1 + loess.step, loess.step):
        at = min(knot, n - 1)
        if half <= at < n - half:  # in the middle of its window, a line is the weighted mean
            sums = splat(0.0)
            for k in range(0, loess.window, WIDTH):
                sums = fma(load(loess.weights, k), load(y, at - half + k), sums)
            right = total(sums)
        else:
            right = _line_near_end(y, n, loess.window, at)
        slope = (right - left) / max(at - start, 1)
        for t in range(start, at, WIDTH):
            store(out, t, fma(count_from(t - start), slope, left))
        start, left = at, right
    out[n - 1] = left


@helper
def _mean_of_rows(y: np.ndarray, column: int, width: int, n_rows: int, window: int, at: int) -> Lanes:
    first, stop, inverse_radius = _neighbours(n_rows, window, at)
    sum_w, sum_wy = 0.0, splat(0.0)
    for row in range(first, stop):
        w = _tricube((row - at) * inverse_radius)
        sum_w, sum_wy = sum_w + w, fma(w, load(y, row * width + column), sum_wy)
    return sum_wy * (1 / sum_w)


@helper
def _store_some(out: np.ndarray, start: int, count: int, value: Lanes) -> None:
    store(out, start, where(count_from(0) < count, value, load(out, start)))


@helper
def local_means(y: np.ndarray, n: int, width: int, loess: Loess, out: np.ndarray) -> None:
    """Lay ``y[:n]`` out in rows of ``width``, and smooth each column by weighted means.

    ``out`` gets the same layout, with one more value at each end of each column.
    """
    column = 0
    while column < width:
        n_rows = (n - column + width - 1) // width
        count = min((n % width if column < n % width else width) - column, WIDTH)  # columns that are equally long
        start, left = -1, _mean_of_rows(y, column, width, n_rows, loess.window, np.int64(-1))
        while start < n_rows:
            at = start + 1 if start in (-1, n_rows - 1) else min(start + loess.step, n_rows - 1)
            right = _mean_of_rows(y, column, width, n_rows, loess.window, at)
            for row in range(start, at):
                _store_some(
                    out, (row + 1) * width + column, count, fma(right - left, (row - start) / (at - start), left)
                )
            start, left = at, right
        _store_some(out, (n_rows + 1) * width + column, count, left)
        column += count
