"""The kernels in a wheel are loaded where they can run, and nowhere else. One small kernel stands in for them all."""

import os
import platform
import runpy
import shutil
import subprocess
import sys

import numba
import pytest
from numba.core import codegen

from skgacf._cli.compile import precompile
from skgacf._kernels.compiler import IS_TESTED, precompiled
from skgacf._kernels.jit import kernel

from support import TIMEOUT

PROCESSOR = precompiled.common_processor()
pytestmark = pytest.mark.skipif(
    not IS_TESTED or PROCESSOR is None or "NUMBA_CPU_NAME" in os.environ, reason="no wheel's kernels are used here"
)
on_x86 = pytest.mark.skipif(platform.machine().lower() not in ("x86_64", "amd64"), reason="its features are x86's")
BUILD = "import double; from skgacf._kernels.jit import kernel; kernel(double.double)(1)"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    (folder / "double.py").write_text("def double(x):\n    return 2 * x\n")
    target = {"NUMBA_CACHE_DIR": str(folder), "NUMBA_CPU_NAME": PROCESSOR, "NUMBA_CPU_FEATURES": ""}
    path = {"PYTHONPATH": os.pathsep.join([str(folder), *sys.path])}
    subprocess.run([sys.executable, "-c", BUILD], env=os.environ | target | path, check=True, timeout=TIMEOUT)
    return folder


@pytest.fixture
def is_loaded(built, tmp_path, monkeypatch):
    """Installs the kernel elsewhere. The result calls it, and says whether it came from the wheel."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(precompiled, "FOLDER", tmp_path)
    monkeypatch.syspath_prepend(built)  # numba imports the module of a kernel that it loads
    for path in [built / "double.py", *built.rglob("*.nb[ic]")]:
        shutil.copy(path, tmp_path)

    def is_loaded():
        double = kernel(runpy.run_path(str(tmp_path / "double.py"), run_name=__name__)["double"])
        assert double(21) == 42
        return bool(double.stats.cache_hits)

    return is_loaded


def without(feature):
    flags = codegen.get_host_cpu_features().split(",")
    return lambda: ",".join(f"-{feature}" if flag == f"+{feature}" else flag for flag in flags)


def test_it_is_loaded_with_no_variable_set(is_loaded):
    assert is_loaded()


@on_x86
@pytest.mark.parametrize("feature", ["avx2", "fma", "bmi2", "movbe"])
def test_a_processor_that_lacks_an_instruction_compiles(is_loaded, monkeypatch, feature):
    monkeypatch.setattr(codegen, "get_host_cpu_features", without(feature))
    assert not is_loaded()


@on_x86
def test_a_processor_of_unknown_features_compiles(is_loaded, monkeypatch):
    monkeypatch.setattr(codegen, "get_host_cpu_features", lambda: "")
    assert not is_loaded()


def test_a_processor_that_the_user_names_compiles(is_loaded, monkeypatch):
    monkeypatch.setattr(numba.config, "CPU_NAME", "x86-64-v2" if PROCESSOR != "generic" else "cortex-a53")
    assert not is_loaded()


def test_another_numba_compiles(is_loaded, monkeypatch):
    monkeypatch.setattr(numba, "__version__", "0.1.0")
    assert not is_loaded()


def test_another_python_compiles(is_loaded, monkeypatch):
    monkeypatch.setattr(sys, "abiflags", "t", raising=False)  # numba puts them in a file's name, after the version
    assert not is_loaded()


def test_a_damaged_wheel_compiles(is_loaded, tmp_path):
    (path,) = tmp_path.glob("*.nbc")
    path.write_bytes(path.read_bytes()[:100])
    assert not is_loaded()


@on_x86
def test_no_wheel_is_built_on_a_processor_that_could_not_run_it(tmp_path, monkeypatch):
    monkeypatch.setattr(codegen, "get_host_cpu_features", without("avx2"))
    with pytest.raises(SystemExit, match="needs a processor with AVX2"):
        precompile(str(tmp_path))
