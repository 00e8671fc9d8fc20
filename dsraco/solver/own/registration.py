"""`register`: a built-in algorithm with some of its rules replaced by a user's functions."""

import re
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dsraco.errors import InputError
from dsraco.solver.algorithms import ALGORITHMS, Shows
from dsraco.solver.own import rules


def register(
    name: str,
    *,
    base: str,
    update: Callable[..., object] | None = None,
    heuristic: Callable[..., object] | None = None,
    schedule: Callable[..., object] | None = None,
) -> None:
    """Add an algorithm that is `base` with up to three of its rules replaced by plain functions.

    - `update(tau, colony)` edits the pheromone matrix in place, once an iteration, instead of
      evaporation and deposit. `colony` has `iteration`, `params`, `best` and `ants`.
    - `heuristic(instance)` returns the matrix η.
    - `schedule(n, progress)` returns SR, with `progress` from 0 to 1.

    Registering a name again replaces it. docs/own-rules.md has examples.
    """
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.-]{0,39}", name):
        raise InputError(f"{name!r:.60} cannot name an algorithm. Use letters, digits and dashes.")
    if name in ALGORITHMS and ALGORITHMS[name].base is None:
        raise InputError(f"{name} is a built-in algorithm. Choose another name.")
    if not isinstance(base, str) or base not in ALGORITHMS:
        raise InputError(f"base must be one of {', '.join(ALGORITHMS)}, not {base!r:.40}.")
    parent, changes, replaced = ALGORITHMS[base], dict[str, Any](), set()
    if update is not None:
        if Shows.PHEROMONE not in parent.shows:
            raise InputError(f"{parent.label} has no pheromone to update.")
        changes["update"] = rules.update_rule(name, update, parent.update)
    if heuristic is not None:
        changes["heuristic"] = rules.heuristic_rule(name, heuristic)
        replaced.add("heuristic")
    if schedule is not None:
        changes["schedule"] = rules.schedule_rule(name, schedule)
        changes["defaults"] = {**parent.defaults, "reduction": True}
        replaced.add("sr_schedule")
    caller = sys._getframe(1).f_code
    ALGORITHMS[name] = replace(
        parent,
        name=name,
        label=name,
        about=f"Your own variant of {parent.label}.",
        parameters=parent.parameters - replaced,
        remark=" (your rule)",
        baseline=base,
        repeats=False,
        base=parent.built_in,
        source=rules.source_hash(f"{base} {parent.source}", caller, update, heuristic, schedule),
        **changes,
    )
