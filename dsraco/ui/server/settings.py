"""The server's settings, from the environment. docs/hosting.md lists them."""

import math
import os

from dsraco.errors import InputError
from dsraco.solver.runtime.cpu import cores


def _count(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise InputError(f"{name} must be a whole number of at least 1, not {text!r}.")
    return int(text)


def _minutes(name: str, default: float) -> float:
    text = os.environ.get(name, "").strip() or str(default)
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise InputError(f"{name} must be a number of minutes above 0, not {text!r}.")


THREADS = _count("DSRACO_THREADS", cores())
MEMORY_BYTES = _count("DSRACO_MEMORY_MB", 1500) * 1_000_000
KEEP_MINUTES = _minutes("DSRACO_KEEP_MINUTES", 35)
