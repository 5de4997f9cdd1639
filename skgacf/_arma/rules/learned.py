"""A shipped network's probabilities, under the user's grid and prior."""

from functools import partial

import numpy as np

from skgacf._arma.features.base import Evidence, Grid
from skgacf._arma.features.sources import Source
from skgacf._arma.network.base import MODEL_GRID, Network
from skgacf._arma.rules.base import Choice, Rule, Settings, most_probable
from skgacf._kernels.prepare.standardize import OK
from skgacf._run.empirical import estimate_prior

PRIOR_DECAY = 0.9


def default_prior(grid: Grid) -> np.ndarray:
    """Each further parameter makes an order less likely by the factor ``PRIOR_DECAY``."""
    weights = PRIOR_DECAY ** grid.sizes[..., 0]
    return weights / weights.sum()


def knows(grid: Grid) -> bool:
    """Whether the shipped networks cover every order of ``grid``."""
    return grid.max_p <= MODEL_GRID.max_p and grid.max_q <= MODEL_GRID.max_q


def _evidence_grid(grid: Grid) -> Grid:
    if not knows(grid):
        raise ValueError(
            f"The shipped model knows orders up to {MODEL_GRID.max_p}; got max_p={grid.max_p}, max_q={grid.max_q}. "
            'For larger ones use method="bic" or method="corner", or fit your own classifier= on '
            "skgacf.datasets.make_arma_panel."
        )
    return MODEL_GRID


def probabilities_of(scores: np.ndarray, n_series: int, prior: np.ndarray) -> np.ndarray:
    """``[series, p, q]`` on the prior's grid, from a padded table of log likelihoods."""
    with np.errstate(divide="ignore"):
        log_prior = np.log(prior)[..., None]
    weights = scores[: prior.shape[0], : prior.shape[1]] + log_prior
    weights -= weights.max(axis=(0, 1))
    np.exp(weights, out=weights)
    weights /= weights.sum(axis=(0, 1))
    return np.ascontiguousarray(np.moveaxis(weights[..., :n_series], -1, 0))


def _choose(network: Network, evidence: Evidence, settings: Settings) -> Choice:
    if settings.experts is None:
        scores = network.scores(evidence)
    else:
        scores, shares = network.with_experts(evidence)
        reweighting = settings.experts / network.trained_shares()  # [expert]
        scores += np.log((shares * reweighting[:, None]).sum(axis=2))
    prior = default_prior(settings.grid) if settings.prior is None else settings.prior
    return most_probable(probabilities_of(scores, len(evidence), prior))


def learned_rule(network: Network) -> Rule:
    """The rule that takes the network's most probable order."""
    return Rule(network.blocks, partial(_choose, network), network, _evidence_grid)


def n_classes(network: Network, grid: Grid) -> int:
    """The pairs of an order and an expert."""
    return grid.sizes.size * len(network.trained_shares())


def class_probabilities(network: Network, evidence: Evidence, grid: Grid) -> np.ndarray:
    """``[series, class]`` under the default prior; NaN for a series that cannot be tested."""
    scores, shares = network.with_experts(evidence)
    shares = shares[: grid.max_p + 1, : grid.max_q + 1, :, : len(evidence)]
    shares = np.moveaxis(shares, -1, 0)  # [series, p, q, expert]
    of_orders = probabilities_of(scores, len(evidence), default_prior(grid))  # [series, p, q]
    table = (of_orders[..., None] * shares).reshape(len(evidence), -1)
    table[evidence.status != OK] = np.nan
    return table


def with_prior_of(network: Network, posteriors: np.ndarray, settings: Settings) -> Settings:
    """The settings with the weights of orders and experts that some series' ``class_probabilities`` call for."""
    orders = default_prior(settings.grid)
    experts = network.trained_shares()
    prior, experts = estimate_prior(posteriors.reshape(-1, orders.size, len(experts)), orders, experts)
    return settings._replace(prior=prior, experts=experts)


def with_empirical_prior(network: Network, source: Source, settings: Settings) -> Settings:
    """The same, from a sample of ``source``."""
    sample = source.take(source.sample_rows())
    posteriors = np.empty((len(sample), n_classes(network, settings.grid)))

    def store(evidence: Evidence, rows: slice) -> None:
        posteriors[rows] = class_probabilities(network, evidence, settings.grid)

    sample.visit(network.blocks, MODEL_GRID, store)
    return with_prior_of(network, posteriors, settings)
