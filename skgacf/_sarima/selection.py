"""Choose each series' whole model, and say how it stands."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from skgacf._data.orders import NAMES
from skgacf._data.panel import Chunk
from skgacf._data.status import AT_LIMIT, POOR_FIT
from skgacf._kernels.prepare.standardize import CONSTANT, INVALID, OK
from skgacf._kernels.sarima.records import FIRST_REGRESSOR, LONG_LAG, MAX_OUTLIERS, MAX_PERIODS
from skgacf._sarima.options import Options
from skgacf._sarima.search import Search, search
from skgacf._sarima.weigh import Weighed, weigh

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
        ("periods", float, MAX_PERIODS),
        ("harmonics", np.int8, MAX_PERIODS),
        ("n_obs", np.int64),
        ("n_outliers", np.int64),
        ("confidence", float),
        ("status", np.int8),
        ("dropped", np.int16),  # the first regressor that was left out, or -1
        ("not_positive", np.bool_),  # though logs were demanded
    ]
)


class Selection(NamedTuple):
    """``found`` and ``weighed`` hold the ``rows`` of a chunk that have a model, each with its choice first."""

    summary: np.ndarray
    rows: np.ndarray
    found: Search
    weighed: Weighed
    plans: np.ndarray  # of all series


class Betas(NamedTuple):
    """The regression's columns by role, for each series' first candidate."""

    constant: np.ndarray
    slope: np.ndarray
    regressors: np.ndarray
    fourier: np.ndarray  # [series, period, harmonic, sine or cosine]
    outliers: np.ndarray


def split_columns(found: Search, values: np.ndarray, absent: float = 0.0) -> Betas:
    """Split ``values[series, column]``, whose layout follows each plan's harmonics."""
    first = FIRST_REGRESSOR + (0 if found.chunk.regressors is None else found.chunk.regressors.shape[1])
    widths, rows = 2 * found.plans["harmonics"], np.arange(len(values))[:, None]
    starts = first + np.cumsum(widths, axis=1) - widths
    terms = np.arange(widths.max(initial=0))
    is_term = terms < widths[..., None]
    fourier = np.where(is_term, values[rows[..., None], (starts[..., None] + terms) * is_term], absent)
    outliers = values[rows, first + widths.sum(axis=1, keepdims=True) + np.arange(MAX_OUTLIERS)]
    pairs = fourier.reshape(len(values), MAX_PERIODS, len(terms) // 2, 2)
    return Betas(values[:, 0], values[:, 1], values[:, FIRST_REGRESSOR:first], pairs, outliers)


def of_choice(found: Search, by_form: np.ndarray) -> np.ndarray:
    """Each series' row of ``by_form[series, form]`` for its first candidate."""
    return by_form[np.arange(len(by_form)), found.models.candidates["form"][:, 0]]


def _put_choice_first(found: Search, weighed: Weighed) -> Weighed:
    order = np.argsort(-weighed.of_orders, axis=1, kind="stable")
    found.models.candidates[:] = np.take_along_axis(found.models.candidates, order, axis=1)
    return Weighed(*(np.take_along_axis(part, order, axis=1) for part in weighed))


def _describe(found: Search, weighed: Weighed, options: Options) -> np.ndarray:
    summary, choice, orders = np.zeros(len(found.plans), SUMMARY), found.models.candidates[:, 0], found.orders()[:, 0]
    form, betas = of_choice(found, found.models.forms), split_columns(found, of_choice(found, found.models.betas))
    summary["orders"], summary["log"] = orders, form["log"]
    summary["season_length"] = np.where(orders[:, 3:].any(axis=1), found.plans["season"], 1)
    has_slope = form["slope"] & (betas.slope != 0)
    summary["trend"] = np.where(form["d"] + form["D"], 2 * choice["has_mean"], choice["has_mean"] + 2 * has_slope)
    in_use = betas.fourier.any(axis=3) * np.arange(1, betas.fourier.shape[2] + 1)
    summary["harmonics"] = in_use.max(axis=2, initial=0)
    summary["periods"] = found.plans["periods"] * (summary["harmonics"] > 0)
    summary["n_outliers"] = np.count_nonzero(betas.outliers, axis=1)
    is_out = np.column_stack([np.zeros(len(summary), bool), betas.regressors == 0])
    summary["dropped"] = is_out.argmax(axis=1) - 1
    n_lags = np.minimum(form["count"] // 4, LONG_LAG) + 2
    poor, at_limit = form["worst_lag"] > chdtri(1, _POOR_FIT_LEVEL / n_lags), (orders == options.walls).any(axis=1)
    summary["status"] = np.select([found.status != OK, poor, at_limit], [found.status, POOR_FIT, AT_LIMIT], OK)
    summary["confidence"] = np.where(found.status == OK, weighed.of_orders[:, 0], np.nan)
    return summary


def judge(chunk: Chunk, calendars: np.ndarray, options: Options) -> Selection:
    """Identify one chunk. A series without a model has orders of 0, or of -1 if it is invalid."""
    everything = search(chunk, calendars, options)
    rows, status, plans = everything.modelled, everything.status, everything.plans
    summary, found = np.zeros(len(plans), SUMMARY), everything.take(rows)
    summary["orders"][status == INVALID], summary["trend"] = -1, status == CONSTANT
    summary["season_length"], summary["confidence"], summary["status"], summary["dropped"] = 1, np.nan, status, -1
    weighed = Weighed(*np.empty((3, 0, 0)))
    if len(rows):
        weighed = weigh(found, options)
        is_exact = found.status == CONSTANT  # an exact pattern keeps its simplest model
        weighed.of_orders[is_exact], weighed.of_models[is_exact] = 0, 0
        weighed.of_orders[is_exact, 0] = weighed.of_models[is_exact, 0] = 1
        weighed = _put_choice_first(found, weighed)
        summary[rows] = _describe(found, weighed, options)
    summary["n_obs"] = plans["n_obs"]
    summary["not_positive"] = (plans["n_obs"] > 0) & ~plans["positive"] & options.forms["log"].all()
    return Selection(summary, rows, found, weighed, plans)
