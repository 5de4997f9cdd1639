"""How the size of a model's innovations changes: with their place in each cycle, and of late.

The model has one variance. Its forecast errors are stretched by the size that the coming innovations should have.
Sizes are absolute values, which a few large innovations sway less than they sway squares.
"""

import math
from typing import NamedTuple

import numpy as np

from skgacf._kernels.jit import helper

MOST_PLACES = 192  # in a longer cycle, neighbouring steps share a place
HALF_LIVES = (5.0, 12.0, 30.0, 100.0, 1e9)  # of the moving averages that compete to predict the next size
FEWEST_INNOVATIONS = 8
MOST_HARMONICS = 12
SHRINKAGE = 2.5  # a harmonic loses this many times the power that chance would give it
LEAST_PATTERN = 0.2
PRIOR_WEIGHT = 3.0  # each moving average counts this many more values of the usual size
PERSISTENCE = 6.0  # a change fades over this many of the half-lives with which it was seen
NORMAL_SIZE = math.sqrt(2 / math.pi)
LONGEST_RESPONSE = 1000  # older innovations count as being of the usual size


class Noise(NamedTuple):
    """Scratch space."""

    sizes: np.ndarray  # by step of the series; NaN where there is no innovation
    coming: np.ndarray  # by lead, less 1: the size to expect, over the usual one
    variances: np.ndarray  # by lead, less 1: the model's own
    places: np.ndarray  # [the means, the counts or the pattern, place]


def new_noise(length: int, horizon: int) -> Noise:
    """For series of up to this length."""
    return Noise(np.empty(length), np.empty(horizon), np.empty(horizon), np.empty((3, MOST_PLACES)))


@helper
def _mean_power(sizes: np.ndarray, power: int) -> float:
    total = count = 0.0
    for t in range(len(sizes)):
        if not math.isnan(sizes[t]):
            total += sizes[t] * sizes[t] if power == 2 else sizes[t]
            count += 1
    return total / count


@helper
def _normalise(sizes: np.ndarray) -> float:
    """Make their mean 1, and return what it was."""
    mean = _mean_power(sizes, 1)
    for t in range(len(sizes)):
        sizes[t] /= mean
    return mean


@helper
def _place(t: int, period: float, n_places: int) -> int:
    cycles = (t + 0.01) / period
    return int((cycles - math.floor(cycles)) * n_places)


@helper
def _find_pattern(sizes: np.ndarray, period: float, places: np.ndarray) -> None:
    """The mean size at each place, with each harmonic shrunk as far as chance can explain it."""
    means, counts, pattern = places[0], places[1], places[2]
    n_places = min(int(period + 0.5), MOST_PLACES)
    for place in range(n_places):
        means[place] = 0.0
        counts[place] = 0.0
        pattern[place] = 1.0
    for t in range(len(sizes)):
        if not math.isnan(sizes[t]):
            place = _place(t, period, n_places)
            means[place] += sizes[t] - 1
            counts[place] += 1
    variance = _mean_power(sizes, 2) - 1
    chance_power = 0.0
    for place in range(n_places):
        means[place] /= max(counts[place], 1.0)
        chance_power += variance / max(counts[place], 1.0)
    for harmonic in range(1, min(n_places // 2, MOST_HARMONICS) + 1):
        angle = 2 * math.pi * harmonic / n_places
        sine = cosine = 0.0
        for place in range(n_places):
            sine += means[place] * math.sin(angle * place)
            cosine += means[place] * math.cos(angle * place)
        kept = 1 - SHRINKAGE * chance_power / (sine**2 + cosine**2 + 1e-300)
        if kept > 0:
            factor = kept / n_places if 2 * harmonic == n_places else 2 * kept / n_places
            for place in range(n_places):
                pattern[place] += factor * (sine * math.sin(angle * place) + cosine * math.cos(angle * place))
    for place in range(n_places):
        pattern[place] = max(pattern[place], LEAST_PATTERN)


@helper
def _take_out_cycle(sizes: np.ndarray, coming: np.ndarray, period: float, places: np.ndarray) -> float:
    """Move a cycle's pattern from the ``sizes`` to the ``coming`` ones. Returns its root mean square."""
    _find_pattern(sizes, period, places)
    pattern = places[2]
    n_places = min(int(period + 0.5), MOST_PLACES)
    for t in range(len(sizes)):
        sizes[t] /= pattern[_place(t, period, n_places)]
    _normalise(sizes)
    for h in range(len(coming)):
        coming[h] *= pattern[_place(len(sizes) + h, period, n_places)]
    return math.sqrt(_mean_power(pattern[:n_places], 2))


@helper
def _moving_average(sizes: np.ndarray, half_life: float) -> tuple[float, float]:
    """Its last value, and minus the log likelihood of the sizes if each is exponential about the average before it."""
    decay = 0.5 ** (1 / half_life)
    total = weight = loss = 0.0
    average = product = 1.0
    for t in range(len(sizes)):
        if math.isnan(sizes[t]):
            continue
        loss += sizes[t] / average
        product *= average
        if not 1e-100 < product < 1e100:  # one logarithm serves many values
            loss += math.log(product)
            product = 1.0
        total = decay * total + sizes[t]
        weight = decay * weight + 1
        average = (total + PRIOR_WEIGHT) / (weight + PRIOR_WEIGHT)
    return average, loss + math.log(product)


@helper
def _follow_recent_sizes(sizes: np.ndarray, coming: np.ndarray, scratch: np.ndarray) -> None:
    """Multiply the ``coming`` sizes by the moving averages, each weighed by how well it has predicted."""
    averages, weights = scratch[0], scratch[1]
    least_loss = np.inf
    for k in range(len(HALF_LIVES)):
        averages[k], weights[k] = _moving_average(sizes, HALF_LIVES[k])
        least_loss = min(least_loss, weights[k])
    total = 0.0
    for k in range(len(HALF_LIVES)):
        weights[k] = math.exp((least_loss - weights[k]) / 2)
        total += weights[k]
    for h in range(len(coming)):
        change = 0.0
        for k in range(len(HALF_LIVES)):
            change += weights[k] / total * (averages[k] - 1) * 0.5 ** ((h + 1) / (PERSISTENCE * HALF_LIVES[k]))
        coming[h] *= 1 + change


@helper
def expect_sizes(noise: Noise, length: int, horizon: int, periods: np.ndarray) -> None:
    """Fill ``noise.coming`` from ``noise.sizes``, which are used up. A period of 0 is none."""
    sizes, coming = noise.sizes[:length], noise.coming[:horizon]
    for h in range(horizon):
        coming[h] = 1.0
    if not _mean_power(sizes, 1) > 0:
        return
    _normalise(sizes)
    root_mean_square = math.sqrt(_mean_power(sizes, 2))
    of_patterns = 1.0
    for k in range(len(periods)):
        if 2 <= periods[k] < length / 2:
            of_patterns *= _take_out_cycle(sizes, coming, periods[k], noise.places)
    _follow_recent_sizes(sizes, coming, noise.places)
    # Under heavy tails the variance overstates most errors and the mean size understates the rare ones: go halfway.
    of_tails = math.sqrt(min(of_patterns / (NORMAL_SIZE * root_mean_square), 1.0))
    for h in range(horizon):
        coming[h] *= of_tails / of_patterns


@helper
def stretch_at(coming: np.ndarray, variances: np.ndarray, lead: int) -> float:
    """Of the error at a lead. ``variances`` are the model's by lead, and rise by what each innovation adds."""
    stretched = variances[lead - 1]
    for age in range(min(lead, LONGEST_RESPONSE)):
        added = variances[age] - variances[age - 1] if age else variances[0]
        stretched += max(added, 0.0) * (coming[lead - 1 - age] ** 2 - 1)
    return math.sqrt(max(stretched / variances[lead - 1], 0.01))
