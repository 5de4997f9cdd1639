"""How often all six orders are right, on populations that the shipped model never met, beside AutoARIMA."""

from common import calibration_error, percent, print_table  # isort: skip

import warnings

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from statsforecast.models import AutoARIMA

from skgacf import SARIMAOrderSelector, identify_sarima
from skgacf.datasets import make_sarima_panel

POPULATIONS = ["persistent", "cyclic", "overlapping", "ring"]
SHAPES = {"no season": (1, 120), "quarterly": (4, 100), "monthly": (12, 144)}
OURS, THEIRS = 600, 20  # series for each population and shape


def auto_arima(x, season):
    with warnings.catch_warnings(record=True):
        p, q, P, Q, _, d, D = AutoARIMA(season_length=season).fit(x).model_["arma"]
    return p, d, q, P, D, Q


def measure(population, shape, seed):
    season, length = SHAPES[shape]
    X, y = make_sarima_panel(OURS, length, season, max_p=3, max_q=3, population=population, random_state=seed)
    table, sets = identify_sarima(X, season_length=season), SARIMAOrderSelector(season, n_jobs=-1).predict_set(X)
    ours = table[list("pdqPDQ")].to_numpy() == y
    theirs = np.array(Parallel(-1)(delayed(auto_arima)(x, season) for x in X[:THEIRS])) == y[:THEIRS]
    frame = pd.DataFrame({"ours": ours.all(axis=1), "ours d": ours[:, [1, 4]].all(axis=1)})
    frame = frame.join(pd.DataFrame({"theirs": theirs.all(axis=1), "theirs d": theirs[:, [1, 4]].all(axis=1)}))
    covered = [tuple(truth) in orders for truth, orders in zip(y, sets, strict=True)]
    labels = {"population": population, "shape": shape, "confidence": table["confidence"]}
    return frame.assign(**labels, covered=covered, size=list(map(len, sets)))


def summarize(part):
    shared = part.dropna().astype({"theirs": bool, "theirs d": bool})
    return {
        "all six, %": percent(part["ours"]),
        "on the peer's series": percent(shared["ours"]),
        "AutoARIMA": percent(shared["theirs"]),
        "d and D, %": percent(part["ours d"]),
        "AutoARIMA's": percent(shared["theirs d"]),
        "calibration error": f"{calibration_error(part['ours'].to_numpy(), part['confidence'].to_numpy()):.3f}",
        "90% sets cover, %": f"{100 * part['covered'].mean():.1f}",
        "median set": f"{part['size'].median():.0f}",
    }


cases = [(population, shape) for population in POPULATIONS for shape in SHAPES]
results = pd.concat([measure(*case, seed) for seed, case in enumerate(cases, 500)], ignore_index=True)
parts = [*results.groupby("population", sort=False), *results.groupby("shape", sort=False), ("**all**", results)]
print_table(pd.DataFrame({name: summarize(part) for name, part in parts}).T)
