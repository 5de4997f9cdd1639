"""Forecasts and intervals of a chunk: quantiles of the mixture of its candidates' predictive distributions."""

from dataclasses import replace

import numpy as np
from scipy.special import expit, ndtr, stdtrit

from skgacf._kernels.decide.mixture import CEILING, CENTRE, ERROR, IN_LOGS, WEIGHT, mixture_quantiles
from skgacf._kernels.prepare.standardize import CONSTANT, INVALID
from skgacf._kernels.sarima.paths import forecast_paths
from skgacf._kernels.sarima.records import FIRST_REGRESSOR, OPTIONAL
from skgacf._kernels.sarima.workspace import new_arrays
from skgacf._sarima.estimates import estimate
from skgacf._sarima.options import Options
from skgacf._sarima.plans import data_of, span
from skgacf._sarima.search import Search
from skgacf._sarima.selection import Selection

# Real series are not ARIMA, so the likelihood overstates the odds between models. These were tuned on the M3 series.
_D_COSTS = np.array([6.0, 0.0, 12.0])  # by d, in -2 log L: one difference forecasts best
_OUTLIER_FACTOR = 2.0  # only gross outliers are worth setting aside
_FORMS_POWER = (0.08, 0.25)  # of the odds between forms: for the forecast, and for the intervals
_ORDERS_POWER, _DRIFT_POWER = 0.5, 0.15  # of the odds within a form

_FORM_MARGIN = 80.0  # a form further behind would get next to no weight
_NEGLIGIBLE = 0.002  # of the largest weight
_LEAST_DOF = 4.0
_LOG_ROOM = np.log(1e6)  # a forecast of logs stays below this factor times the largest value
_LARGEST = 1e308


def for_averaging(options: Options) -> Options:
    """The search whose candidates are averaged."""
    weights = options.weights * np.exp(-_D_COSTS / 2).reshape(-1, 1, 1, 1, 1)
    factor = _OUTLIER_FACTOR * options.outlier_factor
    return replace(options, weights=weights / weights.sum(), outlier_factor=factor, form_margin=_FORM_MARGIN)


def _by_mean(weights: np.ndarray, with_mean: np.ndarray) -> np.ndarray:
    """``[series, candidate, has a mean]``, summing to 1."""
    weights = weights[..., None] * np.stack([1 - with_mean, with_mean], axis=-1)
    weights *= weights > _NEGLIGIBLE * weights.max(axis=(1, 2), keepdims=True)
    return weights / weights.sum(axis=(1, 2), keepdims=True)


def _weights(selection: Selection, average: bool) -> list[np.ndarray]:
    """For the forecast and for the intervals. A form is weighed by its best score, and shared among its orders."""
    found, candidates = selection.found, selection.found.models.candidates
    first, has_mean = np.eye(1, candidates.shape[1]), candidates["has_mean"].astype(float)
    if not average:
        return [_by_mean(first, has_mean)] * 2
    used, scores, is_exact = candidates["form"] >= 0, candidates["score"], (found.status == CONSTANT)[:, None]
    same = (candidates["form"][:, :, None] == candidates["form"][:, None]) & used[:, None]
    shares = np.where(used, selection.weighed.of_models + 1e-300, 0) ** _ORDERS_POWER
    shares /= np.maximum((same * shares[:, None]).sum(axis=2), 1e-300)
    excess = np.where(same, scores[:, None], np.inf).min(axis=2) - scores.min(axis=1, keepdims=True)
    is_open = (found.forms()["mean"] == OPTIONAL) & ~is_exact
    with_mean = np.where(is_open, expit(_DRIFT_POWER * candidates["mean_gain"] / 2), has_mean)
    return [
        _by_mean(np.where(is_exact, first, shares * np.exp(-power * excess / 2)), with_mean) for power in _FORMS_POWER
    ]


def _paths(found: Search, weights: np.ndarray, leads: np.ndarray, future: np.ndarray) -> np.ndarray:
    """``[series, candidate, has a mean, step, centre or error]``."""
    candidates = found.models.candidates.copy()
    candidates["form"][~weights.any(axis=2)] = -1
    data, models = data_of(found.chunk, found.plans), found.models._replace(candidates=candidates)
    paths = np.zeros((*weights.shape, leads.shape[1], 2))
    forecast_paths(data, models, (leads, future), paths, *new_arrays(data, models, horizon=int(leads.max())))
    return paths


def _ceilings(found: Search, leads: np.ndarray) -> np.ndarray:
    """``[series, step]``: the most that a logarithm may reach, as it grows at a few times its pace so far."""
    plans = found.plans
    with np.errstate(all="ignore"):
        lowest = np.array([np.nanmin(found.chunk.values[span(plan)]) for plan in plans])
        spans = np.where(plans["positive"], np.log(plans["unit"]) - np.log(lowest), 0)[:, None]
    return np.minimum(np.log(2) + spans * (1 + 3 * leads / plans["length"][:, None]), _LOG_ROOM)


def _components(found: Search, paths: np.ndarray, leads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """What ``mixture_quantiles`` takes, less the weights, in each series' unit; and the degrees of freedom."""
    candidates, forms, paths = found.models.candidates, found.forms(), np.moveaxis(paths, 3, 1)
    # Each estimated coefficient costs the variance a degree of freedom, and adds about 1/n of it to a forecast's.
    columns = np.count_nonzero(found.models.betas[..., FIRST_REGRESSOR:], axis=2)
    terms = candidates["orders"].sum(axis=2) + 1 + np.take_along_axis(columns, candidates["form"], axis=1)
    dofs = np.maximum(forms["count"] - terms, _LEAST_DOF)
    components = np.empty((*paths.shape[:4], CEILING + 1))
    components[..., IN_LOGS] = forms["log"][:, None, :, None]
    components[..., CENTRE] = paths[..., 0] - (forms["log"] * np.log(found.plans["unit"])[:, None])[:, None, :, None]
    components[..., ERROR] = paths[..., 1] * np.sqrt((forms["count"] + terms) / dofs)[:, None, :, None]
    components[..., CEILING] = _ceilings(found, leads)[..., None, None]
    return components.reshape(*leads.shape, -1, CEILING + 1), dofs[:, 0].copy()


def _by_models(
    selection: Selection, leads: np.ndarray, future: np.ndarray, normals: np.ndarray, average: bool
) -> np.ndarray:
    found, parts = selection.found, []
    if not average:
        estimate(found)
    weights = _weights(selection, average)
    components, dofs = _components(found, _paths(found, weights[0] + weights[1], leads, future), leads)
    for own, wanted in zip(weights, (normals[:1], normals[1:]), strict=True):
        components[..., WEIGHT] = own.reshape(len(own), 1, -1)
        parts.append(np.empty((*leads.shape, len(wanted))))
        mixture_quantiles(components, dofs, wanted, parts[-1])
    centre, bounds = parts
    bounds = np.where(normals[1:] < 0, np.minimum(bounds, centre), np.maximum(bounds, centre))
    with np.errstate(over="ignore"):
        return np.concatenate([centre, bounds], axis=2) * found.plans["unit"][:, None, None]


def _naive(x: np.ndarray, leads: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """The last value, within a random walk's intervals. A lone value is taken as the size of a step too."""
    times = np.flatnonzero(~np.isnan(x))
    unit = max(np.abs(x[times]).max(), 1e-300)
    steps = np.diff(x[times] / unit) / np.sqrt(np.diff(times)) if len(times) > 1 else x / unit
    spread = np.sqrt(np.mean(steps**2) * leads)[:, None] * stdtrit(len(steps), ndtr(normals))
    with np.errstate(over="ignore"):
        return x[-1] + unit * np.where(normals == 0, 0, spread)


def quantiles(
    selection: Selection, leads: np.ndarray, future: np.ndarray, normals: np.ndarray, average: bool
) -> np.ndarray:
    """``[series, step, k]`` at the probabilities Φ(``normals``), the median first.

    ``leads`` count from each series' last row.
    """
    plans, chunk, rows = selection.plans, selection.found.chunk, selection.rows
    leads = leads + (chunk.offsets[1:] - plans["start"] - plans["length"])[:, None]
    out, is_plain = np.full((*leads.shape, len(normals)), np.nan), selection.summary["status"] != INVALID
    if len(rows):
        out[rows], is_plain[rows] = _by_models(selection, leads[rows], future[rows], normals, average), False
    for row in np.flatnonzero(is_plain):
        out[row] = _naive(chunk.values[span(plans[row])], leads[row], normals)
    return out.clip(-_LARGEST, _LARGEST)
