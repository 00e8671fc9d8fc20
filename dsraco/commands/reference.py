"""References for the commands. The cache keeps them, so only an instance's first command waits."""

import json
import math
from contextlib import suppress
from pathlib import Path

from dsraco.analysis.reference import BEST_FOUND, OPTIMUM, REFERENCES, Reference, key_of, published
from dsraco.commands.progress import say
from dsraco.paths import cache_folder, write_whole
from dsraco.problem.instance import Instance


def reference_for(instance: Instance, vehicles: int | None) -> Reference | None:
    """The published one, or else the best of the cache's, a search's and the runs offered."""
    if known := published(instance, vehicles):
        return known
    key = key_of(instance, vehicles)
    path = cache_folder() / "references" / f"{key[0]}-{key[1] or 'any'}.json"
    if cached := _read(path):
        REFERENCES.keep(key, cached)
    elif REFERENCES.lacks(instance, vehicles):
        say(f"Finding a reference for {instance.name}, once. --no-reference skips this.")
        REFERENCES.find(instance, vehicles)
    reference = REFERENCES.found(key)
    if reference and reference != cached:
        with suppress(OSError):  # that only costs another search
            write_whole(path, json.dumps(reference).encode())
    return reference


def _read(path: Path) -> Reference | None:
    with suppress(OSError, ValueError, TypeError):
        cost, kind = json.loads(path.read_bytes())
        if 0 <= cost < math.inf and kind in (OPTIMUM, BEST_FOUND):
            return Reference(float(cost), kind)
    return None
