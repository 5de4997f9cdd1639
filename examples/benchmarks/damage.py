"""What gaps, closed time, outliers and regressors cost, in accuracy and in time."""

from common import print_table, seconds  # isort: skip

import numpy as np
import pandas as pd

from skgacf import identify, identify_sarima
from skgacf.datasets import make_arma_panel, make_sarima_panel

COUNT, LENGTH = 500, 200
STEPS, HOURS = np.arange(LENGTH), pd.date_range("2024-01-01", periods=1200, freq="h")
OPEN = HOURS[(HOURS.day_of_week < 5) & (HOURS.hour >= 8) & (HOURS.hour < 20)][:LENGTH]


def blank(X, missing):
    return np.where(missing, np.nan, X), {}


def outlier(X, rng, decay):
    """Eight times the standard deviation of the series' changes, somewhere in its middle."""
    since = STEPS - rng.integers(20, LENGTH - 20, (len(X), 1))
    return X + 8 * np.diff(X).std(axis=1, keepdims=True) * (since >= 0) * decay ** np.abs(since), {}


def regressors(X, rng):
    price, promotion = rng.standard_normal(X.shape).cumsum(axis=1), rng.random(X.shape) < 0.1
    y = X + np.diff(X).std(axis=1, keepdims=True) * (3 * promotion - price)
    ids, steps = np.indices(X.shape)
    columns = {"unique_id": ids, "ds": steps, "y": y, "price": price, "promotion": promotion}
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()}), {"regressors": list(columns)[3:]}


DAMAGE = {
    "none": lambda X, rng: (X, {}),
    "5% missing": lambda X, rng: blank(X, rng.random(X.shape) < 0.05),
    "20% missing": lambda X, rng: blank(X, rng.random(X.shape) < 0.2),
    "2 of every 7 missing": lambda X, rng: blank(X, STEPS % 7 > 4),
    "closed nights and weekends": lambda X, rng: (pd.DataFrame(X.T, OPEN), {}),
    "a spike": lambda X, rng: outlier(X, rng, 0.0),
    "a level shift": lambda X, rng: outlier(X, rng, 1.0),
    "a transitory change": lambda X, rng: outlier(X, rng, 0.7),
    "two regressors": regressors,
}


def learned(data, regressors=None):
    return identify(data, method="learned", d=0, n_jobs=1)[["p", "q"]]


def sarima(season):
    return lambda data, **options: identify_sarima(data, season_length=season, n_jobs=1, **options)[list("pdqPDQ")]


def additive_panel(season):
    """Damage is added, so leave out the exponentiated series, all of which are positive."""
    X, y = make_sarima_panel(4 * COUNT, LENGTH, season, max_p=3, max_q=3, random_state=season)
    rows = np.flatnonzero(X.min(axis=1) < 0)[:COUNT]
    return X[rows], y[rows]


CONTESTANTS = {
    "`learned`, stationary": (learned, make_arma_panel(COUNT, LENGTH, max_p=3, max_q=3, random_state=0)),
    "SARIMA, no season": (sarima(1), additive_panel(1)),
    "SARIMA, season 12": (sarima(12), additive_panel(12)),
}
table = {}
for name, (call, (X, y)) in CONTESTANTS.items():
    times, table[name] = {}, {}
    for kind, harm in DAMAGE.items():
        data, options = harm(X, np.random.default_rng(1))
        right = (call(data, **options) == y).all(axis=1).mean()
        times[kind] = seconds(lambda call=call, data=data, options=options: call(data, **options))
        table[name][kind] = f"{100 * right:.0f}%, time x {times[kind] / times['none']:.1f}"
print_table(pd.DataFrame(table))
