"""The threads of one run."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from numpy.typing import DTypeLike

from dsraco.errors import InputError

MAX_THREADS = 256
_PADDING_BYTES = 128  # two cache lines, since a processor may fetch them in pairs
Value = TypeVar("Value")


def check_threads(threads: int) -> int:
    if type(threads) is not int or not 1 <= threads <= MAX_THREADS:
        raise InputError(f"threads must be a whole number from 1 to {MAX_THREADS}.")
    return threads


def thread_array(shape: int | tuple[int, ...], kind: DTypeLike) -> np.ndarray:
    """Zeros for one thread to write to, with unused memory before and after them.

    Two threads that write to the same cache line slow each other down.
    """
    size, padding = int(np.prod(shape)), math.ceil(_PADDING_BYTES / np.dtype(kind).itemsize)
    return np.zeros(size + 2 * padding, kind)[padding:-padding].reshape(shape)


class Workers:
    """Runs kernels side by side, which works because they release the GIL."""

    def __init__(self, threads: int = 1) -> None:
        self.threads = threads
        self._pool: ThreadPoolExecutor | None = None

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown()

    def run(self, tasks: Sequence[Callable[[], Value]]) -> list[Value]:
        """Do all the tasks. The calling thread works too, which saves a hand-over."""
        if self.threads == 1 or len(tasks) == 1:
            return [task() for task in tasks]
        self._pool = self._pool or ThreadPoolExecutor(self.threads - 1, "dsraco-worker")
        others = [self._pool.submit(task) for task in tasks[1:]]
        return [tasks[0](), *(other.result() for other in others)]
