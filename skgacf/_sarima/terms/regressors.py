"""The user's regressors, as columns of the regression."""

import numpy as np

from skgacf._data.panel import Chunk
from skgacf._sarima.gaps import filled
from skgacf._sarima.plans import span


def regressor_columns(chunk: Chunk, plans: np.ndarray) -> np.ndarray:
    """``[column, t]`` without gaps. A constant one becomes 0, so that it is dropped even where no trend is fitted."""
    if chunk.regressors is None:
        return np.empty((0, len(chunk.values)))
    columns = np.where(np.isnan(chunk.values), np.nan, chunk.regressors.T).copy(order="C")
    for plan in plans:
        for column in columns[:, span(plan)]:
            if plan["n_obs"] < plan["length"]:
                column[:] = filled(column, plan["season"])
            if column.min() == column.max():
                column[:] = 0
    return columns
