"""The predictive distribution of each series: a mixture with a component for each model and each course of events.

Values are in each series' own unit, which is its largest value.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import boxcox, inv_boxcox

from skgacf._kernels.prepare.standardize import CONSTANT
from skgacf._kernels.sarima.noise import new_noise
from skgacf._kernels.sarima.paths import CENTRE, ERROR, NOISE, OF_LOGS, OF_POWERS, Paths, forecast_paths
from skgacf._kernels.sarima.workspace import Data, run_kernel
from skgacf._sarima.forecast.averaging import Ensemble
from skgacf._sarima.forecast.ceilings import ceilings_of
from skgacf._sarima.search.design import Future, future_columns
from skgacf._sarima.search.found import Found
from skgacf._sarima.search.prepared import Prepared
from skgacf._sarima.terms.closures import chances_of_closure
from skgacf._sarima.terms.holes import with_stand_ins
from skgacf._sarima.terms.outliers import other_courses
from skgacf._sarima.terms.transform import LEVELS, LOGS
from skgacf._sarima.terms.zeros import chance_of_staying_closed

_LEAST_DOF = 4.0
_CLOSED_ERROR, _CLOSED_DOF = 0.002, 30.0  # a closed series is 0, or nearly

# What is the same for all steps of a component.
MODEL = np.dtype(
    [
        ("series", np.int64),  # its row in the chunk
        ("scale", np.int64),
        ("power", float),
        ("shift", float),
        ("dof", float),
        ("smearing", float),  # added to the variance of the noise where a mean is transformed back
        ("ensemble", np.int64),  # where its ARIMA model is, or -1
        ("row", np.int64),
        ("candidate", np.int64),
        ("has_mean", np.bool_),
    ]
)


@dataclass(frozen=True, eq=False)
class Mixture:
    """A row a component. Once it is finished, the components of a series lie together."""

    models: np.ndarray
    centres: np.ndarray  # [component, step], on the component's scale
    errors: np.ndarray
    noises: np.ndarray  # the errors if the coefficients were known
    stretches: np.ndarray  # what the recent noise, and its place in the season, multiply both by in quantiles
    ceilings: np.ndarray
    weights: np.ndarray  # [component, step, purpose]

    @property
    def arrays(self) -> tuple[np.ndarray, ...]:
        """The fields."""
        return self.models, self.centres, self.errors, self.noises, self.stretches, self.ceilings, self.weights

    @cached_property
    def starts(self) -> np.ndarray:
        """Where each series' components start."""
        series = self.models["series"]
        is_first = np.ones(len(series), bool)
        is_first[1:] = series[1:] != series[:-1]
        return np.flatnonzero(is_first)

    @property
    def series(self) -> np.ndarray:
        """The rows of the series that have components."""
        return self.models["series"][self.starts]

    def take(self, rows: np.ndarray) -> "Mixture":
        """A copy of some components."""
        return Mixture(*(part[rows] for part in self.arrays))


def _joined(parts: Sequence[Mixture]) -> Mixture:
    if len(parts) == 1:
        return parts[0]
    return Mixture(*map(np.concatenate, zip(*(part.arrays for part in parts), strict=True)))


def _cycles(found: Found) -> np.ndarray:
    """``[series, k]``: the natural periods; or the plan's, if the user named any or the series has no dates."""
    natural = found.prepared.periods[found.plans["series"]]
    cycles = np.column_stack([found.plans["season"], found.plans["periods"]])
    if found.options.periods is None:
        is_dated = ~np.isnan(natural[:, 0])
        cycles[is_dated] = 0
        cycles[is_dated, : natural.shape[1]] = natural[is_dated]
    return cycles


def _run_paths(
    ensemble: Ensemble, data: Data, leads: np.ndarray, future: np.ndarray, wants_mean: np.ndarray, n_past: int
) -> Paths:
    found = ensemble.found
    candidates = found.models.candidates.copy()
    candidates["form"][~ensemble.weights.any(axis=(0, 3))] = -1
    models = found.models._replace(candidates=candidates)
    n_steps = leads.shape[1]
    follows_noise = found.options.policy.reads_changes and not n_past
    paths = Paths(
        leads,
        future,
        wants_mean[found.plans["series"]],
        ahead=np.full((3, *candidates.shape, 2, n_steps), np.nan),
        one_step=np.full((3, *candidates.shape, 2, n_past), np.nan),
        smearing=np.zeros((*candidates.shape, 2, 2)),
        cycles=_cycles(found),
        stretches=np.ones((len(leads) if follows_noise else 0, len(data.jacobians), n_steps)),
        noise=new_noise(int(found.plans["length"].max()), int(leads.max())),
        misses=np.empty((models.betas.shape[2], n_steps)),
        doubts=np.empty(n_steps),
    )
    run_kernel(forecast_paths, data, models, paths, horizon=int(leads.max()))
    return paths


def _components(ensemble: Ensemble, number: int, paths: Paths, values: np.ndarray) -> Mixture:
    """One for each candidate that has weight, without and with a mean; ``values`` are laid out like ``Paths.ahead``."""
    found = ensemble.found
    rows, places, has_mean = np.nonzero(ensemble.weights.any(axis=0))
    candidates = found.models.candidates
    forms = candidates["form"][rows, places]
    units = found.plans["unit"][rows]
    # Each estimated coefficient costs the variance a degree of freedom. The kernel has the doubt about the
    # regression, and each of the others adds about 1/n of the variance to a forecast's.
    counts = found.models.forms["count"][rows, forms]
    n_arma = candidates["orders"][rows, places].sum(axis=1) + 1
    n_columns = found.models.included[rows, forms, found.layout.given.start :].sum(axis=1)
    models = np.empty(len(rows), MODEL)
    models["series"] = found.plans["series"][rows]
    models["scale"] = found.models.forms["scale"][rows, forms]
    models["power"] = np.array(found.options.scales.powers)[models["scale"]]
    models["shift"] = np.where(models["power"] == LEVELS, 0.0, found.plans["shift"][rows] / units)
    models["dof"] = np.maximum(counts - n_arma - n_columns, _LEAST_DOF)
    smearing = paths.smearing[rows, places, has_mean, np.where(models["power"] == LOGS, OF_LOGS, OF_POWERS)]
    models["smearing"] = np.where(np.isfinite(smearing), smearing, 0.0)
    models["ensemble"] = number
    models["row"] = rows
    models["candidate"] = places
    models["has_mean"] = has_mean
    centres = values[CENTRE, rows, places, has_mean] - found.options.scales.origin(models["power"], units)[:, None]
    errors = values[ERROR, rows, places, has_mean] * np.sqrt((counts + n_arma) / models["dof"])[:, None]
    weights = ensemble.weights[:, rows, places, has_mean].T[:, None].repeat(centres.shape[1], axis=1)
    noises = values[NOISE, rows, places, has_mean]
    return Mixture(models, centres, errors, noises, np.ones(centres.shape), np.full(centres.shape, np.inf), weights)


def _with_held_effects(ensemble: Ensemble, mixture: Mixture, columns: np.ndarray) -> Mixture:
    """Add what the coefficients that are held give at the coming ``columns[step, column]`` of a lone series."""
    if ensemble.held is None:
        return mixture
    forms = ensemble.found.models.candidates["form"][0, mixture.models["candidate"]]
    effects = np.einsum("mk,hk->mh", ensemble.held.betas[forms], columns - ensemble.held.levels)
    powers = mixture.models["power"][:, None]
    ceilings = inv_boxcox(boxcox(mixture.ceilings, powers) + np.maximum(effects, 0), powers)
    return replace(mixture, centres=mixture.centres + effects, ceilings=np.fmax(ceilings, mixture.ceilings))


def _allow_for_outliers(found: Found, mixture: Mixture, leads: np.ndarray) -> Mixture:
    """Widen exact patterns that had outliers, and split a component whose recent ones may take other courses."""
    rows = mixture.models["row"]
    forms = found.models.candidates["form"][rows, mixture.models["candidate"]]
    columns = found.layout.outliers
    has_outliers = found.models.included[rows[:, None], forms[:, None], columns[rows]].any(axis=1)
    if not has_outliers.any():
        return mixture
    mixture = replace(mixture, errors=mixture.errors.copy(), weights=mixture.weights.copy())
    parts = []
    for row, form in sorted(set(zip(rows[has_outliers].tolist(), forms[has_outliers].tolist(), strict=True))):
        sizes = found.models.betas[row, form, columns[row]]
        length = found.plans["length"][row]
        if found.status[row] == CONSTANT:  # a pattern that was broken before may be broken again
            mixture.errors[rows == row] += np.sqrt((sizes**2).sum() / length)
        courses = other_courses(found.models.outliers[row], sizes, length, leads[row])
        if courses is None or not found.options.policy.doubts_recent_outliers:
            continue
        components = np.flatnonzero((rows == row) & (forms == form))
        for course, chance in zip(*courses, strict=True):
            part = mixture.take(components)
            parts.append(replace(part, centres=part.centres + course, weights=part.weights * chance))
        mixture.weights[components] = 0
    return _joined([mixture, *parts])


def _chances_of_closure(prepared: Prepared, future: Future) -> np.ndarray:
    """``[series, step]``: that a series which has stopped stays so, or that a closure recurs."""
    n_closed, holidays = prepared.traits["n_closed"], prepared.options.holidays
    chances = np.zeros(future.leads.shape)
    stopped = np.flatnonzero(n_closed)
    chances[stopped] = chance_of_staying_closed(n_closed[stopped, None], future.leads[stopped])
    for row, rules in prepared.closures.items():
        last_row = prepared.chunk.offsets[row + 1] - prepared.chunk.offsets[row] - 1
        recurring = chances_of_closure(rules, last_row + future.leads[row], future.dates[row], holidays)
        chances[row] = np.maximum(chances[row], recurring)
    return chances


def _allow_for_closures(mixture: Mixture, chances: np.ndarray) -> Mixture:
    """Give a series that may be closed one more component, at 0."""
    series = np.intersect1d(np.flatnonzero(chances.any(axis=1)), mixture.models["series"])
    models = np.zeros(len(series), MODEL)
    models["series"] = series
    models["power"] = LEVELS
    models["dof"] = _CLOSED_DOF
    models["ensemble"] = -1
    zeros = np.zeros(chances[series].shape)
    closed = Mixture(
        models,
        zeros,
        zeros + _CLOSED_ERROR,
        zeros,
        zeros + 1,
        zeros + np.inf,
        chances[series, :, None].repeat(mixture.weights.shape[2], axis=2),
    )
    resumed = replace(mixture, weights=mixture.weights * (1 - chances[mixture.models["series"], :, None]))
    return _joined([resumed, closed])


def _finished(mixture: Mixture) -> Mixture:
    """Drop what is not finite, sort by series, and make each series' weights sum to 1 at every step."""
    is_sound = np.isfinite(mixture.centres) & np.isfinite(mixture.errors)
    if not is_sound.all():
        mixture = replace(
            mixture,
            centres=np.where(is_sound, mixture.centres, 0.0),
            errors=np.where(is_sound, mixture.errors, 1.0),
            noises=np.where(is_sound, mixture.noises, 0.0),
            weights=np.where(is_sound[..., None], mixture.weights, 0.0),
        )
    kept = np.flatnonzero(mixture.weights.any(axis=(1, 2)))
    mixture = mixture.take(kept[np.argsort(mixture.models["series"][kept], kind="stable")])
    if len(kept):
        totals = np.add.reduceat(mixture.weights, mixture.starts)
        owners = mixture.series.searchsorted(mixture.models["series"])
        np.divide(mixture.weights, np.maximum(totals, 1e-300)[owners], out=mixture.weights)
    return mixture


def steps_since(found: Found) -> np.ndarray:
    """By row: the steps from the last value that was modelled to the series' last row."""
    plans = found.plans
    return found.chunk.offsets[plans["series"] + 1] - plans["start"] - plans["length"]


def mixture_ahead(ensembles: Sequence[Ensemble], future: Future, wants_mean: np.ndarray) -> Mixture:
    """Over the steps to come."""
    parts = []
    for number, ensemble in enumerate(ensembles):
        found = ensemble.found
        leads = future.leads[found.plans["series"]] + steps_since(found)[:, None]
        data, hole_doubts = with_stand_ins(found.data(), leads)
        columns = future_columns(found.prepared, found.plans, future)
        paths = _run_paths(ensemble, data, leads, columns, wants_mean, 0)
        mixture = _components(ensemble, number, paths, paths.ahead)
        of_components = mixture.models["row"], mixture.models["scale"]
        if len(paths.stretches):
            mixture = replace(mixture, stretches=paths.stretches[of_components])
        if hole_doubts.any():
            mixture = replace(mixture, errors=np.sqrt(mixture.errors**2 + hole_doubts[of_components]))
        mixture = _allow_for_outliers(found, mixture, leads)
        ceilings = ceilings_of(found, data, leads, columns, mixture.models)
        parts.append(_with_held_effects(ensemble, replace(mixture, ceilings=ceilings), columns[0]))
    mixture = _joined(parts)
    chances = _chances_of_closure(ensembles[0].found.prepared, future)
    if chances.any():
        mixture = _allow_for_closures(_finished(mixture), chances)
    return _finished(mixture)


def _run_in_sample(ensemble: Ensemble, wants_mean: np.ndarray) -> Paths:
    found = ensemble.found
    leads = np.ones((1, 1), np.int64)  # the kernel always looks ahead too
    columns = np.zeros((1, 1, found.layout.n_given))
    return _run_paths(ensemble, found.data(), leads, columns, wants_mean, int(found.plans["length"][0]))


def regressed(ensemble: Ensemble) -> Found:
    """A lone series' models, with the regressions that their forecasts use."""
    found = ensemble.found.take(np.arange(1))  # the kernel works in place
    _run_in_sample(ensemble._replace(found=found), np.zeros(1, bool))
    return found


def _with_outliers_unforeseen(found: Found, mixture: Mixture) -> Mixture:
    """A one-step forecast cannot know of an outlier that begins at its own step."""
    forms = found.models.candidates["form"][0, mixture.models["candidate"]]
    centres = mixture.centres.copy()
    for outlier, column in zip(found.models.outliers[0], found.layout.outliers[0], strict=True):
        if outlier["time"] >= 0:
            steps = slice(outlier["time"], outlier["time"] + outlier["n_held"] + 1)
            centres[:, steps] -= found.models.betas[0, forms, column, None]
    return replace(mixture, centres=centres)


def mixture_in_sample(ensembles: Sequence[Ensemble], wants_mean: np.ndarray) -> Mixture:
    """Of the one-step forecasts of a lone series, from its first value on."""
    parts = []
    for number, ensemble in enumerate(ensembles):
        paths = _run_in_sample(ensemble, wants_mean)
        parts.append(_with_outliers_unforeseen(ensemble.found, _components(ensemble, number, paths, paths.one_step)))
    mixture = _joined(parts)
    # At the start of a series, the models that difference it have nothing to say yet.
    speaking = np.where(np.isfinite(mixture.centres), mixture.weights[..., 0], 0).sum(axis=0)
    mixture.weights[:, speaking < 0.5] = 0
    return _finished(mixture)
