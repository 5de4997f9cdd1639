"""The command that rebuilds a weights file: simulate, fit and save."""

import argparse
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed

from skgacf._extras import import_extra

Shard = tuple[np.ndarray, ...]  # each has a row a series


class Recipe(NamedTuple):
    """What differs between the networks. ``fit`` takes the arrays of all shards, and then the number of epochs."""

    simulate_shard: Callable[[int], Shard]
    fit: Callable[..., dict[str, np.ndarray]]
    shard_size: int
    n_shards: int
    epochs: int
    weights_file: Path
    format_version: int


def join(shards: Iterable[Shard], most_rows: int) -> list[np.ndarray]:
    """The shards end to end, without ever holding them twice."""
    joined = []
    count = 0
    for shard in shards:
        if not count:
            joined = [np.empty((most_rows, *part.shape[1:]), part.dtype) for part in shard]
        for whole, part in zip(joined, shard, strict=True):
            whole[count : count + len(part)] = part
        count += len(shard[0])
    return [whole[:count] for whole in joined]


def save(weights: dict[str, Any], path: Path, format_version: int) -> None:
    """Write the file that ``load_weights`` reads."""
    np.savez_compressed(path, format_version=format_version, **weights)


def rebuild(recipe: Recipe, description: str | None) -> None:
    """Follow a recipe, as the command line varies it."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--shards", type=int, default=recipe.n_shards, help=f"of {recipe.shard_size:,} series; 2 or more"
    )
    parser.add_argument("--epochs", type=int, default=recipe.epochs)
    parser.add_argument("--output", type=Path, default=recipe.weights_file)
    arguments = parser.parse_args()
    import_extra("torch", "train")  # fail now, and not after the simulation
    began = time.monotonic()
    tasks = (delayed(recipe.simulate_shard)(seed) for seed in range(arguments.shards))
    cases = join(Parallel(-1, return_as="generator")(tasks), arguments.shards * recipe.shard_size)
    print(f"{len(cases[0]):,} series simulated in {time.monotonic() - began:.0f} s", flush=True)
    save(recipe.fit(*cases, arguments.epochs), arguments.output, recipe.format_version)
    print(f"wrote {arguments.output} after {time.monotonic() - began:.0f} s")
