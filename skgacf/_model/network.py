"""The network: one small perceptron shared by all cells, which also sees a summary of the whole grid.

    encoded = relu(inputs @ encode + encode_bias[cell])
    context = relu(concatenate(encoded @ summarize) @ pool + pool_bias)
    mixed   = relu(encoded @ mix + context @ spread + mix_bias[cell])
    score   = relu(mixed @ top + top_bias) @ head + head_bias[cell] - 2 inputs[0]

The last term is about minus half the BIC excess, so the layers learn a correction to BIC. A score is a log
marginal likelihood up to a constant: adding a log prior and normalising gives the probabilities.
"""

from functools import cache
from pathlib import Path

import numpy as np

from skgacf._kernels.decide.network import score_cells

FORMAT_VERSION = 1
WEIGHTS_FILE = Path(__file__).with_name("weights.npz")
LAYERS = (
    *("encode", "encode_bias", "summarize", "pool", "pool_bias", "spread"),
    *("mix", "mix_bias", "top", "top_bias", "head", "head_bias"),
)


def load_weights(path: Path, layers: tuple[str, ...] = LAYERS) -> tuple[np.ndarray, ...]:
    """The matrices of ``layers``, from a file of plain arrays."""
    with np.load(path, allow_pickle=False) as stored:
        if stored["format_version"] != FORMAT_VERSION:
            raise ValueError(
                f"{path} has format version {stored['format_version']}, and this skgacf reads {FORMAT_VERSION}; "
                "reinstall it, or rebuild the weights."
            )
        return tuple(np.ascontiguousarray(stored[name], dtype=np.float64) for name in layers)


@cache
def shipped_weights() -> tuple[np.ndarray, ...]:
    """The weights in the package, read once."""
    return load_weights(WEIGHTS_FILE)


def log_evidence(weights: tuple[np.ndarray, ...], inputs: np.ndarray) -> np.ndarray:
    """The scores ``[p, q, series]`` of ``inputs[feature, p, q, series]``."""
    n_features, n_p, n_q, width = inputs.shape
    out = np.empty((n_p * n_q, width))
    score_cells(inputs.reshape(n_features, n_p * n_q, width), weights, out)
    return out.reshape(n_p, n_q, width)
