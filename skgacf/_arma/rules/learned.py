"""The shipped network's probabilities, under the user's grid and prior."""

import numpy as np

from skgacf._arma.features.base import Evidence, Grid
from skgacf._arma.network.inputs import MODEL_BLOCKS, MODEL_GRID, model_inputs
from skgacf._arma.network.layers import log_evidence, shipped_weights, trained_shares, with_experts
from skgacf._arma.rules.base import Choice, Rule, Settings, most_probable
from skgacf._kernels.prepare.standardize import OK
from skgacf._run.empirical import estimate_prior

PRIOR_DECAY = 0.9
_MISFIT_ALLOWED = 20.0  # in -2 log L
_MISFIT_SLOPE = 0.25  # half the weight that the likelihood gives it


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


def _misfit_penalty(evidence: Evidence) -> np.ndarray:
    """The penalty for a cell that is far behind both in BIC and in fit.

    The network reads the logarithm of such a distance, and on a series unlike its training it can overrule any.
    """
    bic = evidence.block("bic")[0]
    deviance = bic - MODEL_GRID.sizes * np.log(evidence.n_obs)
    behind = np.minimum(bic - bic.min(axis=(0, 1)), deviance - deviance.min(axis=(0, 1)))
    return _MISFIT_SLOPE * np.fmax(behind - _MISFIT_ALLOWED, 0)


def _probabilities(scores: np.ndarray, evidence: Evidence, prior: np.ndarray) -> np.ndarray:
    """``[series, p, q]`` on the prior's grid."""
    scores = (scores - _misfit_penalty(evidence))[: prior.shape[0], : prior.shape[1], : len(evidence)]
    with np.errstate(divide="ignore"):
        scores = np.ascontiguousarray(np.moveaxis(scores, -1, 0)) + np.log(prior)
    weights = np.exp(scores - scores.max(axis=(1, 2), keepdims=True))
    return weights / weights.sum(axis=(1, 2), keepdims=True)


def _choose(evidence: Evidence, settings: Settings) -> Choice:
    weights = shipped_weights()
    inputs = model_inputs(evidence)
    if settings.experts is None:
        scores = log_evidence(weights, inputs)
    else:
        scores, shares = with_experts(weights, inputs)
        reweighting = settings.experts / trained_shares(weights)  # [expert]
        scores += np.log((shares * reweighting[:, None]).sum(axis=2))
    prior = default_prior(settings.grid) if settings.prior is None else settings.prior
    return most_probable(_probabilities(scores, evidence, prior))


def n_classes(grid: Grid) -> int:
    """The pairs of an order and an expert."""
    return grid.sizes.size * len(trained_shares(shipped_weights()))


def class_probabilities(evidence: Evidence, grid: Grid) -> np.ndarray:
    """``[series, class]`` under the default prior; NaN for a series that cannot be tested."""
    scores, shares = with_experts(shipped_weights(), model_inputs(evidence))
    shares = shares[: grid.max_p + 1, : grid.max_q + 1, :, : len(evidence)]
    shares = np.moveaxis(shares, -1, 0)  # [series, p, q, expert]
    of_orders = _probabilities(scores, evidence, default_prior(grid))  # [series, p, q]
    table = (of_orders[..., None] * shares).reshape(len(evidence), -1)
    table[evidence.status != OK] = np.nan
    return table


def with_prior_of(posteriors: np.ndarray, settings: Settings) -> Settings:
    """The settings with the weights of orders and experts that some series' ``class_probabilities`` call for."""
    orders = default_prior(settings.grid)
    experts = trained_shares(shipped_weights())
    prior, experts = estimate_prior(posteriors.reshape(-1, orders.size, len(experts)), orders, experts)
    return settings._replace(prior=prior, experts=experts)


LEARNED = Rule(MODEL_BLOCKS, _choose, has_probabilities=True, evidence_grid=_evidence_grid)
