"""The network: one small perceptron shared by all cells, which also sees a summary of the whole grid.

    encoded = relu(inputs @ encode + encode_bias[cell])
    context = relu(concatenate(encoded @ summarize) @ pool + pool_bias)
    mixed   = relu(encoded @ mix + context @ spread + mix_bias[cell])
    score   = relu(mixed @ top + top_bias) @ head + head_bias[cell] - 2 inputs[0]
    shares  = softmax(relu(mixed @ sort + sort_bias[cell]) @ experts + experts_bias)

The score's last term is about minus half a small BIC excess, so the layers learn a correction to BIC. A score is a
log marginal likelihood up to a constant: adding a log prior and normalising gives the probabilities. An expert is one
way of drawing coefficients, and ``shares`` has each one's probability if the cell is the true one. Divided by the
expert's share of the training series, that turns the likelihood into the expert's own.
"""

from functools import cache
from pathlib import Path

import numpy as np

from skgacf._kernels.decide.network import score_cells

FORMAT_VERSION = 2
WEIGHTS_FILE = Path(__file__).with_name("weights.npz")
LAYERS = (
    *("encode", "encode_bias", "summarize", "pool", "pool_bias", "spread"),
    *("mix", "mix_bias", "top", "top_bias", "head", "head_bias"),
    *("sort", "sort_bias", "experts", "experts_bias", "trained_shares"),
)
_FEWEST_OUTPUTS = 8  # of a layer in the kernel


def _equal_experts(n_cells: int, n_hidden: int) -> dict[str, np.ndarray]:
    """What format 1 lacks: experts that all agree, so that only the orders are learned from a panel."""
    layers = {"sort": n_hidden, "sort_bias": n_cells, "experts": _FEWEST_OUTPUTS, "experts_bias": 1}
    shares = np.full((1, _FEWEST_OUTPUTS), 1 / _FEWEST_OUTPUTS)
    return {name: np.zeros((rows, _FEWEST_OUTPUTS)) for name, rows in layers.items()} | {"trained_shares": shares}


def load_weights(path: Path, layers: tuple[str, ...] = LAYERS) -> tuple[np.ndarray, ...]:
    """The matrices of ``layers``, from a file of plain arrays."""
    with np.load(path, allow_pickle=False) as file:
        stored = dict(file)
    version = stored["format_version"]
    if not 1 <= version <= FORMAT_VERSION:
        raise ValueError(
            f"{path} has format version {version}, and this skgacf reads up to {FORMAT_VERSION}; "
            "reinstall it, or rebuild the weights."
        )
    if version == 1:
        stored |= _equal_experts(*stored["mix_bias"].shape)
    return tuple(np.ascontiguousarray(stored[name], dtype=np.float64) for name in layers)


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
    score_cells(inputs.reshape(n_features, n_p * n_q, width), weights, scores, logits)
    return scores.reshape(n_p, n_q, width), logits.reshape(n_p, n_q, n_experts, width)


def log_evidence(weights: tuple[np.ndarray, ...], inputs: np.ndarray) -> np.ndarray:
    """The scores ``[p, q, series]`` of ``inputs[feature, p, q, series]``."""
    return _forward(weights, inputs, 0)[0]


def with_experts(weights: tuple[np.ndarray, ...], inputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The scores, and the shares ``[p, q, expert, series]``."""
    scores, logits = _forward(weights, inputs, len(trained_shares(weights)))
    shares = np.exp(logits - logits.max(axis=2, keepdims=True))
    return scores, shares / shares.sum(axis=2, keepdims=True)
