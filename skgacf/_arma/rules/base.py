"""What a rule is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from skgacf._arma.features.base import Evidence, Grid
from skgacf._arma.network.base import Network
from skgacf._kernels.decide.choose import choose_cells
from skgacf._kernels.prepare.standardize import INVALID, OK


class Settings(NamedTuple):
    """The user's checked choices."""

    grid: Grid
    alpha: float = 0.05
    prior: np.ndarray | None = None  # shaped like the grid
    experts: np.ndarray | None = None  # the weights of the shipped model's


class Choice(NamedTuple):
    """``orders[series]`` = (p, q), and ``probabilities[series, p, q]`` if the rule has them."""

    orders: np.ndarray
    probabilities: np.ndarray | None = None

    def marginals(self) -> tuple[np.ndarray, np.ndarray]:
        """The probabilities of p, and of q."""
        assert self.probabilities is not None
        return self.probabilities.sum(axis=2), self.probabilities.sum(axis=1)

    def smallest_sets(self, coverage: float) -> list[list[tuple[int, ...]]]:
        """For each series its most probable orders, until they hold ``coverage`` or none is left."""
        assert self.probabilities is not None
        cells = list(np.ndindex(self.probabilities.shape[1:]))
        tables = self.probabilities.reshape(len(self.probabilities), -1)
        ranked = np.argsort(-tables, axis=1, kind="stable")
        held = np.take_along_axis(tables, ranked, axis=1).cumsum(axis=1)
        n_needed = np.count_nonzero(held < coverage, axis=1) + 1
        n_possible = np.count_nonzero(tables > 0, axis=1)
        sizes = np.minimum(n_needed, n_possible)
        return [[cells[k] for k in row[:size]] for row, size in zip(ranked.tolist(), sizes.tolist(), strict=True)]


@dataclass(frozen=True)
class Rule:
    """A way to choose orders from the evidence's ``blocks``, on the grid that ``evidence_grid`` asks for."""

    blocks: tuple[str, ...]
    choose: Callable[[Evidence, Settings], Choice]
    network: Network | None = None  # which gives probabilities
    evidence_grid: Callable[[Grid], Grid] = lambda grid: grid

    def decide(self, evidence: Evidence, settings: Settings) -> Choice:
        """The choice, with the set answers for series that cannot be tested."""
        return settle(self.choose(evidence, settings), evidence.status)


def settle(choice: Choice, status: np.ndarray) -> Choice:
    """Give constant and too-short series (0, 0) for certain, and invalid ones (-1, -1) with NaN."""
    rows = np.flatnonzero(status != OK)
    if len(rows):
        invalid = rows[status[rows] == INVALID]
        choice.orders[rows] = 0
        choice.orders[invalid] = -1
        if choice.probabilities is not None:
            choice.probabilities[rows] = 0
            choice.probabilities[rows, 0, 0] = 1
            choice.probabilities[invalid] = np.nan
    return choice


def simplest_cell(evidence: Evidence, scores: np.ndarray, threshold: float = -np.inf) -> Choice:
    """The cell of smallest p + q that scores below ``threshold``; if there is none, the lowest score."""
    orders = np.empty((len(evidence), 2), np.int64)
    choose_cells(np.ascontiguousarray(scores), threshold, evidence.limits, orders)
    return Choice(orders)


def most_probable(probabilities: np.ndarray) -> Choice:
    """The mode of each series' ``probabilities[series, p, q]``."""
    modes = probabilities.reshape(len(probabilities), -1).argmax(axis=1)
    return Choice(np.column_stack(np.divmod(modes, probabilities.shape[2])), probabilities)


def simplest_clear_pattern(
    evidence: Evidence, settings: Settings, tests: np.ndarray, pattern: list[tuple[int, int]]
) -> Choice:
    """The simplest cell from which no step (down, right) of ``pattern`` is significant, by Bonferroni.

    ``tests`` holds χ²(1) statistics, with a margin past the grid for those steps.
    """
    n_p, n_q = settings.grid.shape
    worst = np.max([tests[down : down + n_p, right : right + n_q] for down, right in pattern], axis=0)
    return simplest_cell(evidence, worst, float(chdtri(1, settings.alpha / len(pattern))))
