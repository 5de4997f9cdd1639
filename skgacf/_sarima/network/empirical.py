"""The empirical prior of SARIMA models: first the weights of the network's experts, then those of the orders."""

import numpy as np

from skgacf._data.orders import NOT_SEASONAL
from skgacf._kernels.sarima.records import N_CANDIDATES
from skgacf._run.empirical import estimate_prior, tempered
from skgacf._sarima.network.layers import shipped_weights
from skgacf._sarima.network.weigh import Weighed, joint_probabilities, order_probabilities
from skgacf._sarima.options import Options
from skgacf._sarima.search.found import Found

_BLOCK = 200  # series whose tables of all orders are made at a time


def evidence_width() -> int:
    """Of ``evidence_of``."""
    return 1 + N_CANDIDATES + (N_CANDIDATES + 1) * len(shipped_weights()["trained_shares"])


def evidence_of(found: Found) -> np.ndarray:
    """A row a series: whether it may have a season, its candidates' cells, and their joint probabilities."""
    cells, joint = joint_probabilities(found)
    return np.column_stack([found.plans["season"] > 1, cells, joint.reshape(len(joint), -1)])


def estimated_prior(evidence: np.ndarray, options: Options) -> tuple[np.ndarray, np.ndarray]:
    """The weights of the orders and of the experts. A row of NaN is a series that cannot be tested."""
    trained = shipped_weights()["trained_shares"]
    evidence = evidence[~np.isnan(evidence[:, 0])]
    if not len(evidence):
        return options.weights, trained
    has_season = evidence[:, 0] > 0
    cells = evidence[:, 1 : 1 + N_CANDIDATES].astype(np.int64)
    joint = evidence[:, 1 + N_CANDIDATES :].reshape(len(evidence), N_CANDIDATES + 1, -1)
    _, experts = estimate_prior(joint.sum(axis=1)[:, None], np.ones(1), trained)
    chances = (joint * (experts / trained)).sum(axis=2)
    of_orders = chances[:, :-1] / chances.sum(axis=1, keepdims=True)
    posteriors = np.empty((len(evidence), options.weights.size))
    for start in range(0, len(evidence), _BLOCK):
        rows = slice(start, start + _BLOCK)
        table = order_probabilities(Weighed(cells[rows], of_orders[rows], of_orders[rows]), has_season[rows], options)
        posteriors[rows] = table.reshape(len(table), -1)
    orders, _ = estimate_prior(posteriors[..., None], options.weights, np.ones(1))
    return tempered(orders, options.weights, posteriors, NOT_SEASONAL), experts
