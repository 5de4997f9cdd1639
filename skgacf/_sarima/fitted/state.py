"""A fitted model as plain data, and back.

The state holds, for each model, its weight, its form, its ARMA coefficients and which columns its regression has.
All else follows from the series as it did in the search, so it is not kept: what ``prepare`` settles, and in one
pass the regression's coefficients and the variance.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from skgacf._data.panel import Panel
from skgacf._kernels.sarima.records import FORM, LONGEST, MAX_OUTLIERS, OUTLIER
from skgacf._sarima.fitted.holidays import holiday_dates, under_present_names
from skgacf._sarima.forecast.averaging import Ensemble
from skgacf._sarima.forecast.predict import Fitted
from skgacf._sarima.options import Options
from skgacf._sarima.search.found import Found, no_models
from skgacf._sarima.search.plans import with_seasons
from skgacf._sarima.search.prepared import Prepared, prepare
from skgacf._sarima.terms.calendar.effects import Effect, Family, effects_in
from skgacf._sarima.terms.seasons import Proposal
from skgacf._sarima.terms.transform import Scales

State = dict[str, Any]

_FORM_FIELDS = ("scale", "slope", "d", "D", "mean")


def _effects_in_use(fitted: Fitted) -> np.ndarray:
    """Which of the proposed calendar effects any model has."""
    in_use = np.zeros(len(effects_in(fitted.prepared.effects[0])), bool)
    for ensemble in fitted.ensembles:
        found = ensemble.found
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
    outliers["time"] += plan["start"]
    width = found.layout.outliers[0, 0] + len(outliers)
    unused = found.layout.effects.start + np.flatnonzero(~effects_in_use)
    return {
        "season": int(plan["season"]),
        "periods": plan["periods"].tolist(),
        "harmonics": plan["harmonics"].tolist(),
        "outliers": {field: outliers[field].tolist() for field in OUTLIER.names or ()},
        "forms": np.column_stack([models.forms[field][0, forms] for field in _FORM_FIELDS]).astype(np.int8),
        "included": np.delete(models.included[0, forms, :width], unused, axis=1),
        "candidates": np.column_stack([form_numbers, candidates["has_mean"], candidates["orders"]]).astype(np.int8),
        "reflections": candidates["reflections"][np.arange(LONGEST) < candidates["orders"][..., None]],
        "weights": ensemble.weights[:, 0, is_kept],
    }


def state_of(fitted: Fitted) -> State:
    """Of a chunk of one series."""
    prepared = fitted.prepared
    in_use = _effects_in_use(fitted)
    effects = [effect for effect, used in zip(effects_in(prepared.effects[0]), in_use, strict=True) if used]
    return {
        "status": int(fitted.status[0]),
        "scales": tuple(prepared.options.scales),
        "policy": {},  # where it differed from today's; see ``formats``
        "effects": [tuple(effect) for effect in effects],
        "holidays": holiday_dates(effects, prepared.dates[0], prepared.options.holidays),
        "ensembles": [_ensemble_state(ensemble, in_use) for ensemble in fitted.ensembles],
    }


def plans_for(
    prepared: Prepared, season: int, periods: Sequence[float], harmonics: Sequence[int], orders: np.ndarray
) -> np.ndarray:
    """The plan of a lone series whose seasons are settled, with room for models of these ``orders[model, factor]``."""
    plans = with_seasons(prepared.plans, [Proposal(season)], prepared.options)
    plans["periods"] = periods
    plans["harmonics"] = harmonics
    plans["most_P"], plans["most_Q"] = orders[:, 2:].max(axis=0)
    if not prepared.options.policy.mixes_models:  # the one model was refitted exactly
        plans["bridged"] = False
    return plans


def _restored_ensemble(stored: State, prepared: Prepared, status: np.ndarray) -> Ensemble:
    form_numbers, has_mean, orders = np.split(stored["candidates"], [1, 2], axis=1)
    plans = plans_for(prepared, stored["season"], stored["periods"], stored["harmonics"], orders)
    forms = np.zeros(len(stored["forms"]), FORM)
    for field, values in zip(_FORM_FIELDS, stored["forms"].T, strict=True):
        forms[field] = values
    width = stored["included"].shape[1]
    models = no_models(1, forms, width + MAX_OUTLIERS)
    models.included[0, :, :width] = stored["included"]
    candidates = models.candidates[0, : len(orders)]
    candidates["form"] = form_numbers[:, 0]
    candidates["has_mean"] = has_mean[:, 0]
    candidates["orders"] = orders
    candidates["reflections"][np.arange(LONGEST) < orders[..., None]] = stored["reflections"]
    outliers = models.outliers[0, : len(stored["outliers"]["time"])]
    for field, values in stored["outliers"].items():
        outliers[field] = values
    outliers["time"] -= plans["start"][0]
    weights = np.zeros((len(stored["weights"]), *models.candidates.shape, 2))
    weights[:, 0, : len(orders)] = stored["weights"]
    return Ensemble(Found(prepared, plans, models, status), weights)


def restored(state: State, panel: Panel, options: Options) -> Fitted:
    """The inverse of ``state_of``, for the panel that was fitted."""
    options = replace(options, scales=Scales(*state["scales"]), policy=options.policy._replace(**state["policy"]))
    effects = under_present_names([Effect(*effect) for effect in state["effects"]], state["holidays"], options.holidays)
    prepared = prepare(panel, np.arange(1), options, [tuple(Family.of(effect, 0.0) for effect in effects)])
    status = np.array([state["status"]])
    return Fitted(prepared, status, [_restored_ensemble(stored, prepared, status) for stored in state["ensembles"]])
