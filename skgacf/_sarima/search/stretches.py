"""Search a long series on its last stretch first. Its form and most of its orders settle long before the data end."""

import numpy as np

from skgacf._kernels.sarima.workspace import Models
from skgacf._sarima.search.plans import set_filling, span
from skgacf._sarima.search.prepared import Prepared

_SHORTEST, _SEASONS = 3000, 8  # a stretch has at least this many values, and this many seasons
_MOST_FORMS = 4  # that go on to the whole series
MOST_FITS = 40  # of the search there


def _lengths(plans: np.ndarray) -> np.ndarray:
    return np.maximum(_SHORTEST, _SEASONS * plans["season"])


def last_stretches(prepared: Prepared, plans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows of the series that are twice as long as a stretch, and the plans of their stretches."""
    rows = np.flatnonzero(plans["length"] > 2 * _lengths(plans))
    stretches = plans[rows]
    for plan, length in zip(stretches, _lengths(stretches), strict=True):
        known = np.flatnonzero(~np.isnan(prepared.chunk.values[span(plan)]))[-length:]
        plan["start"] += known[0]
        plan["length"] -= known[0]
        plan["n_obs"] = len(known)
        plan["harmonics"][plan["periods"] > plan["length"] / 2] = 1  # one slow wave stands for a longer period
    set_filling(stretches)
    return rows, stretches


def start_from(models: Models, row: int, earlier: Models, earlier_row: int, noise: float) -> bool:
    """Let a series' search start from the leaders of its stretch's best forms. Returns whether those are of use."""
    candidates = earlier.candidates[earlier_row]
    if candidates["form"][0] < 0 or candidates["variance"][0] <= noise**2:
        return False
    candidates = candidates[candidates["form"] >= 0]
    _, firsts = np.unique(candidates["form"], return_index=True)
    leaders = candidates[np.sort(firsts)[:_MOST_FORMS]]
    models.candidates[row, : len(leaders)] = leaders
    models.forms["allowed"][row] = np.isin(np.arange(models.forms.shape[1]), leaders["form"])
    return True
