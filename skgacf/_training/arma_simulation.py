"""The series that the ARMA networks are trained on, each with its true cell and the expert that it belongs to."""

import warnings
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from skgacf._arma.features.base import Evidence
from skgacf._arma.features.sources import SeriesSource
from skgacf._arma.network.base import MODEL_GRID
from skgacf._arma.rules.learned import default_prior
from skgacf._data.status import SeriesWarning
from skgacf._kernels.decide.gacf_inputs import LONGEST_TRAINED
from skgacf._kernels.prepare.standardize import MIN_LENGTH, OK
from skgacf._process import run_filter
from skgacf.datasets import _noise, _populations, make_arma_panel
from skgacf.datasets._simulated import burn_in_lengths, draw_lengths

PRIOR = default_prior(MODEL_GRID)
LENGTH_SHARES = {
    (MIN_LENGTH, 14): 0.02,
    (15, 49): 0.16,
    (50, 499): 0.69,
    (500, 1999): 0.115,
    (2000, LONGEST_TRAINED): 0.015,
}
GAPPY_SHARE = 0.15
OFF_GRID_SHARE = 0.02
# Each population is split into this many experts, from its faintest models to its clearest. Outliers have the last.
TIERS = {"weak": 1, "uniform": 1, "coefficients": 1, "sparse": 1, "near_unit": 2, "roots": 3, "pacf": 3, "crossed": 3}
NO_EXPERT = -1

# exp(i k w) by [k, w], at 96 frequencies w from 0 to pi.
_POWERS = np.exp(1j * np.pi * np.outer(np.arange(MODEL_GRID.max_p + 1), np.arange(0.5, 96) / 96))
_OFF_GRID_SPREAD = 12.0  # in BIC


def expert_shares() -> np.ndarray:
    """Of the training series, in every cell alike."""
    outliers = _noise.MIXTURE["outliers"]
    shares = [_populations.MIXTURE[name] / tiers for name, tiers in TIERS.items() for _ in range(tiers)]
    return np.append(np.multiply(shares, 1 - outliers), outliers)


def clarity(ars: np.ndarray, mas: np.ndarray) -> np.ndarray:
    """The smaller squared t value of the last AR and the last MA coefficient, per observation."""
    parts = [part for part in (ars, mas) if part.shape[1] > 1]
    if not parts:
        return np.zeros(len(ars))
    # The derivatives of the log spectrum, [series, coefficient, frequency], give Whittle's information matrix.
    derivatives = []
    for polynomials in parts:
        powers = _POWERS[: polynomials.shape[1]]
        on_circle = polynomials @ powers
        derivatives.append(powers[1:] / on_circle[:, None])
    slopes = np.hstack(derivatives).view(float)  # real and imaginary parts side by side
    information = slopes @ slopes.swapaxes(1, 2) / _POWERS.shape[1]
    covariance = np.linalg.inv(information + 1e-9 * np.eye(information.shape[1]))
    variances = covariance.diagonal(axis1=1, axis2=2)
    last_places = np.cumsum([part.shape[1] - 1 for part in parts]) - 1
    last_coefficients = np.column_stack([part[:, -1] for part in parts])
    return (last_coefficients**2 / variances[:, last_places]).min(axis=1)


def _draw_kinds(rng: Generator, mixture: dict[str, float], count: int) -> np.ndarray:
    return rng.choice(list(mixture), count, p=list(mixture.values()))


def _on_grid(rng: Generator, count: int) -> tuple[list[np.ndarray], np.ndarray, np.ndarray]:
    spans = LENGTH_SHARES.items()
    lengths = np.concatenate([draw_lengths(rng, span, int(share * count) + 1) for span, share in spans])
    lengths = rng.permutation(lengths)[:count]
    cells = rng.choice(PRIOR.size, count, p=PRIOR.ravel())
    names = _draw_kinds(rng, _populations.MIXTURE, count)
    noises = _draw_kinds(rng, _noise.MIXTURE, count)
    X = [np.empty(0)] * count
    experts = np.empty(count, np.int64)
    first_expert = 0
    for name, tiers in TIERS.items():
        for cell in np.unique(cells[names == name]):
            rows = np.flatnonzero((names == name) & (cells == cell))
            p, q = divmod(cell, PRIOR.shape[1])
            ars, mas = _populations.draw_polynomials(rng, name, len(rows), p, q)
            ranks = clarity(ars, mas).argsort().argsort() + rng.random(len(rows))
            experts[rows] = first_expert + (tiers * ranks / len(rows)).astype(int)
            burn_ins = burn_in_lengths(ars, MODEL_GRID.max_q)
            for row, ar, ma, burn_in in zip(rows, ars, mas, burn_ins, strict=True):
                innovations = _noise.NOISES[noises[row]](rng, lengths[row] + burn_in, lengths[row])
                X[row] = run_filter(ma, ar, innovations)[burn_in:]
        first_expert += tiers
    for row in np.flatnonzero(noises == "outliers"):
        _noise.add_outliers(rng, X[row])
        experts[row] = first_expert  # the one after all the populations'
    return X, cells, experts


def _off_grid(rng: Generator, count: int) -> list[np.ndarray]:
    """Small models times a strong seasonal factor."""
    X = make_arma_panel(count, (260, 700), max_p=2, max_q=2, population="pacf", random_state=rng)[0]
    factors = [np.r_[1, np.zeros(season - 1), -rng.uniform(0.6, 0.99)] for season in rng.choice([7, 12, 12], count)]
    return [run_filter(np.ones(1), factor, x)[200:] for x, factor in zip(X, factors, strict=True)]


def _add_gaps(rng: Generator, x: np.ndarray) -> None:
    """Mostly at random; else one value in every few, or two in a week."""
    if rng.random() < 0.8:
        x[rng.random(len(x)) < rng.uniform(0.01, 0.25)] = np.nan
    else:
        period = rng.integers(4, 13)
        phases = (np.arange(len(x)) + rng.integers(period)) % period
        gaps_a_period = 2 if period == 7 else 1
        x[phases < gaps_a_period] = np.nan


def _doubtful_cells(rng: Generator, X: list[np.ndarray]) -> np.ndarray:
    """A series that no order fits gets a cell drawn by flattened BIC weights, which teaches doubt."""
    excess = np.empty((len(X), PRIOR.size))

    def keep(evidence: Evidence, rows: slice) -> None:
        excess[rows] = evidence.block("bic")[0].reshape(PRIOR.size, -1).T[: len(evidence)]

    SeriesSource(X, 1).visit(["bic"], MODEL_GRID, keep)
    return (rng.gumbel(size=excess.shape) - excess / _OFF_GRID_SPREAD).argmax(axis=1)


def training_cases(
    rng: Generator, count: int, blocks: tuple[str, ...], inputs_of: Callable[[Evidence], np.ndarray]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A network's inputs in half precision, the cells and the experts, of the series that can be tested."""
    n_off = max(int(OFF_GRID_SHARE * count), 1)
    X, cells, experts = _on_grid(rng, count - n_off)
    X += _off_grid(rng, n_off)
    for row in np.flatnonzero(rng.random(count) < GAPPY_SHARE):
        _add_gaps(rng, X[row])
    cells = np.append(cells, _doubtful_cells(rng, X[-n_off:]))
    experts = np.append(experts, [NO_EXPERT] * n_off)
    order = np.argsort([len(x) for x in X], kind="stable")  # like lengths share a periodogram's layout
    parts = []

    def keep(evidence: Evidence, rows: slice) -> None:
        parts.append(inputs_of(evidence).astype(np.float16))

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SeriesWarning)  # of the gaps, which are meant
        usable = SeriesSource([X[row] for row in order], 1).visit(blocks, MODEL_GRID, keep) == OK
    return np.concatenate(parts)[usable], cells[order[usable]], experts[order[usable]]
