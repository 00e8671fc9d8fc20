"""numba's compiler, without the steps that kernels do not need. It uses private parts of numba."""

import gc
from collections.abc import Callable
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class KernelCompiler(Compiler):
    """The compiler makes millions of objects that stay, so looking for garbage is a waste."""

    def compile_extra(self, function: Callable[..., Any]) -> Any:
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
    does both again in every caller. That took nearly half of the compiler's time.
    """

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        context = self.state.targetctx
        self.state.library = _HelperLibrary(context.codegen(), function.__qualname__)
        self.state.flags.no_compile = True
        result = super().compile_extra(function)._replace(entry_point=object())  # only a key
        context.insert_user_function(result.entry_point, result.fndesc, [result.library])
        return result


class _HelperLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Left to the kernel that it becomes part of."""

    def _finalize_final_module(self) -> None:
        self._finalized = True
