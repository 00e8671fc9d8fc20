"""What the main loop asks of the part of an algorithm that builds solutions."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.problem.solution import Solution
from dsraco.solver.aco.pheromone import Pheromone
from dsraco.solver.params import Params
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.runtime.workers import Workers
from dsraco.solver.steps import Elite

Population = tuple[np.ndarray, ...]  # what a search keeps from one iteration to the next


class RuleNeeds(NamedTuple):
    """What an update rule has to know of an iteration's solutions."""

    top_k: int  # this many of the best
    delta_tau: bool = False  # Σ Δτ over all of them
    solutions: bool = False  # every one of them


@dataclass(frozen=True, slots=True)
class IterationResult:
    """What is kept of one iteration's solutions."""

    elites: tuple[Elite, ...]  # the best few, best first
    penalised_cost: float  # of the first of them
    best_cost: float  # the shortest distance that this iteration itself found
    mean_cost: float
    diversity: float
    improved: tuple[float, ...]  # for each operator, the share of ants that it improved
    delta_tau: np.ndarray | None = None  # if the rule needs it; valid until the next iteration
    solutions: Sequence[Solution] | None = None  # if the rule needs them, best first


class Search(ABC):
    """Builds each iteration's solutions along the pheromone: an `AntColony`, or `PlusSearch`."""

    # True if a checkpoint and the seed determine an iteration, so that it can be built again and
    # its ants inspected. SR then follows the iterations, and not the clock.
    BUILDS_COLONY: ClassVar[bool]
    # Settings whose runs on a toy instance call every kernel that the search has.
    WARM_UP: ClassVar[tuple[dict[str, Any], ...]]

    def __init__(
        self,
        pheromone: Pheromone,
        population: Population,
        params: Params,
        needs: RuleNeeds,
        workers: Workers,
        clock: Clock,
    ) -> None:
        self.pheromone, self.params, self.needs = pheromone, params, needs
        self.data, self.population = pheromone.data, population
        self.workers, self.clock, self.n = workers, clock, len(pheromone.tau) - 1
        self.evaluations = 0  # the solutions that `build` has tried; see `iteration_solutions`

    @abstractmethod
    def build(self, iteration: int, sr: int) -> IterationResult: ...

    @staticmethod
    def new_population(n: int, params: Params) -> Population:
        """Arrays that `build` changes in place, and that a checkpoint holds."""
        return ()

    @staticmethod
    def changes_trails(params: Params) -> bool:
        """Whether `build` itself changes the pheromone."""
        return False

    @classmethod
    @abstractmethod
    def iteration_nanoseconds(cls, instance: Instance, params: Params) -> float:
        """An estimate for one thread, good to a factor of about two."""

    @staticmethod
    @abstractmethod
    def iteration_solutions(instance: Instance, params: Params) -> int:
        """How many solutions an iteration tries. Those of the optional 2-opt are not counted."""

    @staticmethod
    @abstractmethod
    def matrices(instance: Instance, params: Params) -> int:
        """How many (n + 1) × (n + 1) arrays of floats a run holds."""
