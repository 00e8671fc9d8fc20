"""numba's compiler, without the steps that kernels do not need. It uses private parts of numba."""

import gc
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class KernelCompiler(Compiler):
    """The compiler makes millions of objects that stay, so looking for garbage is a waste."""

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _KernelLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        was_enabled = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if was_enabled:
                gc.enable()


class HelperCompiler(Compiler):
    """Compiles a helper only as far as a kernel needs it.

    numba would optimise each helper with all that it calls, and make machine code of it. Then it
    does both again in every caller. That is nearly half of its time.
    """

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        context = self.state.targetctx
        self.state.library = _HelperLibrary(context.codegen(), function.__qualname__)
        self.state.flags.no_compile = True
        result = super().compile_extra(function)._replace(entry_point=object())  # only a key
        context.insert_user_function(result.entry_point, result.fndesc, [result.library])
        return result


class _KernelLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Since 0.62, numba sets the optimiser up for each function, even one only declared."""
        if numba.version_info.short >= (0, 62):
            module.data_layout = self._codegen._data_layout
            defined = [function for function in module.functions if not function.is_declaration]
            module = SimpleNamespace(functions=defined)
        super()._optimize_functions(module)


class _HelperLibrary(_KernelLibrary):
    def _optimize_final_module(self) -> None:
        """Left to the kernel that it becomes part of."""

    def _finalize_final_module(self) -> None:
        self._finalized = True
