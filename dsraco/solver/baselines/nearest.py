"""Nearest neighbour: always go on to the nearest place that is still open.

The first solution starts at node 0, and the next ones at each other node in turn. After that they
would only repeat. So later ones take the second nearest place now and then (Hart and Shogan, 1987).
"""

import numpy as np

from dsraco.solver.baselines.search import Baseline, BestWalk, keep_if_best, new_walk, penalty
from dsraco.solver.problem_data import NODE, ProblemData, fits, leg, walk_distance
from dsraco.solver.runtime.jit import copy_into, inlined, kernel
from dsraco.solver.runtime.streams import uniform
from dsraco.solver.search import SearchContext

DETOURS = 3.0  # how often such a solution takes the second nearest place, on average


class NearestNeighbour(Baseline):
    def __init__(self, context: SearchContext) -> None:
        super().__init__(context)
        others = 1 + np.random.default_rng(self.params.seed).permutation(self.n)
        self.starts = [0, *others.tolist()]
        self.walk, self.left = new_walk(self.n), new_walk(self.n)

    def try_solutions(self, count: int) -> float:
        repeats, k = divmod(self.evaluations, len(self.starts))
        start = self.starts[k], DETOURS if repeats else 0.0
        return _try_start(self.data, self.stream, *start, self.walk, self.left, self.best)

    @staticmethod
    def solution_nanoseconds(n: int) -> float:
        return 20_000 + n * n


@kernel
def _try_start(
    data: ProblemData,
    stream: np.ndarray,
    first: int,
    detours: float,
    walk: np.ndarray,
    left: np.ndarray,
    best: BestWalk,
) -> float:
    walk = walk[: nearest_neighbour(data, stream, first, detours, walk, left)]
    distance = walk_distance(data, walk)
    keep_if_best(best, walk, distance + penalty(data, walk))
    return distance


@kernel
def nearest_neighbour(
    data: ProblemData,
    stream: np.ndarray,
    first: int,
    detours: float,
    walk: np.ndarray,
    left: np.ndarray,
) -> int:
    """Write a solution into `walk`, and return its length. `left` (n + 1,) is working memory.

    A tour starts at the city `first`. On a CVRP the first vehicle drives to that customer.
    """
    nodes, count = len(data.demand), 0
    for node in range(0 if data.tsp else 1, nodes):
        if node != first:
            left[count], count = node, count + 1
    length = 2 if first and not data.tsp else 1
    walk[0], walk[length - 1] = 0, first
    load, driven, stops = data.demand[first], leg(data, 0, first), length - 1
    while count:
        here, nearest, second = walk[length - 1], -1, -1
        least = next_least = np.inf
        for k in range(count):
            there, distance = left[k], leg(data, here, left[k])
            if distance < next_least and (
                not stops
                or fits(data, load + data.demand[there], driven + distance, stops + 1, there)
            ):
                second, next_least = k, distance
                if distance < least:
                    nearest, least, second, next_least = k, distance, nearest, least
        if uniform(stream) * nodes < detours and second >= 0:
            nearest, least = second, next_least
        if nearest < 0:  # no customer fits, so the vehicle goes home
            here, load, driven, stops = NODE(0), 0.0, 0.0, 0
        else:
            here, count = left[nearest], count - 1
            copy_into(left[nearest:count], left[nearest + 1 : count + 1])
            load, driven, stops = load + data.demand[here], driven + least, stops + 1
        walk[length], length = here, length + 1
    if walk[0]:
        _start_at_city_0(walk[:length], left)
    walk[length] = 0
    return length + 1


@inlined
def _start_at_city_0(tour: np.ndarray, room: np.ndarray) -> None:
    copy_into(room, tour)
    shift = 0
    while room[shift]:
        shift += 1
    for k in range(len(tour)):
        tour[k] = room[(k + shift) % len(tour)]
