"""Trim, classify, centre and scale series, so that no later kernel depends on units or meets a bad one."""

import math

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.vector.lanes import WIDTH, largest, maximum, minimum, splat, total, where
from skgacf._kernels.vector.memory import load, store

OK, TOO_SHORT, CONSTANT, INVALID = range(4)
MIN_LENGTH = 8
GUARD = 2 * WIDTH  # zeros on both sides of each series let vector loops run past its ends
ROUNDING = 4 * np.finfo(np.float64).eps  # the relative error of a value that took a few operations


@helper
def _extremes(x: np.ndarray, first: int, stop: int) -> tuple[float, float, int]:
    """The lowest and highest observed value, and how many are observed."""
    lows, highs, counts = splat(np.inf), splat(-np.inf), splat(0.0)
    tail = stop - (stop - first) % WIDTH
    for t in range(first, tail, WIDTH):
        v = load(x, t)
        lows, highs = minimum(v, lows), maximum(v, highs)
        counts += where(v == v, 1.0, 0.0)
    low, high, count = -largest(-lows), largest(highs), int(total(counts))
    for t in range(tail, stop):
        low = x[t] if x[t] < low else low
        high = x[t] if x[t] > high else high
        count += x[t] == x[t]
    return low, high, count


@helper
def _centre(
    x: np.ndarray, first: int, length: int, count: int, middle: float, scale: float, out: np.ndarray, start: int
) -> None:
    sums = splat(0.0)
    tail = length - length % WIDTH
    for t in range(0, tail, WIDTH):
        v = (load(x, first + t) - middle) * scale
        store(out, start + t, v)
        sums += where(v == v, v, 0.0)
    mean = total(sums)
    for t in range(tail, length):
        value = (x[first + t] - middle) * scale
        out[start + t] = value
        mean += value if value == value else 0.0
    mean /= count
    for t in range(0, length, WIDTH):
        store(out, start + t, load(out, start + t) - mean)


@kernel
def standardize(
    x: np.ndarray,
    sources: np.ndarray,
    rows: np.ndarray,
    resolution: np.ndarray,
    out: np.ndarray,
    starts: np.ndarray,
    lengths: np.ndarray,
    n_obs: np.ndarray,
    status: np.ndarray,
    noise: np.ndarray,
    exponents: np.ndarray,
) -> None:
    """Move each of ``rows`` from ``x[sources[i]:]`` to ``out[starts[i]:]``, which may be the same place.

    ``lengths`` loses the leading and trailing NaN; interior ones stay. ``noise`` bounds the rounding error
    of one value: it comes in the units of ``x`` and leaves in those of ``out``, raised to what storage at
    the relative ``resolution`` adds. A series that varies by no more than it brought is constant.
    ``exponents`` gains the power of two that the series was divided by.
    """
    for i in rows:
        first, stop = sources[i], sources[i] + lengths[i]
        while first < stop and x[first] != x[first]:
            first += 1
        while first < stop and x[stop - 1] != x[stop - 1]:
            stop -= 1
        length = stop - first
        low, high, count = _extremes(x, first, stop)
        size = high if high > -low else -low
        radius = high / 2 - low / 2
        neighbours = length - 1
        if count < length:
            for t in range(first + 1, stop):
                neighbours -= x[t] != x[t] or x[t - 1] != x[t - 1]

        if count == 0 or size == np.inf:
            status[i], length = INVALID, 0
        elif radius <= noise[i] or radius <= ROUNDING * size:
            status[i], length = (CONSTANT if count > 1 else TOO_SHORT), 0
        else:
            status[i] = TOO_SHORT if count < MIN_LENGTH or 2 * neighbours < MIN_LENGTH else OK
            # A power of two scales without rounding.
            exponent = math.frexp(radius + 1e-300)[1]
            exponents[i] += exponent
            scale = math.ldexp(1.0, -exponent)
            _centre(x, first, length, count, low / 2 + high / 2, scale, out, starts[i])
            stored = resolution[i] * size
            noise[i] = scale * (stored if stored > noise[i] else noise[i])
        lengths[i], n_obs[i] = length, count
        for t in range(0, GUARD, WIDTH):
            store(out, starts[i] + length + t, splat(0.0))
            store(out, starts[i] - GUARD + t, splat(0.0))
