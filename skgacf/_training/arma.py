"""Rebuild the weights of "learned" from seeded simulations: python -m skgacf._training.arma (extra "train")."""

from typing import Any

import numpy as np

from skgacf._arma.features.base import Evidence
from skgacf._arma.network.inputs import MODEL_BLOCKS, model_inputs
from skgacf._arma.network.layers import FORMAT_VERSION, WEIGHTS_FILE
from skgacf._training.arma_loss import fit_orders
from skgacf._training.arma_simulation import expert_shares, training_cases
from skgacf._training.command import Recipe, rebuild
from skgacf._training.descent import Schedule, one_cycle_adamw

SEED = 20_261_220
SHARD, N_SHARDS, EPOCHS = 20_000, 72, 8  # a shard takes 42 MB
# The widths of the layers.
HIDDEN = 64
SUMMARY = 8
CONTEXT = 64
TOP = 32
SORT = 48

BATCH = 512
EXPERT_LOSS = 0.5  # its weight beside the loss of the orders


def inputs_of(evidence: Evidence) -> np.ndarray:
    """``[series, cell, feature]``."""
    inputs = model_inputs(evidence)
    return inputs.reshape(len(inputs), -1, inputs.shape[-1]).T[: len(evidence)]


def simulate_shard(seed: int) -> tuple[np.ndarray, ...]:
    """See ``training_cases``."""
    return training_cases(np.random.default_rng([SEED, seed]), SHARD, MODEL_BLOCKS, inputs_of)


def initial_weights(n_cells: int, n_features: int) -> dict[str, np.ndarray]:
    """Random matrices scaled to their fan-in, and zero biases."""
    rng = np.random.default_rng(SEED)
    n_experts = len(expert_shares())
    shapes = {
        "encode": (n_features, HIDDEN),
        "encode_bias": (n_cells, HIDDEN),
        "summarize": (HIDDEN, SUMMARY),
        "pool": (n_cells * SUMMARY, CONTEXT),
        "pool_bias": (1, CONTEXT),
        "spread": (CONTEXT, HIDDEN),
        "mix": (HIDDEN, HIDDEN),
        "mix_bias": (n_cells, HIDDEN),
        "top": (HIDDEN, TOP),
        "top_bias": (1, TOP),
        "head": (TOP, 1),
        "head_bias": (n_cells, 1),
        "sort": (HIDDEN, SORT),
        "sort_bias": (n_cells, SORT),
        "experts": (SORT, n_experts),
        "experts_bias": (1, n_experts),
    }
    return {
        name: np.zeros(shape) if name.endswith("bias") else rng.normal(0, 0.7 / np.sqrt(shape[0]), shape)
        for name, shape in shapes.items()
    }


def forward(w: dict[str, Any], inputs: Any, cells: Any) -> tuple[Any, Any]:
    """The layers of ``_arma.network`` on torch tensors: the scores, and the experts' logits in the ``cells`` alone.

    The wide layers run in bfloat16, for speed.
    """
    x = inputs.bfloat16()
    h = {name: matrix.bfloat16() for name, matrix in w.items()}
    encoded = (x @ h["encode"] + h["encode_bias"]).relu_()
    context = ((encoded @ h["summarize"]).flatten(1) @ h["pool"] + h["pool_bias"]).relu_()
    mixed = (encoded @ h["mix"] + (context @ h["spread"])[:, None] + h["mix_bias"]).relu_()
    top = (mixed @ h["top"] + h["top_bias"]).relu_().float()
    scores = (top @ w["head"] + w["head_bias"])[..., 0] - 2 * inputs[..., 0].float()
    in_cell = mixed.gather(1, cells[:, None, None].expand(-1, 1, HIDDEN))[:, 0].float()
    return scores, (in_cell @ w["sort"] + w["sort_bias"][cells]).relu() @ w["experts"] + w["experts_bias"]


def fit(inputs: np.ndarray, cells: np.ndarray, experts: np.ndarray, epochs: int) -> dict[str, np.ndarray]:
    """The first shard is held back."""
    schedule = Schedule(len(cells), SHARD, BATCH, epochs, SEED)
    initial = initial_weights(*inputs.shape[1:])
    return fit_orders(forward, initial, (inputs, cells, experts), EXPERT_LOSS, schedule, one_cycle_adamw)


if __name__ == "__main__":
    rebuild(Recipe(simulate_shard, fit, SHARD, N_SHARDS, EPOCHS, WEIGHTS_FILE, FORMAT_VERSION), __doc__)
