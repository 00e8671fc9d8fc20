"""The server's settings, from the environment. docs/hosting.md lists them."""

from dsraco.solver.runtime.environment import number_setting
from dsraco.solver.runtime.machine import cores, memory_limit

_USUAL_MEGABYTES = 1500


def default_megabytes(limit: int | None) -> int:
    """Half of a container's limit, since Python and its libraries need some 300 MB themselves."""
    return min(_USUAL_MEGABYTES, max(1, limit // 2_000_000)) if limit else _USUAL_MEGABYTES


THREADS = number_setting("DSRACO_THREADS", cores(), (1, 10**6))
MEMORY_BYTES = 10**6 * number_setting(
    "DSRACO_MEMORY_MB", default_megabytes(memory_limit()), (1, 10**12)
)
KEEP_MINUTES = number_setting("DSRACO_KEEP_MINUTES", 35, (1e-6, 1e12))
