"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).

A move that adds Δ to the distance is kept with the chance exp(−Δ / T). The temperature T falls by
a fixed factor after each round of moves, so the search ends as hill climbing.
"""

import math

import numpy as np

from dsraco.solver.baselines.moves import (
    Current,
    keep_current_if_best,
    new_current,
    start_at_random,
    try_move,
)
from dsraco.solver.baselines.search import Baseline, BestWalk
from dsraco.solver.parameters import BaseParams
from dsraco.solver.problem_data import ProblemData
from dsraco.solver.runtime.jit import kernel
from dsraco.solver.runtime.streams import uniform
from dsraco.solver.search import SearchContext

LAST_TEMPERATURE = 0.03  # as a share of the first, unless the user sets the cooling factor


class SimulatedAnnealing(Baseline):
    def __init__(self, context: SearchContext) -> None:
        super().__init__(context)
        self.now = new_current(self.n)

    def try_solutions(self, count: int) -> float:
        return _anneal(self.now, self.data, self.stream, self.best, count, self.temperature())

    def temperature(self) -> float:
        params, rounds = self.params, self.evaluations // self.solutions
        first = params.temperature * self.data.spacing
        if params.cooling is not None:
            return first * params.cooling**rounds
        by_count = self.evaluations / self.solutions / (params.iteration_limit or math.inf)
        return first * LAST_TEMPERATURE ** max(by_count, self.clock.share_spent)

    @staticmethod
    def round_size(n: int, params: BaseParams) -> int:
        return params.count("moves", n)

    @staticmethod
    def solution_nanoseconds(n: int) -> float:
        return 70 + n / 10


@kernel
def _anneal(
    now: Current,
    data: ProblemData,
    stream: np.ndarray,
    best: BestWalk,
    moves: int,
    temperature: float,
) -> float:
    state = now.state[0]
    for _ in range(moves):
        if not state.length:
            start_at_random(now, data, stream)
        else:  # u < exp(−Δ / T) is the same as Δ < −T · ln u
            try_move(now, data, stream, -temperature * math.log(1.0 - uniform(stream)))
        keep_current_if_best(best, now)
    return state.distance
