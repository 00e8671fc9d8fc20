"""The time that one run has had."""

import time
from collections.abc import Callable

TIMED_ITERATIONS = 250  # a search with no iterations of its own cuts a time limit into so many


class Clock:
    """Counts the solver's own seconds, from when it is made.

    The solver calls `yield_turn` after every few milliseconds of work. A server with many runs
    passes `on_yield`, which may block to let others go first, or raise to end the run.
    """

    def __init__(
        self,
        time_limit: float | None = None,
        on_yield: Callable[[], None] | None = None,
        counts_cpu: bool = False,
    ) -> None:
        """With `counts_cpu`, its seconds are the CPU time of the one thread that runs."""
        self.time_limit, self._on_yield, self.counts_cpu = time_limit, on_yield, counts_cpu
        self._now = time.thread_time if counts_cpu else time.perf_counter
        self._zero = self._now()
        self.cpu_elsewhere = 0.0  # the CPU seconds of a user's program or generator

    @property
    def seconds(self) -> float:
        return self._now() - self._zero

    @property
    def share_spent(self) -> float:
        """Of the time limit; 0 if there is none."""
        return self.seconds / self.time_limit if self.time_limit else 0.0

    @property
    def expired(self) -> bool:
        return self.share_spent >= 1

    def set_back_to(self, seconds: float) -> None:
        """Leave out the time that has passed since it showed this, which was not the solver's."""
        self._zero = self._now() - seconds

    def add_cpu(self, seconds: float) -> None:
        """Count work that another thread or process has done for this run."""
        self.cpu_elsewhere += seconds
        if self.counts_cpu:
            self._zero -= seconds

    def yield_turn(self) -> None:
        if self._on_yield:
            seconds = self.seconds
            self._on_yield()
            self.set_back_to(seconds)
