"""A million series in a memory map, and a series of ten million points. Needs 5 GB of memory and 2 GB of disk."""

from common import median_seconds, print_table, seconds  # isort: skip

import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

from skgacf import ARMAOrderSelector, ARMAProcess, GACFTransformer, identify
from skgacf.datasets import make_arma_panel

MILLION = 1_000_000


def working_megabytes(call, X):
    """The peak that is allocated beyond the output."""
    tracemalloc.start()
    result = call(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (peak - pd.DataFrame(result, copy=False).memory_usage(index=False).sum()) / 1e6


def measure(call, X):
    """The seconds for all of X, their ratio to those for a tenth, and the working megabytes."""
    call(X[:20])
    megabytes = working_megabytes(call, X)
    tenths = np.split(X, 10)
    rounds = [(seconds(lambda: call(X)), seconds(lambda: [len(call(part)) for part in tenths]) / 10) for _ in range(3)]
    whole, tenth = np.median(rounds, axis=0)
    return whole, whole / tenth, megabytes


CALLS = {
    "corner": ARMAOrderSelector(n_jobs=1).predict,
    "default transform": GACFTransformer(n_jobs=1).transform,
    "identify": lambda X: identify(X, n_jobs=1),
    "learned_gacf": ARMAOrderSelector("learned_gacf", n_jobs=1).predict,
}
tenth = make_arma_panel(MILLION // 10, 200, random_state=0)[0]
rows = {}
with tempfile.TemporaryDirectory() as folder:
    np.save(Path(folder) / "panel.npy", np.tile(tenth, (10, 1)))
    X = np.load(Path(folder) / "panel.npy", mmap_mode="r")
    for name, call in CALLS.items():
        rows[name] = [f"{value:.1f}" for value in measure(call, X)]
    del X
print_table(pd.DataFrame(rows, ["seconds for 1,000,000", "times that for 100,000", "working MB"]).T)

x = ARMAProcess([1.2, -0.6], [0.5]).simulate(10 * MILLION, random_state=0)
rows = {}
for name in ("corner", "learned"):
    predict = ARMAOrderSelector(name, n_jobs=1).predict
    for length in (MILLION // 10, MILLION, 10 * MILLION):
        taken = median_seconds(lambda predict=predict, length=length: predict([x[:length]]), 3)
        p, q = predict([x[:length]])[0]
        rows.setdefault(name, {})[f"T = {length:,}"] = f"{taken:.3g} s, ({p}, {q})"
print_table(pd.DataFrame(rows).T.rename_axis("one ARMA(2, 1)"))
