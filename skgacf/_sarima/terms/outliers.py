"""Spikes, level shifts and transitory changes: what one must gain to enter a model, and how a recent one goes on."""

import numpy as np

from skgacf._kernels.sarima.records import DECAYS, SPIKE

KINDS = ("spike", "level_shift", "transitory")  # by the kernels' code
_NEGLIGIBLE = 0.03  # a smaller doubt about an outlier's kind is ignored
_LOW_LAST, _HIGH_LAST = 0.8, 1.25  # ratios to an earlier value
_MARGIN = 4.5  # over what the best of all times and kinds gains in clean noise; about 1% false alarms


def outlier_penalties(n_obs: np.ndarray, n_repeats: np.ndarray) -> np.ndarray:
    """By series, in -2 log L; inf where none is sought. ``n_repeats`` counts the values that equal the one before."""
    penalties = 2 * np.log(len(DECAYS) * np.maximum(n_obs, 1)) + _MARGIN
    # Where most values repeat, as in sparse counts or in price lists, every change would look like an outlier.
    return np.where(2 * n_repeats < n_obs, penalties, np.inf)


def outlier_column(outlier: np.void, times: np.ndarray) -> np.ndarray:
    """What an outlier of size 1 adds at these times."""
    ages = times - outlier["time"]
    return np.where(ages >= 0, DECAYS[outlier["kind"]] ** np.maximum(ages - outlier["n_held"], 0), 0.0)


def has_odd_last_value(values: np.ndarray, plans: np.ndarray) -> np.ndarray:
    """By plan: whether the last value lies far from the one before it, or from the one a season before.

    A last period is often incomplete. In a short series that distorts every model so much that it hides itself.
    """
    last = plans["start"] + plans["length"] - 1
    earlier = values[np.maximum([last - 1, last - plans["season"]], plans["start"])]
    is_odd = (values[last] < _LOW_LAST * earlier) | (values[last] > _HIGH_LAST * earlier)
    return is_odd.any(axis=0) & (plans["lowest"] >= 0) & (plans["outlier_penalty"] < np.inf)


def _chances_of_kinds(kind: int, age: int) -> np.ndarray | None:
    """How an outlier that was called ``kind`` will really go on, ``age`` values after it began; None if as called.

    These are judgements, not estimates. A lone last value is most often an incomplete period or an accident, and a
    shift gains credit with every value that confirms it.
    """
    if age == 1:
        return np.array([0.8, 0.08, 0.12])
    doubt = 0.9 * age**-1.5
    if kind == SPIKE or doubt < _NEGLIGIBLE:
        return None
    chances = np.full(len(DECAYS), doubt / 2)
    chances[kind] = 1 - doubt
    return chances


def other_courses(
    outliers: np.ndarray, sizes: np.ndarray, length: int, leads: np.ndarray
) -> tuple[np.ndarray, np.ndarray] | None:
    """What a forecast gains if the recent outliers go on as each kind, ``[kind, step]``, and each kind's chance.

    ``sizes`` is 0 for an outlier that the model lacks. Returns None if no outlier's kind is in doubt.
    """
    decays = np.array(DECAYS)
    at_end = 0.0
    as_called = np.zeros(len(leads))
    chances = None
    for k in sorted(np.flatnonzero(sizes), key=lambda k: abs(sizes[k])):  # so the largest sets the chances
        kind, age = outliers["kind"][k], length - outliers["time"][k]
        if (its_chances := _chances_of_kinds(kind, age)) is not None:
            chances = its_chances
            at_end += sizes[k] * decays[kind] ** (age - 1)
            as_called += sizes[k] * decays[kind] ** (age - 1 + leads)
    if chances is None:
        return None
    return at_end * decays[:, None] ** leads - as_called, chances
