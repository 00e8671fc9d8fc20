"""The best solution so far (G_best), and the report on each iteration."""

import math

from dsraco.problem.solution import Solution
from dsraco.solver.colony import Generation
from dsraco.solver.crew import Crew
from dsraco.solver.network import Network
from dsraco.solver.params import Params
from dsraco.solver.steps import Step


class Record:
    def __init__(self, network: Network, params: Params, crew: Crew) -> None:
        self.fleet, self.params, self.crew = network.fleet, params, crew
        self.best, self.rank = Solution((), math.inf), math.inf

    def keep_if_better(self, generation: Generation) -> None:
        """Lines 20 to 22 of Algorithm 1."""
        if generation.rank < self.rank:
            self.best, self.rank = generation.elites[0].solution(), generation.rank

    def progress(self, iteration: int) -> float:
        """The share spent of whichever budget runs out first."""
        by_count = iteration / (self.params.iteration_limit or math.inf)
        by_clock = self.crew.seconds / (self.params.time_limit or math.inf)
        return min(1.0, max(by_count, by_clock))

    def step(self, iteration: int, sr: int, generation: Generation) -> Step:
        return Step(
            iteration=iteration,
            sr=sr,
            best=self.best,
            feasible=len(self.best.routes) <= self.fleet,
            iteration_best=generation.best,
            mean=generation.mean,
            seconds=self.crew.seconds,
            progress=self.progress(iteration),
            diversity=generation.diversity,
            improved=generation.improved,
            elites=generation.elites,
        )
