"""The kernels' input: each series on every scale, and the columns of its regression."""

import numpy as np

from skgacf._data.panel import Chunk
from skgacf._kernels.sarima.workspace import Data
from skgacf._sarima.gaps import filled
from skgacf._sarima.plans import span
from skgacf._sarima.terms.regressors import regressor_columns
from skgacf._sarima.terms.transform import Scales, jacobians, transformed


def _by_value(chunk: Chunk, plans: np.ndarray, field: str) -> np.ndarray:
    """A field of the plans, for each of the chunk's values; 1 in a series that has no plan."""
    by_series = np.ones(len(chunk.offsets) - 1)
    by_series[plans["series"]] = plans[field]
    return by_series.repeat(chunk.offsets[1:] - chunk.offsets[:-1])


def data_of(chunk: Chunk, plans: np.ndarray, scales: Scales) -> Data:
    """For some of a chunk's series."""
    values = chunk.values.copy()
    for plan in plans[plans["n_obs"] < plans["length"]]:
        values[span(plan)] = filled(values[span(plan)], plan["season"])
    units = _by_value(chunk, plans, "unit")
    shifts = _by_value(chunk, plans, "shift")
    with np.errstate(all="ignore"):  # a series need not suit every scale
        complete = transformed(values, units, shifts, scales)
        slopes = jacobians(values, units, shifts, scales)
    observed = np.where(np.isnan(chunk.values), np.nan, complete)
    return Data(plans, np.array([observed, complete]), slopes, regressor_columns(chunk, plans))
