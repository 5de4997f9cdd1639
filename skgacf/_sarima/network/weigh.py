"""From a search's scores to the probability of each candidate's six orders."""

from typing import NamedTuple

import numpy as np

from skgacf._data.orders import DEFAULT_PRIOR, NOT_SEASONAL, SHAPE
from skgacf._kernels.sarima.groups import Groups
from skgacf._sarima.network.inputs import model_inputs
from skgacf._sarima.network.layers import Hidden, shipped_layers, shipped_weights
from skgacf._sarima.options import Options
from skgacf._sarima.search.found import Found

_MOST_GAIN = 7.0  # times its confidence: how far the network may lower the log odds of the likelihood's d and D
_SLOPE_BIAS = 8.0  # in -2 log L: a fitted line makes a random walk look stationary, so the likelihood is trusted less
_SHARPNESS = 1.07  # left alone, it is that much too modest on series with normal noise
_NEARNESS = 0.3  # each step away from a candidate makes an order that was not fitted this much less likely


class Weighed(NamedTuple):
    """``[series, candidate]``: the flat place of its orders, the probability of those, and its own.

    The first is 0 where an earlier candidate has the same orders. What is left to 1 belongs to unlisted orders.
    """

    cells: np.ndarray
    of_orders: np.ndarray
    of_models: np.ndarray


def _rest_odds(groups: Groups, has_season: np.ndarray, options: Options) -> np.ndarray:
    """By series: the user's prior over the default, for all the orders that are not listed together."""
    masses = []
    for weights in (options.weights, DEFAULT_PRIOR):
        whole = np.where(has_season, weights.sum(), weights[..., 0, 0, 0].sum())
        left = whole - np.where(groups.excess < np.inf, weights.ravel()[groups.cells], 0).sum(axis=1)
        masses.append(np.where(left > 1e-12 * whole, left, 0))
    return masses[0] / np.maximum(masses[1], 1e-300)


def _restrained(scores: np.ndarray, groups: Groups, has_slope: np.ndarray) -> np.ndarray:
    """The network knows simulated series only, so the less sure it is, the less it may overturn the differencing."""
    kinds = 2 * groups.orders[..., 1] + groups.orders[..., 4]
    same_differencing = kinds[:, :, None] == kinds[:, None]
    by_likelihood = np.exp(-(groups.excess + np.where(has_slope, _SLOPE_BIAS, 0.0)) / 2)
    by_network = np.exp(scores - scores.max(axis=1, keepdims=True))
    before = np.where(same_differencing, by_likelihood[:, None], 0).sum(axis=2) + 1e-300
    after = np.where(same_differencing, by_network[:, None], 0).sum(axis=2) + 1e-300
    gains = np.log(after / before)  # in the log odds of each candidate's differencing
    preferred = np.where(groups.excess < np.inf, before, 0).argmax(axis=1)
    gains -= gains[np.arange(len(gains)), preferred][:, None]
    total = by_network.sum(axis=1, keepdims=True)  # about 1 over the network's confidence
    cuts = np.maximum(gains - _MOST_GAIN / total, 0)
    kept = (by_network * np.exp(-cuts)).sum(axis=1, keepdims=True) / total
    return scores - cuts - np.log(kept + 1e-300)


def _probabilities(found: Found) -> tuple[Groups, Hidden, np.ndarray]:
    """The last is ``[series, candidate or the rest]``, under the experts' trained shares."""
    options = found.options
    groups, features = model_inputs(found)
    hidden = shipped_layers(features, groups.excess)
    corrections, rest = hidden.corrections(shipped_weights())
    scores = np.empty((len(rest), corrections.shape[1] + 1))
    scores[:, :-1] = _SHARPNESS * _restrained(corrections - groups.excess / 2, groups, found.of_forms("slope"))
    scores[:, :-1] -= np.where(NOT_SEASONAL.ravel()[groups.cells], 0, found.plans["season_penalty"][:, None] / 2)
    with np.errstate(divide="ignore"):
        scores[:, :-1] += np.log(options.weights.ravel()[groups.cells] / DEFAULT_PRIOR.ravel()[groups.cells])
        scores[:, -1] = _SHARPNESS * rest + np.log(_rest_odds(groups, found.plans["season"] > 1, options))
    return groups, hidden, _softmax(scores)


def _softmax(scores: np.ndarray) -> np.ndarray:
    weights = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def _expert_shares(hidden: Hidden) -> np.ndarray:
    """``[series, candidate or the rest, expert]``."""
    return _softmax(np.concatenate(hidden.experts(shipped_weights()), axis=1))


def joint_probabilities(found: Found) -> tuple[np.ndarray, np.ndarray]:
    """The candidates' cells, and the probabilities ``[series, candidate or the rest, expert]``."""
    groups, hidden, chances = _probabilities(found)
    return groups.cells, chances[..., None] * _expert_shares(hidden)


def weigh(found: Found) -> Weighed:
    """For series that all have a model."""
    groups, hidden, chances = _probabilities(found)
    if found.options.experts is not None:
        chances *= (_expert_shares(hidden) * (found.options.experts / shipped_weights()["trained_shares"])).sum(axis=2)
        chances /= chances.sum(axis=1, keepdims=True)
    of_orders = chances[:, :-1]
    of_groups = of_orders[np.arange(len(chances))[:, None], groups.firsts]
    return Weighed(groups.cells, of_orders, of_groups * groups.shares)


def _scaled(table: np.ndarray, totals: np.ndarray) -> np.ndarray:
    return table * (totals / np.maximum(table.sum(axis=1), 1e-300))[:, None]


def order_probabilities(weighed: Weighed, has_season: np.ndarray, options: Options) -> np.ndarray:
    """``[series, p, d, q, P, D, Q]``. What the candidates leave goes to the other orders, by prior and by nearness."""
    n, orders = len(has_season), np.unravel_index(weighed.cells, SHAPE)
    near = [_NEARNESS ** np.abs(order[..., None] - np.arange(size)) for order, size in zip(orders, SHAPE, strict=True)]
    plain, seasonal = (
        np.einsum("nka,nkb,nkc->nkabc", *part).reshape(*weighed.cells.shape, -1) for part in (near[:3], near[3:])
    )
    table = ((plain * weighed.of_orders[..., None]).transpose(0, 2, 1) @ seasonal).reshape(n, -1)
    prior = np.where(has_season[:, None], options.weights.ravel(), (options.weights * NOT_SEASONAL).ravel())
    rows, places = np.nonzero(weighed.of_orders)
    prior[rows, weighed.cells[rows, places]] = 0
    rest, most = np.maximum(1 - weighed.of_orders.sum(axis=1), 0), weighed.of_orders.max(axis=1, keepdims=True)
    table = np.minimum(_scaled(table * prior, rest), most / 2)  # the mode stays a fitted order
    table += _scaled((prior > 0) * (most / 2 - table + 1e-300), np.maximum(rest - table.sum(axis=1), 0))
    table[rows, weighed.cells[rows, places]] = weighed.of_orders[rows, places]
    return table.reshape(n, *SHAPE)
