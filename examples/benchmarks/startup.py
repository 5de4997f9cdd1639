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
X = numpy.random.default_rng(0).standard_normal((10_000 if "{method}" == "corner" else 10, 200))
skgacf.ARMAOrderSelector("{method}").predict(X)
print(time.perf_counter() - began)
"""


def run(method, cache):
    command = [sys.executable, "-c", SCRIPT.format(method=method)]
    return float(subprocess.check_output(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}))


rows = {}
for method in ("corner", "learned"):
    times = []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as cache:
            times.append([run(method, cache), run(method, cache)])
    rows[method] = [f"{value:.2f}" for value in np.median(times, axis=0)]
print_table(pd.DataFrame(rows, ["first ever, s", "later processes, s"]).T)
