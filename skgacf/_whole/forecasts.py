"""Forecasts and intervals of a chunk: quantiles of the mixture of its candidates' predictive distributions."""

import numpy as np
from scipy.special import expit, ndtr, stdtrit

from skgacf._kernels.decide.mixture import CEILING, CENTRE, ERROR, IN_LOGS, WEIGHT, mixture_quantiles
from skgacf._kernels.prepare.standardize import INVALID
from skgacf._kernels.sarima.paths import forecast_paths
from skgacf._kernels.sarima.records import OPTIONAL
from skgacf._kernels.sarima.workspace import new_arrays
from skgacf._whole.estimates import estimate
from skgacf._whole.plans import data_of, span
from skgacf._whole.search import Found
from skgacf._whole.verdict import Verdict

T = dict(  # noqa: C408
    temper=0.5, net=0.0, drift=0.5, log=0.0, bonus=0.0, widen=1.0, dof=1e9, dd=0.0, DD=0.0, slope=0.0, k=0.0, grow=0.0
)
_NEGLIGIBLE = 0.002  # of the largest weight
_LEAST_DOF = 4.0
_LOG_ROOM = np.log(1e6)  # a forecast of logs stays below this factor times the largest value
_LARGEST = 1e308


def _weights(verdict: Verdict, average: bool) -> np.ndarray:
    """``[series, candidate, has a mean]``."""
    candidates, forms = verdict.found.models.candidates, verdict.found.forms()
    with_mean = candidates["has_mean"].astype(float)
    if not average:
        weights = np.eye(1, candidates.shape[1]).repeat(len(candidates), axis=0)
    else:
        used = verdict.weighed.of_models > 0
        bic = -candidates["score"] / 2
        logs = T["net"] * np.log(verdict.weighed.of_models + 1e-300) + (1 - T["net"]) * np.where(used, bic, 0)
        logs = (
            logs
            - (
                T["log"] * forms["log"]
                + T["dd"] * (forms["d"] == 0)
                + T["DD"] * (forms["D"] == 0)
                + T["slope"] * forms["slope"]
                + T["k"] * candidates["orders"].sum(axis=2)
            )
            / 2
        )
        logs = np.where(used, T["temper"] * logs, -np.inf)
        weights = np.exp(logs - logs.max(axis=1, keepdims=True))
        with_mean = np.where(
            forms["mean"] == OPTIONAL, expit(T["drift"] * (candidates["mean_gain"] + T["bonus"]) / 2), with_mean
        )
    weights = weights[..., None] * np.stack([1 - with_mean, with_mean], axis=-1)
    weights *= weights > _NEGLIGIBLE * weights.max(axis=(1, 2), keepdims=True)
    return weights / weights.sum(axis=(1, 2), keepdims=True)


def _paths(found: Found, weights: np.ndarray, leads: np.ndarray, future: np.ndarray) -> np.ndarray:
    """``[series, candidate, has a mean, step, centre or error]``."""
    candidates = found.models.candidates.copy()
    candidates["form"][~weights.any(axis=2)] = -1
    data, models = data_of(found.chunk, found.plans), found.models._replace(candidates=candidates)
    paths = np.zeros((*weights.shape, leads.shape[1], 2))
    forecast_paths(data, models, (leads, future), paths, *new_arrays(data, models, horizon=int(leads.max())))
    return paths


def _ceilings(found: Found, leads: np.ndarray) -> np.ndarray:
    """``[series, step]``: the most that a logarithm may reach, as it grows at a few times its pace so far."""
    plans = found.plans
    with np.errstate(all="ignore"):
        lowest = np.array([np.nanmin(found.chunk.values[span(plan)]) for plan in plans])
        spans = np.where(plans["positive"], np.log(plans["unit"]) - np.log(lowest), 0)[:, None]
    return np.minimum(np.log(2) + spans * (1 + 3 * leads / plans["length"][:, None]), _LOG_ROOM)


def _by_models(
    verdict: Verdict, leads: np.ndarray, future: np.ndarray, normals: np.ndarray, average: bool
) -> np.ndarray:
    found = verdict.found
    if not average:
        estimate(found)
    weights, forms, unit = _weights(verdict, average), found.forms(), found.plans["unit"]
    paths = np.moveaxis(_paths(found, weights, leads, future), 3, 1)
    # Each estimated coefficient costs the variance a degree of freedom, and adds about 1/n of it to a forecast's.
    columns = np.count_nonzero(found.models.betas[..., 1:], axis=2)
    terms = found.models.candidates["orders"].sum(axis=2) + 1
    terms += np.take_along_axis(columns, found.models.candidates["form"], axis=1)
    dofs = np.maximum(forms["count"] - terms, _LEAST_DOF)
    components = np.empty((*paths.shape[:4], CEILING + 1))
    components[..., WEIGHT], components[..., IN_LOGS] = weights[:, None], forms["log"][:, None, :, None]
    components[..., CENTRE] = paths[..., 0] - (forms["log"] * np.log(unit)[:, None])[:, None, :, None]
    components[..., ERROR] = (
        paths[..., 1]
        * np.sqrt((forms["count"] + terms) / dofs)[:, None, :, None]
        * T["widen"]
        * (1 + T["grow"] * leads / found.plans["length"][:, None])[..., None, None]
    )
    components[..., CEILING] = _ceilings(found, leads)[..., None, None]
    out = np.empty((*leads.shape, len(normals)))
    mixture_quantiles(
        components.reshape(*leads.shape, -1, CEILING + 1), 1 / (1 / dofs[:, 0] + 1 / T["dof"]), normals, out
    )
    with np.errstate(over="ignore"):
        return out * unit[:, None, None]


def _naive(x: np.ndarray, leads: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """The last value, within a random walk's intervals. A lone value is taken as the size of a step too."""
    times = np.flatnonzero(~np.isnan(x))
    unit = max(np.abs(x[times]).max(), 1e-300)
    steps = np.diff(x[times] / unit) / np.sqrt(np.diff(times)) if len(times) > 1 else x / unit
    spread = np.sqrt(np.mean(steps**2) * leads)[:, None] * stdtrit(len(steps), ndtr(normals))
    with np.errstate(over="ignore"):
        return x[-1] + unit * np.where(normals == 0, 0, spread)


def quantiles(
    verdict: Verdict, leads: np.ndarray, future: np.ndarray, normals: np.ndarray, average: bool
) -> np.ndarray:
    """``[series, step, k]`` at the probabilities Φ(``normals``); ``leads`` count from each series' last row."""
    plans, chunk, rows = verdict.plans, verdict.found.chunk, verdict.rows
    leads = leads + (chunk.offsets[1:] - plans["start"] - plans["length"])[:, None]
    out, is_plain = np.full((*leads.shape, len(normals)), np.nan), verdict.summary["status"] != INVALID
    if len(rows):
        out[rows], is_plain[rows] = _by_models(verdict, leads[rows], future[rows], normals, average), False
    for row in np.flatnonzero(is_plain):
        out[row] = _naive(chunk.values[span(plans[row])], leads[row], normals)
    return out.clip(-_LARGEST, _LARGEST)
