"""The kernels' input: each series on every scale, and the columns of its regression."""

import numpy as np

from skgacf._data.panel import Chunk
from skgacf._kernels.sarima.workspace import FILLED, OBSERVED, Data
from skgacf._sarima.options import Options
from skgacf._sarima.search.design import past_columns
from skgacf._sarima.search.plans import span
from skgacf._sarima.search.prepared import Prepared
from skgacf._sarima.terms.gaps import filled
from skgacf._sarima.terms.transform import jacobians, transformed


def _by_value(chunk: Chunk, plans: np.ndarray, field: str) -> np.ndarray:
    """A field of the plans, for each of the chunk's values; 1 in a series that has no plan."""
    by_series = np.ones(len(chunk.offsets) - 1)
    by_series[plans["series"]] = plans[field]
    return by_series.repeat(chunk.offsets[1:] - chunk.offsets[:-1])


def data_of(prepared: Prepared, plans: np.ndarray, options: Options) -> Data:
    """For some of a chunk's series."""
    chunk = prepared.chunk
    values = chunk.values.copy()
    for plan in plans[plans["n_obs"] < plans["length"]]:
        values[span(plan)] = filled(values[span(plan)], plan["season"])
    units = _by_value(chunk, plans, "unit")
    shifts = _by_value(chunk, plans, "shift")
    levels = np.empty((2, len(options.scales.powers), len(values)))
    with np.errstate(all="ignore"):  # a series need not suit every scale
        levels[FILLED] = transformed(values, units, shifts, options.scales)
        # A stray zero is an outlier, which every scale fits exactly. The slope there must favour none of them.
        for plan in plans[prepared.traits["has_strays"][plans["series"]]]:
            own = values[span(plan)]
            own[own == 0] = np.median(own)
        slopes = jacobians(values, units, shifts, options.scales)
    levels[OBSERVED] = np.where(np.isnan(chunk.values), np.nan, levels[FILLED])
    return Data(plans, levels, slopes, *past_columns(prepared, plans, options))
