"""The network of "learned": one small perceptron shared by all cells, which also sees a summary of the whole grid.

    encoded = relu(inputs @ encode + encode_bias[cell])
    context = relu(concatenate(encoded @ summarize) @ pool + pool_bias)
    mixed   = relu(encoded @ mix + context @ spread + mix_bias[cell])
    score   = relu(mixed @ top + top_bias) @ head + head_bias[cell] - 2 inputs[0]
    shares  = softmax(relu(mixed @ sort + sort_bias[cell]) @ experts + experts_bias)

The score's last term is about minus half a small BIC excess, so the layers learn a correction to BIC.
"""

from functools import cache
from pathlib import Path

import numpy as np

from skgacf._arma.features.base import Evidence
from skgacf._arma.network.base import MODEL_GRID, Network, expert_shares, read_weights
from skgacf._arma.network.inputs import MODEL_BLOCKS, model_inputs
from skgacf._kernels.decide.dense import TILE, tiled
from skgacf._kernels.decide.network import score_cells

FORMAT_VERSION = 2
WEIGHTS_FILE = Path(__file__).with_name("weights.npz")
LAYERS = (
    *("encode", "encode_bias", "summarize", "pool", "pool_bias", "spread"),
    *("mix", "mix_bias", "top", "top_bias", "head", "head_bias"),
    *("sort", "sort_bias", "experts", "experts_bias", "trained_shares"),
)
_TILED = ("encode", "summarize", "pool", "spread", "mix", "top", "sort", "experts")
_PLAIN = ("encode_bias", "pool_bias", "mix_bias", "top_bias", "head", "head_bias", "sort_bias", "experts_bias")
_MISFIT_ALLOWED = 20.0  # in -2 log L
_MISFIT_SLOPE = 0.25  # half the weight that the likelihood gives it


def _equal_experts(n_cells: int, n_hidden: int) -> dict[str, np.ndarray]:
    """What format 1 lacks: experts that all agree, so that only the orders are learned from a panel."""
    layers = {"sort": n_hidden, "sort_bias": n_cells, "experts": TILE, "experts_bias": 1}
    shares = np.full((1, TILE), 1 / TILE)
    return {name: np.zeros((rows, TILE)) for name, rows in layers.items()} | {"trained_shares": shares}


def load_weights(path: Path) -> tuple[np.ndarray, ...]:
    """The matrices of ``LAYERS``, from a file of plain arrays."""
    stored = read_weights(path, FORMAT_VERSION)
    if stored["format_version"] == 1:
        stored |= _equal_experts(*stored["mix_bias"].shape)
    return tuple(stored[name] for name in LAYERS)


@cache
def shipped_weights() -> tuple[np.ndarray, ...]:
    """The weights in the package, read once."""
    return load_weights(WEIGHTS_FILE)


def trained_shares(weights: tuple[np.ndarray, ...]) -> np.ndarray:
    """Each expert's share of the training series."""
    return weights[-1][0]


def _forward(weights: tuple[np.ndarray, ...], inputs: np.ndarray, n_experts: int) -> tuple[np.ndarray, np.ndarray]:
    n_features, n_p, n_q, width = inputs.shape
    scores = np.empty((n_p * n_q, width))
    logits = np.empty((n_p * n_q, n_experts, width))
    by_name = dict(zip(LAYERS, weights, strict=True))
    matrices = tuple(tiled(by_name[name]) for name in _TILED)
    others = tuple(by_name[name] for name in _PLAIN)
    score_cells(inputs.reshape(n_features, n_p * n_q, width), matrices, others, scores, logits)
    return scores.reshape(n_p, n_q, width), logits.reshape(n_p, n_q, n_experts, width)


def log_evidence(weights: tuple[np.ndarray, ...], inputs: np.ndarray) -> np.ndarray:
    """The scores ``[p, q, series]`` of ``inputs[feature, p, q, series]``."""
    return _forward(weights, inputs, 0)[0]


def with_experts(weights: tuple[np.ndarray, ...], inputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The scores, and the shares ``[p, q, expert, series]``."""
    scores, logits = _forward(weights, inputs, len(trained_shares(weights)))
    return scores, expert_shares(logits)


def _misfit_penalty(evidence: Evidence) -> np.ndarray:
    """The penalty for a cell that is far behind both in BIC and in fit.

    The network reads the logarithm of such a distance, and on a series unlike its training it can overrule any.
    """
    bic = evidence.block("bic")[0]
    deviance = bic - MODEL_GRID.sizes * np.log(evidence.n_obs)
    behind = np.minimum(bic - bic.min(axis=(0, 1)), deviance - deviance.min(axis=(0, 1)))
    return _MISFIT_SLOPE * np.fmax(behind - _MISFIT_ALLOWED, 0)


def _scores(evidence: Evidence) -> np.ndarray:
    return log_evidence(shipped_weights(), model_inputs(evidence)) - _misfit_penalty(evidence)


def _scores_and_shares(evidence: Evidence) -> tuple[np.ndarray, np.ndarray]:
    scores, shares = with_experts(shipped_weights(), model_inputs(evidence))
    return scores - _misfit_penalty(evidence), shares


FITS_NETWORK = Network(MODEL_BLOCKS, _scores, _scores_and_shares, lambda: trained_shares(shipped_weights()))
