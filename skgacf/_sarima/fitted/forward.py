"""Carry fitted models over to another series, which is mostly their own with further values."""

from dataclasses import replace

import numpy as np

from skgacf._data.panel import Panel
from skgacf._data.status import warn
from skgacf._kernels.prepare.standardize import OK
from skgacf._kernels.sarima.identify import identify_models
from skgacf._kernels.sarima.records import NEVER
from skgacf._kernels.sarima.workspace import run_kernel
from skgacf._sarima.fitted.state import plans_for
from skgacf._sarima.forecast.averaging import INTERVALS, Ensemble, Held
from skgacf._sarima.forecast.mixture import regressed
from skgacf._sarima.forecast.predict import Fitted
from skgacf._sarima.search.found import Found
from skgacf._sarima.search.plans import span
from skgacf._sarima.search.prepared import Prepared, prepare
from skgacf._sarima.search.search import starting_models
from skgacf._sarima.terms.transform import LEVELS

_FEWEST_INNOVATIONS = 4  # beyond a model's coefficients
_ROUNDED = 0.01  # of a usual step: values that differ by less are the same
_LEAST_SPREAD = 0.05  # of a column's spread in the fit: with less, its coefficient is not estimated again


def _usual_step(values: np.ndarray) -> float:
    with np.errstate(all="ignore"):
        steps = np.abs(np.diff(values[np.isfinite(values)]))
    return float(np.median(steps)) if len(steps) else 0.0


def _is_same(old: Prepared, new: Prepared) -> bool:
    """Whether the series is the one that was fitted, but for rounding."""
    values, others = old.chunk.values, new.chunk.values
    return len(values) == len(others) and np.allclose(values, others, 0, _ROUNDED * _usual_step(values), equal_nan=True)


def _places_again(old: Prepared, old_panel: Panel, new: Prepared, panel: Panel) -> np.ndarray:
    """Where each step of the old series lies in the new one, or -1: by date, or else in place if its value is near."""
    if old_panel.dates is not None and panel.dates is not None:
        old_times, times = old_panel.calendar.times(0), panel.calendar.times(0)
        is_last = ~times.duplicated("last")  # the wall clock spells an hour that it skips like the next one
        return np.append(np.flatnonzero(is_last), -1)[times[is_last].get_indexer(old_times)]
    values, others = old.chunk.values, new.chunk.values
    n_shared = min(len(values), len(others))
    is_near = np.isclose(values[:n_shared], others[:n_shared], 0, _usual_step(values))
    places = np.full(len(values), -1)
    places[:n_shared] = np.where(is_near, np.arange(n_shared), -1)
    return places


def _suitable_weights(old: Ensemble, prepared: Prepared) -> np.ndarray:
    """0 for the models whose scale the series does not suit, or for which it is too short."""
    found = old.found
    suits_scale = (found.powers() == LEVELS) | prepared.suits_transforms
    n_lost = found.of_forms("d") + found.of_forms("D") * found.plans["season"]
    n_spare = prepared.plans["n_obs"] - n_lost - found.models.candidates["orders"].sum(axis=2)
    return np.where((suits_scale & (n_spare >= _FEWEST_INNOVATIONS))[..., None], old.weights, 0)


def _moved(old: Found, prepared: Prepared, status: np.ndarray) -> Found:
    """The same models on another series."""
    plan = old.plans[0]
    plans = plans_for(prepared, plan["season"], plan["periods"], plan["harmonics"], old.models.candidates["orders"][0])
    return Found(prepared, plans, old.take(np.arange(1)).models, status)


def _known_outliers(old: Found, new: Found, places: np.ndarray) -> np.ndarray:
    """Those that the new series still has, at its own times."""
    outliers = old.models.outliers[0, old.models.outliers["time"][0] >= 0]
    outliers["time"] = places[old.plans["start"][0] + outliers["time"]] - new.plans["start"][0]
    return outliers[(outliers["time"] >= 0) & (outliers["time"] < new.plans["length"][0])]


def _sought_outliers(found: Found, leader: int, known: np.ndarray) -> np.ndarray:
    """Search as for a new series, but under one candidate alone, and with the ``known`` outliers to start from."""
    options = found.options
    candidate = found.models.candidates[0, leader]
    form = found.models.forms[0, [candidate["form"]]]
    scales = options.scales._replace(powers=(options.scales.powers[form["scale"][0]],), penalties=(0.0,))
    form["scale"] = 0
    prepared = found.prepared._replace(options=replace(options, scales=scales, forms=form))
    search = replace(found, prepared=prepared, plans=found.plans.copy())
    search.plans["most_fits"] = 0
    models = starting_models(prepared, search.plans, found.layout.width)
    models.candidates[0, 0] = candidate
    models.candidates["form"][0, 0] = 0

    outliers, columns = models.outliers[0], found.layout.outliers[0]
    suspects = outliers[outliers["time"] >= 0]
    known = known[~np.isin(known["time"], suspects["time"])][: len(outliers) - len(suspects)]
    outliers[len(suspects) : len(suspects) + len(known)] = known
    models.included[0, 0, : columns[0]] = found.models.included[0, candidate["form"], : columns[0]]
    models.included[0, 0, columns[len(suspects) : len(suspects) + len(known)]] = True
    losses = np.empty(len(prepared.chunk.values))
    run_kernel(identify_models, search.data(), models, losses, prepared.options.prior_penalties)

    is_zero = prepared.chunk.values[found.plans["start"][0] + outliers["time"]] == 0  # no logarithm fits a stray zero
    return outliers[(outliers["time"] >= 0) & (models.included[0, 0, columns] | is_zero)]


def _with_outliers(found: Found, outliers: np.ndarray) -> Found:
    """In every form, and in place of those that it has."""
    found = found.take(np.arange(1))
    columns = found.layout.outliers[0]
    found.models.outliers["time"] = -1
    found.models.outliers[0, : len(outliers)] = outliers
    found.models.included[0, :, columns[0] :] = False
    found.models.included[0, :, columns[: len(outliers)]] = True
    return found


def _given_columns(found: Found) -> np.ndarray:
    """``[column, observed step]``."""
    steps = span(found.plans[0])
    return found.data().regressors[:, steps][:, ~np.isnan(found.chunk.values[steps])]


def _with_held_columns(old: Ensemble, new: Ensemble) -> Ensemble:
    """A column that hardly varies in the new series keeps its coefficient, since the series says nothing of it."""
    found, given = new.found.take(np.arange(1)), new.found.layout.given
    forms = found.models.forms[0]
    columns = _given_columns(found)
    is_flat = columns.std(axis=1) < _LEAST_SPREAD * _given_columns(old.found).std(axis=1)
    has_level = (forms["mean"] != NEVER) | (forms["d"] + forms["D"] > 0)  # which takes up a constant column
    is_held = is_flat & (has_level[:, None] | ~columns.any(axis=1))  # [form, column]
    if not is_held.any():
        return new
    powers = np.array(found.options.scales.powers)[forms["scale"], None]
    change_of_unit = (old.found.plans["unit"] / found.plans["unit"]) ** powers
    betas = np.where(is_held, regressed(old).models.betas[0, :, given] * change_of_unit, 0.0)
    found.models.included[0, :, given] &= ~is_held
    return Ensemble(found, new.weights, Held(betas, columns.mean(axis=1)))


def _report_dropped(ensemble: Ensemble, names: tuple) -> None:
    found = ensemble.found
    before = found.layout.split(found.of_choice(found.models.included), False).regressors[0]
    after = found.layout.split(found.of_choice(regressed(ensemble).models.included), False).regressors[0]
    if dropped := ", ".join(repr(names[k]) for k in np.flatnonzero(before & ~after)):
        warn(f"In this series a regressor ({dropped}) is collinear with other terms, and was dropped.")


def carried_over(fitted: Fitted, old_panel: Panel, panel: Panel) -> Fitted | None:
    """The models of ``old_panel`` on another lone series. None if it could have a model, and none of these suits it."""
    old = fitted.prepared
    prepared = prepare(panel, np.arange(1), old.options, old.effects)
    old_dates, dates = old.dates[0], prepared.dates[0]
    if old.effects[0] and old_dates is not None and (dates is None or dates.step != old_dates.step):
        raise ValueError(f"This model has calendar effects, so y must be a Series with dates in {old_dates.step}.")
    is_same = _is_same(old, prepared)
    status = fitted.status if is_same else prepared.status
    if status[0] != OK and not is_same:
        return Fitted(prepared, status, [])
    ensembles = []
    for ensemble in fitted.ensembles:
        weights = _suitable_weights(ensemble, prepared)
        if is_same and np.array_equal(prepared.suits_transforms, old.suits_transforms):
            weights = ensemble.weights
        if not weights[INTERVALS].any():
            continue
        found = _moved(ensemble.found, prepared, status)
        if not is_same and prepared.options.outlier_factor < np.inf:
            known = _known_outliers(ensemble.found, found, _places_again(old, old_panel, prepared, panel))
            leader = int(weights[INTERVALS, 0].sum(axis=1).argmax())
            found = _with_outliers(found, _sought_outliers(found, leader, known))
        moved = Ensemble(found, weights)
        ensembles.append(_with_held_columns(ensemble, moved) if found.layout.n_given else moved)
    if ensembles and panel.regressor_names:
        _report_dropped(ensembles[0], panel.regressor_names)
    is_settled = bool(ensembles) or (is_same and not fitted.ensembles)
    return Fitted(prepared, status, ensembles) if is_settled else None
