"""First stand-ins for missing values, which need no model. The kernels improve on them."""

import numpy as np

from skgacf._kernels.prepare.interpolate import interpolate_gaps


def _filled(values: np.ndarray, spans: np.ndarray) -> np.ndarray:
    values = values.astype(float)  # a copy
    if len(spans):
        interpolate_gaps(values, spans, np.empty((3, spans[:, 1].max())))
    return values


def filled(x: np.ndarray, season: int) -> np.ndarray:
    """One series, with its gaps bridged by lines around the mean seasonal pattern."""
    return _filled(x, np.array([[0, len(x), season]]))


def all_filled(values: np.ndarray, plans: np.ndarray) -> np.ndarray:
    """The same for a chunk's values, within the series that have plans."""
    plans = plans[plans["n_obs"] < plans["length"]]
    return _filled(values, np.column_stack([plans["start"], plans["length"], plans["season"]]))
