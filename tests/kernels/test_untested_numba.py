"""A release of numba that we have not tested compiles the kernels with its own pipeline and cache."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from support import TIMEOUT

# Stands in for a release that has renamed private names. numba's own modules bind them first, so only we miss them.
SCRIPT = """
import numba
from numba.core import caching, ccallback, codegen, compiler_machinery, typed_passes

numba.__version__ = "99.0.0"
del caching.FunctionCache, codegen.JITCodeLibrary, compiler_machinery.register_pass, typed_passes.NativeLowering

import small_kernel
small_kernel.print_report()
"""


def run_script(cache):
    command = [sys.executable, "-c", SCRIPT]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    return subprocess.run(
        command, cwd=Path(__file__).parent, env=environment, capture_output=True, text=True, timeout=TIMEOUT
    )


def test_kernels_compile_and_are_cached_without_the_private_names(tmp_path):
    table = np.arange(48.0).reshape(3, 16)
    for cache_hits in (0, 1):
        process = run_script(tmp_path)
        assert process.returncode == 0, process.stderr
        assert process.stderr.count("Compiling skgacf") == 1 - cache_hits
        assert json.loads(process.stdout) == {
            "totals": [(table**2).sum(), table[1, 8:].sum()],
            "by_lane": (table**2).reshape(-1, 8).sum(axis=0).tolist(),
            "leaked_references": 0,
            "cache_hits": cache_hits,
            "modules": ["emit", "events", "standard"],
        }
