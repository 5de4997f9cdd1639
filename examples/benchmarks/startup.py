"""What a new process pays: the first ever call, and later ones beyond importing scikit-learn and numba."""

from common import print_table  # isort: skip

import os
import subprocess
import sys
import tempfile

import numpy as np
import pandas as pd

SCRIPT = """
import time
import numba, numpy, sklearn.base
began = time.perf_counter()
import skgacf
X = numpy.random.default_rng(0).standard_normal((10, 200))
{call}
print(time.perf_counter() - began)
"""
CALLS = {
    "`corner`": "skgacf.ARMAOrderSelector().predict(X)",
    "`learned`": "skgacf.ARMAOrderSelector('learned').predict(X)",
    "`identify_sarima`": "skgacf.identify_sarima(X, season_length=12)",
    "`forecast`": "skgacf.forecast(X, 12, season_length=12)",
}


def run(call, cache):
    command = [sys.executable, "-c", SCRIPT.format(call=call)]
    return float(subprocess.check_output(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}))


rows = {}
for name, call in CALLS.items():
    with tempfile.TemporaryDirectory() as cache:
        rows[name] = f"{run(call, cache):.1f}", f"{np.median([run(call, cache) for _ in range(3)]):.2f}"
print_table(pd.DataFrame(rows, ["first ever, s", "later processes, s"]).T)
