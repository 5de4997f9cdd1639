"""Estimate a prior from unlabelled series, by EM on their probabilities under the default prior."""

import numpy as np

ORDER_SERIES = 30.0  # the default prior of the orders counts as this many series
ORDER_SHARE = 0.1  # and as this share of the sample: more series do not cure a population that no expert matches
EXPERT_SERIES = 60.0  # the default weights of the experts count as this many series
ROUNDS = 40
# Gains in log likelihood a series.
_IDLE_GAIN = 0.2  # unrelated series reach this by overfitting alone
_FULL_GAIN = 0.7  # from here on, an estimate is adopted as it is


def shrunk(counts: np.ndarray, default: np.ndarray, n_series: float) -> np.ndarray:
    """The shares of ``counts``, with ``n_series`` more that follow the default.

    The first series in each class follows it too: alone, it would only confirm its own guess.
    """
    kept = np.maximum(counts - 1, 0)
    return (kept + (n_series + (counts - kept).sum()) * default) / (n_series + counts.sum())


def estimate_prior(posteriors: np.ndarray, orders: np.ndarray, experts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """New weights of the orders and of the experts, which are taken to be independent.

    ``posteriors[series, order, expert]`` were found under the weights given, and a series with NaN is left out.
    ``orders`` may have any shape. Nothing goes through BLAS, whose sums depend on its threads.
    """
    posteriors = posteriors[~np.isnan(posteriors[:, 0, 0])]
    allowed = np.flatnonzero(orders)
    default = orders.ravel()[allowed]
    likelihoods = posteriors[:, allowed] / default[:, None] / experts
    likelihoods = np.ascontiguousarray(likelihoods.swapaxes(1, 2))  # [series n, expert k, order c]
    of_orders = default
    of_experts = experts
    for _ in range(ROUNDS):
        by_expert = np.einsum("nkc,c->nk", likelihoods, of_orders) * of_experts
        scales = 1 / by_expert.sum(axis=1, keepdims=True)
        counts = np.einsum("nkc,nk->c", likelihoods, scales * of_experts) * of_orders
        of_orders = shrunk(counts, default, ORDER_SERIES + ORDER_SHARE * len(posteriors))
        of_experts = shrunk((by_expert * scales).sum(axis=0), experts, EXPERT_SERIES)
    found = np.zeros(orders.shape)
    found.flat[allowed] = of_orders
    return found, of_experts


def tempered(found: np.ndarray, default: np.ndarray, posteriors: np.ndarray, plain: np.ndarray) -> np.ndarray:
    """Move from the default to the prior ``found`` only as far as that makes the series likelier.

    ``posteriors[series, order]`` are under the default. Some series could have none but the ``plain`` orders.
    """
    posteriors = posteriors[~np.isnan(posteriors[:, 0])]
    if not len(posteriors):
        return default
    odds = np.divide(found, default, out=np.zeros(default.shape), where=default > 0)
    gains = np.log(np.einsum("nc,c->n", posteriors, odds.ravel()))
    if default[plain].any():
        # A series that had no choice says nothing about the share of those orders.
        is_confined = ~posteriors[:, ~plain.ravel()].any(axis=1)
        gains[is_confined] -= np.log(found[plain].sum() / default[plain].sum())
    trust = np.interp(gains.mean(), (_IDLE_GAIN, _FULL_GAIN), (0, 1))
    weights = default * odds**trust
    return weights / weights.sum()
