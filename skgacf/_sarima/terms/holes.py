"""Places in a season that were never observed, such as weeks that are missing every year.

A seasonal difference knows nothing about them, and Fourier terms swing freely across them. So for a forecast each gets
one stand-in, in the first cycle, and is as doubtful as the series is varied.
"""

import numpy as np

from skgacf._kernels.sarima.workspace import OBSERVED, Data


def _unseen(is_seen: np.ndarray, period: float, narrowest: int) -> np.ndarray:
    """By whole place in a period: whether it lies in a run of at least ``narrowest`` that were never seen."""
    places = (np.flatnonzero(is_seen) % period).astype(np.int64)
    is_unseen = np.bincount(places, minlength=int(np.ceil(period))) == 0
    runs = np.cumsum(~is_unseen)
    runs[runs == runs[-1]] = 0  # the cycle's end joins its start
    return is_unseen & (np.bincount(runs, is_unseen)[runs] >= narrowest)


def _in_holes(is_seen: np.ndarray, plan: np.void, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which steps of the series get a stand-in, and which of the ``times`` lie in a hole."""
    cycles = [(float(plan["season"]), 1)]
    for period, harmonics in zip(plan["periods"], plan["harmonics"], strict=True):
        if harmonics:
            cycles.append((period, int(np.ceil(period / (2 * harmonics)))))
    needs_stand_in = np.zeros(len(is_seen), bool)
    is_in_hole = np.zeros(len(times), bool)
    for period, narrowest in cycles:
        if period < len(is_seen):
            is_unseen = _unseen(is_seen, period, narrowest)
            needs_stand_in[: len(is_unseen)] |= is_unseen
            is_in_hole |= is_unseen[(times % period).astype(np.int64)]
    return needs_stand_in & ~is_seen, is_in_hole


def _stand_ins(x: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """A line across each hole, drawn towards the mean as far as neighbouring values are unlike."""
    known = np.flatnonzero(~np.isnan(x))
    mean = x[known].mean()
    likeness = np.nanmean((x[1:] - mean) * (x[:-1] - mean)) / (x[known].var() + 1e-300)
    return mean + likeness.clip(0, 1) * (np.interp(steps, known, x[known]) - mean)


def with_stand_ins(data: Data, leads: np.ndarray) -> tuple[Data, np.ndarray]:
    """Also returns the variance that holes add to the forecasts, ``[series, scale, step]``."""
    n_scales = data.levels.shape[1]
    doubts = np.zeros((len(leads), n_scales, leads.shape[1]))
    rows = np.flatnonzero(data.plans["n_obs"] < data.plans["length"])
    levels = data.levels.copy() if len(rows) else data.levels
    for row in rows:
        plan = data.plans[row]
        by_scale = levels[OBSERVED, :, plan["start"] : plan["start"] + plan["length"]]
        is_seen = ~np.isnan(by_scale).all(axis=0)
        needs_stand_in, is_in_hole = _in_holes(is_seen, plan, plan["length"] - 1 + leads[row])
        if not needs_stand_in.any():
            continue
        for scale, x in enumerate(by_scale):
            if np.isfinite(x[is_seen]).all():
                doubts[row, scale, is_in_hole] = x[is_seen].var()
                x[needs_stand_in] = _stand_ins(x, np.flatnonzero(needs_stand_in))
    return data._replace(levels=levels), doubts
