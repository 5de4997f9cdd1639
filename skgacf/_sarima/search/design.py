"""The kernels' input: each series on every scale, the user's regressors, and the calendar's.

The trend, Fourier terms and outliers follow from the plans, so the kernels write those columns themselves.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skgacf._data.panel import Chunk
from skgacf._kernels.sarima.records import OPTIONAL, REGRESSOR
from skgacf._kernels.sarima.workspace import FILLED, OBSERVED, Data
from skgacf._sarima.search.plans import span
from skgacf._sarima.search.prepared import Prepared
from skgacf._sarima.terms.calendar.dates import Dates
from skgacf._sarima.terms.calendar.effects import ColumnCache, Family
from skgacf._sarima.terms.gaps import all_filled
from skgacf._sarima.terms.regressors import NEARLY_CONSTANT_SURCHARGE, settled_regressor
from skgacf._sarima.terms.transform import jacobians, transformed


class Future(NamedTuple):
    """What is known about the steps after each series' last row."""

    leads: np.ndarray  # [series, step], in grid steps
    regressors: np.ndarray  # [series, step, column]: the user's
    dates: Sequence[Dates | None]


def _roles(families: tuple[Family, ...], first_number: int) -> np.ndarray:
    rows = []
    option_number = first_number
    for family_number, family in enumerate(families, first_number):
        for option in family.options:
            rows += [(OPTIONAL, family_number, option_number, family.surcharge / len(option))] * len(option)
            option_number += 1
    return np.array(rows, REGRESSOR)


def _past_columns(prepared: Prepared, plans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """``[column, t]`` without gaps, lying like the chunk's values; and the ``roles[series, column]``."""
    chunk = prepared.chunk
    layout = prepared.layout(plans)
    n_regressors = layout.n_regressors
    columns = np.zeros((layout.n_given, len(chunk.values)))
    roles = np.zeros((len(plans), len(columns)), REGRESSOR)
    if not len(columns):
        return columns, roles
    if chunk.regressors is not None:
        columns[:n_regressors] = np.where(np.isnan(chunk.values), np.nan, chunk.regressors.T)
    cache = ColumnCache(prepared.options.holidays)
    known_roles = {families: _roles(families, n_regressors) for families in set(prepared.effects)}
    for row, plan in enumerate(plans):
        for k in range(n_regressors):
            columns[k, span(plan)], role = settled_regressor(columns[k, span(plan)], plan)
            roles[row, k] = role, k, k, NEARLY_CONSTANT_SURCHARGE if role == OPTIONAL else 0.0
        series = plan["series"]
        families, dates = prepared.effects[series], prepared.dates[series]
        if families and dates is not None:
            effects = slice(n_regressors, n_regressors + len(known_roles[families]))
            columns[effects, chunk.offsets[series] : chunk.offsets[series + 1]] = cache.columns(families, dates)
            roles[row, effects] = known_roles[families]
    return columns, roles


def future_columns(prepared: Prepared, plans: np.ndarray, future: Future) -> np.ndarray:
    """``[series, step, column]``."""
    layout = prepared.layout(plans)
    n_regressors = layout.n_regressors
    columns = np.zeros((len(plans), future.leads.shape[1], layout.n_given))
    columns[..., :n_regressors] = future.regressors[plans["series"]]
    cache = ColumnCache(prepared.options.holidays)
    for row, series in enumerate(plans["series"].tolist()):
        families, dates = prepared.effects[series], future.dates[series]
        if families and dates is not None:
            effects = cache.columns(families, dates)
            columns[row, :, n_regressors : n_regressors + len(effects)] = effects.T
    return columns


def _by_value(chunk: Chunk, plans: np.ndarray, field: str) -> np.ndarray:
    """A field of the plans, for each of the chunk's values; 1 in a series that has no plan."""
    by_series = np.ones(len(chunk.offsets) - 1)
    by_series[plans["series"]] = plans[field]
    return by_series.repeat(chunk.offsets[1:] - chunk.offsets[:-1])


def data_of(prepared: Prepared, plans: np.ndarray) -> Data:
    """For some of a chunk's series."""
    chunk = prepared.chunk
    scales = prepared.options.scales
    values = all_filled(chunk.values, plans)
    units = _by_value(chunk, plans, "unit")
    shifts = _by_value(chunk, plans, "shift")
    levels = np.empty((2, len(scales.powers), len(values)))
    with np.errstate(all="ignore"):  # a series need not suit every scale
        levels[FILLED] = transformed(values, units, shifts, scales)
        # A stray zero is an outlier, which every scale fits exactly. The slope there must favour none of them.
        for plan in plans[prepared.traits["has_strays"][plans["series"]]]:
            series = values[span(plan)]
            series[series == 0] = np.median(series)
        slopes = jacobians(values, units, shifts, scales)
    levels[OBSERVED] = np.where(np.isnan(chunk.values), np.nan, levels[FILLED])
    return Data(plans, levels, slopes, *_past_columns(prepared, plans))
