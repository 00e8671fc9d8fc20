"""A budget of iterations or of seconds, turned into bursts of a few thousand tried solutions."""

import math
from collections.abc import Iterator

from dsraco.solver.parameters import BaseParams
from dsraco.solver.runtime.clock import TIMED_ITERATIONS, Clock

COUNTED_ANNEALERS = 2  # in a run that counts iterations, on any number of threads
BURST_TRIES = 4000  # at most; that takes a few milliseconds
FEWEST_TRIES, CUSTOMER_TRIES = 2000, 15  # in a counted iteration: in all, and for each customer
TRY_SECONDS = 2e-6  # about what a tried solution takes


def tries_an_iteration(n: int) -> int:
    """The solutions that one annealer tries in one counted iteration."""
    return max(FEWEST_TRIES, CUSTOMER_TRIES * n)


class TryBudget:
    """With no time limit the clock has no effect, which keeps such a run repeatable."""

    def __init__(self, n: int, params: BaseParams, threads: int, clock: Clock) -> None:
        self.params, self.clock, self.iterations = params, clock, params.iteration_limit
        self.annealers = COUNTED_ANNEALERS if self.iterations else threads
        self.bursts = math.ceil(tries_an_iteration(n) / BURST_TRIES)  # in a counted iteration
        self.tries = tries_an_iteration(n) // self.bursts  # in a burst
        self._done = 0
        counted = (self.iterations or math.inf) * self.annealers * tries_an_iteration(n)
        timed = min(threads, self.annealers) * (params.time_limit or math.inf) / TRY_SECONDS
        self.expected_tries = min(counted, timed)

    def iteration(self) -> Iterator[float]:
        """For each burst of an iteration, the share of the budget that is spent before it."""
        limit, first, began = self.params.time_limit, self._done, self.clock.seconds
        while True:
            self.clock.yield_turn()
            by_count = self._done / ((self.iterations or math.inf) * self.bursts)
            yield min(1.0, max(by_count, self.clock.share_spent))
            self._done += 1
            if self.iterations:
                ended = self._done - first == self.bursts
            else:
                ended = self.clock.seconds - began >= (limit or 0) / TIMED_ITERATIONS
            if ended or self.clock.expired:
                return
