"""How far the likelihood grid's -2 log L lies above that of statsmodels' ARIMA; below 0, ours is the better fit.

Then how often rounding to float32 changes an order.
"""

from common import print_table  # isort: skip

import warnings

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from statsmodels.tsa.arima.model import ARIMA

from skgacf import ARMAOrderSelector, criteria
from skgacf.datasets import make_arma_panel

CASES = [("mixed", 15), ("mixed", 50), ("mixed", 200), ("near_unit", 200)]


def gaps(x):
    """In the cell that statsmodels' BIC prefers, and in all the cells."""
    ours = criteria(x, 3, 3).stack().dropna()
    with warnings.catch_warnings(record=True):
        theirs = pd.Series([ARIMA(x, order=(p, 0, q)).fit().bic for p, q in ours.index], ours.index)
    return (ours - theirs)[theirs.idxmin()], (ours - theirs).to_numpy()


def summary(values):
    return f"{np.median(values):z.2f}", f"{np.mean(values > 2):.0%}", f"{np.mean(values < -2):.0%}"


rows = {}
for population, length in CASES:
    X = make_arma_panel(60, length, max_p=3, max_q=3, population=population, random_state=0)[0]
    best, every = zip(*Parallel(-1)(delayed(gaps)(x) for x in X), strict=True)
    rows[f"{population}, T = {length}"] = [*summary(np.array(best)), *summary(np.concatenate(every))]
columns = [f"{cells}: {what}" for cells in ("best cell", "all cells") for what in ("median", "above 2", "below -2")]
print_table(pd.DataFrame(rows, columns).T)

X = make_arma_panel(30_000, 200, population="mixed", random_state=1)[0]
selector = ARMAOrderSelector("bic", n_jobs=-1)
changed = (selector.predict(X) != selector.predict(X.astype(np.float32))).any(axis=1)
print(f"float32 changes the order of {changed.sum()} of {len(X):,} series")
