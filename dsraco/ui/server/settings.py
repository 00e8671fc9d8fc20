"""The server's settings, from the environment. docs/hosting.md lists them."""

import os
from typing import Any

from dsraco.solver.parameters import Parameter
from dsraco.solver.runtime.machine import cores, memory_limit

_USUAL_MEGABYTES = 1500


def _number(name: str, default: float, limits: tuple[float, float]) -> Any:
    text, number = os.environ.get(name, "").strip(), Parameter(limits=limits)
    return number.checked(name, number.from_text(text)) if text else default


def default_megabytes(limit: int | None) -> int:
    """Half of a container's limit, since Python and its libraries need some 300 MB themselves."""
    return min(_USUAL_MEGABYTES, max(1, limit // 2_000_000)) if limit else _USUAL_MEGABYTES


THREADS = _number("DSRACO_THREADS", cores(), (1, 10**6))
MEMORY_BYTES = 10**6 * _number("DSRACO_MEMORY_MB", default_megabytes(memory_limit()), (1, 10**12))
KEEP_MINUTES = _number("DSRACO_KEEP_MINUTES", 35, (1e-6, 1e12))
