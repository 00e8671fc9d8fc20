"""How kernels are compiled. Every use of a private part of numba is in this file."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.cpython.unsafe import numbers

from dsraco.solver.runtime import kernel_cache

Function = TypeVar("Function", bound=Callable[..., Any])

# `nogil` lets an ordinary thread pool run kernels side by side; numba's own `parallel`
# aborts the process when two threads enter it. `_nrt=False` drops reference counting, whose
# atomic updates slow threads that share arrays. The price: a kernel cannot allocate.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_njit: Any = numba.njit  # its type hints lack some of the options
_may_compile = ContextVar("may_compile", default=True)

trailing_zeros: Any = numbers.trailing_zeros


class _NotCompiled(Exception):
    """A kernel was called inside `is_cached`, and the cache does not hold it."""


def kernel(function: Function, nogil: bool = True) -> Function:
    """Compile a function that Python calls, and keep the result on disk if that is possible."""
    dispatcher = _njit(nogil=nogil, **_OPTIONS)(function)
    dispatcher._cache = _Cache(function)
    return dispatcher


def brief_kernel(function: Function) -> Function:
    """A kernel that takes microseconds. It keeps the GIL, since getting it back takes longer."""
    return kernel(function, nogil=False)


def inlined(function: Function) -> Function:
    """Compile a helper into the kernels that call it."""
    return _njit(forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)(function)


def with_fixed_types(function: Function) -> Function:
    """A kernel for a caller whose arguments have the same types in every call.

    numba otherwise works the types out each time, which for nested tuples takes 6 µs: an eighth
    of an iteration of a small colony. Nothing checks that they do stay the same.
    """
    dispatcher: Any = function
    compiled: list[Callable[..., Any]] = []

    def call(*arguments: Any) -> Any:
        if not compiled:
            compiled.append(dispatcher.compile(tuple(map(numba.typeof, arguments))))
        return compiled[0](*arguments)

    return cast(Function, call)


@inlined
def copy_into(target: np.ndarray, source: np.ndarray) -> None:
    """`target[:] = source`, which would need to allocate."""
    for k in range(len(source)):
        target[k] = source[k]


def is_cached(load: Callable[[], None]) -> bool:
    """Call a function that loads kernels. False, with nothing compiled, if the cache lacks one."""
    token = _may_compile.set(False)
    try:
        load()
    except _NotCompiled:
        return False
    finally:
        _may_compile.reset(token)
    return True


class _Cache(NullCache):
    """Connects one kernel to `kernel_cache`. If anything fails, the kernel is compiled afresh.

    numba's own cache misses a change to a helper in another file, cannot read from a read-only
    folder, and raises on a damaged file or a full disk.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        kernel_cache.sources_of(function.__module__)  # read now, in case a file is edited later

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            context.refresh()
            if data := kernel_cache.read(self._key(signature, context)):
                return CompileResult._rebuild(context, *pickle.loads(data))
        if not _may_compile.get():
            raise _NotCompiled(self.function.__name__)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            key = self._key(signature, compiled.target_context)
            kernel_cache.write(key, serialize.dumps(compiled._reduce()))

    def _key(self, signature: Any, context: Any) -> str:
        processor = context.codegen().magic_tuple()
        return kernel_cache.key_of(self.function, f"{signature} {processor}")
