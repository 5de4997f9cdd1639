"""Estimate a prior from unlabelled series, by EM on their probabilities under the default prior."""

import numpy as np

ORDER_SERIES, EXPERT_SERIES = 30.0, 60.0  # the default counts as this many series
ORDER_SHARE = 0.1  # and as this share of the sample: more series do not cure a population that no expert matches
ROUNDS = 40
_IDLE_GAIN, _FULL_GAIN = 0.2, 0.7  # in log likelihood a series; unrelated series reach the first by overfitting alone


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
    allowed, posteriors = np.flatnonzero(orders), posteriors[~np.isnan(posteriors[:, 0, 0])]
    default, found = orders.ravel()[allowed], np.zeros(orders.shape)
    likelihoods = np.ascontiguousarray((posteriors[:, allowed] / default[:, None] / experts).swapaxes(1, 2))
    of_orders, of_experts = default, experts
    for _ in range(ROUNDS):
        by_expert = np.einsum("nkc,c->nk", likelihoods, of_orders) * of_experts
        scales = 1 / by_expert.sum(axis=1, keepdims=True)
        counts = np.einsum("nkc,nk->c", likelihoods, scales * of_experts) * of_orders
        of_orders = shrunk(counts, default, ORDER_SERIES + ORDER_SHARE * len(posteriors))
        of_experts = shrunk((by_expert * scales).sum(axis=0), experts, EXPERT_SERIES)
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
        gains[~posteriors[:, ~plain.ravel()].any(axis=1)] -= np.log(found[plain].sum() / default[plain].sum())
    weights = default * odds ** np.interp(gains.mean(), (_IDLE_GAIN, _FULL_GAIN), (0, 1))
    return weights / weights.sum()
