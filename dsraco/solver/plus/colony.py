"""The ants of DSRACO+. Each keeps a solution of its own, and they take turns to improve them."""

import math
from collections import deque
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from dsraco.solver.plus.annealer import Annealer, TurnResult, new_annealers
from dsraco.solver.plus.annealing import Turn
from dsraco.solver.plus.constants import Constants
from dsraco.solver.plus.parts import PART_ROUTES, cut, joined
from dsraco.solver.plus.trails import Trails
from dsraco.solver.problem_data import ProblemData, walk_distance
from dsraco.solver.runtime.workers import Workers

_SMOOTHING = 0.3  # the weight of an ant's latest distance
_TURNS = 2  # an annealer's burst is shared by up to this many ants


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
    def __init__(
        self, data: ProblemData, constants: Constants, ants: int, annealers: int, seed: int
    ) -> None:
        self.data, self.constants = data, constants
        self.annealers = new_annealers(data, constants, annealers, seed)
        fewest_routes = max(1, math.ceil(data.demand.sum() / data.capacity))
        self.fewest_ants = math.ceil(annealers / max(1, fewest_routes // PART_ROUTES))
        self.size = max(ants, self.fewest_ants)  # fewer would leave an annealer without work
        self.ants: deque[Ant] = deque()  # the next to take a turn come first
        self.started = self.restarts = 0
        self.best: Found | None = None

    def restart(self) -> None:
        """New ants take over, with another mix of steps. They know nothing of the best solution."""
        self.restarts, self.started, self.ants = self.restarts + 1, 0, deque()
        following = self.constants.following + self.constants.swing * (-1) ** self.restarts
        for annealer in self.annealers:
            annealer.constants = self.constants._replace(following=following)

    def burst(self, workers: Workers, trails: Trails, tries: int, progress: float) -> None:
        """Each annealer tries `tries` solutions: for the next few ants, or for a part of one."""
        constants, annealers = self.constants, len(self.annealers)
        self._resize(workers, progress)
        turns = min(_TURNS, len(self.ants) // annealers)
        ants = list(islice(self.ants, turns * annealers or None))
        self.ants.rotate(-len(ants))
        temperature = (
            self.data.spacing * constants.hot * (constants.cold / constants.hot) ** progress
        )
        jobs: list[tuple[Ant, np.ndarray, Turn]] = []
        for k, ant in enumerate(ants):
            count = 1 if turns else len(range(k, annealers, len(ants)))
            for walk, share in cut(self.data, ant.walk, count, self.annealers[0].random):
                jobs.append((ant, walk, Turn(tries // max(turns, 1), temperature, share)))

        def work(annealer: int) -> list[tuple[Ant, TurnResult]]:
            take_turn = partial(self.annealers[annealer].take_turn, trails)
            return [(ant, take_turn(walk, turn)) for ant, walk, turn in jobs[annealer::annealers]]

        results = list(chain(*workers.run([partial(work, k) for k in range(annealers)])))
        for ant in ants:
            self._take_in(ant, [result for owner, result in results if owner is ant])

    def _resize(self, workers: Workers, progress: float) -> None:
        """Start an ant on each annealer until all have started. Later, drop the worst."""
        first, last = self.constants.first_drop, self.constants.last_drop
        wanted = math.ceil(self.size ** min(1.0, (last - progress) / (last - first)))
        wanted = max(wanted, self.fewest_ants)
        if len(self.ants) > wanted:
            ranked = sorted(self.ants, key=lambda ant: (ant.violation, ant.distance))
            staying = {ant.number for ant in ranked[:wanted]}
            self.ants = deque(ant for ant in self.ants if ant.number in staying)
        if new := list(zip(self.annealers, range(self.started, wanted), strict=False)):
            self.ants.extendleft(workers.run([partial(self._new_ant, *each) for each in new]))
            self.started += len(new)

    def _new_ant(self, annealer: Annealer, number: int) -> Ant:
        first, walk = annealer.start(self.constants.noise if number or self.restarts else 0.0)
        return Ant(number, walk, self._found(first, number))

    def _take_in(self, ant: Ant, parts: list[TurnResult]) -> None:
        ant.walk = joined([part.last for part in parts])
        ant.violation = sum(part.violation for part in parts)
        distance = sum(part.distance for part in parts)
        smoothed = (1 - _SMOOTHING) * ant.distance + _SMOOTHING * distance
        ant.distance = distance if ant.distance == math.inf else smoothed
        if all(len(part.best) for part in parts):
            ant.found = self._found(joined([part.best for part in parts]), ant.number)
        if not self.best or ant.found.penalised_cost < self.best.penalised_cost:
            self.best = ant.found

    def _found(self, walk: np.ndarray, ant: int) -> Found:
        data = self.data
        cost = walk_distance(data, walk)
        extra = max(0, len(walk) - len(data.demand) - data.fleet)
        surcharge = extra * 2 * len(data.demand) * max(data.longest, data.shortest)
        return Found(cost + surcharge, cost, walk, ant)
