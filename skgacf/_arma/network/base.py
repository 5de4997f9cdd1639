"""What a rule needs of a network."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from skgacf._arma.features.base import Evidence, Grid

MODEL_GRID = Grid(5, 5, 3)


class Network(NamedTuple):
    """Functions of the evidence's ``blocks``.

    ``scores`` gives ``[p, q, series]``, each a log marginal likelihood up to a constant: adding a log prior and
    normalising gives the probabilities. ``with_experts`` also gives ``shares[p, q, expert, series]``. An expert is one
    way of drawing coefficients, and its share is its probability if the cell is the true one. Divided by its share
    of the training series, that turns the likelihood into the expert's own.
    """

    blocks: tuple[str, ...]
    scores: Callable[[Evidence], np.ndarray]
    with_experts: Callable[[Evidence], tuple[np.ndarray, np.ndarray]]
    trained_shares: Callable[[], np.ndarray]


def read_weights(path: Path, newest_version: int) -> dict[str, np.ndarray]:
    """The plain arrays in a weights file, as doubles."""
    with np.load(path, allow_pickle=False) as file:
        stored = {name: np.ascontiguousarray(array, dtype=np.float64) for name, array in file.items()}
    version = int(stored["format_version"].item())
    if not 1 <= version <= newest_version:
        raise ValueError(
            f"{path} has format version {version}, and this skgacf reads up to {newest_version}; "
            "reinstall it, or rebuild the weights."
        )
    return stored


def expert_shares(logits: np.ndarray) -> np.ndarray:
    """The softmax of ``logits[p, q, expert, series]`` over the experts."""
    odds = np.exp(logits - logits.max(axis=2, keepdims=True))
    return odds / odds.sum(axis=2, keepdims=True)
