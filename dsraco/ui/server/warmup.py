"""Getting the kernels ready while the first page is already in use."""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple

from dsraco.paths import PACKAGE
from dsraco.problem.instance import Instance
from dsraco.solver.algorithms import BUILT_IN
from dsraco.solver.estimate import iteration_seconds
from dsraco.solver.params import Params
from dsraco.solver.replay.inspector import load_inspector
from dsraco.solver.run import load_kernels
from dsraco.solver.runtime import kernel_cache
from dsraco.solver.runtime.jit import is_cached
from dsraco.ui.server.scheduler import lower_priority

_INTERPRETED_SECONDS = 0.005  # of compiled work, which takes Python about five seconds


class Part(NamedTuple):
    """The kernels that a built-in algorithm runs on, or those of its inspector."""

    algorithm: str
    inspector: bool


_ready = {Part(each.name, kind): threading.Event() for each in BUILT_IN for kind in (False, True)}
_awaited: set[Part] = set()
_cache_missed = threading.Event()


@cache
def start() -> None:
    threading.Thread(target=_prepare, name="dsraco-warmup", daemon=True).start()


def parts_for(settings: Iterable[Params], inspector: bool = False) -> list[Part]:
    kinds = (False, True) if inspector else (False,)
    return [Part(params.entry.built_in.name, kind) for params in settings for kind in kinds]


def is_ready(parts: Sequence[Part], wait: float = 0) -> bool:
    """Asking for a part also moves it to the front."""
    _awaited.update(parts)
    return all(_ready[part].wait(wait) for part in parts)


def is_compiling(parts: Sequence[Part]) -> bool:
    return _cache_missed.is_set() and not is_ready(parts)


def can_interpret(instance: Instance, params: Params) -> bool:
    """Whether a run's first iterations are small enough to do in plain Python meanwhile."""
    repeats = params.entry.search.BUILDS_COLONY and not params.time_limit
    return repeats and iteration_seconds(instance, params) <= _INTERPRETED_SECONDS


def load(algorithm: str, inspector: bool) -> None:
    (load_inspector if inspector else load_kernels)(algorithm)


def compile_quietly(algorithm: str, inspector: bool) -> None:
    """In a process of its own, which gives way to pages and to runs."""
    lower_priority(10)
    load(algorithm, inspector)


def _prepare() -> None:
    while waiting := [part for part, ready in _ready.items() if not ready.is_set()]:
        part = min(waiting, key=lambda part: part not in _awaited)
        with suppress(Exception):  # a run meets the same error, and can show it
            if not is_cached(partial(load, *part)):
                _cache_missed.set()
                if kernel_cache.is_writable():
                    _compile_in_another_process(part)
                load(*part)
        _ready[part].set()
    gc.freeze()  # numba leaves so many objects that each full collection would stall every page


def _compile_in_another_process(part: Part) -> None:
    """In this process, the compiler holds the GIL and slows every page."""
    code = f"from {__name__} import compile_quietly; compile_quietly{tuple(part)!r}"
    paths = filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    with suppress(OSError):
        subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
