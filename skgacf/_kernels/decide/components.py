"""Student's t distributions on Box-Cox scales, eight at a time.

A t value with f degrees of freedom is turned into a normal one by Gaver and Kafadar's (1984) formula,
z² = (f - 1)² log(1 + t²/f) / (f - 3/2).
"""

import math
from typing import Any

import numpy as np
from scipy.special import erfcx

from skgacf._kernels.jit import helper
from skgacf._kernels.vector.lanes import Lanes, exp, fma, log, maximum, minimum, splat, sqrt, where
from skgacf._kernels.vector.memory import LaneArray

# The fields of a block of components. ``FACTOR`` is (f - 1)² / (f - 3/2).
WEIGHT, POWER, SHIFT, CENTRE, ERROR, DOF, CEILING, FACTOR = range(8)
N_FIELDS = FACTOR + 1

_TINY, _HUGE = 1e-299, 1e100
_PIVOT = 4.0


def _scaled_tail(u: Any) -> Any:
    """Φ(-z) exp(z²/2) (z + pivot), which is smooth in u = (z - pivot) / (z + pivot)."""
    z = _PIVOT * (1 + u) / (1 - u)
    return erfcx(z / math.sqrt(2)) / 2 * (z + _PIVOT)


_TAIL = np.polynomial.chebyshev.cheb2poly(np.polynomial.chebyshev.chebinterpolate(_scaled_tail, 16))[::-1].copy()


@helper
def quantiles_of(block: LaneArray, z: float) -> Lanes:
    """At the probability Φ(z)."""
    power = block[POWER]
    t = math.copysign(1.0, z) * sqrt(block[DOF] * (exp(z * z / block[FACTOR]) - 1.0))
    value = fma(t, block[ERROR], block[CENTRE])
    base = fma(power, value, 1.0)
    unscaled = exp(where(power == 0.0, value, log(maximum(base, _TINY)) / power))
    unscaled = where((power > 0.0) & (base < _TINY), 0.0, unscaled)
    return minimum(where(power == 1.0, value, unscaled) - block[SHIFT], block[CEILING])


@helper
def _to_scale(power: Lanes, value: Lanes) -> tuple[Lanes, Lanes]:
    """A positive value's transform, and its slope there."""
    logarithm = log(maximum(value, _TINY))
    raised = exp(power * logarithm)
    scaled = where(power == 0.0, logarithm, (raised - 1.0) / power)
    return where(power == 1.0, value, scaled), where(power == 1.0, 1.0, raised / value)


@helper
def distributions_of(block: LaneArray, x: float) -> tuple[Lanes, Lanes]:
    """The probability below x, and the density there."""
    dof, factor, precision = block[DOF], block[FACTOR], 1.0 / block[ERROR]
    value = x + block[SHIFT]
    scaled, stretch = _to_scale(block[POWER], value)
    t = (scaled - block[CENTRE]) * precision
    size = minimum(abs(t), _HUGE)
    ratio = size * size / dof
    z = sqrt(factor * where(ratio > 1e-8, log(1.0 + ratio), ratio))
    bell = exp(-0.5 * z * z)
    inverse = 1.0 / (z + _PIVOT)
    u, polynomial = (z - _PIVOT) * inverse, splat(0.0)
    for k in range(len(_TAIL)):
        polynomial = fma(polynomial, u, _TAIL[k])
    tail = bell * polynomial * inverse
    slope = factor * size / (fma(size, size, dof) * z)
    below = where(t > 0.0, 1.0 - tail, tail)
    density = bell * where(size > 1e-6, slope, 1.0) * stretch * precision / math.sqrt(2 * math.pi)
    is_under_the_scale = where(block[POWER] == 1.0, 1.0, value) < _TINY
    is_under_the_ceiling = block[CEILING] > x
    below = where(is_under_the_ceiling, where(is_under_the_scale, 0.0, below), 1.0)
    return below, where(is_under_the_ceiling, where(is_under_the_scale, 0.0, density), 0.0)
