"""The one way a function gets compiled: lazily, without the GIL, and cached where that is possible."""

import contextlib
import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.extending import intrinsic

from skgacf._kernels.cache import ForgivingCache
from skgacf._kernels.pipeline import SmallCode

if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
    raise ImportError(
        "skgacf cannot run with NUMBA_DISABLE_JIT set: its kernels use vector types that exist in compiled code "
        "only. Unset NUMBA_DISABLE_JIT."
    )

BOUNDSCHECK = os.environ.get("SKGACF_BOUNDSCHECK") == "1"  # an access out of range raises IndexError

# No fastmath: sums run in a fixed order, so results do not depend on the processor's vector width.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "boundscheck": BOUNDSCHECK}

_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
_DIGEST = hashlib.sha256(_SOURCES).hexdigest()[:8] + "_checked" * BOUNDSCHECK


def _cached(function: Callable[..., Any], **options: Any) -> Any:
    # numba names a cache file after the function, and misses edits to a callee in another file.
    function.__qualname__ += f"_{_DIGEST}"
    dispatcher: Any = numba.njit(**_OPTIONS, **options)(function)
    with contextlib.suppress(RuntimeError):  # no cache folder is writable
        dispatcher._cache = ForgivingCache(function)
    return dispatcher


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls."""
    return _cached(function, pipeline_class=SmallCode)


def long_loop_kernel(function: Callable[..., Any]) -> Any:
    """Compile a kernel whose plain loops are long, and left to LLVM to vectorise."""
    return _cached(function)


def helper(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function that only kernels call. It counts no references, so it cannot allocate."""
    usual: dict[str, Any] = {"no_cpython_wrapper": True, "_nrt": False, "pipeline_class": SmallCode}
    dispatcher: Any = numba.njit(**_OPTIONS, **usual | options)(function)
    # numba would compile it once more for each literal argument.
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, keywords: resolve(tuple(map(numba.types.unliteral, args)), keywords)
    return dispatcher


def inline(function: Callable[..., Any]) -> Any:
    """Compile a helper that is the body of a hot loop, into its callers."""
    return helper(function, forceinline=True)


def allocator(function: Callable[..., Any]) -> Any:
    """Compile a function that makes a kernel's lane arrays."""
    return helper(function, _nrt=True)


def primitive(function: Callable[..., Any]) -> Any:
    """Define an operation by the LLVM code that it emits. Callers leave out its first argument."""
    return intrinsic(function)
