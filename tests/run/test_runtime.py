"""Threads, chunks, forks, caches and processors change nothing."""

import _thread
import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from llvmlite.binding import get_host_cpu_features
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal
from sklearn import config_context
from sklearn.compose import make_column_transformer
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import skgacf
from skgacf import ARMAOrderSelector, GACFTransformer, identify
from skgacf._run import chunks
from skgacf.datasets import make_arma_panel

from support import ALL_BLOCKS, TIMEOUT, with_gaps

X = make_arma_panel(90, (8, 700), population="mixed", noise="mixed", random_state=0)[0]
X[::7] = [with_gaps(x.cumsum(), 0.03) if len(x) > 20 else x for x in X[::7]]
X[3] = np.tile([1.0, 0, -1, 0], 10)


def everything(series, n_jobs=1):
    features = GACFTransformer(features=ALL_BLOCKS, n_jobs=n_jobs).transform(series)
    return features.join(identify(series, method="learned", n_jobs=n_jobs, season_length=4))


def test_results_do_not_depend_on_neighbours_chunks_or_threads(monkeypatch):
    expected = everything(X)
    assert_frame_equal(everything(X[::-1])[::-1].reset_index(drop=True), expected, check_exact=True)
    for row in (0, 3, 41):
        assert_frame_equal(everything([X[row]]), expected[row : row + 1].reset_index(drop=True), check_exact=True)
    monkeypatch.setattr(chunks, "_EFFORT_A_CHUNK", 1)
    assert_frame_equal(everything(X, n_jobs=3), expected, check_exact=True)


def test_eight_threads_at_once():
    selector = ARMAOrderSelector("learned")
    with ThreadPoolExecutor(8) as threads:
        assert_array_equal(list(threads.map(selector.predict, [X] * 8)), [selector.predict(X)] * 8)


def test_threads_keep_the_configuration_of_scikit_learn(monkeypatch):
    monkeypatch.setattr(chunks, "_EFFORT_A_CHUNK", 1)
    series, y = make_arma_panel(60, 100, max_p=1, max_q=1, random_state=0)
    by_name = make_column_transformer(("passthrough", ["gacf_p0_q0", "gacf_p1_q0"]))
    selector = ARMAOrderSelector("learned", classifier=make_pipeline(StandardScaler(), by_name, GaussianNB()))
    with config_context(transform_output="pandas"):
        expected = selector.fit(series, y).predict(series)
        assert_array_equal(selector.set_params(n_jobs=2).predict(series), expected)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_after_a_fork(monkeypatch):
    monkeypatch.setattr(chunks, "_EFFORT_A_CHUNK", 1)
    selector = ARMAOrderSelector("learned", n_jobs=2)
    expected = selector.predict(X)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_array_equal(pool.apply_async(selector.predict, [X]).get(60), expected)


@pytest.mark.parametrize("n_jobs", [1, 2])
@pytest.mark.usefixtures("sigint")
def test_an_interrupt_leaves_the_remaining_chunks_undone(n_jobs):
    started = []

    def work(rows):
        started.append(rows)
        if len(started) == 2:
            _thread.interrupt_main()
        ARMAOrderSelector("bic").predict(X[:20])

    with pytest.raises(KeyboardInterrupt):
        chunks.map_chunks(work, np.arange(80_001), 1e9, n_jobs)
    assert len(started) < 1000


SCRIPT = """
import sys
from concurrent.futures import ThreadPoolExecutor
import numpy as np
from numba.core import event

with event.install_recorder("numba:compile") as compiled:
    import skgacf
assert not compiled.buffer and not {"matplotlib", "sktime"} & set(sys.modules)
assert skgacf.__file__.startswith(sys.path[0] or __import__("os").getcwd())
X = np.load("X.npy")
with ThreadPoolExecutor(8) as threads:
    results = list(threads.map(skgacf.ARMAOrderSelector("learned").predict_order_proba, [X] * 8))
np.savez("out.npz", learned=results[-1], corner=skgacf.ARMAOrderSelector().predict(X))
"""


def test_a_first_call_with_no_writable_cache_and_no_avx512(tmp_path):
    package = shutil.copytree(
        Path(skgacf.__file__).parent, tmp_path / "skgacf", ignore=shutil.ignore_patterns("__pycache__")
    )
    # A file in the place of each cache folder stops even root from making it.
    for blocker in (*(path.with_name("__pycache__") for path in package.rglob("__init__.py")), tmp_path / "home"):
        blocker.touch()
    environment = os.environ | dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(tmp_path / "home"))
    if get_host_cpu_features().get("avx512f"):  # compile as for an older processor, which still has FMA
        environment |= {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}
    panel = make_arma_panel(200, 150, random_state=0)[0]
    np.save(tmp_path / "X.npy", panel)
    subprocess.run([sys.executable, "-c", SCRIPT], cwd=tmp_path, env=environment, check=True, timeout=TIMEOUT)
    assert not list(tmp_path.rglob("*.nbi"))
    with np.load(tmp_path / "out.npz") as results:
        assert_array_equal(results["corner"], ARMAOrderSelector().predict(panel))
        assert_array_equal(results["learned"], ARMAOrderSelector("learned").predict_order_proba(panel))


def test_no_kernel_leaves_its_arrays(extremes):
    status, output = extremes
    assert status == 0, output
