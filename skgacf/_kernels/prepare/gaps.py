"""Fill interior gaps by alternating an autoregressive fit with interpolation.

Best guesses alone are too smooth, a bias that many gaps make significant; true draws are unbiased, but
noisy for a few. So g gaps get the share g / (g + 40) of a draw's variance, from one fixed sequence.
"""

import math

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.prepare.burg import burg

MAX_AR = 12
ROUNDS = 5
HALF_NOISE_GAPS = 40


@helper
def _error_size(x: np.ndarray, a: np.ndarray, order: int) -> float:
    squares = 0.0
    for t in range(order, len(x)):
        error = 0.0
        for j in range(order + 1):
            error += a[j] * x[t - j]
        squares += error * error
    return math.sqrt(squares / (len(x) - order))


@helper
def _draw(
    x: np.ndarray, gaps: np.ndarray, a: np.ndarray, order: int, sigma: float, normals: np.ndarray, band: np.ndarray
) -> None:
    """Draw the gaps given the rest, under the autoregression ``a`` with innovations of size ``sigma``.

    Their mean minimises the squared forward and backward errors, which count each innovation twice.
    The normal equations are banded: ``band[g, k]`` couples gap g with gap g-k, and ends as L D L'.
    """
    for t in gaps:
        x[t] = 0.0
    right = band.shape[1] - 1
    for g in range(len(gaps)):
        t = gaps[g]
        for k in range(right + 1):
            band[g, k] = 0.0
        for i in range(order + 1):
            for step in (1, -1):
                head = t + step * i
                if 0 <= head < len(x) and 0 <= head - step * order < len(x):
                    for j in range(order + 1):
                        band[g, right] -= a[i] * a[j] * x[head - step * j]
                    for k in range(min(g, order) + 1):
                        j = step * (head - gaps[g - k])
                        if 0 <= j <= order:
                            band[g, k] += a[i] * a[j]
    for g in range(len(gaps)):
        reach = min(g, order)
        band[g, 0] += 1e-10
        for k in range(reach, 0, -1):
            for j in range(k + 1, reach + 1):
                band[g, k] -= band[g, j] * band[g - j, 0] * band[g - k, j - k]
            band[g, k] /= band[g - k, 0]
            band[g, 0] -= band[g, k] ** 2 * band[g - k, 0]
            band[g, right] -= band[g, k] * band[g - k, right]
    for g in range(len(gaps) - 1, -1, -1):
        value = band[g, right] / band[g, 0] + sigma * normals[g] * math.sqrt(2 / band[g, 0])
        for k in range(1, min(len(gaps) - 1 - g, order) + 1):
            value -= band[g + k, k] * x[gaps[g + k]]
        x[gaps[g]] = value


@kernel
def _fill(
    values: np.ndarray,
    starts: np.ndarray,
    lengths: np.ndarray,
    places: np.ndarray,
    normals: np.ndarray,
    work: np.ndarray,
    band: np.ndarray,
    filters: np.ndarray,
) -> None:
    for i in range(len(starts)):
        x = values[starts[i] : starts[i] + lengths[i]]
        n_gaps, cross, power = 0, 0.0, 1e-300
        for t in range(1, len(x)):
            if x[t] != x[t]:
                places[n_gaps] = t
                n_gaps += 1
            elif x[t - 1] == x[t - 1]:
                cross += x[t] * x[t - 1]
                power += x[t] ** 2 + x[t - 1] ** 2
        n_obs, order = len(x) - n_gaps, np.int64(1)
        filters[1, 1] = -2 * cross / power  # the start: an AR(1) from observed neighbours
        for round_ in range(ROUNDS + 1):
            sigma = 0.0
            if round_:
                order = burg(x, n_obs, min(MAX_AR, n_obs // 5), work, filters)
                sigma = _error_size(x, filters[order], order) * math.sqrt(n_gaps / (n_gaps + HALF_NOISE_GAPS))
                sigma = math.copysign(sigma, x[0])  # so that -x gets the same fill
            _draw(x, places[:n_gaps], filters[order], order, sigma, normals, band)


def fixed_normals(count: int) -> np.ndarray:
    """The first ``count`` of one fixed standard normal sequence; NumPy keeps this generator's stream frozen."""
    return np.random.RandomState(0).standard_normal(count)


def fill_gaps(values: np.ndarray, starts: np.ndarray, lengths: np.ndarray, n_obs: np.ndarray) -> None:
    """Fill in place the NaN of centred series whose first and last values are observed."""
    most = int((lengths - n_obs).max())
    work, band = np.empty((2, lengths.max())), np.empty((most, MAX_AR + 2))
    _fill(
        values,
        starts,
        lengths,
        np.empty(most, np.int64),
        fixed_normals(most),
        work,
        band,
        np.ones((MAX_AR + 1, MAX_AR + 1)),
    )
