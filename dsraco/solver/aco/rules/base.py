"""What every pheromone update rule has. A new rule is a subclass in a file of its own."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, Self

from dsraco.solver.incumbent import Incumbent
from dsraco.solver.parameters import BaseParams
from dsraco.solver.pheromone import Pheromone
from dsraco.solver.problem_data import ProblemData
from dsraco.solver.search import IterationResult, RuleNeeds


class UpdateRule(ABC):
    """One run's rule. Its attributes are its state, and a checkpoint holds a shallow copy of it.

    So a rule gives an attribute a new value, and never changes a value in place.
    """

    REPEATABLE: ClassVar[bool] = True  # whether the same input is certain to give the same update
    LIMITS: ClassVar[tuple[str, ...]] = ()  # the names of the lowest and highest τ, if it has such
    limits: tuple[float, ...] = ()  # and their values after its last update
    restarts = 0  # how often it has reset the trails

    def __init__(self, data: ProblemData, params: BaseParams) -> None:
        self.data, self.params = data, params

    def with_params(self, params: BaseParams) -> Self:
        """A copy that goes on with other values. Its state and its τ₀ stay."""
        rule = copy.copy(self)
        rule.params = params
        return rule

    def initial_trail(self) -> float:
        """τ₀."""
        return self.params.tau0

    def needs(self) -> RuleNeeds:
        return RuleNeeds(top_k=self.params.elites)

    @abstractmethod
    def update(
        self, pheromone: Pheromone, result: IterationResult, best: Incumbent, iteration: int
    ) -> None:
        """Change the pheromone after an iteration. `best` already takes `result` into account."""


class NoUpdate(UpdateRule):
    """The rule of an algorithm that has no pheromone, or that updates it by itself."""

    def initial_trail(self) -> float:
        return 0.0

    def update(
        self, pheromone: Pheromone, result: IterationResult, best: Incumbent, iteration: int
    ) -> None:
        pass


MakeRule = Callable[[ProblemData, BaseParams], UpdateRule]  # it makes one run's rule
