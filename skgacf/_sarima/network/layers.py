"""The SARIMA network: one perceptron shared by a series' candidates, which also sees summaries of them.

    encoded = relu(relu(inputs @ encode + encode_bias) @ deepen + deepen_bias)
    context = relu([the mean of encoded by BIC weight, its mean by the fourth root of that] @ pool + pool_bias)
    top     = relu(relu(encoded @ mix + context @ spread + mix_bias) @ top + top_bias)
    score   = top @ head - excess / 2
    rest    = context @ rest + rest_bias

So the layers learn a correction to BIC. ``rest`` scores all the orders that are not among the candidates. Normalised,
the scores are log probabilities under the default prior.

An expert is one way of drawing coefficients. ``top @ experts + experts_bias`` has the log odds of each if a candidate
is right, and ``context @ rest_experts + rest_experts_bias`` if none is.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from skgacf._kernels.sarima.features import N_FEATURES

FORMAT_VERSION = 3
WEIGHTS_FILE = Path(__file__).with_name("weights.npz")


def load_weights(path: Path) -> dict[str, np.ndarray]:
    """From a file of plain arrays. It ignores features that came after it. One of format 2 has a single expert."""
    with np.load(path, allow_pickle=False) as file:
        weights = {name: file[name].astype(np.float64) for name in file}
    version = int(weights.pop("format_version"))
    if version > FORMAT_VERSION:
        raise ValueError(
            f"{path} has format version {version}, and this skgacf reads up to {FORMAT_VERSION}; "
            "reinstall it, or rebuild the weights."
        )
    weights["encode"] = np.pad(weights["encode"], ((0, N_FEATURES - len(weights["encode"])), (0, 0)))
    if version < 3:
        weights["experts"] = np.zeros((len(weights["head"]), 1))
        weights["rest_experts"] = np.zeros((len(weights["rest"]), 1))
        weights["experts_bias"] = weights["rest_experts_bias"] = np.zeros((1, 1))
        weights["trained_shares"] = np.ones(1)
    return weights


@cache
def shipped_weights() -> dict[str, np.ndarray]:
    """The weights in the package, read once."""
    return load_weights(WEIGHTS_FILE)


def pooling(excess: np.ndarray) -> np.ndarray:
    """``[series, 2, candidate]``: the weights of the two summaries; ``excess`` is inf for an unused candidate."""
    weights = np.exp(-excess[:, None] / np.array([[2], [8]], excess.dtype))
    return weights / weights.sum(axis=2, keepdims=True)


class Hidden(NamedTuple):
    """The last hidden layers, as NumPy arrays or torch tensors."""

    top: Any  # [series, candidate, unit]
    context: Any  # [series, 1, unit]

    def corrections(self, w: dict[str, Any]) -> tuple[Any, Any]:
        """``[series, candidate]``, and the rest's score."""
        return (self.top @ w["head"])[..., 0], (self.context @ w["rest"] + w["rest_bias"])[:, 0, 0]

    def experts(self, w: dict[str, Any]) -> tuple[Any, Any]:
        """The log odds ``[series, candidate, expert]``, and the rest's ``[series, 1, expert]``."""
        return self.top @ w["experts"] + w["experts_bias"], self.context @ w["rest_experts"] + w["rest_experts_bias"]


def _relu(values: np.ndarray) -> np.ndarray:
    return np.maximum(values, 0.0, out=values)


def hidden_layers(w: dict[str, Any], inputs: Any, pools: Any, relu: Callable[[Any], Any] = _relu) -> Hidden:
    """Each series is a matrix product of its own, of one shape, so its result does not depend on its neighbours."""
    encoded = relu(inputs @ w["encode"] + w["encode_bias"])
    encoded = relu(encoded @ w["deepen"] + w["deepen_bias"])
    means = pools @ encoded
    context = relu(means[:, :1] @ w["pool"] + means[:, 1:] @ w["broad_pool"] + w["pool_bias"])
    mixed = relu(encoded @ w["mix"] + (context @ w["spread"] + w["mix_bias"]))
    return Hidden(relu(mixed @ w["top"] + w["top_bias"]), context)


@cache
def _single_weights() -> dict[str, np.ndarray]:
    return {name: matrix.astype(np.float32) for name, matrix in shipped_weights().items()}


def shipped_layers(inputs: np.ndarray, excess: np.ndarray) -> Hidden:
    """Under the shipped weights. Single precision halves the time, and is finer than that of the training."""
    top, context = hidden_layers(_single_weights(), inputs.astype(np.float32), pooling(excess).astype(np.float32))
    return Hidden(top.astype(np.float64), context.astype(np.float64))
