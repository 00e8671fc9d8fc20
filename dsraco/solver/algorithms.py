"""The registry of algorithms. Code outside this file reads an entry, and never tests its name.

An algorithm is data: a search that builds each iteration's solutions, the parameters that apply to
it with their defaults, and what its runs can show. With a pheromone, it also has an update rule.
"""

from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass, field, replace
from enum import Flag, auto
from typing import Any

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.solver.aco.classic_colony import ClassicColony
from dsraco.solver.aco.paper_colony import PaperColony
from dsraco.solver.aco.reduction import space_reduction
from dsraco.solver.aco.rules.ant_system import AntSystemUpdate
from dsraco.solver.aco.rules.base import MakeRule, NoUpdate, UpdateRule
from dsraco.solver.aco.rules.colony_system import ColonySystemUpdate
from dsraco.solver.aco.rules.elitist import ElitistUpdate
from dsraco.solver.aco.rules.max_min import MaxMinUpdate
from dsraco.solver.aco.rules.paper import PaperUpdate
from dsraco.solver.aco.rules.rank_based import RankBasedUpdate
from dsraco.solver.baselines.annealing import SimulatedAnnealing
from dsraco.solver.baselines.genetic import GeneticAlgorithm
from dsraco.solver.baselines.hill_climbing import HillClimbing
from dsraco.solver.baselines.nearest import NearestNeighbour
from dsraco.solver.iteration import Iteration
from dsraco.solver.parameters import OPERATORS, PARAMETERS, BaseParams, Parameter, PerNode
from dsraco.solver.plus.pheromone import PlusUpdate, plus_reduction
from dsraco.solver.plus.search import PlusSearch
from dsraco.solver.problem_data import PLANE_METRICS
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.search import Search

# It starts a user's whole algorithm, and gives its iterations. Closing it ends the algorithm.
Producer = Callable[[Instance, BaseParams, Clock], Generator[Iteration, None, None]]
TRAIL_CUSTOMERS = 1000  # a larger run does not show its pheromone


class Shows(Flag):
    """What a run can show beside its best solution. A view is absent without what it needs."""

    NOTHING_MORE = 0
    COLONY = auto()  # an iteration's best few solutions, their mean and their diversity
    TOURS = auto()  # the tour that each ant walks
    DECISIONS = auto()  # each choice of one ant, with its numbers
    PHEROMONE = auto()
    SR = auto()
    REPLAY = auto()  # a past iteration is computed again from a checkpoint, and not looked up


@dataclass(frozen=True)
class Algorithm:
    """One entry of the registry."""

    name: str
    label: str
    about: str
    parameters: frozenset[str]  # those that apply
    defaults: Mapping[str, Any]  # where they differ from `Params`; a value, or a function of Params
    search: type[Search]
    shows: Shows = Shows.NOTHING_MORE
    update: MakeRule = NoUpdate
    schedule: Callable[[int, float, BaseParams], int] = space_reduction  # SR from n and progress
    heuristic: Callable[[Instance], np.ndarray] | None = None  # the matrix η; None is 1 / d
    remark: str = ""  # it follows the label in the sidebar
    baseline: str = "aco"  # the algorithm that it is compared with by default
    repairs_fleet: bool = False  # whether it works its solutions into a tight fleet
    repeats: bool = True  # whether a seed is certain to give the same run again
    base: "Algorithm | None" = None  # the built-in one that a user's algorithm changes
    source: str = ""  # a hash of a user's code, so that stored results notice a change
    revision: int = 1  # raised whenever a seed gives another result, for the same reason
    producer: Producer | None = None  # with one, the past is recorded, and only looked up
    takes_seed: bool = True  # False for a program whose command has no {seed}
    declared: Mapping[str, Parameter] = field(default_factory=dict)  # its keywords, or its words

    @property
    def built_in(self) -> "Algorithm":
        return self.base or self

    @property
    def is_saved(self) -> bool:
        """Whether it is one run from a file, which cannot be done with other values."""
        return isinstance(self.name, UnlistedName)

    def does_without_matrix(self, instance: Instance) -> bool:
        """A user's rules may read any τ, and so may the views of a smaller run."""
        is_large = instance.is_tsp and instance.n > TRAIL_CUSTOMERS
        is_needed = self.search.NEEDS_MATRIX or self.base
        return is_large and instance.metric in PLANE_METRICS and not is_needed


class UnlistedName(str):
    """The name of one visitor's saved run. It carries its entry, which is not in the registry."""

    entry: Algorithm


EVERY_ALGORITHM = frozenset({"algorithm", "iterations", "vehicles", "seed", "time_limit"})
_COMMON = EVERY_ALGORITHM | {"ants", "alpha", "beta", "rho", "tau0"}
_COMMON |= {"reduction", "sr_schedule", "sr_decay", "sr_floor"}
_COLONY = _COMMON | {"local_search", "heuristic"}
_EQUATION_9 = frozenset({"q", "elites"})
_READINGS = {"rounds", "neighbours", "split"}
_READINGS |= {"kept_population", "free_first_choice", "update_per_elite"}
_PAPER = _COLONY | _EQUATION_9 | _READINGS | {"elitism", *OPERATORS}
_EVERYTHING = ~Shows.NOTHING_MORE
_TABLE_2 = {"ants": PerNode(10), "iterations": 1500}


def _by_local_search(without: object, with_it: object) -> Callable[[BaseParams], object]:
    return lambda params: with_it if params.uses_local_search else without


def unless_timed(iterations: int) -> Callable[[BaseParams], int | None]:
    """Default iterations that do not cut a time limit short."""
    return lambda params: None if params.time_limit else iterations


def _classic(
    name: str, label: str, about: str, update: type[UpdateRule], **defaults: object
) -> Algorithm:
    """Ant System or a successor, with the defaults of Dorigo and Stützle (2004).

    `defaults` also names the parameters that are the algorithm's own.
    """
    shared = {"ants": _by_local_search(PerNode(1), 25), "iterations": 1000, "tau0": None}
    parameters = _COLONY | {"candidates", *defaults}
    baseline = "mmas" if update is AntSystemUpdate else "as"
    parts = ClassicColony, _EVERYTHING, update
    return Algorithm(name, label, about, parameters, shared | defaults, *parts, baseline=baseline)


def _without_ants(
    name: str, label: str, about: str, search: type[Search], iterations: int, **defaults: object
) -> Algorithm:
    """`defaults` names its parameters. One that is None keeps the default of its declaration."""
    values = {key: value for key, value in defaults.items() if value is not None}
    declared = {
        key: replace(PARAMETERS[key], help=help, matters=lambda params: True, **words)
        for key, (help, words) in _WORDS_WITHOUT_ANTS.items()
        if key in {"iterations", *defaults}
    }
    values["iterations"] = unless_timed(iterations)
    more: dict[str, Any] = {"remark": " (no ants)", "baseline": "mmas", "declared": declared}
    return Algorithm(name, label, about, EVERY_ALGORITHM | defaults.keys(), values, search, **more)


_WORDS_WITHOUT_ANTS: dict[str, tuple[str, dict[str, Any]]] = {
    "iterations": ("The length of the run.", {"label": "Iterations"}),
    "elites": ("How many of the best are kept: at most half of them.", {"label": "Elites"}),
    "restarts": ("Start again from a random solution when no move helps.", {}),
}
BASELINES = (
    _without_ants("nearest", "Nearest neighbour",
                  "Always go to the nearest open place. Each iteration has another start.",
                  NearestNeighbour, 30),
    _without_ants("hill-climbing", "Hill climbing",
                  "Keep each random move that does no harm, and start again when none helps.",
                  HillClimbing, 200, moves=PerNode(100), restarts=True, patience=PerNode(200)),
    _without_ants("sa", "Simulated annealing",
                  "Keep some worse moves too, and fewer as the temperature falls.",
                  SimulatedAnnealing, 200, moves=PerNode(100), temperature=None, cooling=None),
    _without_ants("ga", "Genetic algorithm",
                  "Good solutions have children, by order crossover and mutation.",
                  GeneticAlgorithm, 2000, population=None, tournament=None, crossover=None,
                  mutation=None, elites=2, split="optimal"),
)  # fmt: skip
BUILT_IN = (
    Algorithm("dsraco", "DSRACO",
              "The paper's method: space reduction, four operators, and only elites deposit.",
              _PAPER, _TABLE_2 | dict.fromkeys(("reduction", "elitism", *OPERATORS), True),
              PaperColony, _EVERYTHING, PaperUpdate),
    Algorithm("aco", "ACO", "The paper's baseline, with all three mechanisms off.",
              _PAPER, _TABLE_2, PaperColony, _EVERYTHING, PaperUpdate, baseline="dsraco"),
    Algorithm("dsraco-plus", "DSRACO+",
              "Our own extension: each ant keeps a solution, and improves it by local search and "
              "annealing. They make it strong: its pheromone adds nothing that we can measure.",
              _COMMON | _EQUATION_9,
              {"iterations": unless_timed(200), "reduction": True, "elitism": True},
              PlusSearch, Shows.COLONY | Shows.PHEROMONE | Shows.SR, PlusUpdate, plus_reduction,
              remark=" (our extension)", repairs_fleet=True, revision=3),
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
    *BASELINES,
)  # fmt: skip
ALGORITHMS = {algorithm.name: algorithm for algorithm in BUILT_IN}


def add(algorithm: Algorithm) -> None:
    """A user's algorithm may have a baseline's name. Ours then stays, as in "built-in-sa"."""
    for ours in BASELINES:
        if ours.name == algorithm.name.casefold() and ALGORITHMS.get(ours.name) is ours:
            name = f"built-in-{ours.name}"
            ALGORITHMS[name] = replace(ALGORITHMS.pop(ours.name), name=name)
    ALGORITHMS[algorithm.name] = algorithm


def find(name: object) -> Algorithm:
    """By its name, or failing that by its name or label in any case."""
    if isinstance(name, UnlistedName):
        return name.entry
    if isinstance(name, str) and name in ALGORITHMS:
        return ALGORITHMS[name]
    for algorithm in ALGORITHMS.values():
        if str(name).strip().casefold() in (algorithm.name.casefold(), algorithm.label.casefold()):
            return algorithm
    for ours in BASELINES:  # named in a link or a plan from a server with such a plugin
        if name == f"built-in-{ours.name}" and ours.name in ALGORITHMS:
            return ALGORITHMS[ours.name]
    raise InputError(
        f"algorithm must be one of {', '.join(ALGORITHMS)}, not {name!r:.40}. "
        "An algorithm of your own is loaded with --plugin FILE.py or --program NAME=COMMAND."
    )
