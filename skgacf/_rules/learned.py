"""The shipped network's probabilities, under the user's grid and prior."""

import numpy as np

from skgacf._evidence.base import Evidence, Grid
from skgacf._model.inputs import MODEL_BLOCKS, MODEL_GRID, model_inputs
from skgacf._model.network import log_evidence, shipped_weights
from skgacf._rules.base import Choice, Rule, Settings, most_probable

PRIOR_DECAY = 0.9


def default_prior(grid: Grid) -> np.ndarray:
    """Each further parameter makes an order less likely by the factor ``PRIOR_DECAY``."""
    weights = PRIOR_DECAY ** grid.sizes[..., 0]
    return weights / weights.sum()


def knows(grid: Grid) -> bool:
    """Whether the shipped model covers every order of ``grid``."""
    return grid.max_p <= MODEL_GRID.max_p and grid.max_q <= MODEL_GRID.max_q


def _evidence_grid(grid: Grid) -> Grid:
    if not knows(grid):
        raise ValueError(
            f"The shipped model knows orders up to {MODEL_GRID.max_p}; got max_p={grid.max_p}, max_q={grid.max_q}. "
            'For larger ones use method="bic" or method="corner", or fit your own classifier= on '
            "skgacf.datasets.make_arma_panel."
        )
    return MODEL_GRID


def _choose(evidence: Evidence, settings: Settings) -> Choice:
    n_p, n_q = settings.grid.shape
    prior = default_prior(settings.grid) if settings.prior is None else settings.prior
    scores = log_evidence(shipped_weights(), model_inputs(evidence))[:n_p, :n_q, : len(evidence)]
    with np.errstate(divide="ignore"):
        scores = np.ascontiguousarray(np.moveaxis(scores, -1, 0)) + np.log(prior)
    weights = np.exp(scores - scores.max(axis=(1, 2), keepdims=True))
    return most_probable(weights / weights.sum(axis=(1, 2), keepdims=True))


LEARNED = Rule(MODEL_BLOCKS, _choose, has_probabilities=True, evidence_grid=_evidence_grid)
