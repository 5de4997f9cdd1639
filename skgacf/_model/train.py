"""Rebuild the shipped weights from seeded simulations: python -m skgacf._model.train (needs the "train" extra)."""

import argparse
import time
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from skgacf._evidence.base import Evidence
from skgacf._evidence.sources import SeriesSource
from skgacf._extras import import_extra
from skgacf._kernels.prepare.standardize import MIN_LENGTH, OK
from skgacf._model.descent import Schedule, minimise, save
from skgacf._model.inputs import LONGEST_TRAINED, MODEL_BLOCKS, MODEL_GRID, model_inputs
from skgacf._model.network import LAYERS, WEIGHTS_FILE
from skgacf._rules.learned import default_prior
from skgacf.datasets import make_arma_panel

SEED = 20_261_220
SHARD = 20_000
LENGTH_SHARES = {
    (MIN_LENGTH, 14): 0.03,
    (15, 49): 0.17,
    (50, 499): 0.62,
    (500, 1999): 0.15,
    (2000, LONGEST_TRAINED): 0.03,
}
GAPPY_SHARE = 0.03
HIDDEN, SUMMARY, CONTEXT, TOP = 56, 8, 64, 32
BATCH = 512


def simulate_shard(seed: int) -> tuple[np.ndarray, np.ndarray]:
    """``inputs[series, cell, feature]`` in half precision, and each series' true cell."""
    rng, prior = np.random.default_rng([SEED, seed]), default_prior(MODEL_GRID)
    panels = [
        make_arma_panel(int(share * SHARD), lengths, population="mixed", noise="mixed", prior=prior, random_state=rng)
        for lengths, share in LENGTH_SHARES.items()
    ]
    X, y = [x for series, _ in panels for x in series], np.vstack([orders for _, orders in panels])
    for row in np.flatnonzero(rng.random(len(X)) < GAPPY_SHARE):
        X[row][rng.random(len(X[row])) < rng.uniform(0.01, 0.15)] = np.nan
    parts = []

    def keep(evidence: Evidence, rows: slice) -> None:
        inputs = model_inputs(evidence)
        parts.append(inputs.reshape(len(inputs), -1, inputs.shape[-1]).T[: len(evidence)].astype(np.float16))

    usable = SeriesSource(X, 1).visit(MODEL_BLOCKS, MODEL_GRID, keep) == OK
    return np.concatenate(parts)[usable], np.ravel_multi_index(tuple(y.T), MODEL_GRID.shape)[usable]


def simulate(n_shards: int) -> tuple[np.ndarray, np.ndarray]:
    """The shards joined, without ever holding them twice."""
    inputs, labels, count = np.empty(0), np.empty(n_shards * SHARD, np.int64), 0
    for part, cells in Parallel(-1, return_as="generator")(delayed(simulate_shard)(seed) for seed in range(n_shards)):
        if not count:
            inputs = np.empty((len(labels), *part.shape[1:]), part.dtype)
        inputs[count : count + len(part)], labels[count : count + len(part)] = part, cells
        count += len(part)
    return inputs[:count], labels[:count]


def initial_weights(n_cells: int, n_features: int) -> dict[str, np.ndarray]:
    """Random matrices scaled to their fan-in, and zero biases."""
    rng = np.random.default_rng(SEED)
    shapes = [
        *[(n_features, HIDDEN), (n_cells, HIDDEN), (HIDDEN, SUMMARY), (n_cells * SUMMARY, CONTEXT), (1, CONTEXT)],
        *[(CONTEXT, HIDDEN), (HIDDEN, HIDDEN), (n_cells, HIDDEN), (HIDDEN, TOP), (1, TOP), (TOP, 1), (n_cells, 1)],
    ]
    return {
        name: np.zeros(shape) if name.endswith("bias") else rng.normal(0, 0.7 / np.sqrt(shape[0]), shape)
        for name, shape in zip(LAYERS, shapes, strict=True)
    }


def forward(w: dict[str, Any], inputs: Any) -> Any:
    """The layers of ``_model.network``, on torch tensors."""
    encoded = (inputs @ w["encode"] + w["encode_bias"]).relu()
    context = ((encoded @ w["summarize"]).flatten(1) @ w["pool"] + w["pool_bias"]).relu()
    mixed = (encoded @ w["mix"] + (context @ w["spread"])[:, None] + w["mix_bias"]).relu()
    return ((mixed @ w["top"] + w["top_bias"]).relu() @ w["head"] + w["head_bias"])[..., 0] - 2 * inputs[..., 0]


def fit(inputs: np.ndarray, labels: np.ndarray, epochs: int) -> dict[str, np.ndarray]:
    """Minimise the log loss, which is what calibrates the probabilities. The first shard is held back."""
    torch = import_extra("torch", "train")
    log_prior = torch.tensor(np.log(default_prior(MODEL_GRID)).ravel(), dtype=torch.float32)
    x, y = torch.from_numpy(inputs), torch.from_numpy(labels)

    def loss_of(weights: dict[str, Any], rows: Any) -> Any:
        return torch.nn.functional.cross_entropy(forward(weights, x[rows].float()) + log_prior, y[rows])

    return minimise(loss_of, initial_weights(*inputs.shape[1:]), Schedule(len(labels), SHARD, BATCH, epochs, SEED))


def main() -> None:
    """Simulate, fit and save."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shards", type=int, default=160, help=f"of {SHARD:,} series and 42 MB each; at least 2")
    parser.add_argument("--epochs", type=int, default=7)
    parser.add_argument("--output", type=Path, default=WEIGHTS_FILE)
    arguments = parser.parse_args()
    import_extra("torch", "train")
    began = time.monotonic()
    inputs, labels = simulate(arguments.shards)
    print(f"{len(labels):,} series simulated in {time.monotonic() - began:.0f} s", flush=True)
    save(fit(inputs, labels, arguments.epochs), arguments.output)
    print(f"wrote {arguments.output} after {time.monotonic() - began:.0f} s")


if __name__ == "__main__":
    main()
