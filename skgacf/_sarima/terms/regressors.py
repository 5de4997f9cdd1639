"""The user's regressors, as columns of the regression."""

import numpy as np

from skgacf._kernels.sarima.records import ALWAYS, NEVER, OPTIONAL
from skgacf._sarima.terms.gaps import filled

# In shares of a regressor's size. One that varies less than the first is constant. One that varies less than the
# second may be a constant that was rounded: its coefficient would be noise, and any later change would blow that up.
_CONSTANT, _NEARLY_CONSTANT = 1e-13, 2e-3
NEARLY_CONSTANT_SURCHARGE = 12.0


def settled_regressor(column: np.ndarray, plan: np.void) -> tuple[np.ndarray, int]:
    """One series' column with its gaps filled, and its role."""
    if plan["n_obs"] < plan["length"]:
        column = filled(column, plan["season"])
    lowest, highest = column.min(), column.max()
    size = max(highest, -lowest)
    if highest - lowest <= _CONSTANT * size:
        return column, NEVER
    return column, OPTIONAL if highest - lowest <= _NEARLY_CONSTANT * size else ALWAYS
