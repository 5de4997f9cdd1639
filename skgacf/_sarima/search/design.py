"""The regressors of each series: the user's, and then the calendar's.

The trend, Fourier terms and outliers follow from the plans, so the kernels write those columns themselves.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skgacf._kernels.sarima.records import OPTIONAL, REGRESSOR
from skgacf._sarima.options import Options
from skgacf._sarima.search.plans import span
from skgacf._sarima.search.prepared import Prepared
from skgacf._sarima.terms.calendar.dates import Dates
from skgacf._sarima.terms.calendar.effects import ColumnCache, Family
from skgacf._sarima.terms.regressors import NEARLY_CONSTANT_SURCHARGE, settle_regressor


class Future(NamedTuple):
    """What is known about the steps after each series' last row."""

    leads: np.ndarray  # [series, step], in grid steps
    regressors: np.ndarray  # [series, step, column]: the user's
    dates: Sequence[Dates | None]


def n_users(prepared: Prepared) -> int:
    """How many regressors the user gave."""
    return 0 if prepared.chunk.regressors is None else prepared.chunk.regressors.shape[1]


def n_regressors(prepared: Prepared) -> int:
    """The most that any series of the chunk has."""
    return n_users(prepared) + prepared.most_effects


def _roles(families: tuple[Family, ...], first_number: int) -> np.ndarray:
    rows = []
    option_number = first_number
    for family_number, family in enumerate(families, first_number):
        for option in family.options:
            rows += [(OPTIONAL, family_number, option_number, family.surcharge / len(option))] * len(option)
            option_number += 1
    return np.array(rows, REGRESSOR)


def past_columns(prepared: Prepared, plans: np.ndarray, options: Options) -> tuple[np.ndarray, np.ndarray]:
    """``[column, t]`` without gaps, lying like the chunk's values; and the ``roles[series, column]``."""
    chunk = prepared.chunk
    n_own = n_users(prepared)
    columns = np.zeros((n_regressors(prepared), len(chunk.values)))
    roles = np.zeros((len(plans), len(columns)), REGRESSOR)
    if not len(columns):
        return columns, roles
    if chunk.regressors is not None:
        columns[:n_own] = np.where(np.isnan(chunk.values), np.nan, chunk.regressors.T)
    cache = ColumnCache(options.holidays)
    known_roles = {families: _roles(families, n_own) for families in set(prepared.effects)}
    for row, plan in enumerate(plans):
        for k in range(n_own):
            role = settle_regressor(columns[k, span(plan)], plan)
            roles[row, k] = role, k, k, NEARLY_CONSTANT_SURCHARGE if role == OPTIONAL else 0.0
        series = plan["series"]
        families, dates = prepared.effects[series], prepared.times.dates[series]
        if families and dates is not None:
            own = slice(n_own, n_own + len(known_roles[families]))
            columns[own, chunk.offsets[series] : chunk.offsets[series + 1]] = cache.columns(families, dates)
            roles[row, own] = known_roles[families]
    return columns, roles


def future_columns(prepared: Prepared, plans: np.ndarray, future: Future, options: Options) -> np.ndarray:
    """``[series, step, column]``."""
    n_own = n_users(prepared)
    columns = np.zeros((len(plans), future.leads.shape[1], n_regressors(prepared)))
    columns[..., :n_own] = future.regressors[plans["series"]]
    cache = ColumnCache(options.holidays)
    for row, series in enumerate(plans["series"].tolist()):
        families, dates = prepared.effects[series], future.dates[series]
        if families and dates is not None:
            own = cache.columns(families, dates)
            columns[row, :, n_own : n_own + len(own)] = own.T
    return columns
