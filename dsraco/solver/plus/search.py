"""The search of DSRACO+: ants that each keep a solution, and follow the trails."""

from functools import cached_property
from operator import attrgetter
from statistics import fmean

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.solver.aco.measures import broken_pairs_distance
from dsraco.solver.parameters import BaseParams
from dsraco.solver.plus.budget import COUNTED_ANNEALERS, TRY_SECONDS, TryBudget, tries_an_iteration
from dsraco.solver.plus.colony import Colony
from dsraco.solver.plus.constants import Constants, constants_for
from dsraco.solver.plus.pheromone import ORIGIN
from dsraco.solver.plus.trails import Trails, new_trails, rank_edges
from dsraco.solver.problem_data import NODE
from dsraco.solver.search import IterationResult, Search, SearchContext
from dsraco.solver.steps import WALK, Elite

MOST_ANTS = 64  # unless the user asks for more


class PlusSearch(Search):
    """An iteration is a fixed share of the budget, spent in bursts of a few milliseconds."""

    WARM_UP = ({},)
    NEEDS_MATRIX = False
    CANDIDATES = "most attractive edges"
    DIVERSITY = "legs in which the worst ant differs from the best solution"

    def __init__(self, context: SearchContext, constants: Constants | None = None) -> None:
        super().__init__(context)
        constants = constants or constants_for(self.n, self.data.tsp)
        self.budget = budget = TryBudget(self.n, self.params, self.workers.threads, self.clock)
        tries = budget.expected_tries / self.n
        starts = int(tries / (self.params.ants or 1) / constants.tries_a_start)
        self.starts = min(max(starts, 1), constants.starts)
        affordable = round(tries / self.starts / constants.tries_an_ant)
        ants = self.params.ants or min(max(affordable, 1), MOST_ANTS)
        self.colony = Colony(self.data, constants, ants, budget.annealers, self.params.seed)
        self.trails = new_trails(self.data, self.params.beta)
        self._links = np.zeros((2, self.n + 1), NODE)

    def build(self, iteration: int, sr: int) -> IterationResult:
        rank_edges(self.trails, self.pheromone.tau, self.params.alpha)
        for progress in self.budget.iteration():
            start = min(int(progress * self.starts), self.starts - 1)
            if start > self.colony.restarts:
                self.colony.restart()
            trails = self._by_distance if start else self.trails._replace(sr=sr)
            self.colony.burst(
                self.workers, trails, self.budget.tries, progress * self.starts - start
            )
        self.evaluations = sum(annealer.tried for annealer in self.colony.annealers)
        return self._result()

    @cached_property
    def _by_distance(self) -> Trails:
        """For restarts. The pheromone and a small SR would lead back to the same solution."""
        trails = new_trails(self.data, self.params.beta)
        rank_edges(trails, self.pheromone.tau, 0.0)
        return trails._replace(sr=self.n)

    def _result(self) -> IterationResult:
        """The elites are the best solution so far, and those of the best ants."""
        best = self.colony.best
        assert best
        latest = sorted((ant.found for ant in self.colony.ants), key=attrgetter("penalised_cost"))
        elites = [best, *(each for each in latest if each is not best)][: self.needs.top_k]
        walks = latest[-1].walk, best.walk
        return IterationResult(
            tuple(Elite(e.walk.astype(WALK).tobytes(), e.cost, ORIGIN, e.ant) for e in elites),
            best.penalised_cost,
            latest[0].cost,
            fmean(each.cost for each in latest),
            broken_pairs_distance(*walks, self.data.symmetric, self._links),
            (),
        )

    @classmethod
    def iteration_nanoseconds(cls, instance: Instance, params: BaseParams) -> float:
        return cls.iteration_solutions(instance, params) * TRY_SECONDS * 1e9 + (
            0 if instance.is_tsp and instance.matrix is None else instance.n**2
        )

    @staticmethod
    def iteration_solutions(instance: Instance, params: BaseParams) -> int:
        return COUNTED_ANNEALERS * tries_an_iteration(instance.n)

    @staticmethod
    def matrices(instance: Instance, params: BaseParams) -> int:
        return 2 if instance.symmetric else 3
