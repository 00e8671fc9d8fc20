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
from dsraco.solver.algorithms import BUILT_IN, Shows
from dsraco.solver.estimate import iteration_seconds
from dsraco.solver.params import Params
from dsraco.solver.replay.inspector import load_inspector
from dsraco.solver.run import load_kernels
from dsraco.solver.runtime import kernel_cache
from dsraco.solver.runtime.jit import is_cached
from dsraco.ui.server.scheduler import lower_priority

_INTERPRETED_SECONDS = 0.005  # of compiled work, which takes Python about five seconds


class Kernels(NamedTuple):
    """The kernels that a built-in algorithm runs on, or those of its inspector."""

    algorithm: str
    inspector: bool


_ready = {
    Kernels(each.name, kind): threading.Event() for each in BUILT_IN for kind in (False, True)
}
_awaited: set[Kernels] = set()
_cache_missed = threading.Event()


@cache
def start() -> None:
    threading.Thread(target=_prepare, name="dsraco-warmup", daemon=True).start()


def kernels_for(settings: Iterable[Params], inspector: bool = False) -> list[Kernels]:
    kinds = (False, True) if inspector else (False,)
    wanted = [Kernels(params.entry.built_in.name, kind) for params in settings for kind in kinds]
    return [kernels for kernels in wanted if kernels in _ready]


def is_ready(wanted: Sequence[Kernels], wait: float = 0, is_urgent: bool = True) -> bool:
    """Asking for kernels urgently also moves them to the front."""
    _awaited.update(wanted if is_urgent else ())
    return all(_ready[kernels].wait(wait) for kernels in wanted)


def is_compiling(wanted: Sequence[Kernels]) -> bool:
    return _cache_missed.is_set() and not is_ready(wanted)


def can_interpret(instance: Instance, params: Params) -> bool:
    """Whether a run's first iterations are small enough to do in plain Python meanwhile."""
    repeats = params.shows(Shows.REPLAY) and not params.time_limit
    return repeats and iteration_seconds(instance, params) <= _INTERPRETED_SECONDS


def load(algorithm: str, inspector: bool) -> None:
    (load_inspector if inspector else load_kernels)(algorithm)


def compile_quietly(algorithm: str, inspector: bool) -> None:
    """In a process of its own, which gives way to pages and to runs."""
    lower_priority(10)
    load(algorithm, inspector)


def _prepare() -> None:
    while waiting := [kernels for kernels, ready in _ready.items() if not ready.is_set()]:
        kernels = min(waiting, key=lambda kernels: kernels not in _awaited)
        with suppress(Exception):  # a run meets the same error, and can show it
            if not is_cached(partial(load, *kernels)):
                _cache_missed.set()
                if kernel_cache.is_writable():
                    _compile_in_another_process(kernels)
                load(*kernels)
        _ready[kernels].set()
    gc.freeze()  # numba leaves so many objects that each full collection would stall every page


def _compile_in_another_process(kernels: Kernels) -> None:
    """In this process, the compiler holds the GIL and slows every page."""
    code = f"from {__name__} import compile_quietly; compile_quietly{tuple(kernels)!r}"
    paths = filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    with suppress(OSError):
        subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
