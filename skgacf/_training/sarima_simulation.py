"""The series that the SARIMA network is trained on, each with its true orders and the expert that drew it."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from skgacf._data.arrays import as_panel
from skgacf._data.orders import DEFAULT_PRIOR, NOT_SEASONAL, SHAPE
from skgacf._kernels.sarima.features import LONGEST_TRAINED
from skgacf._kernels.sarima.records import N_CANDIDATES
from skgacf._sarima.api.job import SarimaJob
from skgacf._sarima.network.inputs import model_inputs
from skgacf._sarima.search.prepared import prepare
from skgacf._sarima.search.search import search
from skgacf._training.arma_simulation import TIERS, clarity
from skgacf.datasets import _noise, _populations
from skgacf.datasets._sarima import simulate_panel
from skgacf.datasets._simulated import assign, draw_lengths

# (season, shortest, longest): share
MIXTURE = {
    (1, 10, 39): 0.06,
    (1, 40, 400): 0.31,
    (1, 400, LONGEST_TRAINED): 0.02,
    (4, 16, 39): 0.03,
    (4, 40, 250): 0.22,
    (7, 30, 500): 0.06,
    (12, 18, 59): 0.04,
    (12, 60, 360): 0.235,
    (24, 72, 1000): 0.015,
    (52, 110, 520): 0.01,
}
GAPPY_SHARE = 0.03
STRONG_SHARE, STRONGEST = 0.2, 1000.0  # of series whose drift, trend or pattern is up to that many times the usual
BOX_COX_SHARE = 0.1  # of series that are searched on all three scales
SQUARED_SHARE = 0.3  # of those, if positive


class Cases(NamedTuple):
    """A row a series."""

    inputs: np.ndarray  # [series, candidate, feature], in half precision
    excess: np.ndarray
    labels: np.ndarray  # which candidate is right; one past the last if none is
    experts: np.ndarray


def expert_shares() -> np.ndarray:
    """Of the training series. Each population is split into experts, from its faintest models to its clearest."""
    return np.array([_populations.MIXTURE[name] / tiers for name, tiers in TIERS.items() for _ in range(tiers)])


def _experts(rng: Generator, populations: np.ndarray, y: np.ndarray, factors: list[tuple]) -> np.ndarray:
    experts = np.empty(len(y), np.int64)
    first_expert = 0
    for name, tiers in TIERS.items():
        for p, q in np.unique(y[populations == name][:, [0, 2]], axis=0):
            rows = np.flatnonzero((populations == name) & (y[:, 0] == p) & (y[:, 2] == q))
            ars, mas = (np.array([factors[row][side] for row in rows]) for side in range(2))
            ranks = clarity(ars, mas).argsort().argsort() + rng.random(len(rows))
            experts[rows] = first_expert + (tiers * ranks / len(rows)).astype(int)
        first_expert += tiers
    return experts


def _describe(X: list[np.ndarray], y: np.ndarray, experts: np.ndarray, season: int, box_cox: str | None) -> Cases:
    options = SarimaJob.checked({"season_length": season, "box_cox": box_cox}).options
    found, _ = search(prepare(as_panel(X), np.arange(len(X)), options))
    rows = found.has_model
    groups, inputs = model_inputs(found.take(rows))
    is_right = (groups.excess < np.inf) & (groups.cells == np.ravel_multi_index(tuple(y[rows].T), SHAPE)[:, None])
    labels = np.where(is_right.any(axis=1), is_right.argmax(axis=1), N_CANDIDATES)
    return Cases(inputs.astype(np.float16), groups.excess.astype(np.float32), labels, experts[rows])


def _cases_of_kind(rng: Generator, count: int, season: int, lengths: tuple[int, int]) -> list[Cases]:
    populations = assign(rng, "population", "mixed", _populations.POPULATIONS, _populations.MIXTURE, count)
    noises = assign(rng, "noise", "mixed", _noise.NOISES, _noise.MIXTURE, count)
    nuisances = np.where(rng.random(count) < STRONG_SHARE, STRONGEST ** rng.random(count), 1.0)
    weights = DEFAULT_PRIOR * NOT_SEASONAL if season == 1 else DEFAULT_PRIOR
    X, y, factors = simulate_panel(
        rng, weights, season, draw_lengths(rng, lengths, count), populations, noises, nuisances
    )
    experts = _experts(rng, populations, y, factors)
    for row in np.flatnonzero(rng.random(count) < GAPPY_SHARE):
        X[row][rng.random(len(X[row])) < rng.uniform(0.01, 0.25)] = np.nan
    n_box_cox = int(np.ceil(BOX_COX_SHARE * count))
    for row in np.flatnonzero(rng.random(n_box_cox) < SQUARED_SHARE):
        if not (X[row] <= 0).any():
            X[row] **= 2
    parts = [(slice(n_box_cox), "auto"), (slice(n_box_cox, None), None)]
    return [_describe(X[rows], y[rows], experts[rows], season, box_cox) for rows, box_cox in parts]


def training_cases(rng: Generator, count: int) -> Cases:
    """About ``count`` of them; a few are too short for any model."""
    parts = []
    for (season, shortest, longest), share in MIXTURE.items():
        parts += _cases_of_kind(rng, int(share * count), season, (shortest, longest))
    return Cases(*map(np.concatenate, zip(*parts, strict=True)))
