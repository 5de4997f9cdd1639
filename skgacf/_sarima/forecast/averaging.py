"""How much weight each fitted model gets in a forecast.

Real series are not ARIMA, so the likelihood overstates the odds between models, and they are flattened by a power.
The constants were tuned on the M3 series.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from skgacf._kernels.prepare.standardize import CONSTANT
from skgacf._kernels.sarima.records import OPTIONAL
from skgacf._sarima.model.estimates import estimate
from skgacf._sarima.model.selection import Selection, ranked
from skgacf._sarima.search.found import Found

MEDIAN, INTERVALS, MEAN = range(3)  # what a set of weights is for

_FORMS_POWERS = np.array([0.08, 0.25, 0.5])  # of the odds between forms, by purpose: poor models hardly move a median
_ORDERS_POWER = 0.5  # of the odds between the orders of one form
_DRIFT_POWER = 0.15  # of the odds of having a drift
_NEGLIGIBLE = 0.002  # of the largest weight


class Held(NamedTuple):
    """Coefficients of a lone series' given columns that are known, and so left out of its regression."""

    betas: np.ndarray  # [form, column]; 0 for the other columns
    levels: np.ndarray  # by column: where it has stayed, which the model's own level takes up


class Ensemble(NamedTuple):
    """Fitted models, and their ``weights[purpose, series, candidate, without or with a mean]``."""

    found: Found
    weights: np.ndarray
    held: Held | None = None


def _first_alone(found: Found) -> np.ndarray:
    """Weights that go to each series' first candidate."""
    candidates = found.models.candidates
    weights = np.zeros((len(_FORMS_POWERS), *candidates.shape, 2))
    weights[:, :, 0, 0] = ~candidates["has_mean"][:, 0]
    weights[:, :, 0, 1] = candidates["has_mean"][:, 0]
    return weights


def _of_candidates(found: Found, probabilities: np.ndarray) -> np.ndarray:
    """``[purpose, series, candidate]``: a form is weighed by its best score, and shared among its orders."""
    forms, scores = found.models.candidates["form"], found.models.candidates["score"]
    is_used = forms >= 0
    same_form = (forms[:, :, None] == forms[:, None]) & is_used[:, None]  # [series, candidate, candidate]
    shares = np.where(is_used, probabilities + 1e-300, 0) ** _ORDERS_POWER
    form_totals = np.where(same_form, shares[:, None], 0).sum(axis=2)
    shares /= np.maximum(form_totals, 1e-300)
    form_scores = np.where(same_form, scores[:, None], np.inf).min(axis=2)
    excess = form_scores - scores.min(axis=1, keepdims=True)
    return shares * np.exp(-_FORMS_POWERS[:, None, None] * excess / 2)


def _averaged(found: Found, probabilities: np.ndarray) -> np.ndarray:
    candidates = found.models.candidates
    is_open = found.of_forms("mean") == OPTIONAL
    with_mean = np.where(is_open, expit(_DRIFT_POWER * candidates["mean_gain"] / 2), candidates["has_mean"])
    weights = _of_candidates(found, probabilities)[..., None] * np.stack([1 - with_mean, with_mean], axis=-1)
    weights[weights <= _NEGLIGIBLE * weights.max(axis=(2, 3), keepdims=True)] = 0
    weights /= weights.sum(axis=(2, 3), keepdims=True)
    is_exact = found.status == CONSTANT
    if is_exact.any():
        weights[:, is_exact] = _first_alone(found)[:, is_exact]
    return weights * found.plans["share"][:, None, None]


def ensembles_of(selection: Selection) -> list[Ensemble]:
    """For the series that have a model. Unless models are mixed, the chosen one is refitted exactly."""
    found = selection.found
    if not len(selection.rows):
        return []
    if not found.options.policy.mixes_models:
        found = estimate(found).found
        return [Ensemble(found, _first_alone(found))]
    ensembles = [Ensemble(found, _averaged(found, selection.weighed.of_models))]
    if selection.rivals is not None:
        rivals, weighed = ranked(selection.rivals)
        ensembles.append(Ensemble(rivals, _averaged(rivals, weighed.of_models)))
    return ensembles
