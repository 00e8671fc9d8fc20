"""How long runs really take on this machine, as a multiple of their rough estimates."""

import json
import math
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from dsraco.paths import cache_folder, write_whole

FIRST_FACTOR = 2.0  # until the machine has done a run
_KEPT_SHARE = 0.8  # of the earlier runs' weight, when another run ends
_WIDER_SECONDS = 0.02  # a wider kind counts as a run this long, so a very short run says little
_SAVE_SECONDS = 0.2  # between two writes to the disk; so a run of this length is always saved
_saved_at: dict[Path, float] = {}


def factor(kinds: Sequence[str]) -> float:
    """`kinds` go from the widest to the narrowest. Each corrects the one before it."""
    found, totals = FIRST_FACTOR, _totals(_path())
    for kind in kinds:
        rough, real = totals.get(kind, (0.0, 0.0))
        found = (real + found * _WIDER_SECONDS) / (rough + _WIDER_SECONDS)
    return found


def record(kinds: Sequence[str], rough: float, real: float) -> None:
    path = _path()
    totals = _totals(path)
    for kind in kinds:
        rough_before, real_before = totals.get(kind, (0.0, 0.0))
        totals[kind] = _KEPT_SHARE * rough_before + rough, _KEPT_SHARE * real_before + real
    if time.monotonic() > _saved_at.get(path, -math.inf) + _SAVE_SECONDS:
        _saved_at[path] = time.monotonic()
        with suppress(OSError):  # then only this process learns
            write_whole(path, json.dumps(totals.copy()).encode())


def _path() -> Path:
    return cache_folder() / "speed-v1.json"


@cache
def _totals(path: Path) -> dict[str, tuple[float, float]]:
    """For each kind, the rough and the real seconds of its runs. A damaged file counts as none."""
    with suppress(OSError, ValueError, TypeError, AttributeError):
        stored = json.loads(path.read_bytes()).items()
        return {kind: (a, b) for kind, (a, b) in stored if 0 < a < math.inf and 0 < b < math.inf}
    return {}
