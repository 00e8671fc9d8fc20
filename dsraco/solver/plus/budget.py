"""A budget of iterations or of seconds, turned into bursts of search steps."""

import math
from collections.abc import Iterator

from dsraco.solver.crew import Crew
from dsraco.solver.estimate import COUNTED_CHAINS, plus_steps
from dsraco.solver.params import Params

TIMED_ITERATIONS = 250  # a time limit is cut into at most this many iterations


class Budget:
    """With no time limit the clock is never read, which keeps such a run repeatable."""

    def __init__(self, n: int, params: Params, crew: Crew) -> None:
        self.params, self.crew = params, crew
        self.chains = COUNTED_CHAINS if params.iteration_limit else crew.threads
        self.bursts = math.ceil(plus_steps(n) / 4000)  # in a counted iteration
        self.steps = plus_steps(n) // self.bursts  # in a burst: a few milliseconds
        self._done, self._began = 0, crew.seconds

    def iteration(self) -> Iterator[float]:
        """For each burst of one iteration, the steps that a chain has left, that burst's too."""
        limit, first, began = self.params.time_limit, self._done, self.crew.seconds
        while True:
            self.crew.breathe()
            yield self.steps * max(1.0, self._bursts_left())
            self._done += 1
            if self.params.iteration_limit:
                ended = self._done - first == self.bursts
            else:
                ended = self.crew.seconds - began >= (limit or 0) / TIMED_ITERATIONS
            if ended or self.crew.past(limit):
                return

    def _bursts_left(self) -> float:
        left = (self.params.iteration_limit or math.inf) * self.bursts - self._done
        if self.params.time_limit is None:
            return left
        now = self.crew.seconds
        each = (now - self._began) / self._done if self._done else self.steps * 2e-6
        return min(left, (self.params.time_limit - now) / max(each, 1e-6))
