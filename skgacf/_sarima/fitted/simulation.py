"""Draw whole future paths from the mixture of one series."""

import numpy as np
from numpy.random import Generator
from scipy.special import stdtr

from skgacf._kernels.decide.mixture import LARGEST_COUNT, LEAST_DISPERSION, LEAST_MEAN
from skgacf._kernels.prepare.standardize import INVALID
from skgacf._sarima.fitted.errors import Errors
from skgacf._sarima.forecast.averaging import INTERVALS
from skgacf._sarima.forecast.mixture import Mixture, mixture_ahead
from skgacf._sarima.forecast.predict import Fitted, predict, random_walk, reach_of, within_limits
from skgacf._sarima.forecast.request import Request
from skgacf._sarima.search.design import Future
from skgacf._sarima.terms.transform import LEVELS, untransformed


def _as_counts(values: np.ndarray, shares: np.ndarray, mixture: Mixture, k: int, tick: float) -> np.ndarray:
    """As ``mixture_quantiles`` treats a component; ``shares`` has each draw's probability under it."""
    from scipy.stats import nbinom  # it is slow to import, and seldom needed

    counts = np.maximum((values / tick).round(), 0)
    errors = mixture.errors[k] / tick
    means = np.maximum(mixture.centres[k] / tick, LEAST_MEAN * errors)
    steps = (np.maximum(means, errors) < LARGEST_COUNT) & (errors**2 > LEAST_DISPERSION * means)
    if mixture.models["power"][k] == LEVELS and steps.any():
        success = np.minimum(means / errors**2, 1 - 1e-9)[steps]
        sizes = means[steps] * success / (1 - success)
        counts[:, steps] = nbinom.ppf(shares[:, steps].clip(1e-12, 1 - 1e-12), sizes, success)
    return counts


def _draw_component(
    fitted: Fitted, mixture: Mixture, k: int, errors: Errors, n_paths: int, rng: Generator
) -> np.ndarray:
    """A path has one variance at all its steps."""
    model = mixture.models[k]
    normals = errors.draw(model["candidate"], model["has_mean"], n_paths, rng)
    t = normals / np.sqrt(rng.chisquare(model["dof"], (n_paths, 1)) / model["dof"])
    values = untransformed(mixture.centres[k] + t * mixture.errors[k], model["power"]) - model["shift"]
    values = np.minimum(values, mixture.ceilings[k])
    if tick := fitted.ticks()[0]:
        return _as_counts(values, stdtr(model["dof"], t), mixture, k, tick) * fitted.prepared.traits["tick"][0]
    return values * fitted.plans["unit"][0]


def _draw_mixture(fitted: Fitted, mixture: Mixture, future: Future, n_paths: int, rng: Generator) -> np.ndarray:
    """A path follows one model. One draw settles all its closures, so a series that has stopped resumes only once."""
    weights = mixture.weights[..., INTERVALS]
    is_closure = mixture.models["ensemble"] < 0
    chances = np.where(is_closure, 0, weights.min(axis=1))
    chosen = rng.choice(len(chances), n_paths, p=chances / chances.sum())
    errors = [Errors(ensemble.found, future) for ensemble in fitted.ensembles]
    paths = np.empty((n_paths, future.leads.shape[1]))
    for k, count in zip(*np.unique(chosen, return_counts=True), strict=True):
        paths[chosen == k] = _draw_component(fitted, mixture, k, errors[mixture.models["ensemble"][k]], count, rng)
    paths[rng.random((n_paths, 1)) < weights[is_closure].sum(axis=0)] = 0
    return paths


def simulate(fitted: Fitted, future: Future, request: Request, n_paths: int, rng: Generator) -> np.ndarray:
    """``[path, step]``."""
    leads = future.leads[0]
    if fitted.status[0] == INVALID:
        return np.full((n_paths, len(leads)), np.nan)
    mixture = mixture_ahead(fitted.ensembles, future, np.zeros(1, bool)) if fitted.ensembles else None
    if mixture is not None and mixture.weights[..., INTERVALS].all(axis=1).any():
        paths = _draw_mixture(fitted, within_limits(mixture, fitted, request), future, n_paths, rng)
    else:
        walk = random_walk(fitted, 0)
        distances = leads + walk.steps_since
        steps = rng.standard_normal((n_paths, distances.max())).cumsum(axis=1)[:, distances - 1]
        paths = walk.last + walk.step_size * steps / np.sqrt(rng.chisquare(walk.dof, (n_paths, 1)) / walk.dof)
    low, high = request.bounds_of(fitted.prepared.traits)
    reach = reach_of(fitted, future.leads, predict(fitted, future, request)[..., 0])
    return paths.clip(-reach, reach).clip(low[0], high)
