"""Panels of simulated series with known orders."""

from typing import Any

import numpy as np

from skgacf._arma.features.base import Grid
from skgacf._data.parameters import check_choice, check_integer, check_prior
from skgacf._process import as_generator, run_filter
from skgacf.datasets import _noise, _populations

_MAX_BURN_IN = 3000


def assign(rng: np.random.Generator, argument: str, kind: str, known: Any, mixture: dict, count: int) -> np.ndarray:
    """Each series' kind, drawn from the mixture for "mixed"."""
    if check_choice(argument, kind, [*known, "mixed"]) == "mixed":
        return rng.choice(list(mixture), count, p=list(mixture.values()))
    return np.full(count, kind)


def draw_lengths(rng: np.random.Generator, length: Any, count: int) -> np.ndarray:
    """Each series' length."""
    if not isinstance(length, tuple | list):
        return np.full(count, check_integer("length", length, 1))
    if len(length) != 2:
        raise ValueError(f"length must be an integer or a pair (shortest, longest); got {length!r}.")
    low = check_integer("The shortest length", length[0], 1)
    high = check_integer("The longest length", length[1], low)
    return np.clip(np.exp(rng.uniform(np.log(low), np.log(high + 1), count)).astype(int), low, high)


def burn_in_lengths(ars: np.ndarray, max_q: int) -> np.ndarray:
    """How many first values to drop, so that the series of each AR polynomial has forgotten its start."""
    slowest = np.abs(_populations.inverse_roots(ars)).max(axis=1, initial=0.5)
    ten_time_constants = 10 / np.maximum(1 - slowest, 1e-9)
    return np.minimum(ten_time_constants, _MAX_BURN_IN).astype(int) + max_q


def make_arma_panel(
    n_series: int,
    length: int | tuple[int, int],
    *,
    max_p: int = 5,
    max_q: int = 5,
    population: str = "roots",
    noise: str = "gaussian",
    prior: Any = None,
    random_state: Any = None,
) -> tuple[Any, np.ndarray]:
    """Simulate stationary, invertible ARMA series, each with coefficients of its own, in random order.

    Parameters
    ----------
    n_series : int
    length : int, or (shortest, longest)
        A pair gives lengths that are uniform in their logarithm.
    max_p, max_q : int
    population : str
        How coefficients are drawn: by their "roots", by their "pacf", "uniform" over the stationary region,
        directly as "coefficients", "sparse", "weak", "near_unit" (a root close to the unit circle),
        "crossed" (the AR and MA parts in different ways), or "mixed" from these eight. The shipped model
        never met "persistent", "cyclic", "overlapping" or "ring".
    noise : str
        "gaussian", "heavy_tailed", "changing_variance", "outliers" (in the observations), or "mixed" from
        these four; or "skewed".
    prior : array of shape (max_p + 1, max_q + 1), optional
        The weight of each order; equal by default.
    random_state : int or NumPy generator, optional

    Returns
    -------
    X : ndarray of shape (n_series, length), or a list of series for a pair of lengths
    y : ndarray of shape (n_series, 2)
        The true (p, q).

    Examples
    --------
    >>> X, y = make_arma_panel(50, 200, max_p=2, max_q=1, random_state=0)
    >>> X.shape, y.max(axis=0).tolist()
    ((50, 200), [2, 1])
    """
    count = check_integer("n_series", n_series, 1)
    grid = Grid.checked(max_p, max_q)
    rng = as_generator(random_state)
    weights = check_prior(prior, grid.shape)
    lengths = draw_lengths(rng, length, count)
    populations = assign(rng, "population", population, _populations.POPULATIONS, _populations.MIXTURE, count)
    noises = assign(rng, "noise", noise, _noise.NOISES, _noise.MIXTURE, count)
    cells = rng.choice(np.prod(grid.shape), count, p=None if weights is None else weights.ravel())
    y = np.column_stack(np.unravel_index(cells, grid.shape)).astype(np.int64)
    X: Any = [None] * count if isinstance(length, tuple | list) else np.empty((count, length))
    for name in np.unique(populations):
        for cell in np.unique(cells[populations == name]):
            rows = np.flatnonzero((populations == name) & (cells == cell))
            ars, mas = _populations.draw_polynomials(rng, name, len(rows), *y[rows[0]])
            burn_ins = burn_in_lengths(ars, max_q)
            for row, ar, ma, burn_in in zip(rows, ars, mas, burn_ins, strict=True):
                innovations = _noise.NOISES[noises[row]](rng, lengths[row] + burn_in, lengths[row])
                X[row] = run_filter(ma, ar, innovations)[burn_in:].copy()
                if noises[row] == "outliers":
                    _noise.add_outliers(rng, X[row])
    return X, y
