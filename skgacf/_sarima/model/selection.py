"""Choose each series' SARIMA model, and say how it stands."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from skgacf._data.orders import NAMES
from skgacf._data.status import AT_LIMIT, POOR_FIT
from skgacf._kernels.prepare.standardize import CONSTANT, INVALID, OK
from skgacf._kernels.sarima.records import LONG_LAG, MAX_PERIODS
from skgacf._sarima.network.weigh import Weighed, weigh
from skgacf._sarima.search.found import Found
from skgacf._sarima.search.prepared import Prepared
from skgacf._sarima.search.search import search
from skgacf._sarima.terms.calendar.effects import effects_in
from skgacf._sarima.terms.seasons import untried
from skgacf._sarima.terms.transform import LEVELS, LOGS

EFFORT = 400.0  # see ``effort_of``
TRENDS = ("n", "c", "t", "ct")  # by code: 1 for a constant, plus 2 for a slope
_POOR_FIT_LEVEL = 0.001  # over all lags together

# A row of the result, less the coefficients.
SUMMARY = np.dtype(
    [
        ("orders", np.int64, len(NAMES)),
        ("season_length", np.int64),
        ("trend", np.int8),
        ("log", np.bool_),
        ("box_cox", float),
        ("shift", float),
        ("calendar", object),  # the names of its effects
        ("n_padded", np.int64),
        ("periods", float, MAX_PERIODS),
        ("harmonics", np.int8, MAX_PERIODS),
        ("n_obs", np.int64),
        ("n_outliers", np.int64),
        ("confidence", float),
        ("status", np.int8),
        ("dropped", np.int16),  # the first regressor that was left out, or -1
        ("untried", float),  # the first of the user's periods that the series is too short for, or 0
        ("not_positive", np.bool_),  # though a transform was demanded
    ]
)


class Selection(NamedTuple):
    """``found`` and ``weighed`` hold the series of a chunk that have a model, each with its choice first."""

    summary: np.ndarray  # of every series
    found: Found
    weighed: Weighed
    rivals: Found | None  # see ``search``

    @property
    def rows(self) -> np.ndarray:
        """Of the series that have a model."""
        return self.found.plans["series"]


def ranked(found: Found) -> tuple[Found, Weighed]:
    """Weigh the candidates of series that all have a model, and sort them. An exact pattern keeps its simplest one."""
    weighed = weigh(found)
    is_exact = found.status == CONSTANT
    for probabilities in (weighed.of_orders, weighed.of_models):
        probabilities[is_exact] = 0
        probabilities[is_exact, 0] = 1
    rows = np.arange(len(found.plans))[:, None]
    order = np.argsort(-weighed.of_orders, axis=1, kind="stable")
    models = found.models._replace(candidates=found.models.candidates[rows, order])
    return replace(found, models=models), Weighed(*(part[rows, order] for part in weighed))


def _trends(form: np.ndarray, has_mean: np.ndarray, has_slope: np.ndarray) -> np.ndarray:
    """The places in ``TRENDS``. The mean of a differenced series is a slope of the series itself."""
    is_differenced = form["d"] + form["D"] > 0
    constant = has_mean & ~is_differenced
    slope = np.where(is_differenced, has_mean, has_slope)
    return np.where(constant, 1, 0) + np.where(slope, 2, 0)


def _statuses(found: Found, form: np.ndarray, orders: np.ndarray) -> np.ndarray:
    status = np.full(len(orders), OK)
    for order, wall in zip(orders.T, found.options.walls, strict=True):
        if wall is not None:
            status[order == wall] = AT_LIMIT
    n_lags = np.minimum(form["count"] // 4, LONG_LAG) + 2
    status[form["worst_lag"] > chdtri(1, _POOR_FIT_LEVEL / n_lags)] = POOR_FIT
    return np.where(found.status == OK, status, found.status)


def _n_outliers(found: Found, included: np.ndarray) -> np.ndarray:
    """Each observed value of an episode counts."""
    counts = included.sum(axis=1)
    for row, k in np.argwhere(included & (found.models.outliers["n_held"] > 0)):
        outlier = found.models.outliers[row, k]
        held = found.chunk.values[found.plans["start"][row] + outlier["time"] :][: outlier["n_held"] + 1]
        counts[row] += np.count_nonzero(~np.isnan(held)) - 1
    return counts


def _untried(found: Found) -> np.ndarray:
    periods, lengths = found.options.periods, found.plans["length"]
    firsts = np.zeros(len(lengths))
    if periods:
        for length in np.unique(lengths[lengths < 2 * periods[-1]]).tolist():
            firsts[lengths == length] = next(iter(untried(periods, length, found.options.needs_season)), 0)
    return firsts


def _describe(found: Found, weighed: Weighed) -> np.ndarray:
    """The summaries of series that all have a model."""
    orders = found.orders()[:, 0]
    form = found.of_choice(found.models.forms)
    included = found.layout.split(found.of_choice(found.models.included), False)
    summary = np.zeros(len(found.plans), SUMMARY)
    summary["orders"] = orders
    powers = found.powers()[:, 0]
    summary["log"] = (powers == LOGS) & (found.prepared.traits["lowest"][found.plans["series"]] > 0)
    summary["box_cox"] = powers
    summary["shift"] = np.where(powers == LEVELS, 0.0, found.plans["shift"])
    summary["calendar"] = ""
    for row in np.flatnonzero(included.effects.any(axis=1)):
        effects = effects_in(found.prepared.effects[found.plans["series"][row]])
        summary["calendar"][row] = ", ".join(effects[k].name for k in np.flatnonzero(included.effects[row]))
    summary["season_length"] = np.where(orders[:, 3:].any(axis=1), found.plans["season"], 1)
    summary["trend"] = _trends(form, found.models.candidates["has_mean"][:, 0], included.slope)
    harmonics = np.arange(1, included.fourier.shape[2] + 1)
    summary["harmonics"] = np.where(included.fourier.any(axis=3), harmonics, 0).max(axis=2, initial=0)
    summary["periods"] = np.where(summary["harmonics"] > 0, found.plans["periods"], 0)
    summary["n_outliers"] = _n_outliers(found, included.outliers)
    summary["dropped"] = -1
    for regressor in reversed(range(included.regressors.shape[1])):
        summary["dropped"][~included.regressors[:, regressor]] = regressor
    summary["untried"] = _untried(found)
    summary["status"] = _statuses(found, form, orders)
    summary["confidence"] = np.where(found.status == OK, weighed.of_orders[:, 0], np.nan)
    return summary


def _without_models(status: np.ndarray) -> np.ndarray:
    """Summaries with orders of 0, or of -1 for an invalid series."""
    summary = np.zeros(len(status), SUMMARY)
    summary["orders"][status == INVALID] = -1
    summary["trend"][status == CONSTANT] = TRENDS.index("c")
    summary["season_length"] = 1
    summary["box_cox"] = LEVELS
    summary["calendar"] = ""
    summary["confidence"] = np.nan
    summary["status"] = status
    summary["dropped"] = -1
    return summary


def select(prepared: Prepared) -> Selection:
    """Identify one chunk."""
    everything, rivals = search(prepared)
    plans = prepared.plans
    rows = np.flatnonzero(everything.has_model)
    found = everything if len(rows) == len(plans) else everything.take(rows)
    summary = _without_models(everything.status)
    weighed = Weighed(*np.empty((3, 0, 0)))
    if len(rows):
        found, weighed = ranked(found)
        summary[rows] = _describe(found, weighed)
    summary["n_obs"] = plans["n_obs"]
    summary["n_padded"] = prepared.traits["n_padded"]
    if LEVELS not in prepared.options.scales.powers:
        summary["not_positive"] = (plans["n_obs"] > 0) & ~prepared.suits_transforms
    return Selection(summary, found, weighed, rivals)
