"""Quantiles of a mixture of Student's t distributions, some of which describe the logarithm.

A t value with f degrees of freedom is turned into a normal one by Gaver and Kafadar's (1984) formula,
z² = (f - 1)² log(1 + t²/f) / (f - 3/2).
"""

import math

import numpy as np

from skgacf._kernels.jit import helper, kernel

# The last axis of a series' components. The ceiling bounds a logarithm's quantiles, which could overflow.
WEIGHT, IN_LOGS, CENTRE, ERROR, CEILING = range(5)
_TOLERANCE, _MAX_STEPS = 1e-5, 80  # one more step follows, which squares the error


@helper
def _own_quantile(component: np.ndarray, t: float) -> float:
    value = component[CENTRE] + t * component[ERROR]
    return math.exp(min(value, component[CEILING])) if component[IN_LOGS] else value


@helper
def _distribution(components: np.ndarray, dof: float, x: float) -> tuple[float, float]:
    """The probability below x, and the density there."""
    factor, log_x, below, density = (dof - 1) ** 2 / (dof - 1.5), math.log(x) if x > 0 else 0.0, 0.0, 0.0
    for k in range(len(components)):
        weight, in_logs, error = components[k, WEIGHT], components[k, IN_LOGS], components[k, ERROR]
        if weight and (x > 0 or not in_logs):
            t = ((log_x if in_logs else x) - components[k, CENTRE]) / error
            z = math.copysign(math.sqrt(factor * math.log1p(t * t / dof)), t)
            slope = factor * t / ((dof + t * t) * z) if abs(t) > 1e-6 else math.sqrt(factor / dof)
            below += weight * 0.5 * math.erfc(-z / math.sqrt(2))
            density += weight * math.exp(-z * z / 2) * slope / (error * x if in_logs else error)
    return below, density / math.sqrt(2 * math.pi)


@helper
def _quantile(components: np.ndarray, dof: float, z: float) -> float:
    """At the probability Φ(z), by Newton's steps between the components' own quantiles."""
    t = math.copysign(math.sqrt(dof * math.expm1(z * z * (dof - 1.5) / (dof - 1) ** 2)), z)
    low, high, x, heaviest, wanted = np.inf, -np.inf, np.nan, 0.0, 0.5 * math.erfc(-z / math.sqrt(2))
    for k in range(len(components)):
        if components[k, WEIGHT]:
            own = _own_quantile(components[k], t)
            low, high = min(low, own), max(high, own)
            if components[k, WEIGHT] > heaviest:
                x, heaviest = own, components[k, WEIGHT]
    for _ in range(_MAX_STEPS if low < high else 0):
        below, density = _distribution(components, dof, x)
        low, high = (x, high) if below < wanted else (low, x)
        newton = x + (wanted - below) / density
        if (wanted - below) ** 2 < _TOLERANCE * min(wanted, 1 - wanted):
            return newton if low <= newton <= high else x
        x = newton if low < newton < high else low / 2 + high / 2
    return x


@kernel
def mixture_quantiles(components: np.ndarray, dofs: np.ndarray, normals: np.ndarray, out: np.ndarray) -> None:
    """``out[series, step, k]`` = the quantile at Φ(``normals[k]``) of ``components[series, step, component]``."""
    for row in range(len(out)):
        for step in range(out.shape[1]):
            for k in range(len(normals)):
                out[row, step, k] = _quantile(components[row, step], dofs[row], normals[k])
