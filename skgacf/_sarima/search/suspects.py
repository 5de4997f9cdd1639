"""The outliers that are named before a search, and so need less evidence."""

import numpy as np

from skgacf._kernels.sarima.records import MAX_OUTLIERS, SPIKE
from skgacf._sarima.search.plans import span
from skgacf._sarima.search.prepared import Prepared
from skgacf._sarima.terms.episodes import FEWEST_VALUES, episodes_of, spikes_of
from skgacf._sarima.terms.outliers import has_odd_last_value

_MOST_SPARSITY = 0.1  # among more zeros, a run of demand is no episode


def _episodes(prepared: Prepared, plans: np.ndarray) -> dict[int, np.ndarray]:
    """By row, for the plans that have any."""
    traits = prepared.traits[plans["series"]]
    may_have_any = (plans["outlier_penalty"] < np.inf) & (plans["n_obs"] >= FEWEST_VALUES)
    may_have_any &= (traits["sparsity"] <= _MOST_SPARSITY) & (traits["tick"] == 0)
    rows = np.flatnonzero(may_have_any)
    named = prepared.options.periods
    periods = prepared.periods[plans["series"][rows]] if named is None else np.tile(named, (len(rows), 1))
    episodes = episodes_of(prepared.chunk.values, plans[rows], periods)
    has_any = episodes["stop"][:, 0] > 0
    return dict(zip(rows[has_any].tolist(), episodes[has_any], strict=True))


def suspect_outliers(prepared: Prepared, plans: np.ndarray, outliers: np.ndarray) -> None:
    """Write stray zeros, an odd last value and the values of episodes to ``outliers[series]``."""
    has_strays = prepared.traits["has_strays"][plans["series"]]
    is_last_suspect = has_odd_last_value(prepared.chunk.values, plans) & prepared.options.policy.suspects_last_value
    episodes = _episodes(prepared, plans)
    for row in {*np.flatnonzero(has_strays | is_last_suspect).tolist(), *episodes}:
        values = prepared.chunk.values[span(plans[row])]
        is_suspect = (values == 0) & has_strays[row]
        is_suspect[-1] |= is_last_suspect[row]
        spikes = {time: (time, SPIKE, True, False, 0) for time in np.flatnonzero(is_suspect).tolist()}
        if row in episodes:
            for time, n_held in spikes_of(episodes[row], MAX_OUTLIERS - len(spikes)):
                if not np.isnan(values[time : time + n_held + 1]).all():
                    spikes[time] = time, SPIKE, True, True, n_held
        for k, spike in enumerate(spikes.values()):
            outliers[row, k] = spike
