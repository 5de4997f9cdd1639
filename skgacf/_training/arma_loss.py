"""What both ARMA networks learn: the true order, and the expert that drew it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from skgacf._extras import import_extra
from skgacf._training.arma_simulation import NO_EXPERT, PRIOR, expert_shares
from skgacf._training.descent import Schedule, minimise


def fit_orders(
    forward: Callable[[dict[str, Any], Any, Any], tuple[Any, Any]],
    initial: dict[str, np.ndarray],
    cases: tuple[np.ndarray, ...],
    expert_loss: float,
    schedule: Schedule,
    method: Callable[[list[Any], int], list[Any]],
) -> dict[str, np.ndarray]:
    """Minimise the log losses on ``training_cases``, which is what calibrates the probabilities."""
    torch = import_extra("torch", "train")
    log_prior = torch.tensor(np.log(PRIOR).ravel(), dtype=torch.float32)
    inputs, cells, experts = map(torch.from_numpy, cases)
    log_loss = torch.nn.functional.cross_entropy

    def loss_of(weights: dict[str, Any], rows: Any) -> Any:
        scores, logits = forward(weights, inputs[rows], cells[rows])
        of_orders = log_loss(scores + log_prior, cells[rows])
        of_experts = log_loss(logits, experts[rows], ignore_index=NO_EXPERT)
        return of_orders + expert_loss * of_experts

    return minimise(loss_of, initial, schedule, method) | {"trained_shares": expert_shares()[None]}
