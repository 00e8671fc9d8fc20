"""`register`: a user's whole algorithm, or a built-in one with some of its rules replaced."""

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dsraco.errors import InputError
from dsraco.solver.algorithms import ALGORITHMS, Shows, add
from dsraco.solver.own import rules
from dsraco.solver.own.entry import check_name
from dsraco.solver.own.generator import generator_algorithm


def register(
    name: str,
    *,
    search: Callable[..., object] | None = None,
    base: str | None = None,
    update: Callable[..., object] | None = None,
    heuristic: Callable[..., object] | None = None,
    schedule: Callable[..., object] | None = None,
) -> None:
    """Add an algorithm of your own.

    `search(instance, rng, **keywords)` is a whole algorithm: a generator that yields each
    iteration's tours, or an `Iteration`. Its keywords become parameters. See docs/own-aco.md.

    Or the algorithm is `base` with up to three of its rules replaced by plain functions.

    - `update(tau, colony)` edits the pheromone matrix in place, once an iteration, instead of
      evaporation and deposit. `colony` has `iteration`, `params`, `best` and `ants`.
    - `heuristic(instance)` returns the matrix η.
    - `schedule(n, progress)` returns SR, with `progress` from 0 to 1.

    Registering a name again replaces it. docs/own-rules.md has examples.
    """
    check_name(name)
    caller = sys._getframe(1).f_code
    if search is not None:
        if any(each is not None for each in (base, update, heuristic, schedule)):
            raise InputError("A search is a whole algorithm, so it takes no base and no rules.")
        add(generator_algorithm(name, search, rules.source_hash("", caller, search)))
        return
    with_ants = (each for each in ALGORITHMS.values() if Shows.PHEROMONE in each.shows)
    bases = [each.name for each in with_ants if not each.producer]
    if not isinstance(base, str) or base not in bases:
        other = " A whole algorithm of your own is search=function." if base is None else ""
        raise InputError(f"base must be one of {', '.join(bases)}, not {base!r:.40}.{other}")
    parent, changes, replaced = ALGORITHMS[base], dict[str, Any](), set()
    if update is not None:
        changes["update"] = rules.update_rule(name, update, parent.update)
    if heuristic is not None:
        changes["heuristic"] = rules.heuristic_rule(name, heuristic)
        replaced.add("heuristic")
    if schedule is not None:
        changes["schedule"] = rules.schedule_rule(name, schedule)
        changes["defaults"] = {**parent.defaults, "reduction": True}
        replaced.add("sr_schedule")
    variant = replace(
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
    add(variant)
