"""Episodes: runs of odd values that began suddenly and have ended, such as a lockdown.

One at a time such values hide each other, and a seasonal model would repeat them. So a rough look at the series names
the whole run, and its values enter the regression together, as suspected spikes.
"""

import math

import numpy as np

from skgacf._kernels.sarima.episodes import EPISODE, MOST_EPISODES, find_episodes
from skgacf._sarima.terms.gaps import all_filled

FEWEST_VALUES = 24
_MOST_SPIKES = 24  # of all episodes; beyond that, neighbouring values share one


def episodes_of(values: np.ndarray, plans: np.ndarray, periods: np.ndarray) -> np.ndarray:
    """``[plan, episode]``. ``periods[plan]`` are those that its series may have beside the plan's season."""
    episodes = np.zeros((len(plans), MOST_EPISODES), EPISODE)
    if len(plans):
        values = all_filled(values, plans)
        periods = np.ascontiguousarray(np.column_stack([plans["season"], periods]), float)
        find_episodes(values, plans, periods, np.empty(2 * plans["length"].max()), episodes)
    return episodes


def spikes_of(episodes: np.ndarray, room: int) -> list[tuple[int, int]]:
    """For one series: the time of each, and for how many more steps it is held. There are at most ``room``."""
    runs = episodes[episodes["stop"] > 0].tolist()
    spare = min(room - len(runs), _MOST_SPIKES)  # each run may need one more, for its remainder
    if not runs or spare < 1:
        return []
    width = math.ceil(sum(stop - start for start, stop in runs) / spare)
    return [(time, min(width, stop - time) - 1) for start, stop in runs for time in range(start, stop, width)]
