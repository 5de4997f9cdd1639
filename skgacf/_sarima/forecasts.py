"""Forecasts and intervals of a chunk: quantiles of the mixture of its models' predictive distributions."""

import numpy as np
from scipy.special import ndtr, stdtrit

from skgacf._kernels.decide.mixture import CEILING, CENTRE, ERROR, IN_LOGS, WEIGHT, mixture_quantiles
from skgacf._kernels.prepare.standardize import INVALID
from skgacf._kernels.sarima.paths import forecast_paths
from skgacf._kernels.sarima.records import FIRST_REGRESSOR
from skgacf._kernels.sarima.workspace import new_arrays
from skgacf._sarima.averaging import INTERVALS, POINT, Ensemble, ensembles_of
from skgacf._sarima.plans import span
from skgacf._sarima.search import Search
from skgacf._sarima.selection import Selection
from skgacf._sarima.terms.transform import LOGS

_LEAST_DOF = 4.0
_LOG_ROOM = np.log(1e6)  # a forecast of logs stays below this factor times the largest value
_LARGEST = 1e308


def _paths(ensemble: Ensemble, leads: np.ndarray, future: np.ndarray) -> np.ndarray:
    """``[series, step, candidate, has a mean, centre or error]``."""
    found, weights = ensemble
    candidates = found.models.candidates.copy()
    candidates["form"][~weights.any(axis=(0, 3))] = -1
    data = found.data()
    models = found.models._replace(candidates=candidates)
    paths = np.zeros((*weights.shape[1:], leads.shape[1], 2))
    forecast_paths(data, models, (leads, future), paths, *new_arrays(data, models, horizon=int(leads.max())))
    return np.moveaxis(paths, 3, 1)


def _ceilings(plans: np.ndarray, leads: np.ndarray) -> np.ndarray:
    """``[series, step]``: the most that a logarithm may reach, as it grows at a few times its pace so far."""
    lowest = np.where(plans["lowest"] > 0, plans["lowest"], plans["unit"])
    ranges = np.log(plans["unit"]) - np.log(lowest)
    growth = 1 + 3 * leads / plans["length"][:, None]
    return np.minimum(np.log(2) + ranges[:, None] * growth, _LOG_ROOM)


def _components(found: Search, paths: np.ndarray, leads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """What ``mixture_quantiles`` takes, less the weights, in each series' unit; and the degrees of freedom."""
    candidates = found.models.candidates
    counts = found.of_forms("count")
    # Each estimated coefficient costs the variance a degree of freedom, and adds about 1/n of it to a forecast's.
    n_columns = found.models.included[..., FIRST_REGRESSOR:].sum(axis=2)
    n_terms = candidates["orders"].sum(axis=2) + 1 + np.take_along_axis(n_columns, candidates["form"], axis=1)
    dofs = np.maximum(counts - n_terms, _LEAST_DOF)
    widening = np.sqrt((counts + n_terms) / dofs)
    powers = found.powers()
    origins = found.scales.origin(powers, found.plans["unit"][:, None])
    components = np.empty((*paths.shape[:4], CEILING + 1))
    components[..., IN_LOGS] = (powers == LOGS)[:, None, :, None]
    components[..., CENTRE] = paths[..., 0] - origins[:, None, :, None]
    components[..., ERROR] = paths[..., 1] * widening[:, None, :, None]
    components[..., CEILING] = _ceilings(found.plans, leads)[..., None, None]
    return components.reshape(*leads.shape, -1, CEILING + 1), dofs[:, 0].copy()


def _by_models(ensemble: Ensemble, leads: np.ndarray, future: np.ndarray, normals: np.ndarray) -> np.ndarray:
    components, dofs = _components(ensemble.found, _paths(ensemble, leads, future), leads)

    def quantiles_under(weights: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        components[..., WEIGHT] = weights.reshape(len(weights), 1, -1)
        out = np.empty((*leads.shape, len(wanted)))
        mixture_quantiles(components, dofs, wanted, out)
        return out

    centre = quantiles_under(ensemble.weights[POINT], normals[:1])
    bounds = quantiles_under(ensemble.weights[INTERVALS], normals[1:])
    bounds = np.where(normals[1:] < 0, np.minimum(bounds, centre), np.maximum(bounds, centre))
    with np.errstate(over="ignore"):
        return np.concatenate([centre, bounds], axis=2) * ensemble.found.plans["unit"][:, None, None]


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
    trailing_gaps = chunk.offsets[1:] - plans["start"] - plans["length"]
    leads = leads + trailing_gaps[:, None]
    out = np.full((*leads.shape, len(normals)), np.nan)
    for ensemble in ensembles_of(selection, average):
        out[rows] = _by_models(ensemble, leads[rows], future[rows], normals)
    is_naive = selection.summary["status"] != INVALID
    is_naive[rows] = False
    for row in np.flatnonzero(is_naive):
        out[row] = _naive(chunk.values[span(plans[row])], leads[row], normals)
    return out.clip(-_LARGEST, _LARGEST)
