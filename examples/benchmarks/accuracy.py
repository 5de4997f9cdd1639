"""Exact-order accuracy and time of every method beside the peers, by population and length.

Usage: accuracy.py [FIGURE.png]. It takes ten to twenty minutes on two cores, nearly all of it for the peers.
"""

from common import METHODS, PEERS, ask_peer, percent, print_table  # isort: skip

import sys
import time

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from matplotlib.figure import Figure

from skgacf import ARMAOrderSelector
from skgacf.datasets import make_arma_panel

TOP, OUR_SERIES, PEER_SERIES = 3, 2000, 40
POPULATIONS, LENGTHS = ("roots", "pacf", "persistent", "ring"), (50, 200, 1000)
LABEL_PLACES = dict.fromkeys(["minic", "rustima", "statsmodels BIC search"], ((-7, -3), "right"))
LABEL_PLACES |= dict.fromkeys(["pmdarima-rs", "statsforecast AutoARIMA"], ((0, 27), "center"))


def run(population, length):
    """A record for each contestant and series; the peers get the first few series."""
    seed = [POPULATIONS.index(population), length]
    X, y = make_arma_panel(OUR_SERIES, length, max_p=TOP, max_q=TOP, population=population, random_state=seed)
    calls = {name: (ARMAOrderSelector(name, max_p=TOP, max_q=TOP).predict, OUR_SERIES) for name in METHODS}
    calls |= {name: (lambda X, name=name: ask_peer(name, X, TOP), PEER_SERIES) for name in PEERS}
    records = []
    for name, (call, count) in calls.items():
        call(X[:1] if name in PEERS else X)
        began = time.perf_counter()
        right = (call(X[:count]) == y[:count]).all(axis=1)
        facts = {"seconds": (time.perf_counter() - began) / count, "population": population, "length": length}
        records.append(pd.DataFrame({"name": name, "right": right, "shared": np.arange(count) < PEER_SERIES, **facts}))
    return pd.concat(records)


def draw(table, path):
    """Plot the printed table's overall accuracy against its time."""
    figure = Figure((8, 4.8), layout="constrained")
    ax = figure.subplots()
    for name, row in table.iterrows():
        colour, marker = ("#D55E00", "s") if name in PEERS else ("#0072B2", "o")
        share, error = map(float, row["all"].split("±"))
        point = float(row["ms a series"].replace(",", "")) / 1e3, share
        ax.errorbar(*point, yerr=error, fmt=marker, color=colour, capsize=2)
        offset, align = LABEL_PLACES.get(name, ((7, -3), "left"))
        label = name.removeprefix("statsforecast ")
        ax.annotate(label, point, offset, textcoords="offset points", ha=align, color=colour)
    ax.set(xscale="log", xlabel="seconds a series, on one core", ylabel="exactly right (p, q), %")
    ax.set_title("skgacf (circles) and its peers (squares), with standard errors")
    ax.margins(x=0.12)
    ax.grid(alpha=0.25)
    figure.savefig(path, dpi=110)


results = pd.concat(Parallel(-1)(delayed(run)(name, length) for length in LENGTHS[::-1] for name in POPULATIONS))
by_name = results.groupby("name", sort=False)
columns = {"all": by_name["right"].agg(percent)}
columns["the peers' series"] = results[results["shared"]].groupby("name", sort=False)["right"].agg(percent)
for factor, levels in (("length", LENGTHS), ("population", POPULATIONS)):
    for level in levels:
        label = f"T = {level}" if factor == "length" else level
        columns[label] = results[results[factor] == level].groupby("name", sort=False)["right"].agg(percent)
columns["ms a series"] = (1e3 * by_name["seconds"].mean()).map(lambda ms: f"{ms:.2g}" if ms < 10 else f"{ms:,.0f}")
table = pd.DataFrame(columns).rename_axis("% right")
print_table(table)
if len(sys.argv) > 1:
    draw(table, sys.argv[1])
