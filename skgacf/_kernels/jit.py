"""The one way a function gets compiled: lazily, without the GIL, and cached where that is possible."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.extending import intrinsic

from skgacf._kernels.compiler import IS_TESTED
from skgacf._kernels.compiler.events import CompileNotice

if IS_TESTED:
    from skgacf._kernels.compiler.tuned import compile_helper, compile_kernel
else:
    from skgacf._kernels.compiler.standard import compile_helper, compile_kernel

if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
    raise ImportError(
        "skgacf cannot run with NUMBA_DISABLE_JIT set: its kernels use vector types that exist in compiled code "
        "only. Unset NUMBA_DISABLE_JIT."
    )

BOUNDSCHECK = os.environ.get("SKGACF_BOUNDSCHECK") == "1"  # an access out of range raises IndexError

# No fastmath: sums run in a fixed order, so results do not depend on the processor's vector width.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "boundscheck": BOUNDSCHECK}

_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
_DIGEST = hashlib.sha256(_SOURCES).hexdigest()[:8]
_SUFFIX = f"_{_DIGEST}_checked" if BOUNDSCHECK else f"_{_DIGEST}"

NOTICE = CompileNotice()


def _kernel(function: Callable[..., Any], *, has_long_loops: bool) -> Any:
    function.__qualname__ += _SUFFIX  # numba names a cache file after it, and misses edits to a callee in another file
    compiled = compile_kernel(function, _OPTIONS, has_long_loops=has_long_loops)
    NOTICE.kernels.add(compiled)
    return compiled


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls."""
    return _kernel(function, has_long_loops=False)


def long_loop_kernel(function: Callable[..., Any]) -> Any:
    """Compile a kernel whose plain loops are long, and left to LLVM to vectorise."""
    return _kernel(function, has_long_loops=True)


def helper(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call. It must not allocate, since it may count no references."""
    return compile_helper(function, _OPTIONS, allocates=False)


def inline(function: Callable[..., Any]) -> Any:
    """Compile a helper that is the body of a hot loop, into its callers."""
    return compile_helper(function, _OPTIONS | {"forceinline": True}, allocates=False)


def allocator(function: Callable[..., Any]) -> Any:
    """Compile a function that makes a kernel's lane arrays."""
    return compile_helper(function, _OPTIONS, allocates=True)


def primitive(function: Callable[..., Any]) -> Any:
    """Define an operation by the LLVM code that it emits. Callers leave out its first argument."""
    return intrinsic(function)
