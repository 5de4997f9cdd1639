"""The SARIMA model's network: one perceptron shared by a series' candidates, which also sees summaries of them.

    encoded = relu(relu(inputs @ encode + encode_bias) @ deepen + deepen_bias)
    context = relu([the mean of encoded by BIC weight, its mean by the fourth root of that] @ pool + pool_bias)
    mixed   = relu(encoded @ mix + context @ spread + mix_bias)
    score   = relu(mixed @ top + top_bias) @ head - excess / 2
    rest    = context @ rest + rest_bias

So the layers learn a correction to BIC. ``rest`` scores all the orders that are not among the candidates. Normalised,
the scores are log probabilities under the default prior.
"""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from skgacf._arma.network.layers import load_weights

WEIGHTS_FILE = Path(__file__).with_name("weights.npz")
LAYERS = (
    *("encode", "encode_bias", "deepen", "deepen_bias", "pool", "broad_pool", "pool_bias", "spread"),
    *("mix", "mix_bias", "top", "top_bias", "head", "rest", "rest_bias"),
)


@cache
def shipped_weights() -> dict[str, np.ndarray]:
    """The weights in the package, read once."""
    return dict(zip(LAYERS, load_weights(WEIGHTS_FILE, LAYERS), strict=True))


def pooling(excess: np.ndarray) -> np.ndarray:
    """``[series, 2, candidate]``: the weights of the two summaries; ``excess`` is inf for an unused candidate."""
    weights = np.exp(-excess[:, None] / np.array([[2], [8]], excess.dtype))
    return weights / weights.sum(axis=2, keepdims=True)


def corrections(w: dict[str, Any], inputs: Any, pools: Any) -> tuple[Any, Any]:
    """``[series, candidate]`` and the rest's score, on NumPy arrays or torch tensors.

    Each series is a matrix product of its own, of one shape, so its result does not depend on its neighbours.
    """
    encoded = ((inputs @ w["encode"] + w["encode_bias"]).clip(0) @ w["deepen"] + w["deepen_bias"]).clip(0)
    means = pools @ encoded
    context = (means[:, :1] @ w["pool"] + means[:, 1:] @ w["broad_pool"] + w["pool_bias"]).clip(0)
    mixed = (encoded @ w["mix"] + context @ w["spread"] + w["mix_bias"]).clip(0)
    scores = (mixed @ w["top"] + w["top_bias"]).clip(0) @ w["head"]
    return scores[..., 0], (context @ w["rest"] + w["rest_bias"])[:, 0, 0]
