"""How the shipped networks are trained."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from skgacf._extras import import_extra

_PEAK_RATE, _PEAK_MUON_RATE = 4e-3, 5e-3
_WARM_UP = 100  # steps
_NARROW = 16  # Muon is meant for matrices whose sides are both longer


class Schedule(NamedTuple):
    """Of ``n_series``, the first ``held_back`` are only measured."""

    n_series: int
    held_back: int
    batch: int
    epochs: int
    seed: int


def _adamw(weights: list[Any]) -> Any:
    return import_extra("torch", "train").optim.AdamW(weights, _PEAK_RATE, weight_decay=0.02, betas=(0.9, 0.99))


def one_cycle_adamw(weights: list[Any], n_steps: int) -> list[Any]:
    """The schedules of the learning rate, each of which holds its optimiser."""
    cycle = import_extra("torch", "train").optim.lr_scheduler.OneCycleLR
    return [cycle(_adamw(weights), _PEAK_RATE, total_steps=n_steps, pct_start=0.05, cycle_momentum=False)]


def declining_muon(weights: list[Any], n_steps: int) -> list[Any]:
    """The same for Muon (Jordan et al. 2024) on the hidden layers and AdamW on the rest, at linearly falling rates."""
    optim = import_extra("torch", "train").optim
    wide = [matrix for matrix in weights if min(matrix.shape) > _NARROW]
    narrow = [matrix for matrix in weights if min(matrix.shape) <= _NARROW]
    muon = optim.Muon(wide, _PEAK_MUON_RATE, weight_decay=0.03, adjust_lr_fn="match_rms_adamw")

    def share_of_peak(step: int) -> float:
        return min((step + 1) / _WARM_UP, 1 - step / n_steps)

    return [optim.lr_scheduler.LambdaLR(optimizer, share_of_peak) for optimizer in (muon, _adamw(narrow))]


def minimise(
    loss_of: Callable[[dict[str, Any], Any], Any],
    initial: dict[str, np.ndarray],
    schedule: Schedule,
    method: Callable[[list[Any], int], list[Any]],
) -> dict[str, np.ndarray]:
    """``loss_of`` takes the weights and the rows of a batch. ``method`` is one of the two functions above."""
    torch = import_extra("torch", "train")
    torch.set_num_threads(1)  # the matrices are too small to share
    n_series, held_back, batch, epochs, seed = schedule
    weights = {name: torch.tensor(value, dtype=torch.float32, requires_grad=True) for name, value in initial.items()}
    n_batches = (n_series - held_back) // batch
    rates = method(list(weights.values()), epochs * n_batches)
    rng = np.random.default_rng(seed)
    for epoch in range(epochs):
        order = held_back + rng.permutation(n_series - held_back)[: n_batches * batch]
        for rows in torch.from_numpy(order).view(n_batches, batch):
            loss_of(weights, rows).backward()
            torch.nn.utils.clip_grad_norm_(weights.values(), 1.0)
            for rate in rates:
                rate.optimizer.step()
                rate.optimizer.zero_grad()
                rate.step()
        with torch.no_grad():
            print(f"epoch {epoch + 1}: held-back log loss {loss_of(weights, slice(held_back)):.4f}", flush=True)
    return {name: tensor.detach().numpy() for name, tensor in weights.items()}
