"""The best solution so far: the paper's G_best."""

import math
from typing import NamedTuple

from dsraco.problem.solution import Solution
from dsraco.solver.search import IterationResult
from dsraco.solver.steps import Elite, Step


class Incumbent(NamedTuple):
    solution: Solution = Solution((), math.inf)
    elite: Elite | None = None  # the same solution, in the form that kernels read
    penalised_cost: float = math.inf

    def better_of(self, result: IterationResult) -> "Incumbent":
        """Lines 20 to 22 of Algorithm 1."""
        if result.penalised_cost < self.penalised_cost:
            return Incumbent(result.elites[0].solution(), result.elites[0], result.penalised_cost)
        return self

    def result_from(self, step: Step) -> IterationResult:
        """A recorded step as the result of an iteration, with the same effect on the incumbent.

        A step does not record penalties, but it shows whether its first elite became the best.
        """
        first = step.elites[0]
        if step.best == self.solution or first.cost != step.best.cost:
            penalised = math.inf
        else:
            penalised = first.cost if step.feasible else math.nextafter(self.penalised_cost, 0)
        figures = step.iteration_best, step.mean, step.diversity, step.improved
        return IterationResult(step.elites, penalised, *figures)
