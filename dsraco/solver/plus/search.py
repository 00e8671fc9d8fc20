"""The search of DSRACO+: simulated annealing with ruin and recreate, in which ants add edges."""

from functools import partial
from typing import Any

from dsraco.problem.instance import Instance
from dsraco.solver.aco.choice_info import without_tables
from dsraco.solver.aco.pheromone import Pheromone
from dsraco.solver.params import Params
from dsraco.solver.plus.annealer import Annealer
from dsraco.solver.plus.archive import SolutionArchive
from dsraco.solver.plus.budget import COUNTED_CHAINS, StepBudget, steps_an_iteration
from dsraco.solver.plus.chain import ChainInput
from dsraco.solver.plus.tuning import TSP_TUNING, TUNING, Tuning
from dsraco.solver.search import IterationResult, Search


class PlusSearch(Search):
    """An iteration is a fixed share of the budget, spent in bursts of a few thousand steps."""

    BUILDS_COLONY = False
    WARM_UP = ({"iterations": 11},)  # long enough to reach set partitioning

    def __init__(self, *arguments: Any, tuning: Tuning | None = None) -> None:
        super().__init__(*arguments)
        tuning = tuning or (TSP_TUNING if self.data.tsp else TUNING)
        shared = chain_input(self.pheromone, self.params, tuning)
        self.budget = StepBudget(self.n, self.params, self.workers.threads, self.clock)
        self.annealers = [Annealer(shared, self.params, k) for k in range(self.budget.chains)]
        self.archive = SolutionArchive(self.data, tuning, self.needs.top_k)

    def build(self, iteration: int, sr: int) -> IterationResult:
        steps = self.budget.steps
        for left in self.budget.iteration():
            self.workers.run([partial(each.burst, steps, left, sr) for each in self.annealers])
            for annealer in self.annealers:
                self.archive.collect(annealer, steps)
            self.archive.recombine()
            self.evaluations += steps * len(self.annealers)
        return self.archive.end_iteration()

    @classmethod
    def iteration_nanoseconds(cls, instance: Instance, params: Params) -> float:
        n = instance.n
        return cls.iteration_solutions(instance, params) * (1200 + min(n, 1200)) + n * n

    @staticmethod
    def iteration_solutions(instance: Instance, params: Params) -> int:
        return COUNTED_CHAINS * steps_an_iteration(instance.n)

    @staticmethod
    def matrices(instance: Instance, params: Params) -> int:
        return 2 + (not instance.symmetric)


def chain_input(pheromone: Pheromone, params: Params, tuning: Tuning) -> ChainInput:
    data = pheromone.data
    inward = data.distance if data.symmetric else data.distance.T.copy()
    inward.flags.writeable = False  # like the matrix itself, or numba would compile twice
    return ChainInput(
        data, inward, without_tables(pheromone.tau, params.alpha, params.beta), tuning
    )
