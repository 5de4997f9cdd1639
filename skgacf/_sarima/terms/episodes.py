"""Episodes: runs of odd values that began suddenly and have ended, such as a lockdown.

One at a time such values hide each other, and a seasonal model would repeat them. So a rough look at the series names
the whole run, and its values enter the regression together, as suspected spikes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skgacf._kernels.sarima.records import DECAYS, TRANSITORY

_ONSET = 4.5  # standard deviations of a step
_BACK = 2.0  # standard deviations of the noise, within which the series is back at its level
_BACK_SHARE = 0.1  # or this share of the episode's depth
_DEPTH = 6.0  # standard deviations of the change over as many steps elsewhere
_CONTEXT = 3  # values on each side that stand for the level
_LONGEST_SHARE = 0.3  # of the series, for all episodes together
_VALUES_A_STEP = 150  # a run that is shorter than the series by this factor cannot hide from the usual search
_FADING_SHARE = 0.85  # of its sum of squares
_ECHO = 0.4  # what comes with this share of its size in other cycles is a season
_MOST_EPISODES, _MOST_ONSETS = 3, 12
_MOST_SPIKES = 24  # of all episodes; beyond that, neighbouring values share one
_NORMAL_MAD = 0.6745


class Episode(NamedTuple):
    """The steps from ``start`` to before ``stop``."""

    start: int
    stop: int


def _median(values: np.ndarray) -> float:
    """Several times as fast as NumPy's on a short array."""
    ordered = np.sort(values)
    return (ordered[len(values) // 2] + ordered[(len(values) - 1) // 2]) / 2


def _spread(changes: np.ndarray) -> float:
    return _median(np.abs(changes - _median(changes))) / _NORMAL_MAD


def _adjusted(x: np.ndarray, season: int) -> np.ndarray:
    """Less the trend and the pattern that the median step at each place in the season gives."""
    steps = np.diff(x)
    if season == 1 or len(steps) < 3 * season:
        return x - _median(steps) * np.arange(len(x))
    table = np.sort(np.append(steps, np.full(-len(steps) % season, np.inf)).reshape(-1, season), axis=0)
    counts = np.isfinite(table).sum(axis=0)
    places = np.arange(season)
    usual = (table[counts // 2, places] + table[(counts - 1) // 2, places]) / 2
    usual += _median(x[season:] - x[:-season]) / season - usual.mean()
    return x - np.append(0, np.resize(usual, len(steps)).cumsum())


def _from_onset(x: np.ndarray, start: int, noise: float) -> Episode | None:
    """It ends where the series is back at its earlier level for good, or has jumped most of the way there."""
    level = _median(x[max(start - _CONTEXT, 0) : start])
    away = (x[start : start + int(_LONGEST_SHARE * len(x)) + 2] - level) * np.sign(x[start] - level)
    depths = np.maximum.accumulate(away)
    is_back = away < np.maximum(_BACK * noise, _BACK_SHARE * depths)
    ends = np.flatnonzero(is_back[:-1] & is_back[1:])
    if not len(ends) or ends[0] < max(2, len(x) / _VALUES_A_STEP):
        return None
    end = int(ends[0])
    while end + 2 < len(away) and away[end] > max(_median(away[end + 1 : end + 1 + 2 * _CONTEXT]), 0) + _BACK * noise:
        end += 1  # a slow recovery is still going on
    return Episode(start, start + end)


def _departure(x: np.ndarray, start: int, stop: int) -> float:
    """How far the values of a run lie from those on both sides of it, on average."""
    sides = _median(x[max(start - _CONTEXT, 0) : start]) + _median(x[stop : stop + _CONTEXT])
    return float(x[start:stop].mean() - sides / 2)


def _is_exceptional(x: np.ndarray, episode: Episode) -> bool:
    """Whether the series does not wander that far elsewhere."""
    start, stop = episode
    lag = (stop - start + 1) // 2
    rest = np.delete(x, slice(start, stop))
    changes = rest[lag:] - rest[:-lag]
    spread = max(_spread(changes), np.quantile(np.abs(changes), 0.95) / 2) / np.sqrt(2)
    return abs(_departure(x, start, stop)) > _DEPTH * spread


def _is_transitory(x: np.ndarray, episode: Episode) -> bool:
    """Whether one outlier that fades explains it."""
    start, stop = episode
    away = x[start : stop + _CONTEXT] - _median(x[start - _CONTEXT : start])
    fading = DECAYS[TRANSITORY] ** np.arange(len(away))
    return bool((away @ fading) ** 2 > _FADING_SHARE * (away @ away) * (fading @ fading))


def _is_seasonal(x: np.ndarray, episode: Episode, periods: Sequence[float]) -> bool:
    """Whether half of the other cycles of some period show it too, or there are none to say otherwise."""
    size = _departure(x, *episode)
    length = episode.stop - episode.start
    for period in periods:
        if not length < period < len(x):
            continue
        starts = episode.start + (period * np.array([-3, -2, -1, 1, 2, 3])).round().astype(int)
        starts = starts[(starts > 0) & (starts + length < len(x))]
        n_echoes = sum(_departure(x, start, start + length) / size > _ECHO for start in starts)
        if 2 * n_echoes >= len(starts):
            return True
    return False


def _on_scale(x: np.ndarray, season: int, periods: Sequence[float]) -> list[Episode]:
    adjusted = _adjusted(x, season)
    steps = np.abs(np.diff(adjusted))
    spread = _median(steps) / _NORMAL_MAD
    if not 0 < _ONSET * spread < steps.max():
        return []
    onsets = np.flatnonzero(steps > _ONSET * spread)
    onsets = np.sort(onsets[np.argsort(-steps[onsets])[:_MOST_ONSETS]]) + 1
    unadjusted = [period for period in periods if period != season or len(steps) < 3 * season]
    episodes: list[Episode] = []
    for start in onsets[onsets >= _CONTEXT].tolist():
        if episodes and start <= episodes[-1].stop:
            continue
        episode = _from_onset(adjusted, start, spread / np.sqrt(2))
        if episode is None or _is_transitory(adjusted, episode):
            continue
        if _is_exceptional(adjusted, episode) and not _is_seasonal(adjusted, episode, unadjusted):
            episodes.append(episode)
    are_rare = len(episodes) <= _MOST_EPISODES and sum(
        stop - start for start, stop in episodes
    ) <= _LONGEST_SHARE * len(x)
    return episodes if are_rare else []


def find_episodes(values: np.ndarray, season: int, periods: Sequence[float]) -> list[Episode]:
    """In a series without gaps. ``periods`` are all that it may have, the ``season`` among them."""
    x = values / np.abs(values).max()
    if x.min() >= 0:
        x = np.log(x + 0.02 * x.mean())
    return _on_scale(x, season, periods)


def spikes_of(episodes: Sequence[Episode], room: int) -> list[tuple[int, int]]:
    """The time of each, and for how many more steps it is held. There are at most ``room``."""
    spare = min(room, _MOST_SPIKES + len(episodes)) - len(episodes)
    if not episodes or spare < 1:
        return []
    width = -(-sum(stop - start for start, stop in episodes) // spare)
    return [(time, min(width, stop - time) - 1) for start, stop in episodes for time in range(start, stop, width)]
