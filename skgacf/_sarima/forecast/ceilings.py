"""How high a model of a transformed series may forecast. A trend in logs explodes when it is continued."""

import numpy as np
from scipy.special import boxcox, inv_boxcox

from skgacf._kernels.sarima.workspace import Data
from skgacf._sarima.search.found import Found
from skgacf._sarima.search.plans import span
from skgacf._sarima.terms.transform import LEVELS

_LEAST_ROOM, _ROOM = 2.0, 3.0  # factors above the largest value
_HASTE = 1.5  # growth may go on at this multiple of its recent pace
_SPEEDING_UP, _LEAST_RISE = 4.0, 0.2  # a quarter's rise counts up to this multiple of the one before, plus so much
_MOST_ROOM = 1e6


def _recent_paces(found: Found) -> np.ndarray:
    """By series: how fast the logarithm of its record high rose, per step, over the last quarter of its values.

    A leap from nowhere is no pace, so the quarter before must have shown some of it.
    """
    plans = found.plans
    n_recent = np.maximum(plans["length"] // 4, 2)

    def log_highs(n_left_out: np.ndarray) -> np.ndarray:
        edges = np.column_stack([plans["start"], plans["start"] + np.maximum(plans["length"] - n_left_out, 1)])
        return np.log(np.fmax.reduceat(found.chunk.values, edges.ravel())[::2] + plans["shift"])

    earlier, later = log_highs(2 * n_recent), log_highs(n_recent)
    rise = np.log(plans["unit"] + plans["shift"]) - later
    return np.minimum(rise, _SPEEDING_UP * (later - earlier) + _LEAST_RISE) / n_recent


def _by_history(found: Found, leads: np.ndarray) -> np.ndarray:
    """``[series, step]``, in units of the largest value: the lower of what its range and its recent growth suggest."""
    plans = found.plans
    reach = leads / plans["length"][:, None]
    ranges = np.log((plans["unit"] + plans["shift"]) / (plans["lowest"] + plans["shift"]))
    by_range = _LEAST_ROOM * np.exp(ranges[:, None] * (1 + 3 * reach))
    by_growth = _ROOM * (1 + 2 * reach) * np.exp(_HASTE * _recent_paces(found)[:, None] * leads)
    return np.fmin(np.fmin(by_range, by_growth), _MOST_ROOM)


def ceilings_of(found: Found, data: Data, leads: np.ndarray, future: np.ndarray, models: np.ndarray) -> np.ndarray:
    """``[component, step]``. Known regressors raise it by as much as their effect exceeds its past values."""
    rows, powers = models["row"], models["power"][:, None]
    with np.errstate(all="ignore"):
        ceilings = _by_history(found, leads)[rows]
        for row in range(len(found.plans)) if found.layout.n_regressors else ():
            components = np.flatnonzero(rows == row)
            forms = found.models.candidates["form"][row, models["candidate"][components]]
            betas = found.models.betas[row, forms, found.layout.given]
            past = np.einsum("mk,kt->mt", betas, data.regressors[:, span(found.plans[row])])
            beyond = np.einsum("mk,hk->mh", betas, future[row]) - past.max(axis=1, keepdims=True)
            raised = inv_boxcox(
                boxcox(ceilings[components], powers[components]) + np.maximum(beyond, 0), powers[components]
            )
            ceilings[components] = np.fmin(raised, _MOST_ROOM)
    return np.where(powers == LEVELS, np.inf, ceilings)
