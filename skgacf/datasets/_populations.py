"""Ways of drawing ARMA polynomials: rows (1, c_1, ..., c_k) with their roots outside the unit circle."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from skgacf._kernels.sarima.levinson import from_reflections

Draw = Callable[[Generator, int, int], np.ndarray]  # (rng, count, order) -> polynomials


def inverse_roots(polynomials: np.ndarray) -> np.ndarray:
    """The reciprocal roots of each row."""
    count = len(polynomials)
    order = polynomials.shape[1] - 1
    companions = np.tile(np.eye(order, k=-1), (count, 1, 1))
    companions[:, :1] = -polynomials[:, None, 1:]
    return np.linalg.eigvals(companions)


def _signs(rng: Generator, shape: int | tuple[int, ...]) -> np.ndarray:
    return rng.choice([-1.0, 1.0], shape)


def _from_roots(moduli: np.ndarray, angles: np.ndarray, paired: np.ndarray, signs: np.ndarray) -> np.ndarray:
    """Roots 2k and 2k+1 are a complex pair where ``paired[:, 2k]``, and real otherwise."""
    roots = (moduli * signs).astype(complex)
    for k in range(0, moduli.shape[1] - 1, 2):
        pair = moduli[:, k, None] * np.exp(1j * angles[:, k, None] * [1, -1])
        roots[:, k : k + 2] = np.where(paired[:, k, None], pair, roots[:, k : k + 2])
    polynomials = np.eye(1, roots.shape[1] + 1, dtype=complex).repeat(len(roots), axis=0)
    for root in roots.T:
        polynomials[:, 1:] -= root[:, None] * polynomials[:, :-1]
    return polynomials.real


def _scatter(rng: Generator, moduli: np.ndarray) -> np.ndarray:
    shape = moduli.shape
    paired = rng.random(shape) < rng.uniform(0.4, 1, (len(moduli), 1))
    return _from_roots(moduli, rng.uniform(0, np.pi, shape), paired, _signs(rng, shape))


def _roots(rng: Generator, count: int, order: int) -> np.ndarray:
    low, high = rng.uniform(0.3, 0.65, (count, 1)), rng.uniform(0.8, 0.97, (count, 1))
    return _scatter(rng, rng.uniform(low, high, (count, order)))


def _near_unit(rng: Generator, count: int, order: int) -> np.ndarray:
    moduli = rng.uniform(0.4, 0.9, (count, order))
    close = 1 - 10 ** rng.uniform(-2.3, -1.1, count)
    moduli[np.arange(count), rng.integers(order, size=count)] = close
    return _scatter(rng, moduli)


def _pacf(rng: Generator, count: int, order: int) -> np.ndarray:
    high = rng.uniform(0.7, 0.97, (count, 1))
    sizes = rng.uniform(0, high, (count, order))
    sizes[:, -1] = rng.uniform(rng.uniform(0.15, 0.4, count), high[:, 0])
    return from_reflections(sizes * _signs(rng, sizes.shape))


def _weak(rng: Generator, count: int, order: int) -> np.ndarray:
    return from_reflections(rng.uniform(0.12, 0.45, (count, order)) * _signs(rng, (count, order)))


def _until_stable(rng: Generator, count: int, order: int, kept: float) -> np.ndarray:
    """Coefficients drawn directly, each inner one kept with probability ``kept``; unstable draws shrink."""
    coefficients = rng.uniform(-0.9, 0.9, (count, order + 1))
    is_kept = rng.random((count, order + 1)) < kept
    polynomials = np.where(is_kept, coefficients, 0.0)
    polynomials[:, 0] = 1
    polynomials[:, -1] = rng.uniform(0.25, 0.85, count) * _signs(rng, count)
    largest_modulus = 0.95 ** min(1, 3 / order)
    unstable = np.arange(count)
    while len(unstable):
        moduli = np.abs(inverse_roots(polynomials[unstable])).max(axis=1)
        unstable = unstable[moduli > largest_modulus]
        polynomials[unstable, 1:-1] *= 0.7
    return polynomials


def _uniform(rng: Generator, count: int, order: int) -> np.ndarray:
    """Uniform over the stationary region (Jones 1987, Applied Statistics 36), its very edge aside."""
    k = np.arange(1, order + 1)
    partials = 2 * rng.beta((k + 1) // 2, k // 2 + 1, (count, order)) - 1
    return from_reflections(-0.98 * partials)


def _persistent(rng: Generator, count: int, order: int) -> np.ndarray:
    shape = (count, order)
    moduli = rng.uniform(0.35, 0.75, shape)
    signs = np.where(rng.random(shape) < 0.6, 1.0, -1.0)
    moduli[:, -1] = rng.uniform(0.75, 0.97, count)
    signs[:, -1] = 1
    return _from_roots(moduli, rng.uniform(0.3, np.pi, shape), rng.random(shape) < 0.5, signs)


def _cyclic(rng: Generator, count: int, order: int) -> np.ndarray:
    shape = (count, order)
    angles = 2 * np.pi / rng.uniform(2.5, 16, shape)
    return _from_roots(rng.uniform(0.7, 0.96, shape), angles, np.ones(shape, bool), _signs(rng, shape))


def _real(rng: Generator, count: int, order: int) -> np.ndarray:
    shape = (count, order)
    signs = _signs(rng, (count, 1)) * (-1.0) ** np.arange(order)
    return _from_roots(rng.uniform(0.5, 0.92, shape), np.zeros(shape), np.zeros(shape, bool), signs)


def _overlapping(rng: Generator, count: int, order: int) -> np.ndarray:
    """Falling positive weights, as from summing over overlapping periods; invertible by Eneström-Kakeya."""
    return np.cumprod(np.c_[np.ones(count), rng.uniform(0.6, 0.97, (count, order))], axis=1)


def _ring(rng: Generator, count: int, order: int) -> np.ndarray:
    """Roots of one modulus, each pair in a sector of its own."""
    shape = (count, order)
    moduli = np.broadcast_to(rng.uniform(0.6, 0.92, (count, 1)), shape)
    angles = np.pi * (np.arange(order) // 2 + rng.random(shape)) / max(order // 2, 1)
    return _from_roots(moduli, angles, np.ones(shape, bool), _signs(rng, shape))


def _dense(rng: Generator, count: int, order: int) -> np.ndarray:
    return _until_stable(rng, count, order, 1.0)


def _sparse(rng: Generator, count: int, order: int) -> np.ndarray:
    return _until_stable(rng, count, order, 0.3)


def _sometimes_near_unit(rng: Generator, count: int, order: int) -> np.ndarray:
    return np.where(rng.random((count, 1)) < 0.4, _near_unit(rng, count, order), _roots(rng, count, order))


def _any_kind(rng: Generator, count: int, order: int) -> np.ndarray:
    kinds = [_roots, _roots, _pacf, _uniform, _dense, _sparse, _near_unit]
    chosen = rng.integers(len(kinds), size=count)
    polynomials = np.empty((count, order + 1))
    for kind in np.unique(chosen):
        polynomials[chosen == kind] = kinds[kind](rng, int((chosen == kind).sum()), order)
    return polynomials


# The AR draw, the MA draw, and the range of the least distance kept between an AR and an MA inverse root.
POPULATIONS: dict[str, tuple[Draw, Draw, tuple[float, float]]] = {
    "roots": (_roots, _roots, (0.1, 0.4)),
    "pacf": (_pacf, _pacf, (0.0, 0.2)),
    "coefficients": (_dense, _dense, (0.05, 0.25)),
    "sparse": (_sparse, _sparse, (0.05, 0.25)),
    "weak": (_weak, _weak, (0.1, 0.3)),
    "near_unit": (_near_unit, _sometimes_near_unit, (0.1, 0.3)),
    "crossed": (_any_kind, _any_kind, (0.05, 0.35)),
    "uniform": (_uniform, _uniform, (0.0, 0.0)),
    "persistent": (_persistent, _dense, (0.2, 0.2)),
    "cyclic": (_cyclic, _uniform, (0.2, 0.2)),
    "overlapping": (_real, _overlapping, (0.25, 0.25)),
    "ring": (_ring, _ring, (0.25, 0.25)),
}
MIXTURE = {
    "roots": 0.24,
    "pacf": 0.17,
    "crossed": 0.28,
    "uniform": 0.08,
    "coefficients": 0.06,
    "sparse": 0.05,
    "weak": 0.04,
    "near_unit": 0.08,
}


def draw_polynomials(rng: Generator, population: str, count: int, p: int, q: int) -> tuple[np.ndarray, np.ndarray]:
    """AR and MA polynomials of exactly these orders, whose roots keep the population's distance."""
    draw_ar, draw_ma, distances = POPULATIONS[population]
    ar, ma = np.ones((count, p + 1)), np.ones((count, q + 1))
    rows = np.arange(count)
    least = rng.uniform(*distances, count)
    while len(rows):
        if p:
            ar[rows] = draw_ar(rng, len(rows), p)
        if q:
            ma[rows] = draw_ma(rng, len(rows), q)
        gaps = np.abs(inverse_roots(ar[rows])[:, :, None] - inverse_roots(ma[rows])[:, None])
        rows = rows[gaps.min(axis=(1, 2), initial=np.inf) < least[rows]]
        least *= 0.98  # many roots cannot all keep their distance
    return ar, ma
