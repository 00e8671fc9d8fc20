"""The time that one run has had."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Clock:
    """Counts the solver's own seconds, from when it is made.

    The solver calls `yield_turn` after every few milliseconds of work. A server with many runs
    passes `on_yield`, which may block to let others go first, or raise to end the run.
    """

    def __init__(
        self, time_limit: float | None = None, on_yield: Callable[[], None] | None = None
    ) -> None:
        self.time_limit, self._on_yield, self._zero = time_limit, on_yield, time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._zero

    @property
    def share_spent(self) -> float:
        """Of the time limit; 0 if there is none."""
        return self.seconds / self.time_limit if self.time_limit else 0.0

    @property
    def expired(self) -> bool:
        return self.share_spent >= 1

    @contextmanager
    def paused(self) -> Iterator[None]:
        began = time.perf_counter()
        yield
        self._zero += time.perf_counter() - began

    def yield_turn(self) -> None:
        if self._on_yield:
            with self.paused():
                self._on_yield()
