"""The search for an instance's reference, as a job that gives way to the runs on show."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from dsraco.analysis.reference import REFERENCES, Key, key_of, search_params
from dsraco.problem.instance import Instance
from dsraco.solver.estimate import estimated_bytes
from dsraco.ui.server import warmup
from dsraco.ui.server.jobs import JOB_BYTES, SolverJob
from dsraco.ui.server.scheduler import SCHEDULER, Interest, lower_priority
from dsraco.ui.server.shared import SHARED

_MEMORY_SHARE = 0.25  # a search that needs more could keep a visitor's own run waiting
_ONE_PROOF = threading.Lock()


class ReferenceJob(SolverJob):
    def __init__(self, instance: Instance, vehicles: int | None) -> None:
        super().__init__(search_params(instance, vehicles))
        self.request.is_background = True
        self._instance: Instance | None = instance
        self._bytes = estimated_bytes(instance, self.params)

    @property
    def will_be_whole(self) -> bool:
        return self.running and super().will_be_whole  # REFERENCES has what an ended one found

    def spare_size(self) -> int:
        return JOB_BYTES

    def _can_begin(self) -> bool:
        return True  # a proof needs no kernels

    def _work(self) -> None:
        assert self._instance
        lower_priority(10)
        instance = replace(self._instance)  # a copy, so that its distance matrix is freed
        REFERENCES.find(instance, self.params.vehicles, self._proving, self._searching)

    @contextmanager
    def _proving(self) -> Iterator[Callable[[], None]]:
        """A proof cannot pause for seconds on end, so it takes no turns from the runs."""
        with _ONE_PROOF:
            yield self._end_if_stopped

    @contextmanager
    def _searching(self) -> Iterator[Callable[[], None]]:
        while not warmup.is_ready(self._kernels, wait=0.1, is_urgent=False):
            self._end_if_stopped()
        with SCHEDULER.admitted(self.request, self._bytes):
            yield self.request.take_turn

    def _end(self, state: str, error: str = "") -> None:
        if state == "failed" and self._instance:  # or each page would try again
            key = key_of(self._instance, self.params.vehicles)
            REFERENCES.keep(key, REFERENCES.found(key))
        self._instance = None
        super()._end(state, error)


class Searches:
    """The searches that one interest holds."""

    def __init__(self, interest: Interest) -> None:
        self._interest = interest
        self._jobs: dict[Key, ReferenceJob] = {}
        self._lock = threading.Lock()

    @property
    def running(self) -> bool:
        return any(job.running for job in list(self._jobs.values()))

    def want(self, wanted: Iterable[tuple[Instance, int | None]]) -> None:
        """Search for the references that these lack, and give up any other search."""
        by_key = {key_of(*each): each for each in wanted}
        with self._lock:
            for key, job in list(self._jobs.items()):
                if key not in by_key or not job.running:
                    SHARED.leave(self._jobs.pop(key), self._interest)
            for key, each in by_key.items():
                if key not in self._jobs and can_search(*each):
                    joined = SHARED.join(("reference", key), ReferenceJob(*each), self._interest)
                    self._jobs[key] = joined[0]


def can_search(instance: Instance, vehicles: int | None) -> bool:
    """Whether a reference is lacking, and could be had."""
    if not REFERENCES.lacks(instance, vehicles) or (vehicles or instance.n) < instance.min_vehicles:
        return False
    size = estimated_bytes(instance, search_params(instance, vehicles))
    return size <= _MEMORY_SHARE * SCHEDULER.memory
