"""An annealer does ants' turns, with its own memory and random numbers. Each may have a thread."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

import numpy as np

from dsraco.problem.distances import read_only
from dsraco.solver.baselines.nearest import nearest_neighbour
from dsraco.solver.plus.annealing import Turn, new_workspace, take_turn
from dsraco.solver.plus.constants import Constants
from dsraco.solver.plus.start import savings_walk, settle
from dsraco.solver.plus.trails import Trails
from dsraco.solver.plus.tsp.annealing import new_tour_workspace, settle_tour, take_tour_turn
from dsraco.solver.plus.tsp.candidates import candidates_of
from dsraco.solver.problem_data import ProblemData
from dsraco.solver.runtime.jit import with_fixed_types


class TurnResult(NamedTuple):
    last: np.ndarray  # the walk that the turn ended with
    distance: float  # of that walk
    violation: float  # likewise
    best: np.ndarray  # the best feasible walk that it met; empty if there was none


class Annealer(ABC):
    TURN: ClassVar[Callable[..., tuple[int, float, float, int, int]]]  # the kernel of a turn

    def __init__(
        self, data: ProblemData, space: Any, constants: Constants, random: np.random.Generator
    ) -> None:
        self.data, self.space, self.constants, self.random = data, space, constants, random
        self.space.stream[0] = random.integers(2**63)
        self.budget = self.tried = 0  # solutions, over all its turns

    @abstractmethod
    def start(self, noise: float) -> tuple[np.ndarray, np.ndarray]:
        """A first walk, and that walk after local search and within the fleet limit."""

    def take_turn(self, trails: Trails, walk: np.ndarray, turn: Turn) -> TurnResult:
        """A turn's last step overruns its tries, so the next turn gets that many fewer."""
        self.budget += turn.tries
        turn, space = turn._replace(tries=self.budget - self.tried), self.space
        ended = type(self).TURN(space, self.data, self.constants, trails, walk, turn)
        last, distance, violation, best, tried = ended
        self.tried += tried
        return TurnResult(space.last[:last].copy(), distance, violation, space.best[:best].copy())


class RouteAnnealer(Annealer):
    TURN = with_fixed_types(take_turn)

    def start(self, noise: float) -> tuple[np.ndarray, np.ndarray]:
        walk = savings_walk(self.data, noise, self.random)
        length = settle(self.space, self.data, self.constants, walk)
        return walk, self.space.last[:length].copy()


class TourAnnealer(Annealer):
    TURN = with_fixed_types(take_tour_turn)

    def start(self, noise: float) -> tuple[np.ndarray, np.ndarray]:
        """The ants need no noise to differ, since each starts from a random city."""
        first, space = int(self.random.integers(len(self.data.demand))), self.space
        walk = np.zeros_like(space.last)
        nearest_neighbour(self.data, space.stream, first, 0.0, walk, space.last)
        settle_tour(space, self.data, walk)
        return walk, space.last.copy()


def new_annealers(data: ProblemData, constants: Constants, count: int, seed: int) -> list[Annealer]:
    """They share the tables that they only read."""
    randoms = map(np.random.default_rng, np.random.SeedSequence(seed).spawn(count))
    if data.tsp:
        near = candidates_of(data)
        return [TourAnnealer(data, new_tour_workspace(near), constants, each) for each in randoms]
    inward = data.distance if data.symmetric else read_only(data.distance.T.copy())
    return [RouteAnnealer(data, new_workspace(inward), constants, each) for each in randoms]
