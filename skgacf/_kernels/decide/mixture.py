"""Quantiles of a mixture of Student's t distributions, each on a Box-Cox scale of its own.

A t value with f degrees of freedom is turned into a normal one by Gaver and Kafadar's (1984) formula,
z² = (f - 1)² log(1 + t²/f) / (f - 3/2).

For a series of counts the mixture lies on whole numbers of ticks. A component on the scale of the levels is then the
negative binomial distribution with its mean and variance, and any other is rounded.
"""

import math

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.sarima.records import Record

# One model's distribution for one step.
COMPONENT = np.dtype(
    [
        ("weight", float),
        ("power", float),  # 1 for the value itself, and else that of the Box-Cox transform of the value plus the shift
        ("shift", float),
        ("centre", float),
        ("error", float),
        ("dof", float),
        ("ceiling", float),  # the value is cut off here
    ]
)

LEAST_MEAN = 0.05  # of a negative binomial, in standard deviations
LEAST_DISPERSION = 0.6  # counts whose variance is a smaller share of their mean are rounded instead
LARGEST_COUNT = 300.0  # and so are those with a larger mean or standard deviation

_TOLERANCE, _MAX_STEPS = 1e-5, 80  # one more step follows, which squares the error
_REMEMBERED = 512  # counts whose probabilities are worked out only once a step


@helper
def _component_quantile(component: Record, z: float) -> float:
    dof, power = component.dof, component.power
    t = math.copysign(math.sqrt(dof * math.expm1(z * z * (dof - 1.5) / (dof - 1) ** 2)), z)
    value = component.centre + t * component.error
    if power == 0:
        value = math.exp(value)
    elif power != 1:
        value = max(1 + power * value, 0.0) ** (1 / power)
    return min(value - component.shift, component.ceiling)


@helper
def _component_distribution(component: Record, x: float) -> tuple[float, float]:
    """The probability below x, and the density there."""
    dof, power = component.dof, component.power
    value = x + component.shift
    if x >= component.ceiling:
        return 1.0, 0.0
    if power != 1 and value <= 0:
        return 0.0, 0.0
    if power == 1:
        scaled, stretch = value, 1.0
    elif power == 0:
        scaled, stretch = math.log(value), 1 / value
    else:
        raised = math.sqrt(value) if power == 0.5 else value**power
        scaled, stretch = (raised - 1) / power, raised / value
    factor = (dof - 1) ** 2 / (dof - 1.5)
    t = (scaled - component.centre) / component.error
    z = math.copysign(math.sqrt(factor * math.log1p(t * t / dof)), t)
    slope = factor * t / ((dof + t * t) * z) if abs(t) > 1e-6 else math.sqrt(factor / dof)
    density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi) * slope * stretch / component.error
    return 0.5 * math.erfc(-z / math.sqrt(2)), density


@helper
def _bracket(components: np.ndarray, z: float) -> tuple[float, float, float]:
    """The lowest and the highest of the components' own quantiles, and their weighted mean."""
    low, high, mean = np.inf, -np.inf, 0.0
    for k in range(len(components)):
        if components[k].weight:
            quantile = _component_quantile(components[k], z)
            low = min(low, quantile)
            high = max(high, quantile)
            mean += components[k].weight * quantile
    return low, high, min(max(mean, low), high)


@helper
def _quantile(components: np.ndarray, z: float) -> float:
    """At the probability Φ(z), by Newton's steps within the bracket."""
    wanted = 0.5 * math.erfc(-z / math.sqrt(2))
    low, high, x = _bracket(components, z)
    if not low < high:
        return low if low == high else np.nan
    for _ in range(_MAX_STEPS):
        below = density = 0.0
        for k in range(len(components)):
            if components[k].weight:
                share_below, density_there = _component_distribution(components[k], x)
                below += components[k].weight * share_below
                density += components[k].weight * density_there
        if below < wanted:
            low = x
        else:
            high = x
        newton = x + (wanted - below) / density
        if (wanted - below) ** 2 < _TOLERANCE * min(wanted, 1 - wanted):
            return newton if low <= newton <= high else x
        x = newton if low < newton < high else low / 2 + high / 2
    return x


@helper
def _negative_binomial(mean: float, variance: float, count: float) -> float:
    """The probability of at most ``count``. A variance below the mean gives the Poisson distribution."""
    success = min(mean / variance, 1 - 1e-9)
    size = mean * success / (1 - success)
    term = success**size
    total = term
    k = 0.0
    while k < count and (k < mean or term > 1e-12):
        term *= (size + k) / (k + 1) * (1 - success)
        total += term
        k += 1
    return total


@helper
def _at_most(components: np.ndarray, tick: float, count: float, known: np.ndarray) -> float:
    """The mixture's probability of at most ``count`` ticks."""
    if count < _REMEMBERED and known[int(count)] >= 0:
        return known[int(count)]
    total = 0.0
    for k in range(len(components)):
        component = components[k]
        if not component.weight:
            continue
        error = component.error / tick
        mean = max(component.centre / tick, LEAST_MEAN * error)
        if component.power == 1 and max(mean, error) < LARGEST_COUNT and error**2 > LEAST_DISPERSION * mean:
            total += component.weight * _negative_binomial(mean, error**2, count)
        else:
            total += component.weight * _component_distribution(component, (count + 0.5) * tick)[0]
    if count < _REMEMBERED:
        known[int(count)] = total
    return total


@helper
def _count_quantile(components: np.ndarray, tick: float, z: float, known: np.ndarray) -> float:
    """The least count that holds the probability Φ(z), by doubling and then halving."""
    wanted = 0.5 * math.erfc(-z / math.sqrt(2))
    too_low, enough = -1.0, 0.0
    while _at_most(components, tick, enough, known) < wanted:
        if enough > 1e12:
            return _quantile(components, z)
        too_low, enough = enough, 2 * enough + 1
    while enough - too_low > 1:
        middle = (too_low + enough) / 2
        if _at_most(components, tick, middle, known) < wanted:
            too_low = middle
        else:
            enough = middle
    return enough * tick


@kernel
def mixture_quantiles(
    components: np.ndarray, offsets: np.ndarray, ticks: np.ndarray, normals: np.ndarray, out: np.ndarray
) -> None:
    """``out[series, step, k]`` = the quantile at Φ(``normals[k]``).

    Series i has the ``components[step, offsets[i]:offsets[i + 1]]``, and is one of counts if ``ticks[i]`` is above 0.
    """
    known = np.empty(_REMEMBERED)
    for row in range(len(out)):
        for step in range(out.shape[1]):
            mixture = components[step, offsets[row] : offsets[row + 1]]
            if ticks[row] > 0:
                for count in range(_REMEMBERED):
                    known[count] = -1.0
                for k in range(len(normals)):
                    out[row, step, k] = _count_quantile(mixture, ticks[row], normals[k], known)
            else:
                for k in range(len(normals)):
                    out[row, step, k] = _quantile(mixture, normals[k])
