"""Compile with numba's own pipeline and cache, through its public decorators alone."""

from collections.abc import Callable
from typing import Any

import numba
from numba.extending import register_jitable


def compile_kernel(function: Callable[..., Any], options: dict[str, Any], *, has_long_loops: bool) -> Any:
    """A function that Python calls. numba's pipeline treats long and short loops alike."""
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no cache folder is writable
        return numba.njit(**options)(function)


def compile_helper(function: Callable[..., Any], options: dict[str, Any], *, allocates: bool) -> Any:
    """A function that only compiled code calls. It counts references whether it allocates or not."""
    return register_jitable(**options)(function)
