"""Exact-order accuracy and time of every method beside the peers, by population and length.

Usage: accuracy.py [FIGURE.png]. It takes about twenty minutes on two cores, nearly all of it for the peers.
"""

from common import METHODS, PEERS, ask_peer, percent, print_table, seconds  # isort: skip

import sys
from functools import partial

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from matplotlib.figure import Figure

from skgacf import ARMAOrderSelector
from skgacf.datasets import make_arma_panel

TOP, OUR_SERIES, PEER_SERIES, TIMED_PEER_SERIES = 3, 2000, 40, 2
POPULATIONS, LENGTHS = ("roots", "pacf", "persistent", "ring"), (50, 200, 1000)
NAMES = [*METHODS, *PEERS]
CELLS = [(population, length) for length in LENGTHS for population in POPULATIONS]
LABEL_PLACES = dict.fromkeys(["minic", "rustima", "statsmodels BIC search"], ((-7, -3), "right"))
LABEL_PLACES |= dict.fromkeys(["pmdarima-rs", "statsforecast AutoARIMA"], ((0, 27), "center"))


def panel(population, length):
    seed = [POPULATIONS.index(population), length]
    return make_arma_panel(OUR_SERIES, length, max_p=TOP, max_q=TOP, population=population, random_state=seed)


def choose(name, X):
    return ask_peer(name, X, TOP) if name in PEERS else ARMAOrderSelector(name, max_p=TOP, max_q=TOP).predict(X)


def hits(name, population, length):
    """A record a series; a peer gets the first few series."""
    X, y = panel(population, length)
    count = PEER_SERIES if name in PEERS else OUR_SERIES
    right = (choose(name, X[:count]) == y[:count]).all(axis=1)
    facts = {"name": name, "population": population, "length": length}
    return pd.DataFrame({"right": right, "shared": np.arange(count) < PEER_SERIES, **facts})


def seconds_a_series():
    """By contestant. They take turns on every panel, in one process."""
    times = {name: [] for name in NAMES}
    for number, cell in enumerate(CELLS):
        X = panel(*cell)[0]
        for name in NAMES:
            series = X[:TIMED_PEER_SERIES] if name in PEERS else X
            if name not in PEERS or number == 0:
                choose(name, series)  # to warm up
            times[name].append(seconds(partial(choose, name, series)) / len(series))
    return pd.DataFrame(times).mean()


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


def table_of(results, times):
    columns = {"all": results, "the peers' series": results[results["shared"]]}
    columns |= {f"T = {length}": results[results["length"] == length] for length in LENGTHS}
    columns |= {population: results[results["population"] == population] for population in POPULATIONS}
    shares = {label: part.groupby("name", sort=False)["right"].agg(percent) for label, part in columns.items()}
    milliseconds = (1e3 * times).map(lambda ms: f"{ms:.2g}" if ms < 10 else f"{ms:,.0f}")
    return pd.DataFrame(shares | {"ms a series": milliseconds}).rename_axis("% right")


if __name__ == "__main__":
    results = pd.concat(Parallel(-1)(delayed(hits)(name, *cell) for name in NAMES for cell in CELLS))
    table = table_of(results, seconds_a_series())
    print_table(table)
    if len(sys.argv) > 1:
        draw(table, sys.argv[1])
