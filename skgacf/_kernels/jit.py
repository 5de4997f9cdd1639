"""The one way a function gets compiled: lazily, without the GIL, and cached where that is possible."""

import contextlib
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

# No fastmath: sums run in a fixed order, so results do not depend on the processor's vector width.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_DIGEST = hashlib.sha256(_SOURCES).hexdigest()[:8]


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls."""
    # numba names a cache file after the function, and misses edits to a callee in another file.
    function.__qualname__ += f"_{_DIGEST}"
    dispatcher: Any = numba.njit(**_OPTIONS)(function)
    with contextlib.suppress(RuntimeError):  # no cache folder is writable
        dispatcher.enable_caching()
    return dispatcher


def helper(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call. It counts no references, so it cannot allocate."""
    return numba.njit(no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function)
