"""Woodward and Gray's reading: a constant column of the S array, confirmed by a zero row of the GPAC.

Too large a p spoils the constancy, too large a q spoils the zeros, and too small an order spoils both.
So the true cell alone has a pattern score that vanishes as the series grows, and no threshold is needed.
"""

import numpy as np

from skgacf._arma.features.base import Evidence
from skgacf._arma.rules.base import Choice, Rule, Settings, simplest_cell

_PARSIMONY = 0.5  # the penalty for a parameter, in units of 1 / √T


def _mean_ahead(scores: list[np.ndarray], shape: tuple[int, ...]) -> np.ndarray:
    """Average the scores 1, 2, ... steps ahead, each of which covers fewer cells than the last."""
    total = np.zeros(shape)
    count = np.zeros((*shape[:2], 1))
    for part in scores:
        total[: part.shape[0], : part.shape[1]] += part
        count[: part.shape[0], : part.shape[1]] += 1
    return total / count


def _change(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """0 for equal values, up to 1 for unrelated ones; an undefined cell, stored as 0, is like no other."""
    size = np.abs(a) + np.abs(b)
    return np.divide(np.abs(a - b), size, out=np.ones_like(size), where=size > 0)


def _choose(evidence: Evidence, settings: Settings) -> Choice:
    acf = evidence.block("gacf")[0]  # lags 1..max_q+1
    n_p, n_q = settings.grid.shape
    with np.errstate(all="ignore"):
        s = evidence.block("s_array")  # [lag q or -q-1, p - 1, q], one order past the grid
        gpac = np.fmin(np.abs(s[0] / s[1]), 1)  # Theorem 2
        columns, rows = [], []
        for step in range(1, settings.grid.depth + 1):
            if step <= n_q:
                change = _change(s[:, : n_p - 1, step:], s[:, : n_p - 1, :-step]).mean(axis=0)
                columns.append(np.concatenate([np.abs(acf[None, step - 1 :]), change]))  # p = 0: the cut-off
            if step <= n_p:
                rows.append(gpac[step - 1 :, :n_q])
    shape = (n_p, n_q, acf.shape[-1])
    penalty = _PARSIMONY * settings.grid.sizes / np.sqrt(evidence.n_obs)
    return simplest_cell(evidence, _mean_ahead(columns, shape) + _mean_ahead(rows, shape) + penalty)


S_ARRAY = Rule(("gacf", "s_array"), _choose)
