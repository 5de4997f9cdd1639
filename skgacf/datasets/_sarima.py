"""Panels of simulated series whose SARIMA model is known."""

from typing import Any

import numpy as np
from numpy.random import Generator

from skgacf._data.orders import NOT_SEASONAL, SHAPE, check_sarima_prior
from skgacf._data.parameters import check_integer
from skgacf._kernels.sarima.levinson import from_reflections
from skgacf._process import as_generator, run_filter
from skgacf.datasets import _noise, _populations
from skgacf.datasets._simulated import assign, draw_lengths

_MAX_SEASON = 1000
_BURN_IN, _SEASONS_OF_BURN_IN = 400, 30
_LEAST_DISTANCE = 0.3  # between a seasonal AR and MA inverse root
_DRIFTING, _TRENDING, _PATTERNED, _NEARLY_FIXED, _EXPONENTIAL, _POSITIVE = 0.5, 0.2, 0.4, 0.1, 0.2, 0.4


def _seasonal_factor(rng: Generator, order: int, usual_sign: float) -> np.ndarray:
    """Real series mostly have a positive seasonal AR coefficient and a negative MA one."""
    signs = np.where(rng.random(order) < [0.75, 0.6][:order], usual_sign, -usual_sign)
    return from_reflections((rng.uniform(0.25, [0.88, 0.65][:order]) * signs)[None])


def _seasonal_factors(rng: Generator, P: int, Q: int, nearly_fixed: bool) -> tuple[np.ndarray, np.ndarray]:
    while True:
        ar, ma = _seasonal_factor(rng, P, -1), _seasonal_factor(rng, Q, -1)
        if nearly_fixed:
            ma[0, 1] = -rng.uniform(0.85, 1)
        distances = _populations.inverse_roots(ar).T - _populations.inverse_roots(ma) if P and Q else np.ones(1)
        if np.abs(distances).min() > _LEAST_DISTANCE:
            return ar[0], ma[0]


def _by_season(x: np.ndarray, season: int, ar: np.ndarray, ma: np.ndarray) -> np.ndarray:
    years = np.r_[np.zeros(-len(x) % season), x].reshape(-1, season)
    return run_filter(ma, ar, years.T).T.ravel()[-len(x) :]


def _pattern(rng: Generator, season: int, length: int) -> np.ndarray:
    """A fixed seasonal shape, from rough to smooth."""
    harmonics = np.arange(1, season // 2 + 1) ** -rng.uniform(0, 2)
    shape = np.fft.irfft(np.r_[0, harmonics * (rng.standard_normal((len(harmonics), 2)) @ [1, 1j])], season)
    return np.resize(shape / shape.std(), length)


def _place(rng: Generator, x: np.ndarray) -> np.ndarray:
    """Give a series its level; some become positive, and some exponential."""
    kind, span = rng.random(), np.ptp(x) or 1.0
    if kind < _EXPONENTIAL:
        return np.exp((x - x.min()) / span * rng.uniform(0.5, 4) + rng.uniform(0, 6))
    if kind < _EXPONENTIAL + _POSITIVE:
        return x - x.min() + span * 10 ** rng.uniform(-1, 1)
    return x - x.mean() + span * rng.uniform(-0.5, 0.5)


def _simulate(
    rng: Generator, orders: np.ndarray, plain: tuple, season: int, length: int, noise: str, nuisance: float
) -> np.ndarray:
    """``nuisance`` multiplies any drift, trend or fixed pattern."""
    _, d, _, P, D, Q = orders
    aged = length + int(rng.uniform(0, 12) * max(season, 4))
    x = _noise.NOISES[noise](rng, aged + _BURN_IN + _SEASONS_OF_BURN_IN * season * bool(P + Q), length)
    x, nearly_fixed = run_filter(plain[1], plain[0], x), D == Q == 1 and rng.random() < _NEARLY_FIXED
    x = (_by_season(x, season, *_seasonal_factors(rng, P, Q, nearly_fixed)) if P + Q else x)[-aged:]
    size = x.std()
    if d + D == 1 and rng.random() < _DRIFTING:
        x = x + nuisance * rng.choice([-1, 1]) * np.exp(rng.uniform(np.log(0.1), np.log(1.5)))
    for _ in range(d):
        x = x.cumsum()
    x = (_by_season(x, season, np.array([1, -1]), np.ones(1)) if D else x)[-length:]
    if D and (nearly_fixed or rng.random() < _PATTERNED):
        x = x + nuisance * size * np.exp(rng.uniform(0, 2.5)) * _pattern(rng, season, length)
    if d + D == 0 and rng.random() < _TRENDING:
        x = x + nuisance * size * rng.choice([-1, 1]) * np.exp(rng.uniform(0.5, 3)) * np.linspace(0, 1, length)
    if noise == "outliers":
        _noise.add_outliers(rng, x)
    return _place(rng, x)


def simulate_panel(
    rng: Generator,
    weights: np.ndarray,
    season: int,
    lengths: np.ndarray,
    populations: np.ndarray,
    noises: np.ndarray,
    nuisances: np.ndarray,
) -> tuple[list[np.ndarray], np.ndarray, list[tuple]]:
    """The series, their orders, and their non-seasonal AR and MA polynomials. The last four arguments are by series."""
    cells = rng.choice(weights.size, len(lengths), p=weights.ravel() / weights.sum())
    y = np.column_stack(np.unravel_index(cells, SHAPE)).astype(np.int64)
    X = [np.empty(0)] * len(y)
    factors: list[tuple] = [()] * len(y)
    for name in np.unique(populations):
        for p, q in np.unique(y[populations == name][:, [0, 2]], axis=0):
            rows = np.flatnonzero((populations == name) & (y[:, 0] == p) & (y[:, 2] == q))
            for row, ar, ma in zip(rows, *_populations.draw_polynomials(rng, name, len(rows), p, q), strict=True):
                factors[row] = ar, ma
                X[row] = _simulate(rng, y[row], factors[row], season, lengths[row], noises[row], nuisances[row])
    return X, y, factors


def make_sarima_panel(
    n_series: int,
    length: int | tuple[int, int],
    season_length: int | None = None,
    *,
    max_p: int = 5,
    max_q: int = 5,
    max_P: int = 2,
    max_Q: int = 2,
    population: str = "roots",
    noise: str = "gaussian",
    prior: Any = None,
    random_state: Any = None,
) -> tuple[Any, np.ndarray]:
    """Simulate seasonal ARIMA series, each with orders and coefficients of its own.

    Half of those with d + D = 1 drift, a fifth of the undifferenced ones have a linear trend, many with D = 1 start
    from a fixed pattern, and a fifth of all are exponentiated, so that their model is one of the logarithms.

    Parameters
    ----------
    n_series, length, population, noise, random_state
        As for ``make_arma_panel``; ``population`` draws the plain factors.
    season_length : int, optional
        Without it P, D and Q are 0.
    max_p, max_q, max_P, max_Q : int
        At most 5, 5, 2 and 2.
    prior : "uniform" or array, optional
        The weights of the orders, as for ``identify_sarima``, whose default is the default here too.

    Returns
    -------
    X : ndarray of shape (n_series, length), or a list of series for a pair of lengths
    y : ndarray of shape (n_series, 6)
        The true (p, d, q, P, D, Q).

    Examples
    --------
    >>> X, y = make_sarima_panel(200, 96, 12, max_p=1, max_q=1, max_P=0, max_Q=1, random_state=0)
    >>> X.shape, y.max(axis=0).tolist()
    ((200, 96), [1, 2, 1, 0, 1, 1])
    """
    count, rng = check_integer("n_series", n_series, 1), as_generator(random_state)
    season = 1 if season_length is None else check_integer("season_length", season_length, 1, _MAX_SEASON)
    limits = [check_integer(name, value, 0, 5) for name, value in (("max_p", max_p), ("max_q", max_q))]
    limits += [check_integer(name, value, 0, 2) for name, value in (("max_P", max_P), ("max_Q", max_Q))]
    weights = check_sarima_prior(prior, *limits) * (NOT_SEASONAL if season == 1 else 1)
    if not weights.any():
        raise ValueError("prior gives weight to seasonal models only; pass a season_length.")
    lengths = draw_lengths(rng, length, count)
    populations = assign(rng, "population", population, _populations.POPULATIONS, _populations.MIXTURE, count)
    noises = assign(rng, "noise", noise, _noise.NOISES, _noise.MIXTURE, count)
    series, y, _ = simulate_panel(rng, weights, season, lengths, populations, noises, np.ones(count))
    return series if isinstance(length, tuple | list) else np.array(series), y
