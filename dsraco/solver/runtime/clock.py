"""The time that one run has had."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

TIMED_ITERATIONS = 250  # a search with no iterations of its own cuts a time limit into so many
CPU_TICK = 1 / 64 if sys.platform == "win32" else 0.0  # seconds between two steps of a CPU clock


def refined(cpu_seconds: float, wall_seconds: float) -> float:
    """CPU time from a clock that ticks: the wall time, as far as that is within a tick of it.

    Otherwise a short run would take no time at all, and a budget would be spent in a few jumps.
    """
    return min(max(wall_seconds, cpu_seconds - CPU_TICK), cpu_seconds + CPU_TICK)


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
        seconds: float = 0.0,
    ) -> None:
        """With `counts_cpu`, its seconds are the CPU time of the one thread that runs."""
        self.time_limit, self._on_yield, self.counts_cpu = time_limit, on_yield, counts_cpu
        self._wall_zero, self._cpu_zero = (now - seconds for now in self._now())
        self.cpu_elsewhere = 0.0  # the CPU seconds of a user's program or generator

    @property
    def seconds(self) -> float:
        wall, cpu = self._now()
        return refined(cpu - self._cpu_zero, wall - self._wall_zero)

    @property
    def share_spent(self) -> float:
        """Of the time limit; 0 if there is none."""
        return self.seconds / self.time_limit if self.time_limit else 0.0

    @property
    def expired(self) -> bool:
        return self.share_spent >= 1

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For time that is not the solver's."""
        wall, cpu = self._now()
        yield
        later_wall, later_cpu = self._now()
        self._wall_zero += later_wall - wall
        self._cpu_zero += later_cpu - cpu

    def add_cpu(self, seconds: float) -> None:
        """Count work that another thread or process has done for this run."""
        self.cpu_elsewhere += seconds
        if self.counts_cpu:
            self._cpu_zero -= seconds

    def yield_turn(self) -> None:
        if self._on_yield:
            with self.paused():
                self._on_yield()

    def _now(self) -> tuple[float, float]:
        wall = time.perf_counter()
        return wall, time.thread_time() if self.counts_cpu else wall
