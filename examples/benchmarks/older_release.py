"""Time beside an older release, on one core. Usage: older_release.py FOLDER [real months scale]

Install that release with ``pip install --no-deps --target FOLDER``. Each release runs in a process of its own, and
they take turns, since the machine changes speed. The part ``scale`` uses every core for some minutes, and needs Linux.
"""

from common import print_table  # isort: skip

import os
import subprocess
import sys
import time
import warnings
from functools import cache
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

import skgacf
from skgacf.datasets import make_sarima_panel

from real_series import all_tasks, dated, forecast_quantiles, windows

ROUNDS, WINDOWS = 3, 3
BULK, SINGLY = "`forecast` of an array of 144 months", "`AutoSARIMA.forecast`, a call a series"


@cache
def calls():
    """By name: a call, and how many series it takes."""
    X = make_sarima_panel(400, 144, 12, random_state=0)[0]
    untidy = dated(X.T, "2010", "MS").mask(np.random.default_rng(0).random(X.T.shape) < 0.02)
    months = {
        "`identify_sarima` on 144 months": (lambda: skgacf.identify_sarima(X, season_length=12, n_jobs=1), len(X)),
        "`forecast` of 144 dated months, 2% missing": (lambda: skgacf.forecast(untidy, 12, n_jobs=1), len(X)),
        BULK: (lambda: skgacf.forecast(X, 12, season_length=12, n_jobs=1), len(X)),
        SINGLY: (lambda: [skgacf.AutoSARIMA(12).forecast(x, 12, level=[80, 95]) for x in X], len(X)),
    }
    real = {}
    for name, task in all_tasks().items():
        pasts = [past for past, _ in islice(windows(task), WINDOWS)]
        count = sum(past.shape[1] for past in pasts)
        real[name] = (lambda task=task, pasts=pasts: [forecast_quantiles(past, task) for past in pasts], count)
    return {"real": real, "months": months}


def serve():
    """Answer each line that names a call with its processor time a series, in milliseconds."""
    warnings.simplefilter("ignore")
    by_name = calls()["real"] | calls()["months"]
    for line in sys.stdin:
        call, count = by_name[line.strip()]
        began = time.process_time()
        call()
        print(1e3 * (time.process_time() - began) / count, flush=True)


def ask(server, name):
    print(name, file=server.stdin, flush=True)
    return float(server.stdout.readline())


def race(part, environments):
    """The least time of some rounds counts, which leaves out compiling."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    older, ours = (subprocess.Popen([sys.executable, __file__, "--serve"], env=env, **pipes) for env in environments)
    with older, ours:
        times = {
            name: np.min([(ask(older, name), ask(ours, name)) for _ in range(ROUNDS)], axis=0) for name in calls()[part]
        }
    table = pd.DataFrame(times, ["older, ms a series", "this one"]).T
    table["ratio"] = table["this one"] / table["older, ms a series"]
    print_table(table.map("{:.2f}".format))
    if part == "real":
        print(f"geometric mean of the ratios: {np.exp(np.log(table['ratio']).mean()):.2f}\n")
    else:
        older_ratio, our_ratio = (table.loc[SINGLY] / table.loc[BULK]).iloc[:2]
        print(f"a call a series, over a series in bulk: {our_ratio:.2f}, and {older_ratio:.2f} in the older release\n")


def scale(environments):
    for name, environment in zip(("older", "this one"), environments, strict=True):
        command = [sys.executable, Path(__file__).with_name("sarima_scale.py")]
        print(f"100,000 untidy monthly series, {name}:", subprocess.check_output(command, env=environment, text=True))


if sys.argv[1:] == ["--serve"]:
    serve()
elif len(sys.argv) < 2 or not Path(sys.argv[1], "skgacf").is_dir():
    sys.exit(__doc__)
else:
    environments = [os.environ | {"PYTHONPATH": sys.argv[1]}, os.environ]
    for part in sys.argv[2:] or ["real", "months", "scale"]:
        if part == "scale":
            scale(environments)
        else:
            race(part, environments)
