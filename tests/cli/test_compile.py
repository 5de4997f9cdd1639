"""After ``skgacf compile``, nothing is left to compile."""

import os
import subprocess
import sys

from skgacf._cli import compile as command
from skgacf._cli import main
from skgacf._kernels.jit import kernel

from support import ROOT, TIMEOUT


def test_no_later_call_needs_another_kernel():
    path = os.pathsep.join([str(ROOT / "tests"), *sys.path])
    script = [sys.executable, ROOT / "tests" / "cli" / "after_compile.py"]
    process = subprocess.run(
        script, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True, timeout=TIMEOUT
    )
    assert process.returncode == 0, process.stderr
    assert process.stdout.startswith("Every kernel")


def test_it_fails_if_a_new_process_would_compile_again(tmp_path, monkeypatch, capsys):
    """One small kernel stands in for the real ones, so the new process finds none of those."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(command, "_use_every_kernel", kernel(lambda: 0))
    assert main(["compile"]) == 1
    assert "a new process could not load them" in capsys.readouterr().err
