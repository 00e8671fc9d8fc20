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

READY = {False: threading.Event(), True: threading.Event()}  # by "is it for DSRACO+?"


@cache
def start() -> None:
    threading.Thread(target=_prepare, name="dsraco-warmup", daemon=True).start()


def is_compiling(for_plus: bool) -> bool:
    return not READY[for_plus].is_set() and not is_compiled(for_plus)


def _prepare() -> None:
    for for_plus, ready in READY.items():
        if not is_compiled(for_plus):
            _compile_apart(for_plus)
        with suppress(Exception):  # a run meets the same error, and can show it
            load_kernels(for_plus)
        ready.set()
    gc.freeze()  # numba leaves so many objects that each full collection would stall every page


def _compile_apart(for_plus: bool) -> None:
    """In this process, the compiler would hold the GIL and freeze every page."""
    code = f"from dsraco.solver.run import load_kernels; load_kernels({for_plus})"
    paths = filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    with suppress(OSError):
        subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
