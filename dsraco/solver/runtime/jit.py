"""How kernels are compiled. Only this file and compiler.py use private parts of numba."""

import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache, partial
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.dispatcher import Dispatcher
from numba.core.registry import CPUDispatcher
from numba.cpython.unsafe import numbers

from dsraco.solver.runtime import kernel_cache
from dsraco.solver.runtime.compiler import HelperCompiler, KernelCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# `nogil` lets an ordinary thread pool run kernels side by side; numba's own `parallel`
# aborts the process when two threads enter it. `_nrt=False` drops reference counting, whose
# atomic updates slow threads that share arrays. The price: a kernel cannot allocate.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_njit: Any = numba.njit  # its type hints lack some of the options
_may_compile = ContextVar("may_compile", default=True)
_interpreting = ContextVar("interpreting", default=False)
_python_forms: dict[Any, Callable[..., Any]] = {}

trailing_zeros: Any = numbers.trailing_zeros


class _NotCompiled(Exception):
    """A kernel was called inside `is_cached`, and the cache does not hold it."""


class _Kernel(CPUDispatcher):
    """A kernel that another one calls is a helper there, and needs no way in from Python."""

    as_helper: Callable[[], Any]

    @property
    def _numba_type_(self) -> Any:
        return self.as_helper()._numba_type_


def kernel(function: Function, nogil: bool = True) -> Function:
    """Compile a function that Python calls, and keep the result on disk if that is possible."""
    dispatcher = _njit(nogil=nogil, pipeline_class=KernelCompiler, **_OPTIONS)(function)
    dispatcher._cache = _Cache(function)
    dispatcher.__class__, dispatcher.as_helper = _Kernel, cache(partial(helper, function))
    compile_for = dispatcher._compile_for_args  # numba calls it when it has no machine code
    dispatcher._compile_for_args = lambda *arguments, **keywords: (
        partial(_interpret, dispatcher)
        if is_interpreting()
        else compile_for(*arguments, **keywords)
    )
    return dispatcher


def brief_kernel(function: Function) -> Function:
    """A kernel that takes microseconds. It keeps the GIL, since getting it back takes longer."""
    return kernel(function, nogil=False)


def inlined(function: Function) -> Function:
    """Compile a helper into the kernels that call it."""
    return _part_of_kernels(function, True, numba.types.unliteral)


def helper(function: Function) -> Function:
    """Compile a long function that only kernels call, and do so once.

    numba would compile it again for each kind of integer that it is passed, and for each constant.
    """
    return _part_of_kernels(
        function, False, lambda kind: numba.int64 if isinstance(kind, numba.types.Integer) else kind
    )


def _part_of_kernels(function: Any, forceinline: bool, widen: Callable[[Any], Any]) -> Any:
    """It gets no machine code of its own, unless Python calls it.

    It is compiled once for all the types of an argument that `widen` makes equal.
    """
    options = {"forceinline": forceinline, "no_cpython_wrapper": True, **_OPTIONS}
    dispatcher = _njit(pipeline_class=HelperCompiler, **options)(function)
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, named: template_for(list(map(widen, kinds)), named)
    on_its_own = cache(lambda: _njit(**_OPTIONS)(function))
    dispatcher._insert = lambda *entry: None  # into the table of what Python can call
    dispatcher._compile_for_args = lambda *arguments, **keywords: on_its_own()
    return dispatcher


def with_fixed_types(function: Function) -> Function:
    """A kernel for a caller whose arguments have the same types in every call.

    numba otherwise works the types out each time, which for nested tuples takes 6 µs: an eighth
    of an iteration of a small colony. Nothing checks that they do stay the same.
    """
    dispatcher: Any = function
    compiled: list[Callable[..., Any]] = []

    def call(*arguments: Any) -> Any:
        if not compiled:
            if is_interpreting():
                return dispatcher(*arguments)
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


@contextmanager
def interpreting(active: bool = True) -> Iterator[None]:
    """On this thread, kernels that are not compiled yet run as the Python that they are.

    The results are the same, and take some thousand times as long. That is enough for the app to
    show a first iteration while the compiler is at work. A kernel of `aco/` must therefore mean the
    same to NumPy as to numba: there, for one, True + True is True.
    """
    token = _interpreting.set(active)
    try:
        with np.errstate(all="ignore" if active else None):  # random streams overflow on purpose
            yield
    finally:
        _interpreting.reset(token)


def is_interpreting() -> bool:
    return _interpreting.get()


def _interpret(dispatcher: Any, *arguments: Any) -> Any:
    """Machine code returns Python's numbers, so this does too, and not NumPy's."""
    result = as_python(dispatcher)(*arguments)
    if isinstance(result, tuple):
        return tuple(np.asarray(each).item() for each in result)
    return np.asarray(result).item()


def as_python(dispatcher: Any) -> Callable[..., Any]:
    """A kernel's function, calling the functions of its helpers and not their machine code."""
    if dispatcher not in _python_forms:
        function = dispatcher.py_func
        names = dict(function.__globals__)
        for name in function.__code__.co_names:
            if isinstance(names.get(name), Dispatcher):
                names[name] = as_python(names[name])
        _python_forms[dispatcher] = FunctionType(function.__code__, names)
    return _python_forms[dispatcher]


def when_interpreted(helper: Callable[..., Any]) -> Callable[[Function], Function]:
    """Let a quicker function with the same result stand in for a helper that is interpreted."""

    def register(function: Function) -> Function:
        _python_forms[helper] = function
        return function

    return register


def record_type(fields: list[tuple[str, str]]) -> np.dtype:
    """A NumPy record whose fields are attributes, in Python as they are in a kernel."""
    return np.dtype((np.record, np.dtype(fields, align=True)))


class _Cache(NullCache):
    """Connects one kernel to `kernel_cache`. If anything fails, the kernel is compiled again.

    numba's own cache misses a change to a helper in another file, cannot read from a read-only
    folder, and raises on a damaged file or a full disk.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        kernel_cache.sources_of(function.__module__)  # read now, in case a file is edited later

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            if data := kernel_cache.read(self._key(signature, context)):
                context.refresh()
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
