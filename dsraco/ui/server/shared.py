"""Equal runs are computed once. Visitors share a run while it goes on, and after it has ended."""

import threading
from collections.abc import Hashable
from typing import TypeVar, cast

from dsraco.ui.server.jobs import PlayerRun, SolverJob
from dsraco.ui.server.scheduler import SCHEDULER, Interest

AnyJob = TypeVar("AnyJob", bound=SolverJob)


class SharedRuns:
    """A run goes on for as long as anyone has an interest in it."""

    def __init__(self) -> None:
        self._jobs: dict[Hashable, SolverJob] = {}  # the most recently wanted last
        self._lock = threading.RLock()

    def join(self, key: Hashable, new: AnyJob, interest: Interest) -> tuple[AnyJob, bool]:
        """The run of this key, or else `new`; and whether it had already ended.

        The key None is never shared.
        """
        with self._lock:
            known = self.find(key)
            job, had_ended = cast(AnyJob, known or new), bool(known and not known.running)
            if key is not None:
                self._jobs[key] = job
            SCHEDULER.set_interests(job.request, (*job.request.interests, interest))
        if not known:
            job.start()
        return job, had_ended

    def find(self, key: Hashable) -> SolverJob | None:
        """A run that has reached its end, or will."""
        with self._lock:
            job = self._jobs.pop(key, None)
            if job and job.will_be_whole:
                self._jobs[key] = job
                return job
            return None

    def leave(self, job: SolverJob, interest: Interest) -> None:
        """Give up an interest. The last one to leave stops the run."""
        with self._lock:
            others = tuple(each for each in job.request.interests if each is not interest)
            if not others:
                job.stop()
            SCHEDULER.set_interests(job.request, others)

    def stop_if_alone(self, job: SolverJob) -> bool:
        """Stop a run that has only one interest. False if it has more."""
        with self._lock:
            is_alone = len(job.request.interests) == 1
            if is_alone:
                job.stop()
            return is_alone

    def recall(self, run: PlayerRun) -> None:
        """Call this before reading a run's history. A forgotten run is then running again."""
        with self._lock:  # or its last visitor could leave meanwhile, and nobody would stop it
            if run.request.interests:
                run.recall()

    def trim(self, room: int) -> int:
        """Of the runs that nobody holds, keep the latest that fit. Returns their bytes."""
        with self._lock:
            kept = 0
            for key, job in reversed(list(self._jobs.items())):
                if job.request.interests:
                    continue
                if job.state == "done" and kept + (size := job.spare_size()) <= room:
                    kept += size
                else:
                    del self._jobs[key]
            return kept


SHARED = SharedRuns()
