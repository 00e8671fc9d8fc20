"""What DSRACO+ remembers: the best solutions, and a pool of routes to recombine."""

import math

import numpy as np

from dsraco.solver.aco.measures import broken_pairs_distance
from dsraco.solver.plus.annealer import Annealer, ScoredSolution, scored
from dsraco.solver.plus.partition import recombine
from dsraco.solver.plus.pool import add_routes, new_pool
from dsraco.solver.plus.tuning import Tuning
from dsraco.solver.problem_data import NODE, ProblemData
from dsraco.solver.search import IterationResult
from dsraco.solver.steps import walk_of


class SolutionArchive:
    def __init__(self, data: ProblemData, tuning: Tuning, elites: int) -> None:
        self.data, self.tuning, self.elites = data, tuning, elites
        nodes = len(data.demand)
        self.best: ScoredSolution | None = None
        self._pool = new_pool() if tuning.columns and nodes <= tuning.pool_nodes else None
        self._prices, self._links = np.zeros(nodes), np.zeros((2, nodes), NODE)
        self._solutions: list[ScoredSolution] = []  # this iteration's
        self._recent: list[ScoredSolution] = []  # the last iterations' bests, newest first
        self._ant_costs: list[float] = []
        self._steps = 0  # since the last recombination

    def collect(self, annealer: Annealer, steps: int) -> None:
        """Take in a burst's solutions and routes."""
        self._add(annealer.solutions)
        self._ant_costs.append(annealer.ant_mean)
        self._steps += steps
        if self._pool:
            add_routes(self._pool, self.data, annealer.chain.samples, annealer.chain.values)

    def recombine(self) -> None:
        """Now and then, look for a better solution among the pooled routes."""
        if not self._pool or not self.best or self._steps < self.tuning.partition_every:
            return
        self._steps = 0
        if self.best.penalised_cost != self.best.elite.cost:  # too many routes, so nothing to beat
            return
        if routes := recombine(
            self._pool, self.data, self.tuning, self._prices, self.best.penalised_cost
        ):
            walk = np.array(walk_of(routes))
            cost = math.fsum(self.data.distance[walk[:-1], walk[1:]])
            self._add([scored(self.data, walk, cost, "partition")])

    def end_iteration(self) -> IterationResult:
        """End an iteration. Its elites are the best so far and the latest iterations' bests."""
        assert self.best is not None
        if self._solutions:
            self._recent = [
                min(self._solutions, key=_penalised_cost),
                *self._recent[: self.elites - 1],
            ]
        latest, best = self._recent[0].elite, self.best.elite
        elites = sorted([self.best, *self._recent[: self.elites - 1]], key=_penalised_cost)
        walks = latest.nodes.astype(NODE), best.nodes.astype(NODE)
        diversity = broken_pairs_distance(*walks, self.data.symmetric, self._links)
        mean = sum(self._ant_costs) / len(self._ant_costs)
        self._solutions, self._ant_costs = [], []
        return IterationResult(
            tuple(solution.elite for solution in elites),
            self.best.penalised_cost,
            latest.cost,
            mean,
            diversity,
            (),
        )

    def _add(self, solutions: list[ScoredSolution]) -> None:
        self._solutions += solutions
        for solution in solutions:
            if self.best is None or solution.penalised_cost < self.best.penalised_cost:
                self.best = solution


def _penalised_cost(solution: ScoredSolution) -> float:
    return solution.penalised_cost
