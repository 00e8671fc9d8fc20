"""Getting the kernels ready while the first page is already in use."""

import gc
import os
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache

from dsraco.paths import PACKAGE
from dsraco.solver.run import is_compiled, load_kernels
from dsraco.solver.runtime import kernel_cache

READY = {False: threading.Event(), True: threading.Event()}  # by "is it for DSRACO+?"
_cache_missed = threading.Event()


@cache
def start() -> None:
    threading.Thread(target=_prepare, name="dsraco-warmup", daemon=True).start()


def is_compiling(for_plus: bool) -> bool:
    return _cache_missed.is_set() and not READY[for_plus].is_set()


def _prepare() -> None:
    for for_plus, ready in READY.items():
        with suppress(Exception):  # a run meets the same error, and can show it
            if not is_compiled(for_plus):
                _cache_missed.set()
                if kernel_cache.is_writable():
                    _compile_in_another_process(for_plus)
                load_kernels(for_plus)
        ready.set()
    gc.freeze()  # numba leaves so many objects that each full collection would stall every page


def _compile_in_another_process(for_plus: bool) -> None:
    """In this process, the compiler holds the GIL and slows every page."""
    code = f"from dsraco.solver.run import load_kernels; load_kernels({for_plus})"
    paths = filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    with suppress(OSError):
        subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
