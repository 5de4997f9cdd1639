"""Tapered periodograms on a frequency grid that depends on a series' length alone."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import fft

from skgacf._kernels.jit import kernel
from skgacf._kernels.vector.lanes import WIDTH

_TAPERED_SHARE = 0.15
_LEAKY, _WIDE_SHARE = 0.3, 0.6  # below this depth times T², the peaks would leak into the troughs
_BLOCK = 2 * WIDTH  # the fit reads bands in such blocks
_UNPOOLED_BANDS = 256


@kernel
def _taper(values: np.ndarray, starts: np.ndarray, lengths: np.ndarray, share: float, out: np.ndarray) -> None:
    for i in range(len(starts)):
        n = lengths[i]
        edge, x, row = share * n / 2, values[starts[i] : starts[i] + n], out[i]
        for t in range(n):
            row[t] = 1.0
        for t in range(int(edge + 0.5)):
            row[t] = row[n - 1 - t] = 0.5 - 0.5 * math.cos(math.pi * (t + 0.5) / edge)
        weighted = weights = 0.0  # the plain mean would leave a false peak at frequency 0
        for t in range(n):
            weighted, weights = weighted + row[t] * x[t], weights + row[t]
        # The squared taper sums to n - 5/4 edge, so the periodogram will sum to the variance.
        scale, mean = 1 / math.sqrt((n - 1.25 * edge) * (len(row) // 4)), weighted / weights
        for t in range(n):
            row[t] *= scale * (x[t] - mean)


def _power(
    values: np.ndarray, starts: np.ndarray, lengths: np.ndarray, share: float, bands: int, pooled: int
) -> np.ndarray:
    tapered = np.zeros((len(starts), 4 * bands * pooled))
    _taper(values, starts, lengths, share, tapered)
    transform = fft.rfft(tapered, overwrite_x=True)[:, 1::2]
    power = transform.real**2 + transform.imag**2
    return power.reshape(len(starts), bands, pooled).sum(axis=2) if pooled > 1 else power


def depth(power: np.ndarray) -> np.ndarray:
    """Each periodogram's lowest stretch of four bands, over its mean."""
    return (power[:, ::4] + power[:, 1::4] + power[:, 2::4] + power[:, 3::4]).min(axis=1) / (4 * power.mean(axis=1))


def _layout(length: int) -> tuple[int, int]:
    """How many bands cover (0, π), and how many frequencies each one pools."""
    bands = math.ceil(length / (2 * _BLOCK)) * _BLOCK
    if bands <= _UNPOOLED_BANDS:
        return bands, 1
    # Pooling biases -2 log L by about T / bands⁴, which bands ~ √T keeps small.
    wanted = max(_UNPOOLED_BANDS, 4 * math.sqrt(length))
    bands = _BLOCK * fft.next_fast_len(math.ceil(wanted / _BLOCK), real=True)
    return bands, fft.next_fast_len(math.ceil(length / (2 * bands)), real=True)


def periodograms(
    values: np.ndarray, starts: np.ndarray, lengths: np.ndarray, rows: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Yield (rows, frequencies, power) for each group of ``rows`` that shares a frequency grid.

    The frequencies lie half a step off 0 and π, where unit roots and the removed mean would sit.
    """
    distinct, which = np.unique(lengths[rows], return_inverse=True)
    layouts = np.array([_layout(length) for length in distinct.tolist()]).reshape(-1, 2)
    for bands, pooled in np.unique(layouts, axis=0).tolist():
        group = rows[(layouts == (bands, pooled)).all(axis=1)[which]]
        power = _power(values, starts[group], lengths[group], _TAPERED_SHARE, bands, pooled)
        if (leaks := depth(power) * lengths[group] ** 2.0 < _LEAKY).any():
            power[leaks] = _power(values, starts[group[leaks]], lengths[group[leaks]], _WIDE_SHARE, bands, pooled)
        yield group, np.pi * (np.arange(bands) + 0.5) / bands, power
