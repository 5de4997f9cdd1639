"""Time a series at T = 200 and orders 0..5, as ratios to the peers in the same run. Needs 4 GB of memory."""

from common import PEERS, ask_peer, median_seconds, print_table, seconds  # isort: skip

import numpy as np
import pandas as pd

from skgacf import ARMAOrderSelector, GACFTransformer, identify
from skgacf._arma.features.batch import Batch
from skgacf._data.arrays import as_panel
from skgacf.datasets import make_arma_panel

LENGTH, MANY, SOME, PEER_SERIES, ROUNDS = 200, 200_000, 4_000, 10, 4
YARDSTICK = "statsforecast AutoARIMA"

X = np.tile(make_arma_panel(MANY // 10, LENGTH, random_state=0)[0], (10, 1))
numbers = np.repeat(np.arange(MANY), LENGTH)
days = np.tile(pd.date_range("2020", periods=LENGTH), MANY)
long = pd.DataFrame({"unique_id": numbers, "ds": days, "y": X.ravel()})
named = long.assign(unique_id=pd.Series([f"item-{i}" for i in range(MANY)]).take(numbers).array)


def autocovariances():
    panel = as_panel(X)
    for start in range(0, MANY, 2000):
        Batch(panel.chunk(start, start + 2000)).autocorrelations(13)


def selecting(method, count, n_jobs=1):
    return count, lambda: ARMAOrderSelector(method, n_jobs=n_jobs).predict(X[:count])


OURS = {
    "centring and one pass of autocovariances": (MANY, autocovariances),
    "corner": selecting("corner", MANY),
    "corner, two threads": selecting("corner", MANY, 2),
    "learned_gacf": selecting("learned_gacf", MANY // 4),
    "default transform": (MANY, lambda: GACFTransformer().transform(X)),
    "identify, long frame, integer ids": (MANY, lambda: identify(long, n_jobs=1)),
    "identify, long frame, text ids": (MANY, lambda: identify(named, n_jobs=1)),
    "bic": selecting("bic", SOME),
    "learned": selecting("learned", SOME),
    "learned, two threads": selecting("learned", SOME, 2),
}
peers = [name for name in PEERS if not name.startswith("statsmodels")]
for _, call in OURS.values():
    call()
for name in peers:
    ask_peer(name, X[:1], 5)

# Rounds interleave the contestants, so that a machine that changes speed treats them alike.
times, first = {name: [] for name in [*OURS, *peers]}, {name: [] for name in OURS}
for batch in X[: ROUNDS * PEER_SERIES].reshape(ROUNDS, PEER_SERIES, LENGTH):
    for name, (count, call) in OURS.items():
        # A virtual machine can charge several times over for the first touch of memory that lay idle.
        first[name].append(seconds(call) / count)
        times[name].append(np.mean([seconds(call), seconds(call)]) / count)
    for name in peers:
        times[name].append(seconds(lambda name=name, batch=batch: ask_peer(name, batch, 5)) / PEER_SERIES)

each = pd.Series({name: np.mean(rounds) for name, rounds in times.items()})
table = pd.DataFrame(
    {
        "µs a series": (each * 1e6).map(lambda value: f"{value:,.2f}" if value < 10 else f"{value:,.0f}"),
        "times as fast as AutoARIMA": (each[YARDSTICK] / each).map(
            lambda value: f"{value:,.1f}" if value < 99 else f"{value:,.0f}"
        ),
    }
)
print_table(table)
for method in ("corner", "learned"):
    print(f"{method}: two threads are {each[method] / each[method + ', two threads']:.2f} times as fast as one")
    selector = ARMAOrderSelector(method).fit(X[:1])
    print(
        f"{method}: a call on one series takes {1e3 * median_seconds(lambda s=selector: s.predict(X[:1]), 200):.2f} ms"
    )
print(f"learned_gacf is {each['learned'] / each['learned_gacf']:.0f} times as fast as learned")
for name in ("default transform", "identify, long frame, integer ids", "identify, long frame, text ids"):
    cold = np.mean(first[name]) / np.mean(first["corner"])
    print(f"{name}: {each[name] / each['corner']:.1f} times the time of corner; {cold:.1f} in each round's first call")
print(f"pandas {pd.__version__}; text ids are {named['unique_id'].dtype}")
