"""A fitted model as plain data, and the same models applied to a series again.

The state holds the series, and for each model its weight, its form, its ARMA coefficients and which columns its
regression has. The regression's coefficients and the variance follow from those in one pass, so they are not kept.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from skgacf._data.panel import Panel
from skgacf._kernels.prepare.standardize import OK
from skgacf._kernels.sarima.records import FORM, LONGEST, MAX_OUTLIERS, SPIKE
from skgacf._sarima.forecast.averaging import Ensemble
from skgacf._sarima.forecast.predict import Fitted
from skgacf._sarima.options import Options
from skgacf._sarima.search.found import Found, no_models
from skgacf._sarima.search.plans import set_filling, span
from skgacf._sarima.search.prepared import prepare
from skgacf._sarima.terms.calendar.effects import Effect, Family, effects_in
from skgacf._sarima.terms.transform import LEVELS, Scales

State = dict[str, Any]

_FORM_FIELDS = ("scale", "slope", "d", "D", "mean")
_FEWEST_INNOVATIONS = 4  # beyond a model's coefficients
_CONTEXT = 2  # values before an outlier that must recur with it, for it to be known again


def _effects_in_use(fitted: Fitted) -> np.ndarray:
    """Which of the proposed calendar effects any model has."""
    in_use = np.zeros(len(effects_in(fitted.prepared.effects[0])), bool)
    for found, _ in fitted.ensembles:
        forms = found.models.candidates["form"][0]
        in_use |= found.models.included[0, forms[forms >= 0], found.layout.effects].any(axis=0)
    return in_use


def _ensemble_state(ensemble: Ensemble, effects_in_use: np.ndarray) -> State:
    found = ensemble.found
    plan, models = found.plans[0], found.models
    is_kept = ensemble.weights[:, 0].sum(axis=(0, 2)) > 0
    is_kept[0] = True  # the chosen model, whatever its weight
    candidates = models.candidates[0, is_kept]
    forms, form_numbers = np.unique(candidates["form"], return_inverse=True)
    outliers = models.outliers[0, models.outliers["time"][0] >= 0]
    width = found.layout.outliers[0, 0] + len(outliers)
    unused = found.layout.effects.start + np.flatnonzero(~effects_in_use)
    return {
        "season": int(plan["season"]),
        "periods": plan["periods"].tolist(),
        "harmonics": plan["harmonics"].tolist(),
        "outliers": [(int(plan["start"] + outlier["time"]), int(outlier["kind"])) for outlier in outliers],
        "forms": np.column_stack([models.forms[field][0, forms] for field in _FORM_FIELDS]).astype(np.int8),
        "included": np.delete(models.included[0, forms, :width], unused, axis=1),
        "candidates": np.column_stack([form_numbers, candidates["has_mean"], candidates["orders"]]).astype(np.int8),
        "reflections": candidates["reflections"][np.arange(LONGEST) < candidates["orders"][..., None]],
        "weights": ensemble.weights[:, 0, is_kept],
    }


def state_of(fitted: Fitted) -> State:
    """Of a chunk of one series."""
    in_use = _effects_in_use(fitted)
    effects = [effect for effect, used in zip(effects_in(fitted.prepared.effects[0]), in_use, strict=True) if used]
    return {
        "values": np.array(fitted.prepared.given.values),
        "status": int(fitted.status[0]),
        "scales": tuple(fitted.prepared.options.scales),
        "step": None if fitted.prepared.dates[0] is None else fitted.prepared.dates[0].step,
        "effects": [tuple(effect) for effect in effects],
        "ensembles": [_ensemble_state(ensemble, in_use) for ensemble in fitted.ensembles],
    }


def _place_again(place: int, old: np.ndarray, new: np.ndarray) -> int | None:
    """Where a value of the old series lies in the new one, which may have lost its start or be another altogether."""
    context = old[max(place - _CONTEXT, 0) : place + 1]
    if len(new) < len(context):
        return None
    windows = np.lib.stride_tricks.sliding_window_view(new, len(context))
    matches = ((windows == context) | (np.isnan(windows) & np.isnan(context))).all(axis=1)
    places = np.flatnonzero(matches) + len(context) - 1
    return int(places[np.abs(places - place).argmin()]) if len(places) else None


def _restore_columns(stored: State, old: np.ndarray, found: Found) -> None:
    """Set the outliers that the new series still has, and its own stray zeros; and which columns each form has."""
    plan, models = found.plans[0], found.models
    first = found.layout.outliers[0, 0]
    models.included[0, :, :first] = stored["included"][:, :first]
    outliers: dict[tuple[int, int], Any] = {}
    if found.prepared.traits["has_strays"][0] and not np.array_equal(old, found.prepared.given.values, equal_nan=True):
        outliers = {(time, SPIKE): True for time in np.flatnonzero(found.chunk.values[span(plan)] == 0).tolist()}
    for k, (place, kind) in enumerate(stored["outliers"]):
        place = _place_again(place, old, found.prepared.given.values)
        if place is not None and 0 <= place - plan["start"] < plan["length"]:
            outliers.setdefault((place - plan["start"], kind), stored["included"][:, first + k])
    for k, ((time, kind), included) in enumerate(list(outliers.items())[:MAX_OUTLIERS]):
        models.outliers[0, k] = time, kind, False
        models.included[0, :, first + k] = included


def _restore_ensemble(stored: State, old: np.ndarray, fitted: Fitted) -> Ensemble:
    options = fitted.prepared.options
    plans = fitted.plans.copy()
    for field in ("season", "periods", "harmonics"):
        plans[field] = stored[field]
    if options.policy.mixes_models:
        set_filling(plans)
    form_numbers, has_mean, orders = np.split(stored["candidates"], [1, 2], axis=1)
    plans["most_P"], plans["most_Q"] = orders[:, 2:].max(axis=0)
    forms = np.zeros(len(stored["forms"]), FORM)
    for field, values in zip(_FORM_FIELDS, stored["forms"].T, strict=True):
        forms[field] = values
    models = no_models(1, forms, stored["included"].shape[1] + MAX_OUTLIERS)
    candidates = models.candidates[0, : len(orders)]
    candidates["form"] = form_numbers[:, 0]
    candidates["has_mean"] = has_mean[:, 0]
    candidates["orders"] = orders
    candidates["reflections"][np.arange(LONGEST) < orders[..., None]] = stored["reflections"]
    found = Found(fitted.prepared, plans, models, fitted.status)
    _restore_columns(stored, old, found)

    in_use = forms[candidates["form"]]
    suits_scale = np.array(options.scales.powers)[in_use["scale"]] == LEVELS
    suits_scale |= fitted.prepared.suits_transforms
    is_long_enough = (
        plans["n_obs"] - in_use["d"] - in_use["D"] * stored["season"] >= orders.sum(axis=1) + _FEWEST_INNOVATIONS
    )
    is_same = np.array_equal(old, fitted.prepared.given.values, equal_nan=True)
    weights = np.zeros((len(stored["weights"]), *models.candidates.shape, 2))
    weights[:, 0, : len(orders)] = np.where(((suits_scale & is_long_enough) | is_same)[:, None], stored["weights"], 0)
    return Ensemble(found, weights)


def restored(state: State, panel: Panel, options: Options) -> Fitted | None:
    """The stored models on a panel's one series. None if it could have a model, and none of these suits it."""
    options = replace(options, scales=Scales(*state["scales"]))
    families = tuple(Family.of(Effect(*effect), 0.0) for effect in state["effects"])
    prepared = prepare(panel, np.arange(1), options, [families])
    dates = prepared.dates[0]
    if families and (dates is None or dates.step != state["step"]):
        raise ValueError(f"This model has calendar effects, so y must be a Series with dates in {state['step']}.")
    is_same = np.array_equal(state["values"], prepared.given.values, equal_nan=True)
    fitted = Fitted(prepared, np.array([state["status"]]) if is_same else prepared.status, [])
    if not is_same and fitted.status[0] != OK:
        return fitted
    ensembles = [_restore_ensemble(stored, state["values"], fitted) for stored in state["ensembles"]]
    ensembles = [ensemble for ensemble in ensembles if ensemble.weights.any()]
    return fitted._replace(ensembles=ensembles) if ensembles or is_same else None
