"""How both shipped networks are trained and saved."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from skgacf._extras import import_extra

_PEAK_RATE = 4e-3


class Schedule(NamedTuple):
    """Of ``n_series``, the first ``held_back`` are only measured."""

    n_series: int
    held_back: int
    batch: int
    epochs: int
    seed: int


def minimise(
    loss_of: Callable[[dict[str, Any], Any], Any], initial: dict[str, np.ndarray], schedule: Schedule
) -> dict[str, np.ndarray]:
    """AdamW over one cycle of the learning rate; ``loss_of`` takes the weights and the rows of a batch."""
    torch, (n_series, held_back, batch, epochs, seed) = import_extra("torch", "train"), schedule
    weights = {name: torch.tensor(value, dtype=torch.float32, requires_grad=True) for name, value in initial.items()}
    optimizer = torch.optim.AdamW(weights.values(), weight_decay=0.02, betas=(0.9, 0.99))
    n_batches, rng = (n_series - held_back) // batch, np.random.default_rng(seed)
    rates = torch.optim.lr_scheduler.OneCycleLR(
        optimizer, _PEAK_RATE, total_steps=epochs * n_batches, pct_start=0.05, cycle_momentum=False
    )
    for epoch in range(epochs):
        order = held_back + rng.permutation(n_series - held_back)[: n_batches * batch]
        for rows in torch.from_numpy(order).view(n_batches, batch):
            optimizer.zero_grad()
            loss_of(weights, rows).backward()
            torch.nn.utils.clip_grad_norm_(weights.values(), 1.0)
            optimizer.step()
            rates.step()
        with torch.no_grad():
            print(f"epoch {epoch + 1}: held-back log loss {loss_of(weights, slice(held_back)):.4f}", flush=True)
    return {name: tensor.detach().numpy() for name, tensor in weights.items()}


def save(weights: dict[str, Any], path: Path, format_version: int) -> None:
    """Write the file that ``load_weights`` reads."""
    np.savez_compressed(path, format_version=format_version, **weights)
