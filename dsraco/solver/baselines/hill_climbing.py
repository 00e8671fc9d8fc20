"""Hill climbing with random restarts: keep each random move that does no harm.

When many moves in a row bring no gain, it is probably at a local optimum, and starts again.
"""

import numpy as np

from dsraco.problem.solution import COST_TOLERANCE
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
from dsraco.solver.search import SearchContext

_NEVER = 2**62


class HillClimbing(Baseline):
    def __init__(self, context: SearchContext) -> None:
        super().__init__(context)
        self.now, restarts = new_current(self.n), self.params.uses("restarts")
        self.patience = self.params.count("patience", self.n) if restarts else _NEVER

    def try_solutions(self, count: int) -> float:
        return _climb(self.now, self.data, self.stream, self.best, count, self.patience)

    @staticmethod
    def round_size(n: int, params: BaseParams) -> int:
        return params.count("moves", n)

    @staticmethod
    def solution_nanoseconds(n: int) -> float:
        return 50 + n / 10


@kernel
def _climb(
    now: Current, data: ProblemData, stream: np.ndarray, best: BestWalk, moves: int, patience: int
) -> float:
    state = now.state[0]
    for _ in range(moves):
        if not state.length or state.failures >= patience:
            start_at_random(now, data, stream)
        elif try_move(now, data, stream, 0.0) < -COST_TOLERANCE * state.distance:
            state.failures = 0
        else:
            state.failures += 1
        keep_current_if_best(best, now)
    return state.distance
