"""A million series, and a series of ten million points. Needs Linux, 4 GB of memory and 2 GB of disk."""

from common import median_seconds, print_table, seconds  # isort: skip

import re
import tempfile
import threading
from pathlib import Path

import numpy as np
import pandas as pd

from skgacf import ARMAOrderSelector, ARMAProcess, GACFTransformer, identify
from skgacf.datasets import make_arma_panel

MILLION = 1_000_000


def own_megabytes():
    """The process's resident memory, less the pages of mapped files."""
    return int(re.search(r"RssAnon:\s+(\d+)", Path("/proc/self/status").read_text())[1]) * 1024 / 1e6


def measure(call, X):
    """The seconds taken, and the peak megabytes beyond the input and the output."""
    readings, results, done = [own_megabytes()], [], threading.Event()

    def watch():
        while not done.wait(0.02):
            readings.append(own_megabytes())

    watcher = threading.Thread(target=watch)
    watcher.start()
    taken = seconds(lambda: results.append(call(X)))
    done.set()
    watcher.join()
    output = pd.DataFrame(results[0], copy=False).memory_usage(index=False).sum() / 1e6
    return taken, max(max(*readings, own_megabytes()) - readings[0] - output, 0)


CALLS = {
    "corner": ARMAOrderSelector(n_jobs=1).predict,
    "default transform": GACFTransformer(n_jobs=1).transform,
    "identify": lambda X: identify(X, n_jobs=1),
    "learned": ARMAOrderSelector("learned", n_jobs=1).predict,
}
tenth = make_arma_panel(MILLION // 10, 200, random_state=0)[0]
rows = {}
with tempfile.TemporaryDirectory() as folder:
    np.save(Path(folder) / "panel.npy", np.tile(tenth, (10, 1)))
    for name, call in CALLS.items():
        for source, mode in (("array", None), ("memory map", "r"))[name == "learned" :]:  # learned takes minutes
            X = np.load(Path(folder) / "panel.npy", mmap_mode=mode)
            call(X[:20])
            slices = np.split(X, 10)[: 2 if name == "learned" else 10]
            taken, megabytes = measure(call, X)
            smaller = np.mean([seconds(lambda call=call, part=part: call(part)) for part in slices])
            rows[f"{name}, {source}"] = [f"{taken:.1f}", f"{taken / smaller:.1f}", f"{megabytes:.0f}"]
            del X, slices
print_table(pd.DataFrame(rows, ["seconds for 1,000,000", "times that for 100,000", "working MB"]).T)

x = ARMAProcess([1.2, -0.6], [0.5]).simulate(10 * MILLION, random_state=0)
rows = {}
for name in ("corner", "learned"):
    for length in (MILLION // 10, MILLION, 10 * MILLION):
        taken = median_seconds(lambda name=name, length=length: CALLS[name]([x[:length]]), 3)
        p, q = CALLS[name]([x[:length]])[0]
        rows.setdefault(name, {})[f"T = {length:,}"] = f"{taken:.3g} s, ({p}, {q})"
print_table(pd.DataFrame(rows).T.rename_axis("one ARMA(2, 1)"))
