"""The server's settings, from the environment. docs/hosting.md lists them."""

import math
import os

from dsraco.errors import InputError
from dsraco.solver.runtime.machine import cores, memory_limit

_USUAL_MEGABYTES = 1500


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


def default_megabytes(limit: int | None) -> int:
    """Half of a container's limit, since Python and its libraries need some 300 MB themselves."""
    return min(_USUAL_MEGABYTES, max(1, limit // 2_000_000)) if limit else _USUAL_MEGABYTES


THREADS = _count("DSRACO_THREADS", cores())
MEMORY_BYTES = _count("DSRACO_MEMORY_MB", default_megabytes(memory_limit())) * 1_000_000
KEEP_MINUTES = _minutes("DSRACO_KEEP_MINUTES", 35)
