"""Rebuild the whole model's weights from seeded simulations: python -m skgacf._training.sarima (extra "train")."""

import argparse
import time
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from skgacf._data.arrays import as_panel
from skgacf._data.orders import NAMES, SHAPE
from skgacf._extras import import_extra
from skgacf._kernels.sarima.records import N_CANDIDATES
from skgacf._sarima.inputs import LONGEST_TRAINED, model_inputs
from skgacf._sarima.network import LAYERS, WEIGHTS_FILE, corrections, pooling
from skgacf._sarima.options import Options
from skgacf._sarima.prepared import Times, prepare
from skgacf._sarima.search import search
from skgacf._sarima.weigh import group
from skgacf._training.descent import Schedule, minimise, save
from skgacf.datasets import make_sarima_panel

SEED = 20_261_221
SHARD = 5000
# (season, shortest, longest): share
MIXTURE = {
    (1, 10, 39): 0.06,
    (1, 40, 400): 0.31,
    (1, 400, LONGEST_TRAINED): 0.02,
    (4, 16, 39): 0.03,
    (4, 40, 250): 0.22,
    (7, 30, 500): 0.06,
    (12, 26, 59): 0.04,
    (12, 60, 360): 0.235,
    (24, 72, 1000): 0.015,
    (52, 110, 520): 0.01,
}
GAPPY_SHARE = 0.03
HIDDEN, CONTEXT, TOP = 64, 48, 32
BATCH = 256


def _describe(X: list[np.ndarray], y: np.ndarray, season: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    automatic = dict.fromkeys([*NAMES, "trend", "log"], "auto")
    options = Options.checked(season_length=season, outliers=True, prior=None, **automatic)
    found = search(
        prepare(as_panel(X).chunk(0, len(X)), Times(np.zeros((len(X), 1)), [None] * len(X)), options), options
    ).best
    rows = found.has_model
    found = found.take(rows)
    groups = group(found, options)
    right = groups.listed & (groups.cells == np.ravel_multi_index(tuple(y[rows].T), SHAPE)[:, None])
    inputs = model_inputs(found, groups.excess, groups.listed).astype(np.float16)
    return inputs, groups.excess.astype(np.float32), np.where(right.any(axis=1), right.argmax(axis=1), N_CANDIDATES)


def simulate_shard(seed: int) -> list[np.ndarray]:
    """The inputs, the excess scores, and which candidate is right; one past the last if none is."""
    rng, parts = np.random.default_rng([SEED, seed]), []
    for (season, *lengths), share in MIXTURE.items():
        options: dict[str, Any] = {"population": "mixed", "noise": "mixed", "random_state": rng}
        X, y = make_sarima_panel(int(share * SHARD), (lengths[0], lengths[1]), season, **options)
        for row in np.flatnonzero(rng.random(len(X)) < GAPPY_SHARE):
            X[row][rng.random(len(X[row])) < rng.uniform(0.01, 0.25)] = np.nan
        parts.append(_describe(X, y, season))
    return [np.concatenate(part) for part in zip(*parts, strict=True)]


def initial_weights(n_features: int) -> dict[str, np.ndarray]:
    """Random matrices scaled to their fan-in, and zero biases."""
    rng = np.random.default_rng(SEED)
    shapes = [
        *[(n_features, HIDDEN), (1, HIDDEN), (HIDDEN, HIDDEN), (1, HIDDEN), (HIDDEN, CONTEXT), (HIDDEN, CONTEXT)],
        *[(1, CONTEXT), (CONTEXT, HIDDEN), (HIDDEN, HIDDEN), (1, HIDDEN), (HIDDEN, TOP), (1, TOP), (TOP, 1)],
        *[(CONTEXT, 1), (1, 1)],
    ]
    return {
        name: np.zeros(shape) if name.endswith("bias") else rng.normal(0, 1 / np.sqrt(shape[0]), shape)
        for name, shape in zip(LAYERS, shapes, strict=True)
    }


def fit(inputs: np.ndarray, excess: np.ndarray, labels: np.ndarray, epochs: int) -> dict[str, np.ndarray]:
    """Minimise the log loss. The first shard is held back."""
    torch = import_extra("torch", "train")
    torch.set_num_threads(1)  # the matrices are too small to share
    x, base, pools, y = map(torch.from_numpy, (inputs, -excess / 2, pooling(excess), labels))

    def loss_of(weights: dict[str, Any], rows: Any) -> Any:
        scores, rest = corrections(weights, x[rows].float(), pools[rows])
        return torch.nn.functional.cross_entropy(torch.cat([scores + base[rows], rest[:, None]], 1), y[rows])

    return minimise(loss_of, initial_weights(inputs.shape[2]), Schedule(len(labels), SHARD, BATCH, epochs, SEED))


def main() -> None:
    """Simulate, fit and save."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shards", type=int, default=80, help=f"of {SHARD:,} series and 17 MB each; at least 2")
    parser.add_argument("--epochs", type=int, default=8)
    parser.add_argument("--output", type=Path, default=WEIGHTS_FILE)
    arguments = parser.parse_args()
    import_extra("torch", "train")
    began = time.monotonic()
    shards = Parallel(-1)(delayed(simulate_shard)(seed) for seed in range(arguments.shards))
    inputs, excess, labels = (np.concatenate(part) for part in zip(*shards, strict=True))
    print(f"{len(labels):,} series simulated in {time.monotonic() - began:.0f} s", flush=True)
    save(fit(inputs, excess, labels, arguments.epochs), arguments.output)
    print(f"wrote {arguments.output} after {time.monotonic() - began:.0f} s")


if __name__ == "__main__":
    main()
