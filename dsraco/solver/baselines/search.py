"""What the baselines share: how a solution is judged, the best one, and the budget."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.solver.aco.split import fleet_penalty
from dsraco.solver.parameters import BaseParams
from dsraco.solver.problem_data import NODE, ProblemData, fits, is_limited, walk_distance
from dsraco.solver.runtime.clock import TIMED_ITERATIONS
from dsraco.solver.runtime.jit import copy_into, helper, inlined, kernel, record_type
from dsraco.solver.runtime.streams import new_stream
from dsraco.solver.search import IterationResult, Search, SearchContext
from dsraco.solver.steps import WALK, Elite

_BURST_NANOSECONDS = 500_000  # of work between two looks at the clock
_BEST = record_type([("cost", "f8"), ("length", "i8")])


class BestWalk(NamedTuple):
    """The best solution of an iteration. Its cost is its distance plus its penalty."""

    walk: np.ndarray
    state: np.ndarray  # (1,)


class Baseline(Search):
    """A subclass tries solutions one by one. Each of them counts as one evaluation."""

    WARM_UP = ({},)

    def __init__(self, context: SearchContext) -> None:
        super().__init__(context)
        self.solutions = self.round_size(self.n, self.params)
        self.burst = max(1, int(_BURST_NANOSECONDS / self.solution_nanoseconds(self.n)))
        self.best = BestWalk(new_walk(self.n), np.zeros(1, _BEST))
        self.stream = new_stream()
        self.stream[0] = np.random.default_rng(self.params.seed).integers(2**63)

    @abstractmethod
    def try_solutions(self, count: int) -> float:
        """Try the next solutions, and return the mean distance of those that the method holds."""

    @staticmethod
    @abstractmethod
    def solution_nanoseconds(n: int) -> float:
        """About what one solution takes."""

    @staticmethod
    def round_size(n: int, params: BaseParams) -> int:
        """The solutions of one iteration, in a run that counts its iterations."""
        return 1

    def build(self, iteration: int, sr: int) -> IterationResult:
        """With only a time limit, an iteration is a fixed share of that time."""
        self.best.state[0] = np.inf, 0
        is_counted, seconds = bool(self.params.iteration_limit), self.params.time_limit or 0
        end = self.clock.seconds + seconds / TIMED_ITERATIONS
        while True:
            self.clock.yield_turn()
            count = min(self.burst, self.solutions - self.evaluations % self.solutions)
            mean = self.try_solutions(count)
            self.evaluations += count
            is_done = self.evaluations % self.solutions == 0
            if self.clock.expired or (is_done if is_counted else self.clock.seconds >= end):
                break
        length, distance, cost = _measure(self.best, self.data)
        walk = self.best.walk[:length].astype(WALK).tobytes()
        return IterationResult((Elite(walk, distance, "search", 0),), cost, distance, mean)

    @classmethod
    def iteration_solutions(cls, instance: Instance, params: BaseParams) -> int:
        return cls.round_size(instance.n, params)

    @classmethod
    def iteration_nanoseconds(cls, instance: Instance, params: BaseParams) -> float:
        return cls.iteration_solutions(instance, params) * cls.solution_nanoseconds(instance.n)


def new_walk(n: int) -> np.ndarray:
    """Room for a route for each customer, and for an empty one."""
    return np.zeros(2 * n + 2, NODE)


@helper
def penalty(data: ProblemData, walk: np.ndarray) -> float:
    """Infinite if a route breaks a limit, large if there are too many routes, and otherwise 0."""
    if data.tsp:
        return 0.0
    load, driven, stops, routes, extra = 0.0, 0.0, 0, 0, 0.0
    for k in range(1, len(walk)):
        if walk[k]:
            load, stops = load + data.demand[walk[k]], stops + 1
            if is_limited(data):
                driven += data.distance[walk[k - 1], walk[k]]
        elif stops:
            if not fits(data, load, driven, stops, walk[k - 1]):
                return np.inf
            routes += 1
            extra += load if routes > data.fleet else 0.0
            load, driven, stops = 0.0, 0.0, 0
    return fleet_penalty(data, extra) if routes > data.fleet else 0.0


@inlined
def keep_if_best(best: BestWalk, walk: np.ndarray, cost: float) -> None:
    state = best.state[0]
    if cost < state.cost:
        copy_into(best.walk, walk)
        state.cost, state.length = cost, len(walk)


@kernel
def _measure(best: BestWalk, data: ProblemData) -> tuple[int, float, float]:
    """Drop the empty routes. Returns the walk's length, and its distance and cost again."""
    walk, length = best.walk, 1
    for k in range(1, best.state[0].length):
        if walk[k] or walk[length - 1]:
            walk[length], length = walk[k], length + 1
    distance = walk_distance(data, walk[:length])
    return length, distance, distance + penalty(data, walk[:length])
