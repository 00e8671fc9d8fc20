"""What a wall keeps and sends of each cell's run.

A wall shows the trails of many runs at once, which is too much to rebuild from checkpoints during
playback. So each run keeps pictures of its trails, and of its steps only the few that are drawn.
"""

import math

import numpy as np

from dsraco.charts.frames import EncodedFrames, encode
from dsraco.charts.legs import strongest_legs
from dsraco.problem.instance import Instance
from dsraco.solver.algorithms import TRAIL_CUSTOMERS, Shows
from dsraco.solver.params import Params
from dsraco.solver.replay.history import History
from dsraco.solver.run import Run
from dsraco.solver.steps import Step

PICTURE_GROWTH = 1.07  # the next picture is this much later, since playback also speeds up
MOST_LEGS = 400  # in a picture
_STRENGTHS = ((0.05, 0.2), (0.2, 0.5), (0.5, math.inf))  # of faint, middle and strong trails
_CELL_BYTES = 2_000_000


class CellHistory(History):
    """It keeps the steps that have a picture or a new best solution, and no checkpoints."""

    def __init__(self, instance: Instance, params: Params) -> None:
        super().__init__(instance, params)
        self.keeps_state, self.recording, self.most_step_bytes = False, None, _CELL_BYTES
        self.pictures: dict[int, str] = {}  # as JSON, by iteration
        self._next_picture = 1.0

    def record(self, run: Run, step: Step) -> None:
        if step.iteration >= self._next_picture or step.progress >= 1:
            self.pictures[step.iteration] = encode(self._trails(run.pheromone.tau))
            self._next_picture = step.iteration * PICTURE_GROWTH
        with self._lock:
            if step.iteration in self.pictures or (self.last and step.best is not self.last.best):
                self.steps.append(step)
            self.last = step

    def size(self) -> int:
        return super().size() + sum(map(len, list(self.pictures.values())))

    def _trails(self, tau: np.ndarray) -> list[list[float]]:
        """For each class of strength, the ends of its legs: from, to, from, to and so on."""
        has_trails = self.params.shows(Shows.PHEROMONE) and self.instance.n <= TRAIL_CUSTOMERS
        legs = strongest_legs(self.instance, tau)[:MOST_LEGS] if has_trails else []
        return [
            [node for *ends, strength in legs if low <= strength < high for node in ends]
            for low, high in _STRENGTHS
        ]


class CellFrames(EncodedFrames):
    NAMES = encode(["iteration", "seconds", "best", "feasible", "diversity", "trails"])
    history: CellHistory

    def row(self, step: Step, has_restarted: bool) -> str:
        seconds, diversity = round(step.seconds, 3), round(step.diversity, 3)
        numbers = encode([step.iteration, seconds, step.best.cost, step.feasible, diversity])
        return f"{numbers[:-1]},{self.history.pictures.get(step.iteration, 'null')}]"


def frames_of(history: History) -> EncodedFrames:
    return CellFrames(history) if isinstance(history, CellHistory) else EncodedFrames(history)
