"""Spikes, level shifts and transitory changes: what one must gain to enter a model."""

import numpy as np

from skgacf._kernels.sarima.records import DECAYS

KINDS = ("spike", "level_shift", "transitory")  # by the kernels' code
_MARGIN = 4.5  # over what the best of all times and kinds gains in clean noise; about 1% false alarms


def outlier_penalties(n_obs: np.ndarray, n_repeats: np.ndarray) -> np.ndarray:
    """By series, in -2 log L; inf where none is sought. ``n_repeats`` counts the values that equal the one before."""
    penalties = 2 * np.log(len(DECAYS) * np.maximum(n_obs, 1)) + _MARGIN
    # Where most values repeat, as in sparse counts or in price lists, every change would look like an outlier.
    return np.where(2 * n_repeats < n_obs, penalties, np.inf)
