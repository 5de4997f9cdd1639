"""Quantiles of a mixture of Student's t distributions, each on a Box-Cox scale of its own.

For a series of counts the mixture lies on whole numbers of ticks. A component on the scale of the levels is then the
negative binomial distribution with its mean and variance, and any other is rounded.
"""

import math

import numpy as np

from skgacf._kernels.decide import components as fields
from skgacf._kernels.decide.components import distributions_of, quantiles_of
from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.sarima.records import Record
from skgacf._kernels.vector.lanes import WIDTH, fma, largest, maximum, splat, total
from skgacf._kernels.vector.memory import columns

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
def _is_negative_binomial(component: Record, tick: float) -> bool:
    if not (tick > 0 and component.power == 1):
        return False
    error = component.error / tick
    mean = max(component.centre / tick, LEAST_MEAN * error)
    return max(mean, error) < LARGEST_COUNT and error**2 > LEAST_DISPERSION * mean


@helper
def _pack(components: np.ndarray, tick: float, room: np.ndarray) -> int:
    """Write the t distributions that have weight to ``room[block, field, lane]``. Returns the number of blocks.

    Spare lanes repeat a distribution, without its weight.
    """
    count = 0
    for k in range(len(components)):
        component = components[k]
        if component.weight and not _is_negative_binomial(component, tick):
            block, lane = room[count // WIDTH], count % WIDTH
            block[fields.WEIGHT, lane] = component.weight
            block[fields.POWER, lane] = component.power
            block[fields.SHIFT, lane] = component.shift
            block[fields.CENTRE, lane] = component.centre
            block[fields.ERROR, lane] = component.error
            block[fields.DOF, lane] = component.dof
            block[fields.CEILING, lane] = component.ceiling
            block[fields.FACTOR, lane] = (component.dof - 1) ** 2 / (component.dof - 1.5)
            count += 1
    while count % WIDTH:
        block = room[count // WIDTH]
        for field in range(fields.N_FIELDS):
            block[field, count % WIDTH] = 0.0 if field == fields.WEIGHT else block[field, 0]
        count += 1
    return count // WIDTH


@helper
def _distribution(blocks: np.ndarray, x: float) -> tuple[float, float]:
    """The probability below x, and the density there."""
    below = density = splat(0.0)
    for k in range(len(blocks)):
        block = columns(blocks[k], 0)
        shares_below, densities = distributions_of(block, x)
        below = fma(block[fields.WEIGHT], shares_below, below)
        density = fma(block[fields.WEIGHT], densities, density)
    return total(below), total(density)


@helper
def _bracket(blocks: np.ndarray, z: float) -> tuple[float, float, float]:
    """The lowest and the highest of the components' own quantiles, and their weighted mean."""
    minus_low = high = splat(-np.inf)
    mean = splat(0.0)
    for k in range(len(blocks)):
        block = columns(blocks[k], 0)
        quantiles = quantiles_of(block, z)
        minus_low = maximum(-quantiles, minus_low)
        high = maximum(quantiles, high)
        mean = fma(block[fields.WEIGHT], quantiles, mean)
    lowest, highest = -largest(minus_low), largest(high)
    return lowest, highest, min(max(total(mean), lowest), highest)


@helper
def _quantile(blocks: np.ndarray, z: float) -> float:
    """At the probability Φ(z), by Newton's steps within the bracket."""
    wanted = 0.5 * math.erfc(-z / math.sqrt(2))
    low, high, x = _bracket(blocks, z)
    if not low < high:
        return low if low == high else np.nan
    for _ in range(_MAX_STEPS):
        below, density = _distribution(blocks, x)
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
    below = term
    k = 0.0
    while k < count and (k < mean or term > 1e-12):
        term *= (size + k) / (k + 1) * (1 - success)
        below += term
        k += 1
    return below


@helper
def _at_most(components: np.ndarray, blocks: np.ndarray, tick: float, count: float, known: np.ndarray) -> float:
    """The mixture's probability of at most ``count`` ticks."""
    if count < _REMEMBERED and known[int(count)] >= 0:
        return known[int(count)]
    below = _distribution(blocks, (count + 0.5) * tick)[0]
    for k in range(len(components)):
        component = components[k]
        if component.weight and _is_negative_binomial(component, tick):
            error = component.error / tick
            mean = max(component.centre / tick, LEAST_MEAN * error)
            below += component.weight * _negative_binomial(mean, error**2, count)
    if count < _REMEMBERED:
        known[int(count)] = below
    return below


@helper
def _count_quantile(components: np.ndarray, tick: float, z: float, known: np.ndarray, room: np.ndarray) -> float:
    """The least count that holds the probability Φ(z), by doubling and then halving."""
    wanted = 0.5 * math.erfc(-z / math.sqrt(2))
    blocks = room[: _pack(components, tick, room)]
    too_low, enough = -1.0, 0.0
    while _at_most(components, blocks, tick, enough, known) < wanted:
        if enough > 1e12:
            return _quantile(room[: _pack(components, 0.0, room)], z)
        too_low, enough = enough, 2 * enough + 1
    while enough - too_low > 1:
        middle = (too_low + enough) / 2
        if _at_most(components, blocks, tick, middle, known) < wanted:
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
    room = np.empty((components.shape[1] // WIDTH + 1, fields.N_FIELDS, WIDTH))
    for row in range(len(out)):
        for step in range(out.shape[1]):
            mixture = components[step, offsets[row] : offsets[row + 1]]
            if ticks[row] > 0:
                for count in range(_REMEMBERED):
                    known[count] = -1.0
                for k in range(len(normals)):
                    out[row, step, k] = _count_quantile(mixture, ticks[row], normals[k], known, room)
            else:
                blocks = room[: _pack(mixture, 0.0, room)]
                for k in range(len(normals)):
                    out[row, step, k] = _quantile(blocks, normals[k])
