"""Scores of chosen orders, for series that have no labels. Each gives a loss a series, NaN if it cannot be tested."""

import threading

import numpy as np

from skgacf._arma.features.base import Evidence, Grid
from skgacf._arma.features.sources import FeatureSource, Source
from skgacf._arma.network.base import MODEL_GRID
from skgacf._arma.rules import RULES
from skgacf._arma.rules.base import Settings
from skgacf._arma.rules.learned import default_prior, probabilities_of, with_empirical_prior
from skgacf._kernels.prepare.standardize import OK

_JUDGES = ("learned", "learned_gacf")  # the better first
_MOST_REMEMBERED = 2**26  # bytes

# A search scores each fold once for every candidate, and the probabilities depend on the fold alone.
_remembered: dict[bytes, np.ndarray] = {}  # by the fold's digest, the oldest first
_lock = threading.Lock()


def _by_network(source: Source, method: str) -> np.ndarray:
    rule = RULES[method]
    assert rule.network is not None
    settings = with_empirical_prior(rule.network, source, Settings(MODEL_GRID))
    probabilities = np.empty((len(source), *MODEL_GRID.shape), np.float32)

    def store(evidence: Evidence, rows: slice) -> None:
        probabilities[rows] = rule.decide(evidence, settings).probabilities

    status = source.visit(rule.blocks, MODEL_GRID, store)
    probabilities[status != OK] = np.nan
    return probabilities


def _by_bic(source: Source, grid: Grid) -> np.ndarray:
    probabilities = np.empty((len(source), *grid.shape), np.float32)

    def store(evidence: Evidence, rows: slice) -> None:
        probabilities[rows] = probabilities_of(-evidence.block("bic")[0] / 2, len(evidence), default_prior(grid))

    status = source.visit(["bic"], grid, store)
    probabilities[status != OK] = np.nan
    return probabilities


def _best_probabilities(source: Source) -> np.ndarray:
    """``[series, p, q]`` by the best network that the source allows, or else by the BIC of the orders that it holds."""
    for method in _JUDGES:
        if source.holds(RULES[method].blocks, MODEL_GRID):
            return _by_network(source, method)
    assert isinstance(source, FeatureSource)
    grid = source.fitted_grid()
    if grid is None:
        source.require(RULES[_JUDGES[-1]].blocks, MODEL_GRID, "score(X) without y")
    assert grid is not None
    return _by_bic(source, grid)


def _remembered_probabilities(source: Source) -> np.ndarray:
    digest = source.digest()
    probabilities = _remembered.get(digest)
    if probabilities is None:
        probabilities = _best_probabilities(source)
        with _lock:
            _remembered[digest] = probabilities
            while sum(table.nbytes for table in _remembered.values()) > _MOST_REMEMBERED:
                del _remembered[next(iter(_remembered))]
    return probabilities


def _bic_excess(source: Source, orders: np.ndarray, grid: Grid, rivals: tuple[int, ...]) -> tuple[np.ndarray, ...]:
    """Each chosen order's BIC less the best in the grid's corner of shape ``rivals``, and each series' length."""
    excess = np.empty(len(source))
    n_obs = np.empty(len(source))

    def store(evidence: Evidence, rows: slice) -> None:
        bic = evidence.block("bic")[0, :, :, : len(evidence)]
        best = bic[: rivals[0], : rivals[1]].min(axis=(0, 1))
        p, q = orders[rows].T
        excess[rows] = bic[p, q, np.arange(len(evidence))] - best
        n_obs[rows] = evidence.n_obs[: len(evidence)]

    status = source.visit(["bic"], grid, store)
    excess[status != OK] = np.nan
    return excess, n_obs


def _odds_beyond(source: Source, orders: np.ndarray, known: tuple[int, ...]) -> np.ndarray:
    """How likely orders beyond the ``known`` shape are beside the likeliest within it, by BIC and at most equally."""
    grid = Grid(max(int(orders[:, 0].max()), known[0] - 1), max(int(orders[:, 1].max()), known[1] - 1))
    if not source.holds(["bic"], grid):
        return np.zeros(len(orders))
    excess, _ = _bic_excess(source, orders, grid, known)
    return np.exp(-np.maximum(excess, 0) / 2)


def probability_lost(source: Source, orders: np.ndarray) -> np.ndarray:
    """The probability of the likeliest order, less that of the chosen one."""
    source.require([], MODEL_GRID, "score(X) without y")
    probabilities = _remembered_probabilities(source)
    likeliest = probabilities.max(axis=(1, 2)).astype(float)
    is_known = (orders < probabilities.shape[1:]).all(axis=1)
    known = np.flatnonzero(is_known)
    beyond = np.flatnonzero(~is_known)
    chosen = np.empty(len(orders))
    chosen[known] = probabilities[known, orders[known, 0], orders[known, 1]]
    if len(beyond):
        chosen[beyond] = likeliest[beyond] * _odds_beyond(source.take(beyond), orders[beyond], probabilities.shape[1:])
    return likeliest - chosen


def bic_lost(source: Source, orders: np.ndarray, grid: Grid) -> np.ndarray:
    """The chosen order's BIC excess over the grid's best, per observation."""
    source.require(["bic"], grid, "bic_shortfall")
    excess, n_obs = _bic_excess(source, np.maximum(orders, 0), grid, grid.shape)
    return excess / n_obs


def score_of(losses: np.ndarray, weights: np.ndarray | None = None) -> float:
    """Minus the mean loss of the series that can be tested."""
    weights = np.ones(len(losses)) if weights is None else weights
    counted = ~np.isnan(losses) & (weights > 0)
    if not counted.any():
        raise ValueError("No series can be scored: all are constant, too short or invalid, or have no weight.")
    mean = np.average(losses[counted], weights=weights[counted])
    return 0.0 - float(mean)  # unlike a minus sign, this never gives -0.0
