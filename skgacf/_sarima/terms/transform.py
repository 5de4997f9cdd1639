"""The scales on which a series is modelled: its levels, or Box-Cox transforms of them.

A scale is known by its power. Power 1 is the series itself, and any other is SciPy's ``boxcox(y + shift, power)``.
The kernels see each series in units of its largest value, so that no result depends on the data's own units.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import boxcox

LEVELS, ROOTS, LOGS = 1.0, 0.5, 0.0
EVERY_POWER = (LEVELS, ROOTS, LOGS)
_TRANSFORM_PENALTY = 4.0  # in -2 log L, so that logs and roots must earn their place
_STRAY_SHIFT = 0.01  # of the least positive value


class Scales(NamedTuple):
    """The powers that are tried, and what each adds to a score."""

    powers: tuple[float, ...]
    penalties: tuple[float, ...]
    may_shift: bool  # a series with zeros may be transformed too
    anchored: bool  # a model may lack an intercept, so 0 must be the same for the kernels as for the user

    @classmethod
    def of(cls, powers: tuple[float, ...], may_shift: bool, anchored: bool) -> "Scales":
        """With the usual penalties."""
        penalties = tuple(0.0 if power == LEVELS else _TRANSFORM_PENALTY for power in powers)
        return cls(powers, penalties, may_shift, anchored)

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


def shift_of(values: np.ndarray, has_strays: bool) -> float:
    """What makes observed values with zeros positive: their least positive value.

    It is not fitted, because a density rewards ties at zero without limit. Stray zeros are set aside as outliers,
    so they get a shift that leaves the other values almost as they are.
    """
    if values.min() != 0 or values.max() == 0:
        return 0.0
    least = float(values[values > 0].min())
    return _STRAY_SHIFT * least if has_strays else least


def transformed(values: np.ndarray, units: np.ndarray, shifts: np.ndarray, scales: Scales) -> np.ndarray:
    """``[scale, t]``: what the kernels see. ``units`` and ``shifts`` are given for each value."""
    out = np.empty((len(scales.powers), len(values)))
    for scale, power in enumerate(scales.powers):
        if power == LEVELS:
            out[scale] = values / units
        else:
            out[scale] = boxcox(values / units + shifts / units, power) + scales.origin(power, units)
    return out


def on_scale(values: np.ndarray, power: float, shift: float) -> np.ndarray:
    """A series as users see its scale."""
    return values if power == LEVELS else boxcox(values + shift, power)


def untransformed(scaled: np.ndarray, powers: np.ndarray) -> np.ndarray:
    """The inverse of the transform, shift aside. What lies beyond its range becomes 0, or inf for a negative power."""
    with np.errstate(all="ignore"):
        raised = np.maximum(1 + powers * scaled, 0) ** (1 / powers)
        return np.where(powers == LEVELS, scaled, np.where(powers == LOGS, np.exp(scaled), raised))


def untransformed_mean(centres: np.ndarray, variances: np.ndarray, powers: np.ndarray) -> np.ndarray:
    """The mean of ``untransformed`` of a normal value: exact for levels, roots and logs, and else to second order."""
    medians = untransformed(centres, powers)
    with np.errstate(all="ignore"):
        curvatures = (1 - powers) * medians ** (1 - 2 * powers)
        of_powers = np.fmax(medians + curvatures * variances / 2, 0)
        return np.where(powers == LEVELS, centres, np.where(powers == LOGS, np.exp(centres + variances / 2), of_powers))


def jacobians(values: np.ndarray, units: np.ndarray, shifts: np.ndarray, scales: Scales) -> np.ndarray:
    """``[scale, t]``: -2 log of the transform's slope, which makes a likelihood one of the levels."""
    out = np.zeros((len(scales.powers), len(values)))
    if scales.powers != (LEVELS,):
        logs = np.log(values / units + shifts / units)
        for scale, power in enumerate(scales.powers):
            if power != LEVELS:
                out[scale] = 2 * (1 - power) * logs
    return out
