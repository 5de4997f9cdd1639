"""Compile with a shorter pipeline and a sturdier cache than numba's own. Import this only on a tested release."""

import contextlib
from collections.abc import Callable
from typing import Any

import numba

from skgacf._kernels.compiler.cache import ForgivingCache
from skgacf._kernels.compiler.pipeline import SmallCode


def compile_kernel(function: Callable[..., Any], options: dict[str, Any], *, has_long_loops: bool) -> Any:
    """A function that Python calls. Long loops go through numba's own pipeline, in which LLVM vectorises them."""
    tuning: dict[str, Any] = {"no_cfunc_wrapper": True}
    if not has_long_loops:
        tuning["pipeline_class"] = SmallCode
    dispatcher: Any = numba.njit(**options, **tuning)(function)
    with contextlib.suppress(RuntimeError, OSError):  # the function has no source file
        dispatcher._cache = ForgivingCache(function)
    return dispatcher


def compile_helper(function: Callable[..., Any], options: dict[str, Any], *, allocates: bool) -> Any:
    """A function that only compiled code calls. It counts references only if it allocates."""
    tuning: dict[str, Any] = {
        "no_cfunc_wrapper": True,
        "no_cpython_wrapper": True,
        "pipeline_class": SmallCode,
        "_nrt": allocates,
    }
    dispatcher: Any = numba.njit(**options, **tuning)(function)
    _ignore_literal_values(dispatcher)
    return dispatcher


def _ignore_literal_values(dispatcher: Any) -> None:
    """numba would compile a helper once more for each constant that it is called with."""
    resolve = dispatcher.get_call_template

    def resolve_by_types(args: Any, keywords: Any) -> Any:
        return resolve(tuple(numba.types.unliteral(arg) for arg in args), keywords)

    dispatcher.get_call_template = resolve_by_types
