"""The outliers that are named before a search, and so need less evidence."""

import numpy as np

from skgacf._kernels.sarima.records import MAX_OUTLIERS, SPIKE
from skgacf._sarima.search.plans import span
from skgacf._sarima.search.prepared import Prepared
from skgacf._sarima.terms.episodes import find_episodes, spikes_of
from skgacf._sarima.terms.gaps import filled
from skgacf._sarima.terms.outliers import has_odd_last_value

_FEWEST_FOR_EPISODES = 24  # values
_MOST_SPARSITY = 0.1  # among more zeros, a run of demand is no episode


def _episode_spikes(prepared: Prepared, plan: np.void, room: int) -> list[tuple[int, int]]:
    values, season = prepared.chunk.values[span(plan)], int(plan["season"])
    whole = values if plan["n_obs"] == plan["length"] else filled(values, season)
    episodes = find_episodes(whole, season, (season, *prepared.periods_of(plan["series"])))
    spikes = spikes_of(episodes, room)
    return [(time, n_held) for time, n_held in spikes if not np.isnan(values[time : time + n_held + 1]).all()]


def suspect_outliers(prepared: Prepared, plans: np.ndarray, outliers: np.ndarray) -> None:
    """Write stray zeros, an odd last value and the values of episodes to ``outliers[series]``."""
    traits = prepared.traits[plans["series"]]
    is_last_suspect = has_odd_last_value(prepared.chunk.values, plans) & prepared.options.policy.suspects_last_value
    may_have_episodes = (plans["outlier_penalty"] < np.inf) & (plans["n_obs"] >= _FEWEST_FOR_EPISODES)
    may_have_episodes &= (traits["sparsity"] <= _MOST_SPARSITY) & (traits["tick"] == 0)
    for row in np.flatnonzero(traits["has_strays"] | is_last_suspect | may_have_episodes):
        plan = plans[row]
        times = set()
        if traits["has_strays"][row]:
            times.update(np.flatnonzero(prepared.chunk.values[span(plan)] == 0).tolist())
        if is_last_suspect[row]:
            times.add(plan["length"] - 1)
        spikes = {time: (time, SPIKE, True, False, 0) for time in sorted(times)}
        if may_have_episodes[row]:
            for time, n_held in _episode_spikes(prepared, plan, MAX_OUTLIERS - len(spikes)):
                spikes[time] = time, SPIKE, True, True, n_held
        outliers[row, : len(spikes)] = list(spikes.values())
