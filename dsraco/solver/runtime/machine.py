"""How many cores and how much memory this process may use."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_NO_LIMIT = 2**60  # version 1 of control groups writes a number above this


def cores(root: Path = Path("/")) -> int:
    """In a container, the machine's cores are all visible, and a quota limits their use."""
    affinity = getattr(os, "sched_getaffinity", None)
    visible = len(affinity(0)) if affinity else os.cpu_count() or 1
    return min([visible, *(max(1, math.ceil(quota)) for quota in _quotas(root))])


def _quotas(root: Path) -> Iterator[float]:
    """The CPU quota, in cores, of this process's Linux control group and of each one above it."""
    for folder in _control_groups(root, "cpu"):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # versions 2 and 1
            with suppress(OSError, ValueError):  # "max" is no quota, and neither is -1
                text = " ".join((folder / name).read_text(encoding="ascii") for name in files)
                quota, period = map(int, text.split())
                if quota > 0 < period:
                    yield quota / period


def memory_limit(root: Path = Path("/")) -> int | None:
    """The bytes that a container allows this process, or None if it sets no limit."""
    limits = []
    for folder in _control_groups(root, "memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):  # versions 2 and 1
            with suppress(OSError, ValueError):  # "max" is no limit
                limits.append(int((folder / name).read_text(encoding="ascii")))
    return min((limit for limit in limits if 0 < limit < _NO_LIMIT), default=None)


def _control_groups(root: Path, controller: str) -> Iterator[Path]:
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text(encoding="utf-8").splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                path = Path(group.lstrip("/"))
                for each in (path, *path.parents):
                    yield root / "sys/fs/cgroup" / controllers / each
