"""A cache that is damaged, shared or cannot be written costs a compilation, and nothing else."""

import os
import runpy
import subprocess
import sys
import tempfile

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose

from skgacf._kernels.compiler import IS_TESTED
from skgacf._kernels.jit import NOTICE, kernel

import reference
from support import TIMEOUT

needs_our_cache = pytest.mark.skipif(not IS_TESTED, reason="this release of numba uses its own cache")


@pytest.fixture
def restart(tmp_path, monkeypatch):
    """Makes a kernel as a new process would, with its cache in ``tmp_path``."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def restart():
        def double(x):
            return 2 * x

        return kernel(double)

    return restart


DAMAGE = {
    "empty": lambda data: b"",
    "cut short": lambda data: data[: len(data) // 2],
    "zeroed inside": lambda data: (
        data[: len(data) // 4] + bytes(len(data) // 8) + data[len(data) // 4 + len(data) // 8 :]
    ),
}


@needs_our_cache
@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_replaced(restart, tmp_path, monkeypatch, suffix, damage):
    # A sound copy in another cache folder would be loaded in place of the damaged file.
    monkeypatch.setattr("skgacf._kernels.compiler.cache._read_only_folders", lambda *arguments: [])
    restart()(1)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    for hits in (0, 1):
        double = restart()
        assert (double(21), len(double.stats.cache_hits)) == (42, hits)


@needs_our_cache
def test_code_filed_under_another_signature_is_not_run(restart, tmp_path):
    """Two processes leave this behind if they save at the same moment."""
    double = restart()
    assert (double(1), double(1.25)) == (2, 2.5)
    of_integers, of_floats = sorted(tmp_path.rglob("*.nbc"))
    of_floats.write_bytes(of_integers.read_bytes())
    assert restart()(1.25) == 2.5


@needs_our_cache
@pytest.mark.parametrize("has_other_folder", [True, False])
def test_a_read_only_cache_is_still_read(restart, tmp_path, monkeypatch, has_other_folder):
    restart()(1)
    usual = tempfile.TemporaryFile

    def refuse(dir):
        """numba tries a folder this way, and permissions would not stop root."""
        if has_other_folder and not dir.startswith(str(tmp_path)):
            return usual(dir=dir)
        raise PermissionError(dir)

    monkeypatch.setattr(tempfile, "TemporaryFile", refuse)
    double = restart()
    assert not double.stats.cache_path.startswith(str(tmp_path))
    assert (double(21), len(double.stats.cache_hits)) == (42, 1)


@needs_our_cache
def test_the_cache_goes_by_the_content_of_a_source_and_not_by_its_time(tmp_path):
    source = tmp_path / "scale.py"
    for time, factor, hits in [(1e9, 2, 0), (2e9, 2, 1), (2e9 + 1, 3, 0)]:
        source.write_text(f"def scale(x):\n    return {factor} * x\n")
        os.utime(source, (time, time))
        scale = kernel(runpy.run_path(str(source), run_name=__name__)["scale"])
        assert (scale(1), len(scale.stats.cache_hits)) == (factor, hits)


def test_only_our_first_compilation_is_announced(restart, monkeypatch, caplog):
    monkeypatch.setattr(NOTICE, "is_told", False)
    assert numba.njit(lambda: 1)() == 1
    assert not caplog.records
    double = restart()
    assert (double(1), double(1.25)) == (2, 2.5)
    assert [(record.name, record.levelname) for record in caplog.records] == [("skgacf", "WARNING")]


def start(script, tmp_path, **variables):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)} | variables
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", script], env=environment, text=True, **pipes)


# The command line around the smallest kernels, twice over.
ACF = """
import skgacf
from skgacf._cli import commands, main
commands.COMMANDS["demo"] = lambda arguments: print(*skgacf.acf(range(20), 2))
assert main(["demo"]) == main(["demo"]) == 0
"""


def notices(process):
    out, err = process.communicate(timeout=TIMEOUT)
    assert process.returncode == 0, err
    assert_allclose(np.array(out.split(), float), np.tile(reference.acf(range(20), 2), 2))
    assert all(line.startswith("skgacf: note: Compiling") for line in err.splitlines())
    return len(err.splitlines())


def test_two_cold_starts_at_once_leave_a_cache_and_only_they_say_so(tmp_path):
    assert [notices(process) for process in [start(ACF, tmp_path), start(ACF, tmp_path)]] in ([1, 1], [1, 0], [0, 1])
    assert notices(start(ACF, tmp_path)) == 0


@needs_our_cache
def test_a_cache_that_cannot_be_written(tmp_path):
    pytest.importorskip("resource")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))"
    assert notices(start(f"import sys; sys.dont_write_bytecode = True; {limit}{ACF}", tmp_path)) == 1
    assert not list(tmp_path.rglob("*.nbc*"))


def test_disabling_the_compiler_is_refused_by_name(tmp_path):
    error = start("import skgacf", tmp_path, NUMBA_DISABLE_JIT="1").communicate(timeout=TIMEOUT)[1].splitlines()[-1]
    assert error.startswith("ImportError: skgacf cannot run with NUMBA_DISABLE_JIT")
