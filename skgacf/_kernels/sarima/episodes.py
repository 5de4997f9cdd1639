"""Find runs of odd values that began suddenly and have ended, by medians and without a model."""

import math

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.sarima.ranks import median, select
from skgacf._kernels.sarima.records import DECAYS, TRANSITORY

# The steps from ``start`` to before ``stop``; both are 0 in an unused record.
EPISODE = np.dtype([("start", np.int64), ("stop", np.int64)])
MOST_EPISODES, MOST_ONSETS = 3, 12

LOG_SHIFT = 0.02  # of the mean, added before logs are taken
FEWEST_SEASONS = 3  # with fewer, the season's pattern is not taken out
ONSET = 4.5  # standard deviations of a step
BACK = 2.0  # standard deviations of the noise, within which the series is back at its level
BACK_SHARE = 0.1  # or this share of the episode's depth
JUMP_SHARE = 0.5  # or this share, if a jump as sudden as an onset has led there
DEPTH = 6.0  # standard deviations of the change over as many steps elsewhere
CONTEXT = 3  # values on each side that stand for the level
LONGEST_SHARE = 0.3  # of the series, for all episodes together
VALUES_A_STEP = 150  # a run that is shorter than the series by this factor cannot hide from the usual search
FADING_SHARE, FADING_NOISE = 0.92, 1.5  # a transitory change explains this share of its squares, less so much noise
ECHO = 0.4  # what comes with this share of its size in other cycles is a season
NEAREST_CYCLES = 3  # on each side
NORMAL_MAD = 0.6745


@helper
def _mean(x: np.ndarray) -> float:
    total = 0.0
    for t in range(len(x)):
        total += x[t]
    return total / len(x)


@helper
def _median_of(x: np.ndarray, start: int, stop: int, scratch: np.ndarray) -> float:
    """Of the values in a range, as far as the series has them."""
    start, stop = max(start, 0), min(stop, len(x))
    for t in range(start, stop):
        scratch[t - start] = x[t]
    return median(scratch[: stop - start])


@helper
def _median_change(x: np.ndarray, lag: int, first: int, stride: int, scratch: np.ndarray) -> float:
    count = 0
    t = first
    while t + lag < len(x):
        scratch[count] = x[t + lag] - x[t]
        count += 1
        t += stride
    return median(scratch[:count])


@helper
def _rescale(x: np.ndarray) -> None:
    """To a size of about 1, and to logs unless a value is negative."""
    lowest = largest = 0.0
    for t in range(len(x)):
        lowest = min(lowest, x[t])
        largest = max(largest, abs(x[t]))
    for t in range(len(x)):
        x[t] /= largest
    if lowest == 0:
        shift = LOG_SHIFT * _mean(x)
        for t in range(len(x)):
            x[t] = math.log(x[t] + shift)


@helper
def _adjust(x: np.ndarray, season: int, usual: np.ndarray, scratch: np.ndarray) -> None:
    """Take out the trend and the pattern that the median step at each place in the season gives."""
    total = 0.0
    for place in range(season):
        usual[place] = _median_change(x, 1, place, season, scratch)
        total += usual[place]
    excess = 0.0
    if season > 1:
        excess = (total - _median_change(x, season, 0, 1, scratch)) / season
    path = 0.0
    for t in range(1, len(x)):
        path += usual[(t - 1) % season] - excess
        x[t] -= path


@helper
def _end_of(x: np.ndarray, start: int, noise: float, scratch: np.ndarray) -> int:
    """Where the series is back at its earlier level for two steps; ``start`` if that is never, or too soon."""
    level = _median_of(x, start - CONTEXT, start, scratch)
    sign = math.copysign(1.0, x[start] - level)
    limit = min(start + int(LONGEST_SHARE * len(x)) + 2, len(x))
    depth = 0.0
    stop = start
    for t in range(start, limit - 1):
        depth = max(depth, sign * (x[t] - level))
        away = max(sign * (x[t] - level), sign * (x[t + 1] - level))
        has_jumped = sign * (x[t - 1] - x[t]) > ONSET * math.sqrt(2) * noise
        if away < max(BACK * noise, (JUMP_SHARE if has_jumped else BACK_SHARE) * depth):
            stop = t
            break
    if stop - start < max(2.0, len(x) / VALUES_A_STEP):
        return start
    while stop + 2 < limit:  # a slow recovery may still be going on
        later = _median_of(x, stop + 1, min(stop + 1 + 2 * CONTEXT, limit), scratch)
        if sign * (x[stop] - level) <= max(sign * (later - level), 0.0) + BACK * noise:
            break
        stop += 1
    return stop


@helper
def _departure(x: np.ndarray, start: int, stop: int, scratch: np.ndarray) -> float:
    """How far the values of a run lie from those on both sides of it, on average."""
    before = _median_of(x, start - CONTEXT, start, scratch)
    after = _median_of(x, stop, stop + CONTEXT, scratch)
    return _mean(x[start:stop]) - (before + after) / 2


@helper
def _is_transitory(x: np.ndarray, start: int, stop: int, noise: float, scratch: np.ndarray) -> bool:
    level = _median_of(x, start - CONTEXT, start, scratch)
    fading = 1.0
    products = squares = fading_squares = 0.0
    end = min(stop + CONTEXT, len(x))
    for t in range(start, end):
        products += (x[t] - level) * fading
        squares += (x[t] - level) ** 2
        fading_squares += fading**2
        fading *= DECAYS[TRANSITORY]
    return products**2 / fading_squares > FADING_SHARE * squares - FADING_NOISE * (end - start) * noise**2


@helper
def _is_exceptional(x: np.ndarray, start: int, stop: int, scratch: np.ndarray) -> bool:
    """Whether the series, with the run cut out, does not wander as far as the run or its first half lies."""
    length = stop - start
    lag = (length + 1) // 2
    of_first_half = _mean(x[start : start + lag]) - _median_of(x, start - CONTEXT, start, scratch)
    departure = max(abs(_departure(x, start, stop, scratch)), abs(of_first_half))
    count = len(x) - length - lag
    changes, sizes = scratch[:count], scratch[count : 2 * count]
    for k in range(count):
        earlier = k if k < start else k + length
        later = k + lag if k + lag < start else k + lag + length
        changes[k] = x[later] - x[earlier]
        sizes[k] = abs(changes[k])
    by_tail = select(sizes, int(0.95 * count)) / 2
    centre = median(changes)
    for k in range(count):
        sizes[k] = abs(changes[k] - centre)
    spread = max(median(sizes) / NORMAL_MAD, by_tail)
    return departure > DEPTH * spread / math.sqrt(2)


@helper
def _recurs(x: np.ndarray, start: int, stop: int, period: float, scratch: np.ndarray) -> bool:
    """Whether half of the nearest cycles show it too, or there are none to say otherwise."""
    if not stop - start < period < len(x):
        return False
    size = _departure(x, start, stop, scratch)
    n_cycles = n_echoes = 0
    for cycle in range(-NEAREST_CYCLES, NEAREST_CYCLES + 1):
        shift = math.floor(cycle * period + 0.5)
        if cycle != 0 and start + shift > 0 and stop + shift < len(x):
            n_cycles += 1
            if _departure(x, start + shift, stop + shift, scratch) / size > ECHO:
                n_echoes += 1
    return 2 * n_echoes >= n_cycles


@helper
def _is_episode(x: np.ndarray, start: int, stop: int, season: int, periods: np.ndarray, scratch: np.ndarray) -> bool:
    """The ``season`` has been taken out of the series."""
    for k in range(len(periods)):
        if periods[k] != season and _recurs(x, start, stop, periods[k], scratch):
            return False
    return _is_exceptional(x, start, stop, scratch)


@helper
def _find_in(x: np.ndarray, season: int, periods: np.ndarray, scratch: np.ndarray, out: np.ndarray) -> int:
    """Returns how many it has put in ``out``: none, if there are too many for them to be exceptions."""
    _rescale(x)
    if len(x) <= FEWEST_SEASONS * season:
        season = 1
    _adjust(x, season, scratch[len(x) :], scratch)
    steps = scratch[: len(x) - 1]
    for t in range(len(steps)):
        steps[t] = abs(x[t + 1] - x[t])
    spread = median(steps) / NORMAL_MAD
    noise = spread / math.sqrt(2)
    least_onset = max(ONSET * spread, select(steps, len(steps) - 1 - MOST_ONSETS))
    count = n_steps = last_stop = 0
    for start in range(CONTEXT, len(x)):
        if spread > 0 and start > last_stop and abs(x[start] - x[start - 1]) > least_onset:
            stop = _end_of(x, start, noise, scratch)
            if stop == start or _is_transitory(x, start, stop, noise, scratch):
                continue
            if _is_episode(x, start, stop, season, periods, scratch):
                n_steps += stop - start
                if count == MOST_EPISODES or n_steps > LONGEST_SHARE * len(x):
                    return 0
                out[count].start = start
                out[count].stop = stop
                count += 1
                last_stop = stop
    return count


@kernel
def find_episodes(
    values: np.ndarray, plans: np.ndarray, periods: np.ndarray, scratch: np.ndarray, out: np.ndarray
) -> None:
    """Fill ``out[series, episode]``. The ``values`` have no gaps, and are used up.

    ``periods[series]`` are all that it may have, and ``scratch`` is twice as long as any series.
    """
    for row in range(len(plans)):
        plan = plans[row]
        count = _find_in(values[plan.start : plan.start + plan.length], plan.season, periods[row], scratch, out[row])
        for k in range(count, MOST_EPISODES):
            out[row, k].start = 0
            out[row, k].stop = 0
