"""Optimise each kernel once, together with all its helpers.

numba links every function with all that it calls, optimises the lot and emits machine code for it. With helpers six
deep, most code would go through that six times. Only kernels are ever called, so a helper just keeps its LLVM code.
"""

from typing import Any

from llvmlite import binding, ir
from numba.core.codegen import JITCodeLibrary


class KernelLibrary(JITCodeLibrary):
    """Links its helpers' helpers too."""

    def _optimize_functions(self, module: Any) -> None:
        """Leave it all to the one optimisation of the linked module."""
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """One round of passes, where numba has two. Since its release 0.62 they come with their builder."""
        passes = self._codegen._module_pass_manager(loop_vectorize=False)
        if isinstance(passes, tuple):
            manager, builder = passes
            manager.run(self._final_module, builder)
        else:
            passes.run(self._final_module)

    def add_linking_library(self, library: Any) -> None:
        """Callers must come before what they call, for the linker takes only what is referred to."""
        super().add_linking_library(library)
        if isinstance(library, HelperLibrary):
            self._linking_libraries += library._linking_libraries
        self._linking_libraries: list[Any] = list(dict.fromkeys(self._linking_libraries[::-1]))[::-1]


class HelperLibrary(KernelLibrary):
    """Holds one function's code for kernels to link."""

    def finalize(self) -> None:
        """Give the execution engine nothing but the variable in which numba notes a function's environment."""
        self._finalized = True
        code = self._get_module_for_linking()
        stub = self._codegen._create_empty_module(self.name)
        for variable in code.global_variables:
            if "NumbaEnv" in variable.name:
                pointer = ir.GlobalVariable(stub, ir.IntType(8).as_pointer(), variable.name)
                pointer.linkage, pointer.initializer = "common", pointer.value_type(None)
        self._final_module = binding.parse_assembly(str(stub))
        self._finalize_final_module()
