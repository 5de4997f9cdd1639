"""Rebuild the SARIMA weights from seeded simulations: python -m skgacf._training.sarima (extra "train")."""

from typing import Any

import numpy as np

from skgacf._extras import import_extra
from skgacf._kernels.sarima.features import N_FEATURES
from skgacf._sarima.network.layers import FORMAT_VERSION, WEIGHTS_FILE, Hidden, hidden_layers, pooling
from skgacf._training.command import Recipe, rebuild
from skgacf._training.descent import Schedule, declining_muon, minimise
from skgacf._training.sarima_simulation import Cases, expert_shares, training_cases

SEED = 20_261_221
SHARD, N_SHARDS, EPOCHS = 10_000, 280, 5  # a shard takes 55 MB
HIDDEN, CONTEXT, TOP = 128, 64, 64
BATCH = 1024
EXPERT_LOSS = 0.25  # its weight beside that of the orders


def simulate_shard(seed: int) -> Cases:
    """Each seed gives other series."""
    return training_cases(np.random.default_rng([SEED, seed]), SHARD)


def initial_weights() -> dict[str, np.ndarray]:
    """Random matrices scaled to their fan-in, and zero biases."""
    n_experts = len(expert_shares())
    with_bias = {
        "encode": (N_FEATURES, HIDDEN),
        "deepen": (HIDDEN, HIDDEN),
        "pool": (HIDDEN, CONTEXT),
        "mix": (HIDDEN, HIDDEN),
        "top": (HIDDEN, TOP),
        "rest": (CONTEXT, 1),
        "experts": (TOP, n_experts),
        "rest_experts": (CONTEXT, n_experts),
    }
    without_bias = {"broad_pool": (HIDDEN, CONTEXT), "spread": (CONTEXT, HIDDEN), "head": (TOP, 1)}
    rng = np.random.default_rng(SEED)
    weights = {name: rng.normal(0, 1 / np.sqrt(shape[0]), shape) for name, shape in (with_bias | without_bias).items()}
    return weights | {f"{name}_bias": np.zeros((1, shape[1])) for name, shape in with_bias.items()}


def fit(
    inputs: np.ndarray, excess: np.ndarray, labels: np.ndarray, experts: np.ndarray, epochs: int
) -> dict[str, np.ndarray]:
    """Minimise the log losses, which is what calibrates the probabilities. The first shard is held back."""
    torch = import_extra("torch", "train")
    cases = [torch.from_numpy(part) for part in (inputs, excess, pooling(excess), labels, experts)]
    log_loss = torch.nn.functional.cross_entropy

    def loss_of(weights: dict[str, Any], rows: Any) -> Any:
        inputs, excess, pools, labels, experts = (part[rows] for part in cases)
        halves = {name: matrix.bfloat16() for name, matrix in weights.items()}  # the wide layers run faster so
        top, context = hidden_layers(halves, inputs.bfloat16(), pools.bfloat16(), torch.relu_)
        hidden = Hidden(top.float(), context.float())
        corrections, rest = hidden.corrections(weights)
        scores = torch.cat([corrections - excess / 2, rest[:, None]], 1)
        odds = torch.cat(hidden.experts(weights), 1)[torch.arange(len(scores)), labels]
        return log_loss(scores, labels) + EXPERT_LOSS * log_loss(odds, experts)

    weights = minimise(loss_of, initial_weights(), Schedule(len(labels), SHARD, BATCH, epochs, SEED), declining_muon)
    return weights | {"trained_shares": expert_shares()}


if __name__ == "__main__":
    rebuild(Recipe(simulate_shard, fit, SHARD, N_SHARDS, EPOCHS, WEIGHTS_FILE, FORMAT_VERSION), __doc__)
