"""Rebuild the weights of "learned_gacf" from seeded simulations: python -m skgacf._training.gacf (extra "train")."""

from typing import Any

import numpy as np

from skgacf._arma.features.base import Evidence
from skgacf._arma.network.gacf import FORMAT_VERSION, GACF_NETWORK, WEIGHTS_FILE, default_tables
from skgacf._kernels.decide.gacf_inputs import N_CELLS, N_INPUTS
from skgacf._kernels.decide.gacf_table import describe_series
from skgacf._kernels.vector.memory import new_table
from skgacf._training.arma_loss import fit_orders
from skgacf._training.arma_simulation import expert_shares, training_cases
from skgacf._training.command import Recipe, rebuild
from skgacf._training.descent import Schedule, declining_muon

SEED = 20_261_224
SHARD, N_SHARDS, EPOCHS = 100_000, 64, 5  # a shard takes 48 MB
FIRST, SECOND, THIRD, SORT = 192, 128, 128, 64  # the widths of the layers
BATCH = 4096
EXPERT_LOSS = 0.15  # its weight beside the loss of the orders


def inputs_of(evidence: Evidence) -> np.ndarray:
    """``[series, input]``."""
    inputs = new_table(N_INPUTS, n_series=len(evidence))
    describe_series(default_tables(evidence), evidence.n_obs, inputs)
    return inputs.T[: len(evidence)]


def simulate_shard(seed: int) -> tuple[np.ndarray, ...]:
    """See ``training_cases``."""
    return training_cases(np.random.default_rng([SEED, seed]), SHARD, GACF_NETWORK.blocks, inputs_of)


def initial_weights(n_inputs: int) -> dict[str, np.ndarray]:
    """Random matrices scaled to their fan-in, and zero biases."""
    shapes = {
        "first": (n_inputs, FIRST),
        "second": (FIRST, SECOND),
        "third": (SECOND, THIRD),
        "head": (THIRD, N_CELLS),
        "sort": (THIRD, SORT),
        "experts": (SORT, len(expert_shares())),
    }
    rng = np.random.default_rng(SEED)
    matrices = {name: rng.normal(0, 1 / np.sqrt(shape[0]), shape) for name, shape in shapes.items()}
    biases = {f"{name}_bias": np.zeros((1, shape[1])) for name, shape in shapes.items()}
    return matrices | biases | {"sort_bias": np.zeros((N_CELLS, SORT))}


def forward(w: dict[str, Any], inputs: Any, cells: Any) -> tuple[Any, Any]:
    """The layers on torch tensors: the scores, and the experts' logits in the ``cells`` alone."""
    hidden = inputs.float()
    for name in ("first", "second", "third"):
        hidden = w[f"{name}_bias"].addmm(hidden, w[name]).relu_()
    scores = hidden @ w["head"] + w["head_bias"]
    sorted_out = hidden @ w["sort"] + w["sort_bias"].index_select(0, cells)
    return scores, sorted_out.relu() @ w["experts"] + w["experts_bias"]


def fit(inputs: np.ndarray, cells: np.ndarray, experts: np.ndarray, epochs: int) -> dict[str, np.ndarray]:
    """The first shard is held back."""
    schedule = Schedule(len(cells), SHARD, BATCH, epochs, SEED)
    initial = initial_weights(inputs.shape[1])
    return fit_orders(forward, initial, (inputs, cells, experts), EXPERT_LOSS, schedule, declining_muon)


if __name__ == "__main__":
    rebuild(Recipe(simulate_shard, fit, SHARD, N_SHARDS, EPOCHS, WEIGHTS_FILE, FORMAT_VERSION), __doc__)
