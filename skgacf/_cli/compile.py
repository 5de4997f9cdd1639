"""``skgacf compile``: build every kernel ahead of its first use, as for a container image.

numba compiles a kernel once for each set of argument types. Public calls on a few small series reach them all, and go
on doing so when a kernel's arguments change. ``tests/cli/test_compile.py`` checks that no call needs more.
"""

import os
import subprocess
import sys
import warnings
from argparse import Namespace

import numpy as np
import pandas as pd

from skgacf._arma.differencer import Differencer
from skgacf._arma.identify import identify
from skgacf._arma.rules import RULES
from skgacf._arma.tables.correlations import gacf
from skgacf._data.status import SeriesWarning
from skgacf._kernels.compiler import IS_TESTED, TESTED_RELEASES
from skgacf._kernels.compiler.events import on_compile
from skgacf._kernels.compiler.precompiled import common_processor
from skgacf._process import ARMAProcess
from skgacf._report.explain import explain
from skgacf._sarima.api.forecast import forecast
from skgacf._sarima.api.identify import identify_sarima
from skgacf._sarima.api.outliers import find_outliers
from skgacf.datasets import load_airline, load_elnino

_SEASON = 12
_CHECK = "from skgacf._cli.compile import _refuse_to_compile; _refuse_to_compile()"


def _monthly_series() -> list[pd.DataFrame]:
    """A long frame each: a series with a trend and a season, the same with gaps, and one with a season alone."""
    airline = load_airline()
    with_gaps = airline.where(np.arange(len(airline)) % 17 != 5)
    series = {"airline": airline, "with_gaps": with_gaps, "elnino": load_elnino().iloc[:120]}
    return [pd.DataFrame({"unique_id": name, "ds": x.index, "y": x.to_numpy()}) for name, x in series.items()]


def _use_arma_kernels(data: pd.DataFrame) -> None:
    for method in RULES:
        identify(data, method=method, season_length=_SEASON, n_jobs=1)
    Differencer(season_length=_SEASON).transform([series["y"] for _, series in data.groupby("unique_id")])


def _use_sarima_kernels(data: pd.DataFrame) -> None:
    identify_sarima(data, coefficients=True, n_jobs=1)
    find_outliers(data, n_jobs=1)
    for average in (True, False):
        forecast(data, 2, average=average, n_jobs=1)


def _use_every_kernel() -> None:
    series = _monthly_series()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SeriesWarning)
        # A slice of one series' results can be contiguous where that of several is not, and to numba that is a type.
        for data in [*series, pd.concat(series)]:
            _use_arma_kernels(data)
            _use_sarima_kernels(data)
        for data in series:
            explain(data)
            explain(data, method="sarima")
        gacf(ARMAProcess(phi=[0.5]))  # a known process has singular cells, which take another kernel


def _refuse_to_compile() -> None:
    """End the process with a fault as soon as a kernel is not found in the cache."""
    with on_compile(lambda: sys.exit("A kernel is not in the cache.")):
        _use_every_kernel()


def _check_in_new_process() -> None:
    """A cache that cannot be written is forgiven without a word, which would defeat this command."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    check = subprocess.run([sys.executable, "-P", "-c", _CHECK], env=environment, capture_output=True)
    if check.returncode != 0:
        raise OSError(
            "The kernels were compiled, but a new process could not load them. "
            "Set NUMBA_CACHE_DIR to a folder that can be written to and has room."
        )


def compile_all(arguments: Namespace) -> None:
    """Compile what the cache lacks, and make sure that it was kept."""
    compiled: list[bool] = []
    with on_compile(lambda: compiled.append(True)):
        _use_every_kernel()
    if compiled:
        _check_in_new_process()
        print("Every kernel is now in the cache.")
    else:
        print("Every kernel was already in the cache.")


def precompile(folder: str) -> None:
    """Compile every kernel into an empty folder, for the kind of processor that wheels serve."""
    processor = common_processor()
    if processor is None:
        sys.exit("SKGACF_PRECOMPILE runs the kernels that it builds, so it needs a processor with AVX2 and FMA.")
    if not IS_TESTED:
        sys.exit(f"SKGACF_PRECOMPILE needs a tested release of numba, such as {TESTED_RELEASES[-1]}.")
    # numba has read its settings in this process already.
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("NUMBA_", "SKGACF_"))}
    environment |= {"NUMBA_CACHE_DIR": folder, "NUMBA_CPU_NAME": processor, "NUMBA_CPU_FEATURES": ""}
    subprocess.run([sys.executable, "-B", "-m", "skgacf", "compile"], env=environment, check=True)
