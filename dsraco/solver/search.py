"""What the main loop asks of the part of an algorithm that builds solutions."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.problem.solution import Solution
from dsraco.solver.parameters import BaseParams
from dsraco.solver.pheromone import Pheromone
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.runtime.workers import Workers
from dsraco.solver.steps import Elite

Population = tuple[np.ndarray, ...]  # what a search keeps from one iteration to the next
NODE_NANOSECONDS = 1000  # for each node of a solution that plain Python builds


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
    diversity: float = 0.0
    improved: tuple[float, ...] = ()  # for each operator, the share of ants that it improved
    delta_tau: np.ndarray | None = None  # if the rule needs it; valid until the next iteration
    solutions: Sequence[Solution] | None = None  # if the rule needs them, best first


class SearchContext(NamedTuple):
    """What a run gives its search."""

    params: BaseParams
    pheromone: Pheromone  # it has the problem's `data`; τ is empty if the algorithm has none
    population: Population
    needs: RuleNeeds
    workers: Workers
    clock: Clock
    instance: Instance | None = None  # without its name; a replay has none


class SearchEnded(Exception):
    """`build` raises this when a user's algorithm has no more iterations."""


class Search(ABC):
    """Builds each iteration's solutions. A subclass needs only `build`."""

    # Settings whose runs on a toy instance call every kernel that the search has.
    # Values for runs on a toy that call every kernel between them.
    WARM_UP: ClassVar[tuple[dict[str, Any], ...]] = ()
    NEEDS_MATRIX = True  # if not, it gets a large TSP in the plane as `plane_data`
    # Its words in the app, and the module of `solver/` that has it in plain Python.
    CHOICE_EQUATION = "Eq. 8"
    CANDIDATES = "nearest {places}"
    DIVERSITY = "legs in which two ants differ; flat and low is stagnation"
    PLAIN_MODULE = ""

    def __init__(self, context: SearchContext) -> None:
        self.params, self.pheromone, self.population, self.needs = context[:4]
        self.workers, self.clock = context.workers, context.clock
        self.data = self.pheromone.data
        self.n = len(self.data.demand) - 1
        self.evaluations = 0  # the solutions that `build` has tried; see `iteration_solutions`

    @abstractmethod
    def build(self, iteration: int, sr: int) -> IterationResult:
        """One iteration. It adds to `evaluations`, and calls `clock.yield_turn` now and then."""

    def close(self) -> None:  # noqa: B027
        """The run has ended. Free what would outlast it, such as a process."""

    def walks(self, iteration: int, sr: int, ants: Sequence[int]) -> list[list[int]]:
        """To show tours: where some ants walk, before anything improves their tours.

        It changes nothing. A walk ends where it began, which on a TSP may be any city.
        """
        raise NotImplementedError

    @staticmethod
    def new_population(n: int, params: BaseParams) -> Population:
        """Arrays that `build` changes in place, and that a checkpoint holds."""
        return ()

    @staticmethod
    def changes_trails(params: BaseParams) -> bool:
        """Whether `build` itself changes the pheromone."""
        return False

    @classmethod
    def iteration_nanoseconds(cls, instance: Instance, params: BaseParams) -> float:
        """A rough figure for one thread. `estimate.py` corrects it by the runs that have ended."""
        return cls.iteration_solutions(instance, params) * instance.n * NODE_NANOSECONDS

    @staticmethod
    def iteration_solutions(instance: Instance, params: BaseParams) -> int:
        """How many solutions an iteration tries. Those of the optional 2-opt are not counted."""
        return 1

    @staticmethod
    def knows_its_solutions(params: BaseParams) -> bool:
        """False if `iteration_solutions` is only a guess."""
        return True

    @staticmethod
    def matrices(instance: Instance, params: BaseParams) -> int:
        """How many (n + 1) × (n + 1) arrays of floats a run holds."""
        return 1
