"""The threads and the clock of one run."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from dsraco.errors import InputError

MAX_THREADS = 256


class Crew:
    """Runs kernels side by side, and counts the time that the solver itself has had.

    The solver calls `breathe` every few milliseconds of work. A host that runs many solvers
    passes `take_turn`, which may block to let others go first, or raise to end the run.
    """

    def __init__(self, threads: int = 1, take_turn: Callable[[], None] | None = None) -> None:
        if type(threads) is not int or not 1 <= threads <= MAX_THREADS:
            raise InputError(f"threads must be a whole number from 1 to {MAX_THREADS}.")
        self.threads = threads
        self._take_turn = take_turn
        self._pool: ThreadPoolExecutor | None = None
        self._zero = time.perf_counter()

    def __enter__(self) -> "Crew":
        self._zero = time.perf_counter()
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown()
            self._pool = None

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._zero

    def past(self, time_limit: float | None) -> bool:
        return time_limit is not None and self.seconds >= time_limit

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        paused = time.perf_counter()
        yield
        self._zero += time.perf_counter() - paused

    def breathe(self) -> None:
        if self._take_turn:
            with self.off_the_clock():
                self._take_turn()

    def run(self, tasks: Sequence[Callable[[], object]]) -> None:
        """Do all the tasks. The calling thread works too, which saves a hand-over."""
        if self.threads == 1 or len(tasks) == 1:
            for task in tasks:
                task()
            return
        self._pool = self._pool or ThreadPoolExecutor(self.threads - 1, "dsraco-crew")
        others = [self._pool.submit(task) for task in tasks[1:]]
        tasks[0]()
        for other in others:
            other.result()
