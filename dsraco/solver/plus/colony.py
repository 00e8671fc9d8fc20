"""The ants of DSRACO+. Each keeps a solution of its own, and they take turns to improve them."""

import math
from collections import deque
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from dsraco.solver.plus.annealing import Turn
from dsraco.solver.plus.lane import Lane, TurnResult
from dsraco.solver.plus.parts import PART_ROUTES, cut, joined
from dsraco.solver.plus.trails import Trails
from dsraco.solver.plus.tuning import Tuning
from dsraco.solver.problem_data import ProblemData
from dsraco.solver.runtime.workers import Workers

_TURNS = 2  # a lane's burst is shared by up to this many ants


class Found(NamedTuple):
    """A solution within all limits but the fleet's, and the ant that found it."""

    penalised_cost: float  # its distance, plus a penalty for extra routes
    cost: float
    walk: np.ndarray
    ant: int


@dataclass
class Ant:
    number: int
    walk: np.ndarray  # its solution, which breaks a limit only if the fleet leaves no choice yet
    found: Found  # the best of its last turn
    violation: float = 0.0
    distance: float = math.inf  # smoothed over its last turns


class Colony:
    def __init__(self, data: ProblemData, tuning: Tuning, ants: int, lanes: int, seed: int) -> None:
        self.data, self.tuning = data, tuning
        inward = data.distance if data.symmetric else data.distance.T.copy()
        inward.flags.writeable = False  # like the matrix itself, or numba would compile twice
        streams = np.random.SeedSequence(seed).spawn(lanes)
        self.lanes = [Lane(data, inward, tuning, np.random.default_rng(each)) for each in streams]
        fewest_routes = max(1, math.ceil(data.demand.sum() / data.capacity))
        self.fewest_ants = math.ceil(lanes / max(1, fewest_routes // PART_ROUTES))
        self.size = max(ants, self.fewest_ants)  # fewer would leave a lane without work
        self.ants: deque[Ant] = deque()  # the next to take a turn come first
        self.started = 0
        self.best: Found | None = None

    def burst(self, workers: Workers, trails: Trails, tries: int, progress: float) -> None:
        """Each lane tries `tries` solutions: for the next few ants, or for a part of one ant."""
        tuning, lanes = self.tuning, len(self.lanes)
        self._resize(workers, progress)
        turns = min(_TURNS, len(self.ants) // lanes)
        ants = list(islice(self.ants, turns * lanes or None))
        self.ants.rotate(-len(ants))
        temperature = self.data.spacing * tuning.hot * (tuning.cold / tuning.hot) ** progress
        jobs: list[tuple[Ant, np.ndarray, Turn]] = []
        for k, ant in enumerate(ants):
            count = 1 if turns else len(range(k, lanes, len(ants)))
            for walk, share in cut(self.data, ant.walk, count, self.lanes[0].random):
                jobs.append((ant, walk, Turn(tries // max(turns, 1), temperature, share)))

        def work(lane: int) -> list[tuple[Ant, TurnResult]]:
            take_turn = partial(self.lanes[lane].take_turn, trails)
            return [(ant, take_turn(walk, turn)) for ant, walk, turn in jobs[lane::lanes]]

        results = list(chain(*workers.run([partial(work, lane) for lane in range(lanes)])))
        for ant in ants:
            self._take_in(ant, [result for owner, result in results if owner is ant])

    def _resize(self, workers: Workers, progress: float) -> None:
        """Start an ant on each lane until all have started. Later, drop the worst."""
        first, last = self.tuning.first_drop, self.tuning.last_drop
        wanted = math.ceil(self.size ** min(1.0, (last - progress) / (last - first)))
        wanted = max(wanted, self.fewest_ants)
        if len(self.ants) > wanted:
            ranked = sorted(self.ants, key=lambda ant: (ant.violation, ant.distance))
            staying = {ant.number for ant in ranked[:wanted]}
            self.ants = deque(ant for ant in self.ants if ant.number in staying)
        if new := list(zip(self.lanes, range(self.started, wanted), strict=False)):
            self.ants.extendleft(workers.run([partial(self._new_ant, *each) for each in new]))
            self.started += len(new)

    def _new_ant(self, lane: Lane, number: int) -> Ant:
        first, walk = lane.start(self.tuning.noise if number else 0.0)
        return Ant(number, walk, self._found(first, number))

    def _take_in(self, ant: Ant, parts: list[TurnResult]) -> None:
        ant.walk = joined([part.last for part in parts])
        ant.violation = sum(part.violation for part in parts)
        distance = sum(part.distance for part in parts)
        ant.distance = distance if ant.distance == math.inf else 0.7 * ant.distance + 0.3 * distance
        if all(len(part.best) for part in parts):
            ant.found = self._found(joined([part.best for part in parts]), ant.number)
        if not self.best or ant.found.penalised_cost < self.best.penalised_cost:
            self.best = ant.found

    def _found(self, walk: np.ndarray, ant: int) -> Found:
        data = self.data
        cost = float(data.distance[walk[:-1], walk[1:]].sum())
        extra = max(0, len(walk) - len(data.demand) - data.fleet)
        surcharge = extra * 2 * len(data.demand) * max(data.longest, data.shortest)
        return Found(cost + surcharge, cost, walk, ant)
