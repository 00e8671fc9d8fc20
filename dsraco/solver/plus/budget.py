"""A budget of iterations or of seconds, turned into bursts of search steps."""

import math
from collections.abc import Iterator

from dsraco.solver.params import Params
from dsraco.solver.runtime.clock import Clock

COUNTED_CHAINS = 2  # a run that counts iterations has this many chains on any number of threads
TIMED_ITERATIONS = 250  # a time limit is cut into at most this many iterations


def steps_an_iteration(n: int) -> int:
    """The steps of one chain in one counted iteration."""
    return max(2000, 15 * n)


class StepBudget:
    """With no time limit the clock is never read, which keeps such a run repeatable."""

    def __init__(self, n: int, params: Params, threads: int, clock: Clock) -> None:
        self.params, self.clock, self.iterations = params, clock, params.iteration_limit
        self.chains = COUNTED_CHAINS if params.iteration_limit else threads
        self.bursts = math.ceil(steps_an_iteration(n) / 4000)  # in a counted iteration
        self.steps = steps_an_iteration(n) // self.bursts  # in a burst: a few milliseconds
        self._done, self._began = 0, clock.seconds

    def iteration(self) -> Iterator[float]:
        """For each burst of an iteration, the steps that a chain has left, including that burst."""
        limit, first, began = self.params.time_limit, self._done, self.clock.seconds
        while True:
            self.clock.yield_turn()
            yield self.steps * max(1.0, self._bursts_left())
            self._done += 1
            if self.iterations:
                ended = self._done - first == self.bursts
            else:
                ended = self.clock.seconds - began >= (limit or 0) / TIMED_ITERATIONS
            if ended or self.clock.expired:
                return

    def _bursts_left(self) -> float:
        left = (self.iterations or math.inf) * self.bursts - self._done
        if self.params.time_limit is None:
            return left
        now = self.clock.seconds
        each = (now - self._began) / self._done if self._done else self.steps * 2e-6
        return min(left, (self.params.time_limit - now) / max(each, 1e-6))
