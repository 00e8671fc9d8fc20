"""The registry of algorithms. Code outside this file reads an entry, and never tests its name.

An algorithm is data: a search that builds each iteration's solutions, an update rule for the
pheromone, a schedule for SR, the parameters that apply to it and their defaults.
"""

import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.solver import user_rules
from dsraco.solver.aco.classic_colony import ClassicColony
from dsraco.solver.aco.paper_colony import PaperColony
from dsraco.solver.aco.reduction import space_reduction
from dsraco.solver.aco.rules.ant_system import AntSystemUpdate
from dsraco.solver.aco.rules.base import UpdateRule
from dsraco.solver.aco.rules.colony_system import ColonySystemUpdate
from dsraco.solver.aco.rules.elitist import ElitistUpdate
from dsraco.solver.aco.rules.max_min import MaxMinUpdate
from dsraco.solver.aco.rules.paper import PaperUpdate
from dsraco.solver.aco.rules.rank_based import RankBasedUpdate
from dsraco.solver.params import OPERATORS, Params, PerNode
from dsraco.solver.plus.pheromone import PlusUpdate, plus_reduction
from dsraco.solver.plus.search import PlusSearch
from dsraco.solver.problem_data import ProblemData
from dsraco.solver.search import Search


@dataclass(frozen=True)
class Algorithm:
    """One entry of the registry."""

    name: str
    label: str
    about: str
    parameters: frozenset[str]  # those that apply
    defaults: Mapping[str, Any]  # where they differ from `Params`; a value, or a function of Params
    update: Callable[[ProblemData, Params], UpdateRule]  # it makes one run's rule, with its state
    search: type[Search] = PaperColony
    schedule: Callable[[int, float, Params], int] = space_reduction  # SR from n and the progress
    heuristic: Callable[[Instance], np.ndarray] | None = None  # the matrix η; None is 1 / d
    remark: str = ""  # it follows the label in the sidebar
    baseline: str = "aco"  # the algorithm that it is compared with by default
    base: "Algorithm | None" = None  # the built-in one that a user's algorithm changes
    source: str = ""  # a hash of a user's code, so that stored results notice a change
    revision: int = 1  # raised whenever a seed gives another result, for the same reason

    @property
    def built_in(self) -> "Algorithm":
        return self.base or self

    @property
    def is_classic(self) -> bool:
        """Whether its ants are those of Ant System, and not the paper's."""
        return self.search is ClassicColony

    @property
    def is_plus(self) -> bool:
        """Whether it searches as DSRACO+ does."""
        return self.search is PlusSearch


_COMMON = frozenset(
    {"algorithm", "ants", "iterations", "alpha", "beta", "rho", "vehicles", "seed", "time_limit"}
    | {"tau0", "reduction", "sr_schedule", "sr_decay", "sr_floor"}
)
_COLONY = _COMMON | {"local_search", "heuristic"}
_EQUATION_9 = frozenset({"q", "elites"})
_READINGS = {"rounds", "neighbours", "split"}
_READINGS |= {"kept_population", "free_first_choice", "update_per_elite"}
_PAPER = _COLONY | _EQUATION_9 | _READINGS | {"elitism", *OPERATORS}
_TABLE_2 = {"ants": PerNode(10), "iterations": 1500}


def _by_local_search(without: object, with_it: object) -> Callable[[Params], object]:
    return lambda params: with_it if params.uses_local_search else without


def _classic(
    name: str, label: str, about: str, update: type[UpdateRule], **defaults: object
) -> Algorithm:
    """Ant System or a successor, with the defaults of Dorigo and Stützle (2004).

    `defaults` also names the parameters that are the algorithm's own.
    """
    shared = {"ants": _by_local_search(PerNode(1), 25), "iterations": 1000, "tau0": None}
    parameters = _COLONY | {"candidates", *defaults}
    baseline = "mmas" if update is AntSystemUpdate else "as"
    return Algorithm(
        name, label, about, parameters, shared | defaults, update, ClassicColony, baseline=baseline
    )


BUILT_IN = (
    Algorithm(
        "dsraco",
        "DSRACO",
        "The paper's method: space reduction, four operators, and only elites deposit.",
        _PAPER,
        _TABLE_2 | dict.fromkeys(("reduction", "elitism", *OPERATORS), True),
        PaperUpdate,
    ),
    Algorithm(
        "aco",
        "ACO",
        "The paper's baseline, with all three mechanisms off.",
        _PAPER,
        _TABLE_2,
        PaperUpdate,
        baseline="dsraco",
    ),
    Algorithm(
        "dsraco-plus",
        "DSRACO+",
        "Our own extension: each ant keeps a solution, and improves it by local search and "
        "annealing. They make it strong: its pheromone adds nothing that we can measure.",
        _COMMON | _EQUATION_9,
        {"iterations": lambda p: None if p.time_limit else 200, "reduction": True, "elitism": True},
        PlusUpdate,
        PlusSearch,
        plus_reduction,
        remark=" (our extension)",
        revision=2,
    ),
    _classic("as", "Ant System", "The first ant algorithm: every ant deposits.",
             AntSystemUpdate, rho=0.5),
    _classic("eas", "Elitist AS", "Ant System, with extra pheromone on the best so far.",
             ElitistUpdate, rho=0.5, elitist_weight=_by_local_search(PerNode(1), 25)),
    _classic("ras", "Rank-based AS", "Only the best few deposit, weighted by their rank.",
             RankBasedUpdate, rho=_by_local_search(0.1, 0.5), ranks=6),
    _classic("mmas", "MAX–MIN AS", "One ant deposits, within limits, and stagnation restarts it.",
             MaxMinUpdate, rho=_by_local_search(0.02, 0.2), tau_min=None, tau_max=None,
             restarts=True, restart_after=250),
    _classic("acs", "Ant Colony System", "Ants mostly exploit, and weaken the trails they cross.",
             ColonySystemUpdate, ants=10, q0=_by_local_search(0.9, 0.98), xi=0.1),
)  # fmt: skip
ALGORITHMS = {algorithm.name: algorithm for algorithm in BUILT_IN}


def find(name: object) -> Algorithm:
    """By its name, or failing that by its name or label in any case."""
    if isinstance(name, str) and name in ALGORITHMS:
        return ALGORITHMS[name]
    for algorithm in ALGORITHMS.values():
        if str(name).strip().casefold() in (algorithm.name.casefold(), algorithm.label.casefold()):
            return algorithm
    raise InputError(
        f"algorithm must be one of {', '.join(ALGORITHMS)}, not {name!r:.40}. "
        "An algorithm of your own is loaded with --plugin FILE.py."
    )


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
        changes["update"] = user_rules.update_rule(name, update, parent.update)
    if heuristic is not None:
        changes["heuristic"] = user_rules.heuristic_rule(name, heuristic)
        replaced.add("heuristic")
    if schedule is not None:
        changes["schedule"] = user_rules.schedule_rule(name, schedule)
        changes["defaults"] = {**parent.defaults, "reduction": True}
        replaced.add("sr_schedule")
    caller = sys._getframe(1).f_code
    ALGORITHMS[name] = replace(
        parent,
        name=name,
        label=name,
        about=f"Your own variant of {parent.label}.",
        parameters=parent.parameters - replaced,
        baseline=base,
        base=parent.built_in,
        source=user_rules.source_hash(
            f"{base} {parent.source}", caller, update, heuristic, schedule
        ),
        **changes,
    )
