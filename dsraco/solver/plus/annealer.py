"""An annealer does ants' turns, with its own memory and random numbers. Each may have a thread."""

from typing import NamedTuple

import numpy as np

from dsraco.solver.plus.annealing import Turn, new_workspace, take_turn
from dsraco.solver.plus.constants import Constants
from dsraco.solver.plus.start import savings_walk, settle
from dsraco.solver.plus.trails import Trails
from dsraco.solver.problem_data import ProblemData
from dsraco.solver.runtime.jit import with_fixed_types

_take_turn = with_fixed_types(take_turn)


class TurnResult(NamedTuple):
    last: np.ndarray  # the walk that the turn ended with
    distance: float  # of that walk
    violation: float  # likewise
    best: np.ndarray  # the best feasible walk that it met; empty if there was none


class Annealer:
    def __init__(
        self,
        data: ProblemData,
        inward: np.ndarray,
        constants: Constants,
        random: np.random.Generator,
    ) -> None:
        self.data, self.constants, self.random = data, constants, random
        self.space = new_workspace(inward)
        self.space.stream[0] = random.integers(2**63)
        self.budget = self.tried = 0  # solutions, over all its turns

    def start(self, noise: float) -> tuple[np.ndarray, np.ndarray]:
        """A walk by savings, and that walk after local search and within the fleet limit."""
        walk = savings_walk(self.data, noise, self.random)
        length = settle(self.space, self.data, self.constants, walk)
        return walk, self.space.last[:length].copy()

    def take_turn(self, trails: Trails, walk: np.ndarray, turn: Turn) -> TurnResult:
        """A turn's last step overruns its tries, so the next turn gets that many fewer."""
        self.budget += turn.tries
        turn, space = turn._replace(tries=self.budget - self.tried), self.space
        ended = _take_turn(space, self.data, self.constants, trails, walk, turn)
        last, distance, violation, best, tried = ended
        self.tried += tried
        return TurnResult(space.last[:last].copy(), distance, violation, space.best[:best].copy())
