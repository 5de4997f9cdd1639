"""What a rule may know about a chunk of series."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from skgacf._data.parameters import MAX_DEPTH, MAX_ORDER, check_integer, check_season
from skgacf._kernels.prepare.standardize import OK
from skgacf._kernels.vector.memory import padded


class Grid(NamedTuple):
    """The orders 0..max_p by 0..max_q, and how many cells from each corner a test reads.

    With a ``season`` the orders are P and Q. Only the tables that follow from autocorrelations heed it.
    """

    max_p: int = 5
    max_q: int = 5
    depth: int = 3
    season: int = 1

    @classmethod
    def checked(cls, max_p: object, max_q: object, depth: object = 1, season_length: object = None) -> "Grid":
        """From the user's arguments."""
        return cls(
            max_p=check_integer("max_p", max_p, 0, MAX_ORDER),
            max_q=check_integer("max_q", max_q, 0, MAX_ORDER),
            depth=check_integer("depth", depth, 1, MAX_DEPTH),
            season=check_season(season_length),
        )

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of a table."""
        return self.max_p + 1, self.max_q + 1

    @property
    def letters(self) -> tuple[str, str]:
        """What the two orders are called."""
        return ("p", "q") if self.season == 1 else ("P", "Q")

    @property
    def sizes(self) -> np.ndarray:
        """p + q in each cell, shaped to broadcast against a table."""
        return np.add.outer(np.arange(self.max_p + 1), np.arange(self.max_q + 1))[..., None]

    def widened(self, margin: int) -> "Grid":
        """The grid with ``margin`` more orders each way."""
        return self._replace(max_p=self.max_p + margin, max_q=self.max_q + margin)


def order_limit(n_obs: np.ndarray) -> np.ndarray:
    """The largest p + q that a series can support: 1 at 8 values, 3 at 15, 10 at 34."""
    return np.floor((n_obs - 4) / 3)


def pad_series(values: np.ndarray, fill: float) -> np.ndarray:
    """One value a series, as floats along a table's padded series axis."""
    out = np.full(padded(len(values)), fill, dtype=float)
    out[: len(values)] = values
    return out


class Evidence(ABC):
    """Blocks of finite tables, each with the padded series axis last.

    The tables of a series whose status is not ok hold anything.
    """

    def __init__(self, status: np.ndarray, n_obs: np.ndarray, grid: Grid) -> None:
        self.status = status
        self.grid = grid
        self.n_obs = pad_series(np.maximum(n_obs, 1), 1.0)
        self.limits = order_limit(self.n_obs)
        self.testable = np.flatnonzero(status == OK)
        self._blocks: dict[str, np.ndarray] = {}

    def __len__(self) -> int:
        return len(self.status)

    def block(self, name: str) -> np.ndarray:
        """The tables of one block on this grid."""
        if name not in self._blocks:
            self._blocks[name] = self._make(name)
        return self._blocks[name]

    @abstractmethod
    def _make(self, name: str) -> np.ndarray: ...
