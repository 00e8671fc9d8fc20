"""A run's frames as JSON text. Each is encoded once, however many visitors watch the run."""

import bisect
import json
import threading

from dsraco.charts.scene import frames_of
from dsraco.solver.replay.history import History

encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode
_STRING_BYTES = 57  # what Python needs for a string in a list, beside its characters


class EncodedFrames:
    """`scene.frames_of`, with a row for each frame in place of the columns."""

    def __init__(self, history: History) -> None:
        self.history = history
        self._lock = threading.Lock()
        self._names: list[str] = []
        self._start_afresh(0)

    def size(self) -> int:
        return self._bytes

    def backlog(self) -> int:
        """How many frames `since` would have to encode."""
        encoded = len(self._rows) if self._thinnings == self.history.thinnings else 0
        return len(self.history.steps) - encoded + self._lock.locked() * len(self.history.steps)

    def since(self, thinnings: int, count: int) -> str:
        """What a browser with `count` frames lacks: all of them, if they were thinned since."""
        with self._lock:
            self._catch_up()
            first = min(count, len(self._rows)) if thinnings == self._thinnings else 0
            solutions = self._solutions[bisect.bisect_left(self._solution_rows, first) :]
            return (
                f'{{"thinnings":{self._thinnings},"first":{first},"names":{encode(self._names)},'
                f'"rows":[{",".join(self._rows[first:])}],"solutions":[{",".join(solutions)}]}}'
            )

    def _start_afresh(self, thinnings: int) -> None:
        self._thinnings, self._bytes = thinnings, 0
        self._rows: list[str] = []
        self._solutions: list[str] = []
        self._solution_rows: list[int] = []  # the row in which each solution is new

    def _catch_up(self) -> None:
        if (self._thinnings, len(self._rows)) == (self.history.thinnings, len(self.history.steps)):
            return
        new = frames_of(self.history, self._thinnings, len(self._rows))
        if new["thinnings"] != self._thinnings:
            self._start_afresh(new["thinnings"])
        columns = new["columns"]
        self._names = list(columns)
        for solution in new["solutions"]:
            row = bisect.bisect_left(columns["iteration"], solution["iteration"])
            self._solution_rows.append(len(self._rows) + row)
        # One call is much quicker than one for each row. A row holds only numbers and null.
        table = encode(list(zip(*columns.values(), strict=True)))
        rows = table[1:-1].replace("],[", "] [").split()
        solutions = [encode(each) for each in new["solutions"]]
        self._rows += rows
        self._solutions += solutions
        self._bytes += sum(len(text) + _STRING_BYTES for text in rows + solutions)
