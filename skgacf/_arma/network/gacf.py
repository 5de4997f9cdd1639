"""The network of "learned_gacf": a perceptron on the default features, which need no fitted model.

    hidden = relu(relu(relu(inputs @ first + first_bias) @ second + second_bias) @ third + third_bias)
    scores = hidden @ head + head_bias
    shares = softmax(relu(hidden @ sort + sort_bias[cell]) @ experts + experts_bias)

``_kernels/decide/gacf_inputs.py`` describes the inputs.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from skgacf._arma.features.base import Evidence
from skgacf._arma.features.features import DEFAULT_BLOCKS
from skgacf._arma.network.base import MODEL_GRID, Network, expert_shares, read_weights
from skgacf._kernels.decide.dense import tiled
from skgacf._kernels.decide.gacf_inputs import N_CELLS
from skgacf._kernels.decide.gacf_network import score_series

FORMAT_VERSION = 1
WEIGHTS_FILE = Path(__file__).with_name("gacf_weights.npz")
LAYERS = ("first", "second", "third", "head", "sort", "experts")


class Weights(NamedTuple):
    """Those of ``LAYERS``, as the kernel takes them, and each expert's share of the training series."""

    matrices: tuple[np.ndarray, ...]
    biases: tuple[np.ndarray, ...]
    trained_shares: np.ndarray


def load_weights(path: Path) -> Weights:
    """From a file of plain arrays."""
    stored = read_weights(path, FORMAT_VERSION)
    matrices = tuple(tiled(stored[name]) for name in LAYERS)
    biases = tuple(stored[f"{name}_bias"] for name in LAYERS)
    return Weights(matrices, biases, stored["trained_shares"][0])


@cache
def shipped_weights() -> Weights:
    """The weights in the package, read once."""
    return load_weights(WEIGHTS_FILE)


def default_tables(evidence: Evidence) -> tuple[np.ndarray, ...]:
    """As the kernels take them."""
    return tuple(np.ascontiguousarray(evidence.block(name)) for name in DEFAULT_BLOCKS)


def _forward(evidence: Evidence, n_experts: int) -> tuple[np.ndarray, np.ndarray]:
    weights = shipped_weights()
    width = len(evidence.n_obs)
    scores = np.empty((N_CELLS, width))
    logits = np.empty((N_CELLS, n_experts, width))
    score_series(default_tables(evidence), evidence.n_obs, weights.matrices, weights.biases, scores, logits)
    return scores.reshape(*MODEL_GRID.shape, width), logits.reshape(*MODEL_GRID.shape, n_experts, width)


def _trained_shares() -> np.ndarray:
    return shipped_weights().trained_shares


def _scores(evidence: Evidence) -> np.ndarray:
    return _forward(evidence, 0)[0]


def _scores_and_shares(evidence: Evidence) -> tuple[np.ndarray, np.ndarray]:
    scores, logits = _forward(evidence, len(_trained_shares()))
    return scores, expert_shares(logits)


GACF_NETWORK = Network(DEFAULT_BLOCKS, _scores, _scores_and_shares, _trained_shares)
