"""The scales on which a series is modelled: its levels, or Box-Cox transforms of them.

A scale is known by its power. Power 1 is the series itself, and any other is SciPy's ``boxcox(y + shift, power)``.
The kernels see each series in units of its largest value, so that no result depends on the data's own units.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import boxcox

LEVELS, ROOTS, LOGS = 1.0, 0.5, 0.0


class Scales(NamedTuple):
    """The powers that are tried, and what each adds to a score."""

    powers: tuple[float, ...]
    penalties: tuple[float, ...]
    anchored: bool = False  # a model may lack an intercept, so 0 must be the same for the kernels as for the user

    def origin(self, powers: np.ndarray | float, units: np.ndarray) -> np.ndarray:
        """What the kernels see for a value of one unit, on scales other than the levels."""
        if not self.anchored:
            return np.zeros_like(units)
        return np.where(powers == LEVELS, 0.0, -boxcox(1 / units, powers))

    def to_user(self, powers: np.ndarray, units: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The factor, and then the constant, that turn the kernels' values into those on the user's scale."""
        factors = units**powers
        if self.anchored:
            return factors, np.zeros_like(units)
        return factors, np.where(powers == LEVELS, 0.0, boxcox(units, powers))


def transformed(values: np.ndarray, units: np.ndarray, shifts: np.ndarray, scales: Scales) -> np.ndarray:
    """``[scale, t]``: what the kernels see. ``units`` and ``shifts`` are given for each value."""
    out = np.empty((len(scales.powers), len(values)))
    for scale, power in enumerate(scales.powers):
        if power == LEVELS:
            out[scale] = values / units
        else:
            out[scale] = boxcox(values / units + shifts / units, power) + scales.origin(power, units)
    return out


def jacobians(values: np.ndarray, units: np.ndarray, shifts: np.ndarray, scales: Scales) -> np.ndarray:
    """``[scale, t]``: -2 log of the transform's slope, which makes a likelihood one of the levels."""
    out = np.zeros((len(scales.powers), len(values)))
    if scales.powers != (LEVELS,):
        logs = np.log(values / units + shifts / units)
        for scale, power in enumerate(scales.powers):
            if power != LEVELS:
                out[scale] = 2 * (1 - power) * logs
    return out
