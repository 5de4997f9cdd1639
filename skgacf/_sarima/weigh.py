"""From a search's scores to the probability of each candidate's six orders."""

from typing import NamedTuple

import numpy as np

from skgacf._data.orders import DEFAULT_PRIOR, NOT_SEASONAL, SHAPE
from skgacf._sarima.found import Search
from skgacf._sarima.inputs import model_inputs
from skgacf._sarima.network import corrections, pooling, shipped_weights
from skgacf._sarima.options import Options

_MOST_SWAY = 7.0  # times its confidence: how far the network may lower the log odds of the likelihood's d and D
_SHARPNESS = 1.07  # left alone, it is that much too modest on series with normal noise
_NEARNESS = 0.3  # each step away from a candidate makes an order that was not fitted this much less likely


class Groups(NamedTuple):
    """Candidates that differ only in trend or logs have one ``cells`` value, and the best of them is ``listed``.

    ``excess`` is that one's score, pooled over its group and free of the user's prior, over the best such score.
    ``shares`` splits a group's probability, and ``same[series, i, j]`` says whether two candidates are of one group.
    """

    cells: np.ndarray
    listed: np.ndarray
    excess: np.ndarray
    shares: np.ndarray
    same: np.ndarray


class Weighed(NamedTuple):
    """``[series, candidate]``: the flat place of its orders, the probability of those, and its own.

    The first is 0 where an earlier candidate has the same orders. What is left to 1 belongs to unlisted orders.
    """

    cells: np.ndarray
    of_orders: np.ndarray
    of_models: np.ndarray


def group(found: Search, options: Options) -> Groups:
    """For series that all have a model."""
    candidates, orders = found.models.candidates, found.orders()
    used, cells = candidates["form"] >= 0, np.ravel_multi_index(tuple(np.moveaxis(orders, -1, 0)), SHAPE)
    costs = options.order_penalties.flat[cells] + found.plans["season_penalty"][:, None] * ~NOT_SEASONAL.flat[cells]
    scores = np.where(used, candidates["score"] - np.where(used, costs, 0), np.inf)
    weights = np.exp(np.maximum((scores.min(axis=1, keepdims=True) - scores) / 2, -600)) * used
    same = (cells[:, :, None] == cells[:, None]) & used[:, :, None] & used[:, None]
    listed, totals = used & ~np.tril(same, -1).any(axis=2), (same * weights[:, None]).sum(axis=2)
    with np.errstate(divide="ignore", invalid="ignore"):
        excess = np.where(listed, -2 * np.log(totals / totals.max(axis=1, keepdims=True)), np.inf)
        return Groups(cells, listed, excess, np.where(used, weights / totals, 0), same)


def _unlisted_mass(weights: np.ndarray, groups: Groups, has_season: np.ndarray) -> np.ndarray:
    whole = np.where(has_season, weights.sum(), weights[NOT_SEASONAL].sum())
    left = whole - (weights.flat[groups.cells] * groups.listed).sum(axis=1)
    return np.where(left > 1e-12 * whole, left, 0)


def _restrained(scores: np.ndarray, groups: Groups) -> np.ndarray:
    """The network knows simulated series only, so the less sure it is, the less it may overturn the differencing."""
    _, d, _, _, D, _ = np.unravel_index(groups.cells, SHAPE)
    kinds, plain = 2 * d + D, np.exp(-groups.excess / 2)
    alike, weights = kinds[:, :, None] == kinds[:, None], np.exp(scores - scores.max(axis=1, keepdims=True))
    before, after = ((alike * own[:, None]).sum(axis=2) + 1e-300 for own in (plain, weights))
    sway = np.log(after / before)
    sway -= np.take_along_axis(sway, (before * groups.listed).argmax(axis=1)[:, None], axis=1)
    cut = np.maximum(sway - _MOST_SWAY / weights.sum(axis=1, keepdims=True), 0)
    kept = (weights * np.exp(-cut)).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
    return scores - cut - np.log(kept + 1e-300)


def weigh(found: Search, options: Options) -> Weighed:
    """For series that all have a model."""
    groups, has_season = group(found, options), found.plans["season"] > 1
    inputs = model_inputs(found, groups.excess, groups.listed)
    scores, rest = corrections(shipped_weights(), inputs, pooling(groups.excess))
    scores, rest = _SHARPNESS * _restrained(scores - groups.excess / 2, groups), _SHARPNESS * rest
    costs = found.plans["season_penalty"][:, None] * ~NOT_SEASONAL.flat[groups.cells]
    odds = (options.weights / DEFAULT_PRIOR).flat[groups.cells]
    unlisted = [_unlisted_mass(weights, groups, has_season) for weights in (options.weights, DEFAULT_PRIOR)]
    with np.errstate(divide="ignore"):
        rest = rest + np.log(unlisted[0] / np.maximum(unlisted[1], 1e-300))
        scores = np.column_stack([scores - costs / 2 + np.log(odds), rest])
    weights = np.exp(scores - scores.max(axis=1, keepdims=True))
    of_orders = weights[:, :-1] / weights.sum(axis=1, keepdims=True)
    return Weighed(groups.cells, of_orders, (groups.same * of_orders[:, None]).sum(axis=2) * groups.shares)


def _scaled(table: np.ndarray, totals: np.ndarray) -> np.ndarray:
    return table * (totals / np.maximum(table.sum(axis=1), 1e-300))[:, None]


def order_probabilities(weighed: Weighed, has_season: np.ndarray, options: Options) -> np.ndarray:
    """``[series, p, d, q, P, D, Q]``. What the candidates leave goes to the other orders, by prior and by nearness."""
    n, own = len(has_season), np.unravel_index(weighed.cells, SHAPE)
    near = [_NEARNESS ** np.abs(order[..., None] - np.arange(size)) for order, size in zip(own, SHAPE, strict=True)]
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
