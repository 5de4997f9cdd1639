"""Kinds of innovations."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator


def _changing(rng: Generator, n: int, kept: int) -> np.ndarray:
    """A scale that wanders, or jumps once, within the part that is kept."""
    if rng.random() < 0.5:
        log_scale = np.where(np.arange(n) < n - rng.uniform(0.2, 0.8) * kept, 0, rng.uniform(-1.1, 1.1))
    else:
        knots = np.arange(0, n + 20, rng.integers(5, 20))
        log_scale = np.interp(np.arange(n), knots, rng.uniform(0.2, 0.6) * rng.standard_normal(len(knots)))
    return rng.standard_normal(n) * np.exp(log_scale)


# (rng, how many innovations, how many at the end are kept) -> innovations
NOISES: dict[str, Callable[[Generator, int, int], np.ndarray]] = {
    "gaussian": lambda rng, n, kept: rng.standard_normal(n),
    "heavy_tailed": lambda rng, n, kept: rng.standard_t(rng.uniform(3, 8), n),
    "changing_variance": _changing,
    "outliers": lambda rng, n, kept: rng.standard_normal(n),
    "skewed": lambda rng, n, kept: rng.standard_exponential(n) - 1,
}
MIXTURE = {"gaussian": 0.72, "heavy_tailed": 0.12, "changing_variance": 0.11, "outliers": 0.05}


def add_outliers(rng: Generator, x: np.ndarray) -> None:
    """Move one to three observed values, not innovations, by three to six innovation deviations."""
    places = rng.integers(len(x), size=rng.integers(1, 4))
    x[places] += rng.uniform(3, 6, len(places)) * rng.choice([-1, 1], len(places))
