"""The kernels that a wheel may bring along, and the processors on which they can run."""

import platform
from pathlib import Path

import numba
from numba.core import codegen

FOLDER = Path(__file__).parents[1] / "precompiled"  # ``_build_hook.py`` fills it

# All that the x86-64 psABI's level 3 adds to the first 64-bit processors, by LLVM's names.
_LEVEL_2 = {"crc32", "cx16", "popcnt", "sahf", "sse3", "sse4.1", "sse4.2", "ssse3"}
_LEVEL_3 = _LEVEL_2 | {"avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"}


def common_processor() -> str | None:
    """LLVM's name for the kind of processor that wheels serve, if this machine has every instruction of that kind."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return "generic"
    flags = codegen.get_host_cpu_features().split(",")  # empty if unknown; it heeds NUMBA_ENABLE_AVX
    features = {flag[1:] for flag in flags if flag.startswith("+")}
    return "x86-64-v3" if features >= _LEVEL_3 else None


def precompiled_key(key: tuple) -> tuple | None:
    """The key under which a wheel has the code that numba seeks under ``key``; None if that code must not be loaded.

    Whoever tells numba which processor to compile for gets code for that one.
    """
    signature, (triple, *target), source = key
    processor = common_processor()
    is_chosen = numba.config.CPU_NAME is not None or numba.config.CPU_FEATURES is not None  # type: ignore[attr-defined]
    if processor is None or (is_chosen and target != [processor, ""]):
        return None
    return signature, (triple, processor, ""), source
