"""Rebuild the SARIMA weights from seeded simulations: python -m skgacf._training.sarima (extra "train")."""

import argparse
import time
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from skgacf._extras import import_extra
from skgacf._kernels.sarima.features import N_FEATURES
from skgacf._sarima.network import FORMAT_VERSION, WEIGHTS_FILE, hidden_layers, pooling
from skgacf._training.descent import Schedule, minimise, save
from skgacf._training.sarima_simulation import Cases, expert_shares, training_cases

SEED = 20_261_221
SHARD = 10_000
HIDDEN, CONTEXT, TOP = 64, 48, 32
BATCH = 256
EXPERT_LOSS = 0.5  # its weight beside that of the orders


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


def fit(cases: Cases, epochs: int) -> dict[str, np.ndarray]:
    """Minimise the log losses, which is what calibrates the probabilities. The first shard is held back."""
    torch = import_extra("torch", "train")
    torch.set_num_threads(1)  # the matrices are too small to share
    inputs, excess, labels, experts = map(torch.from_numpy, cases)
    pools = torch.from_numpy(pooling(cases.excess))
    log_loss = torch.nn.functional.cross_entropy

    def loss_of(weights: dict[str, Any], rows: Any) -> Any:
        hidden = hidden_layers(weights, inputs[rows].float(), pools[rows])
        corrections, rest = hidden.corrections(weights)
        scores = torch.cat([corrections - excess[rows] / 2, rest[:, None]], 1)
        odds = torch.cat(hidden.experts(weights), 1)[torch.arange(len(scores)), labels[rows]]
        return log_loss(scores, labels[rows]) + EXPERT_LOSS * log_loss(odds, experts[rows])

    weights = minimise(loss_of, initial_weights(), Schedule(len(labels), SHARD, BATCH, epochs, SEED))
    return weights | {"trained_shares": expert_shares()}


def main() -> None:
    """Simulate, fit and save."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shards", type=int, default=80, help=f"of {SHARD:,} series and 51 MB each; at least 2")
    parser.add_argument("--epochs", type=int, default=8)
    parser.add_argument("--output", type=Path, default=WEIGHTS_FILE)
    arguments = parser.parse_args()
    import_extra("torch", "train")
    began = time.monotonic()
    shards = Parallel(-1)(delayed(simulate_shard)(seed) for seed in range(arguments.shards))
    cases = Cases(*map(np.concatenate, zip(*shards, strict=True)))
    del shards
    print(f"{len(cases.labels):,} series simulated in {time.monotonic() - began:.0f} s", flush=True)
    save(fit(cases, arguments.epochs), arguments.output, FORMAT_VERSION)
    print(f"wrote {arguments.output} after {time.monotonic() - began:.0f} s")


if __name__ == "__main__":
    main()
