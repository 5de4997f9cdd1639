"""Point forecasts and intervals, from the mixtures of a chunk's series."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import boxcox, ndtr, stdtrit

from skgacf._kernels.decide.mixture import COMPONENT, mixture_quantiles
from skgacf._kernels.prepare.standardize import CONSTANT, INVALID
from skgacf._sarima.forecast.averaging import INTERVALS, MEAN, MEDIAN, Ensemble, ensembles_of
from skgacf._sarima.forecast.mixture import Mixture, mixture_ahead, mixture_in_sample
from skgacf._sarima.forecast.request import Request
from skgacf._sarima.model.selection import Selection
from skgacf._sarima.search.design import Future
from skgacf._sarima.search.plans import span
from skgacf._sarima.search.prepared import Prepared
from skgacf._sarima.terms.transform import LEVELS, untransformed_mean

_LARGEST = 1e308
_REACH = 5.0


class Fitted(NamedTuple):
    """All that forecasts of a chunk need. The ``status`` is of every series."""

    prepared: Prepared
    status: np.ndarray
    ensembles: Sequence[Ensemble]

    @classmethod
    def of(cls, selection: Selection) -> "Fitted":
        """Weigh the models of a selection."""
        found = selection.found
        status = selection.summary["status"].copy()
        status[selection.rows] = found.status  # a model at a limit, or one that fits poorly, is a model all the same
        return cls(found.prepared, status, ensembles_of(selection))

    @property
    def plans(self) -> np.ndarray:
        """Of every series, without seasons."""
        return self.prepared.plans

    def ticks(self) -> np.ndarray:
        """By series: the size of one count in its unit, or 0. An exact pattern needs no distribution for counts."""
        return np.where(self.status == CONSTANT, 0.0, self.prepared.traits["tick"] / self.plans["unit"])


def within_limits(mixture: Mixture, fitted: Fitted, request: Request) -> Mixture:
    """The mixture as quantiles and draws see it.

    Its errors are stretched. Each centre moves within the bounds, and far enough below its ceiling for an interval.
    """
    models = mixture.models
    low, high = request.bounds_of(fitted.prepared.traits)
    with np.errstate(all="ignore"):
        units = fitted.plans["unit"][models["series"]]
        lowest = (low[models["series"]] / units + models["shift"])[:, None]
        highest = np.minimum((high / units)[:, None], mixture.ceilings / 2) + models["shift"][:, None]
        powers = models["power"][:, None]
        is_levels = powers == LEVELS
        lowest = np.where(is_levels, lowest, boxcox(np.maximum(lowest, 0), powers))
        highest = np.where(is_levels, highest, boxcox(np.maximum(highest, 1e-300), powers))
    return replace(
        mixture,
        centres=np.fmax(np.fmin(mixture.centres, highest), lowest),
        errors=mixture.errors * mixture.stretches,
        noises=mixture.noises * mixture.stretches,
        stretches=np.ones_like(mixture.stretches),
    )


def _quantiles(mixture: Mixture, ticks: np.ndarray, purpose: int, normals: np.ndarray) -> np.ndarray:
    """``[series, step, k]`` for the series that have components, under the weights for this ``purpose``."""
    starts = mixture.starts
    components = np.empty(mixture.centres.shape[::-1], COMPONENT)
    for field in ("power", "shift", "dof"):
        components[field] = mixture.models[field]
    components["weight"] = mixture.weights[..., purpose].T
    components["centre"] = mixture.centres.T
    components["error"] = mixture.errors.T
    components["ceiling"] = mixture.ceilings.T
    out = np.empty((len(starts), len(components), len(normals)))
    offsets = np.append(starts, len(mixture.models))
    mixture_quantiles(components, offsets, ticks[mixture.series], normals, out)
    return out


def _means(mixture: Mixture) -> np.ndarray:
    """``[series, step]``. Student's t has no finite mean under logs, so a normal distribution stands in for it.

    The doubt about the coefficients is left out: the estimated centres carry it already, and totals would be too high.
    """
    models = mixture.models
    # Where zeros were shifted, the transformed values are far from normal, and only the one-step means are calibrated.
    noises = np.where(models["shift"][:, None] > 0, mixture.noises[:, :1], mixture.noises)
    variances = noises**2 + models["smearing"][:, None]
    means = untransformed_mean(mixture.centres, variances, models["power"][:, None]) - models["shift"][:, None]
    means = np.minimum(means, mixture.ceilings / 2)
    return np.add.reduceat(means * mixture.weights[..., MEAN], mixture.starts)


def _summarised(mixture: Mixture, fitted: Fitted, request: Request) -> np.ndarray:
    """``[series, step, k]``: the point forecast and then the bounds of the intervals; NaN where no model speaks."""
    out = np.full((len(fitted.plans), mixture.centres.shape[1], 1 + len(request.normals)), np.nan)
    if not len(mixture.models):
        return out
    ticks = fitted.ticks()
    wants_mean = request.wants_mean(fitted.prepared.traits)[mixture.models["series"]]
    if wants_mean.any():
        part = mixture.take(wants_mean)
        out[part.series, :, 0] = _means(part)
    mixture = within_limits(mixture, fitted, request)
    if not wants_mean.all():
        part = mixture.take(~wants_mean) if wants_mean.any() else mixture
        out[part.series, :, :1] = _quantiles(part, ticks, MEDIAN, np.zeros(1))
    series = mixture.series
    if len(request.normals):
        out[series, :, 1:] = _quantiles(mixture, ticks, INTERVALS, request.normals)
    is_silent = np.add.reduceat(mixture.weights[..., MEDIAN], mixture.starts) == 0
    out[series] = np.where(is_silent[..., None], np.nan, out[series])
    with np.errstate(over="ignore"):
        out *= fitted.plans["unit"][:, None, None]
    return _whole_ticks(out, fitted, request)


def _whole_ticks(values: np.ndarray, fitted: Fitted, request: Request) -> np.ndarray:
    """Rid the quantiles of counts of the rounding error that the change of units left."""
    traits = fitted.prepared.traits
    for row in np.flatnonzero(fitted.ticks()):
        quantiles = values[row, :, 1:] if request.wants_mean(traits[[row]])[0] else values[row]
        quantiles[:] = (quantiles / traits["tick"][row]).round() * traits["tick"][row]
    return values


class RandomWalk(NamedTuple):
    """What a series gets that has no model."""

    last: float
    steps_since: int  # from that value to the last row
    step_size: float
    dof: int


def random_walk(fitted: Fitted, row: int) -> RandomWalk:
    """A lone value is taken as the size of a step too."""
    given = fitted.prepared.given
    x = given.values[fitted.plans["start"][row] : given.offsets[row + 1]]
    times = np.flatnonzero(~np.isnan(x))
    plan = fitted.plans[row]
    last = times[-1] if x[times[-1]] >= 0 else plan["length"] - 1  # a correction is not modelled
    unit = max(np.abs(x[times]).max(), 1e-300)
    steps = np.diff(x[times] / unit) / np.sqrt(np.diff(times)) if len(times) > 1 else x[times] / unit
    with np.errstate(over="ignore"):
        return RandomWalk(x[last], len(x) - 1 - last, unit * np.sqrt(np.mean(steps**2)), len(steps))


def _walk_ahead(walk: RandomWalk, leads: np.ndarray, normals: np.ndarray) -> np.ndarray:
    spreads = np.sqrt(leads + walk.steps_since)[:, None] * stdtrit(walk.dof, ndtr(normals))
    with np.errstate(over="ignore"):
        return np.column_stack([np.full(len(leads), walk.last), walk.last + walk.step_size * spreads])


def reach_of(fitted: Fitted, leads: np.ndarray, points: np.ndarray) -> np.ndarray:
    """``[series, step]``: how far from 0 a bound may lie, as a multiple of the series' size or of the forecast's."""
    if not fitted.prepared.options.policy.reads_changes:
        return np.full(leads.shape, np.inf)
    largest = np.fmax(fitted.plans["unit"], -fitted.prepared.traits["lowest"])
    n_rows = np.maximum(np.diff(fitted.prepared.chunk.offsets), 1)
    with np.errstate(over="ignore"):
        return _REACH * (1 + leads / n_rows[:, None]) * np.fmax(largest[:, None], np.abs(points))


def _nested(values: np.ndarray, fitted: Fitted, request: Request) -> np.ndarray:
    """Cut ``values[series, step, k]`` off at the bounds, and widen any interval that misses the point forecast."""
    low, high = request.bounds_of(fitted.prepared.traits)
    values = values.clip(np.maximum(low, -_LARGEST)[:, None, None], min(high, _LARGEST))
    point, bounds = values[..., :1], values[..., 1:]
    bounds.sort(axis=2)  # each was found to a tolerance
    bounds[:] = np.where(request.normals < 0, np.minimum(bounds, point), np.maximum(bounds, point))
    return values


def predict(fitted: Fitted, future: Future, request: Request) -> np.ndarray:
    """``[series, step, k]``: the point forecast, and then the quantiles at Φ(``request.normals``)."""
    if fitted.ensembles:
        mixture = mixture_ahead(fitted.ensembles, future, request.wants_mean(fitted.prepared.traits))
        out = _summarised(mixture, fitted, request)
    else:
        out = np.full((*future.leads.shape, 1 + len(request.normals)), np.nan)
    for row in np.flatnonzero(np.isnan(out).any(axis=(1, 2)) & (fitted.status != INVALID)).tolist():
        out[row] = _walk_ahead(random_walk(fitted, row), future.leads[row], request.normals)
    reach = reach_of(fitted, future.leads, out[..., 0])[..., None]
    return _nested(out.clip(-reach, reach), fitted, request)


def predict_in_sample(fitted: Fitted, request: Request) -> np.ndarray:
    """``[t, k]``: the same for the one-step forecasts of a chunk of one series; NaN where there is none."""
    values = fitted.prepared.given.values
    out = np.full((1, len(values), 1 + len(request.normals)), np.nan)
    if fitted.ensembles:
        mixture = mixture_in_sample(fitted.ensembles, request.wants_mean(fitted.prepared.traits))
        out[:, span(fitted.plans[0])] = _summarised(mixture, fitted, request)
    elif fitted.status[0] != INVALID:
        walk = random_walk(fitted, 0)._replace(last=0.0, steps_since=0)
        start = fitted.plans["start"][0]
        out[0, start + 1 :] = values[start:-1, None] + _walk_ahead(walk, np.ones(1), request.normals)
    return _nested(out, fitted, request)[0]
