"""Running many tasks: on local threads or on Dask, for the page and the command line alike."""

import math
import threading
import time
from collections.abc import Callable, Container, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from dsraco.errors import InputError
from dsraco.experiments.outcome import CodeChanged, Outcome, perform
from dsraco.experiments.plan import Task
from dsraco.solver.own.plugins import UserCode, load_plugins, loaded_plugins

_REMINDER_SECONDS = 60


class WorkerPool(NamedTuple):
    submit: Callable[[Task], Future[Outcome]]
    width: int  # how many tasks to keep submitted
    on_wait: Callable[[], None] = lambda: None  # called whenever no task has ended for a while


class Stopped(Exception):
    """Raised inside a run to end it early."""


def pending(tasks: Iterable[Task], done: Container[str]) -> list[Task]:
    """The tasks still to do. Equal runs under different labels are done once."""
    return list({task.key: task for task in tasks if task.key not in done}.values())


def outcomes(
    tasks: Iterable[Task], workers: WorkerPool, done: Container[str] = ()
) -> Iterator[Outcome]:
    """Each pending task's outcome, as it ends. If one fails, others that ended come first."""
    waiting = iter(pending(tasks, done))
    running = {workers.submit(task) for task in islice(waiting, workers.width)}
    while running:
        # The time-out lets Ctrl+C through on Windows.
        ended, running = wait(running, timeout=0.5, return_when=FIRST_COMPLETED)
        if not ended:
            workers.on_wait()
        for future in sorted(ended, key=lambda future: future.exception() is not None):
            yield future.result()
        running |= {workers.submit(task) for task in islice(waiting, len(ended))}


@contextmanager
def local_workers(threads: int) -> Iterator[WorkerPool]:
    """One run a thread; the kernels release the GIL. Leaving ends the runs under way."""
    stopping = threading.Event()

    def end_if_stopping() -> None:
        if stopping.is_set():
            raise Stopped

    with ThreadPoolExecutor(threads, "dsraco-run") as pool:
        try:
            yield WorkerPool(lambda task: pool.submit(perform, task, end_if_stopping), 2 * threads)
        finally:
            stopping.set()
            pool.shutdown(cancel_futures=True)


@contextmanager
def dask_workers(address: str, warn: Callable[[str], None]) -> Iterator[WorkerPool]:
    """The workers of a Dask scheduler, which gives a lost worker's runs to the others."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install ".[dask]" in the clone.') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
    warned = -math.inf

    def check() -> None:
        nonlocal warned
        if time.monotonic() - warned > _REMINDER_SECONDS and not client.nthreads():
            warned = time.monotonic()
            warn(
                f"The Dask scheduler has no workers, so nothing is running. Start one with "
                f"'dask worker {address}', or press Ctrl+C; finished runs are kept."
            )

    with client:
        plugins = loaded_plugins()
        executor = client.get_executor(pure=False)
        width = max(64, 4 * sum(client.nthreads().values()))

        def submit(task: Task) -> Future[Outcome]:
            return executor.submit(_perform_remotely, task, plugins, task.params.entry.revision)

        yield WorkerPool(submit, width, check)


def _perform_remotely(task: Task, plugins: tuple[UserCode, ...], revision: int) -> Outcome:
    """Each task brings the plugins, so a worker that joins late has them too."""
    load_plugins(plugins)
    entry = task.params.entry
    if entry.revision != revision:
        raise InputError(
            f"A worker has another version of {entry.built_in.label}. Install the same release "
            "of DSRACO on every machine."
        )
    try:
        return perform(task)
    except CodeChanged:
        raise InputError(
            f"Another experiment on these workers has a different '{entry.name}'. Rename yours."
        ) from None
