"""Getting the kernels ready while the first page is already in use."""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, partial

from dsraco.paths import PACKAGE
from dsraco.solver.algorithms import BUILT_IN
from dsraco.solver.params import Params
from dsraco.solver.replay.inspector import load_inspector
from dsraco.solver.run import load_kernels
from dsraco.solver.runtime import kernel_cache
from dsraco.solver.runtime.jit import is_cached

INSPECTOR = "the inspector"
_ORDER = [BUILT_IN[0].name, INSPECTOR, *(algorithm.name for algorithm in BUILT_IN[1:])]
_ready = {part: threading.Event() for part in _ORDER}
_cache_missed = threading.Event()


@cache
def start() -> None:
    threading.Thread(target=_prepare, name="dsraco-warmup", daemon=True).start()


def parts_for(settings: Iterable[Params]) -> list[str]:
    return [params.entry.built_in.name for params in settings]


def is_ready(parts: Iterable[str], wait: float = 0) -> bool:
    return all(_ready[part].wait(wait) for part in parts)


def is_compiling(parts: Iterable[str]) -> bool:
    return _cache_missed.is_set() and not is_ready(parts)


def load(part: str) -> None:
    if part == INSPECTOR:
        load_inspector()
    else:
        load_kernels(part)


def _prepare() -> None:
    for part, ready in _ready.items():
        with suppress(Exception):  # a run meets the same error, and can show it
            if not is_cached(partial(load, part)):
                _cache_missed.set()
                if kernel_cache.is_writable():
                    _compile_in_another_process(part)
                load(part)
        ready.set()
    gc.freeze()  # numba leaves so many objects that each full collection would stall every page


def _compile_in_another_process(part: str) -> None:
    """In this process, the compiler holds the GIL and slows every page."""
    code = f"from {__name__} import load; load({part!r})"
    paths = filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    with suppress(OSError):
        subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
