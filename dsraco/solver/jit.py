"""How kernels are compiled, and where the compiled code is kept."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba

from dsraco.paths import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# `nogil` lets an ordinary thread pool run kernels side by side; numba's own `parallel`
# aborts the process when two threads enter it. `_nrt=False` drops reference counting, whose
# atomic updates make threads fight over shared arrays. The price: a kernel cannot allocate.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_njit: Any = numba.njit  # its type hints lack some of the options


@cache
def kernel_folder() -> Path:
    """A folder named after the solver's source.

    numba notices a change in a kernel's own file, but not in a helper from another file.
    A fresh folder for each state of the source means that stale code is never loaded.
    """
    digest = hashlib.sha256(f"{numba.__version__} {sys.version}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        text = source.read_bytes()
        if b"solver.jit import" in text or source.stem in ("jit", "network", "tuning"):
            digest.update(text)
    base = numba.config.CACHE_DIR or cache_folder()  # type: ignore[attr-defined]
    return Path(base) / "kernels" / digest.hexdigest()[:16]


def kernel(function: Function, nogil: bool = True) -> Function:
    """Compile a function that Python calls, and keep the result on disk if that is possible."""
    config: Any = numba.config
    folder, usual = kernel_folder(), config.CACHE_DIR
    config.CACHE_DIR = str(folder)  # read once, while decorating
    try:
        return _njit(cache=True, nogil=nogil, **_OPTIONS)(function)
    except RuntimeError:  # nowhere to write: compile in every process instead
        return _njit(nogil=nogil, **_OPTIONS)(function)
    finally:
        config.CACHE_DIR = usual


def brief_kernel(function: Function) -> Function:
    """A kernel of microseconds. It keeps the GIL, since getting it back would take longer."""
    return kernel(function, nogil=False)


def inlined(function: Function) -> Function:
    """Compile a helper into the kernels that call it."""
    return _njit(forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
