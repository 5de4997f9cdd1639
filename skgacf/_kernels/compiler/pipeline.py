"""numba's compiler, cut down to what the kernels need, because a user's first call waits for it."""

import gc
from typing import Any, ClassVar

from numba import types
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.typed_passes import NativeLowering

from skgacf._kernels.compiler.linking import HelperLibrary, KernelLibrary
from skgacf._kernels.compiler.lowering import BriefLower

# No kernel has a with block, a closure, an array expression or a callee that numba itself inlines.
_UNUSED_PASSES = {"with_lifting", "inline_closure_likes", "inline_inlinables", "inline_overloads", "nopython_rewrites"}
_YOUNG_OBJECTS = 20_000


@register_pass(mutates_CFG=True, analysis_only=False)
class _SmallLowering(NativeLowering):
    _name = "skgacf_small_lowering"
    lowering_class = BriefLower

    def run_pass(self, state: Any) -> bool:
        kind = HelperLibrary if state.flags.no_cpython_wrapper else KernelLibrary
        state.library = kind(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        return super().run_pass(state)


class _Remembering:
    """A typing context that works out the signature of an operator or a built-in once for each set of types."""

    _known: ClassVar[dict[Any, Any]] = {}

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, args: Any, keywords: Any) -> Any:
        if keywords or not isinstance(function, types.Function):
            return self._context.resolve_function_type(function, args, keywords)
        key = (function, *args)
        if key not in self._known:
            self._known[key] = self._context.resolve_function_type(function, args, keywords)
        return self._known[key]


class SmallCode(CompilerBase):
    """LLVM neither unrolls nor vectorises loops.

    The loops here are a few turns long or vectorised by hand, so that would only slow compiling and running.
    """

    def define_pipelines(self) -> list[Any]:
        self.state.typingctx = _Remembering(self.state.typingctx)
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        wanted = [(step, why) for step, why in manager.passes if step.name() not in _UNUSED_PASSES]
        manager.passes = [(_SmallLowering if step is NativeLowering else step, why) for step, why in wanted]
        manager.finalize()
        return [manager]

    def compile_extra(self, func: Any) -> Any:
        """Put off the garbage collector's full passes, which would take a tenth of the time and find little."""
        usual = gc.get_threshold()
        gc.set_threshold(usual[0] and _YOUNG_OBJECTS, usual[1], 1_000_000)
        try:
            return super().compile_extra(func)
        finally:
            gc.set_threshold(*usual)
