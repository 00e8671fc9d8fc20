"""A run's frames as JSON text. Each is encoded once, however many visitors watch the run."""

import bisect
import json
import math
import threading
from typing import Any

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.problem.solution import Solution, leg_lengths
from dsraco.solver.replay.history import History
from dsraco.solver.steps import COLUMNS, Step, row_of, walk_of

encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode
_BRANCHING = list(COLUMNS).index("branching")
# One format for a whole row is four times as quick as `json`.
_ROW = f"[{','.join(f'%.{digits}g' for digits in COLUMNS.values())},%g]"
_STRING_BYTES = 57  # what Python needs for a string in a list, beside its characters


class EncodedFrames:
    """A best solution is sent only with the frame in which it is new."""

    # A frame is a step's row, and then a column that is 0 at a restart. NaN is sent as null.
    NAMES = encode([*COLUMNS, "restart"])

    def __init__(self, history: History) -> None:
        self.history = history
        self._lock = threading.Lock()
        self._start_again(0)

    def size(self) -> int:
        return self._bytes

    def backlog(self) -> int:
        """How many frames `since` would have to encode, or wait for."""
        is_current = self._thinnings == self.history.thinnings and not self._lock.locked()
        return len(self.history.steps) - (len(self._rows) if is_current else 0)

    def since(self, thinnings: int = 0, count: int = 0) -> str:
        """What a browser with `count` frames lacks: all of them, if they were thinned since."""
        with self._lock:
            self._catch_up()
            first = min(count, len(self._rows)) if thinnings == self._thinnings else 0
            solutions = self._solutions[bisect.bisect_left(self._solution_rows, first) :]
            return (
                f'{{"thinnings":{self._thinnings},"first":{first},"names":{self.NAMES},'
                f'"rows":[{",".join(self._rows[first:])}],"solutions":[{",".join(solutions)}]}}'
            )

    def row(self, step: Step, has_restarted: bool) -> str:
        row = row_of(step)
        row[_BRANCHING] = row[_BRANCHING] or math.nan  # 0 only says that all trails are equal
        text = _ROW % (*row, 0 if has_restarted else math.nan)
        return text.replace("nan", "null").replace("inf", "null")

    def _start_again(self, thinnings: int) -> None:
        self._thinnings, self._bytes, self._restarts = thinnings, 0, 0
        self._rows: list[str] = []
        self._solutions: list[str] = []
        self._solution_rows: list[int] = []  # the row in which each solution is new
        self._best: Solution | None = None

    def _catch_up(self) -> None:
        thinnings, steps = self.history.figures_since(self._thinnings, len(self._rows))
        if thinnings != self._thinnings:
            self._start_again(thinnings)
        for step in steps:
            if step.best is not self._best:
                self._solution_rows.append(len(self._rows))
                self._solutions.append(encode(_solution(self.history.instance, step)))
                self._bytes += len(self._solutions[-1]) + _STRING_BYTES
            self._rows.append(self.row(step, has_restarted=step.restarts > self._restarts))
            self._bytes += len(self._rows[-1]) + _STRING_BYTES
            self._best, self._restarts = step.best, step.restarts


def _solution(instance: Instance, step: Step) -> dict[str, Any]:
    walk = walk_of(step.best.routes)
    starts = np.flatnonzero(np.array(walk[:-1]) == 0)
    lengths = np.add.reduceat(leg_lengths(instance, walk), starts).tolist()
    return {"iteration": step.iteration, "walk": walk, "lengths": lengths}
