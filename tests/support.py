"""What several test files share."""

from pathlib import Path

import numpy as np
import pandas as pd

from skgacf import ARMAProcess, forecast
from skgacf._arma.features.batch import Batch
from skgacf._data.arrays import as_panel

ROOT = Path(__file__).resolve().parents[1]
TIMEOUT = 900  # seconds for a subprocess, which may have to compile on a busy machine
METHODS = ["corner", "s_array", "aic", "aicc", "bic", "learned", "esacf", "scan", "minic", "learned_gacf"]
LEARNED = ["learned", "learned_gacf"]
ALL_BLOCKS = ("gacf", "corner", "s_array", "gpac", "bic", "esacf", "scan", "minic")

# Woodward and Gray (1981): Examples 1 to 3, and model (4.4) for the metals series, in our signs.
EXAMPLE_1 = ARMAProcess(phi=[1.34, -0.65])
EXAMPLE_2 = ARMAProcess(phi=[1.5, -1.21, 0.455], theta=[0.2, 0.9])
EXAMPLE_3 = ARMAProcess(phi=[0.5, -0.5], theta=[-1.0])
METALS = ARMAProcess(
    phi=[0.84, 0.14, -0.08, -0.01, -0.10, 0.02, 0.10, 0.01, -0.04, -0.01, -0.01, 0.33, -0.29], theta=[-0.4]
)


def batch_of(X):
    panel = as_panel(X)
    return Batch(panel.chunk(0, len(panel)))


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def with_gaps(X, share, seed=0):
    return np.where(np.random.default_rng(seed).random(np.shape(X)) < share, np.nan, X)


def long_frame(X, ids=None, times=None):
    ids = range(len(X)) if ids is None else ids
    parts = [
        pd.DataFrame({"unique_id": [label] * len(x), "ds": range(len(x)) if times is None else times[: len(x)], "y": x})
        for label, x in zip(ids, X, strict=True)
    ]
    return pd.concat(parts, ignore_index=True)


def ar1(phi, n_series, length, seed=0):
    return ARMAProcess([phi]).simulate(length, n_series, random_state=seed)


def share(table, condition):
    return table.eval(condition).mean()


def monthly_sales(length, n_series=10, seed=0):
    """Near 500, with a peak in summer, slow growth and 3% noise."""
    t = np.arange(length)
    pattern = 0.2 * np.sin(2 * np.pi * (t - 3) / 12) + 0.1 * (t % 12 == 11)
    return 500 * np.exp(pattern + 0.003 * t + 0.03 * noise(n_series, length, seed=seed))


def wide_frame(X, freq="MS", start="2012-01-01", tz=None):
    X = np.atleast_2d(X)
    return pd.DataFrame(X.T, pd.date_range(start, periods=X.shape[1], freq=freq, tz=tz)).add_prefix("s")


def bands_of(data, horizon, **options):
    """The point forecast and its 95% bounds, each ``[series, step]``."""
    table = forecast(data, horizon, level=95, **options)
    return table.iloc[:, -3:].to_numpy().T.reshape(3, -1, horizon)
