"""Work that goes on off the script thread, and the two kinds that are one run of the solver."""

import math
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from dataclasses import replace
from typing import NamedTuple

from dsraco.analysis.reference import REFERENCES
from dsraco.charts.cells import CellHistory, frames_of
from dsraco.charts.earlier import EarlierRun, earlier_run
from dsraco.errors import DsracoError, failure_text
from dsraco.experiments.engine import Stopped
from dsraco.experiments.outcome import Outcome, perform
from dsraco.experiments.plan import Task
from dsraco.problem.solution import faults
from dsraco.solver.estimate import LONG_SECONDS, estimated_bytes
from dsraco.solver.params import Params
from dsraco.solver.replay.history import History
from dsraco.solver.run import result_of, steps_of
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.runtime.jit import interpreting
from dsraco.solver.steps import Step
from dsraco.ui.server import warmup
from dsraco.ui.server.scheduler import SCHEDULER, CoreRequest, Owner, lower_priority

JOB_BYTES = 8000  # of a job's own objects
_PAUSES_IN_PYTHON = (5.0, math.inf)  # seconds after each such iteration, which leave pages the GIL


def is_repeatable(params: Params) -> bool:
    """Whether the seed fixes a run. A time limit or a user's own rule may not."""
    return not params.time_limit and params.entry.repeats


def outcome_bytes(run: Outcome) -> int:
    return 1500 + 200 * len(run.curve) + 40 * sum(map(len, run.routes))


class Job:
    """`state` goes from "running" to "done", "stopped" or "failed"; `error` says why it failed."""

    def __init__(self, settings: Iterable[Params]) -> None:
        self._kernels = warmup.kernels_for(settings)
        self.state, self.error = "running", ""
        self._stop = threading.Event()

    def start(self) -> None:
        warmup.start()
        threading.Thread(target=self._guarded, name="dsraco-job", daemon=True).start()

    def stop(self) -> None:
        self._stop.set()

    @property
    def running(self) -> bool:
        return self.state == "running"

    @property
    def is_compiling(self) -> bool:
        return warmup.is_compiling(self._kernels)

    def delay_for(self, owner: Owner) -> str:
        """What the job is waiting for, or ""."""
        if not self.running:
            return ""
        if self.is_compiling:
            return "Compiling the solver; this happens once and takes under a minute"
        return SCHEDULER.delay(owner)

    def _can_begin(self) -> bool:
        """Whether there is work to do before the kernels are ready."""
        return False

    def _work(self) -> None:
        raise NotImplementedError

    def _end_if_stopped(self) -> None:
        if self._stop.is_set():
            raise Stopped

    def _guarded(self) -> None:
        lower_priority(5)
        try:
            while not (self._can_begin() or warmup.is_ready(self._kernels, wait=0.05)):
                self._end_if_stopped()
            self._work()
            self._end("done")
        except Stopped:
            self._end("stopped")
        except Exception as error:
            self._end("failed", failure_text(error, "The solver", "Other runs are unaffected."))

    def _end(self, state: str, error: str = "") -> None:
        self.error, self.state = error, state


class Countdown:
    """The time that a job has left, going by its pace while one visitor has been waiting."""

    def __init__(self, owner: Owner, progress: float = 0.0) -> None:
        self._clock, self._began, self._first = owner.clock, owner.clock(), progress

    def seconds_left(self, job: Job, progress: float) -> float | None:
        if job.is_compiling or progress < self._first:
            self._began, self._first = self._clock(), progress
        spent, gained = self._clock() - self._began, progress - self._first
        return spent * (1 - progress) / gained if gained and spent > 0.5 else None


class SolverJob(Job):
    """One run, for all the visitors who have an interest in it; see shared.py."""

    def __init__(self, params: Params) -> None:
        super().__init__([params])
        self.params, self.request = params, CoreRequest(SCHEDULER)
        self._stop = self.request.stop

    @property
    def will_be_whole(self) -> bool:
        """Whether it has reached its end, or is on its way there."""
        return self.state == "done" or (self.running and not self._stop.is_set())

    def spare_size(self) -> int:
        """About how many bytes it holds, when no session holds it or its instance."""
        raise NotImplementedError


class BatchRun(SolverJob):
    """One of many runs. Only its outcome is kept."""

    def __init__(self, task: Task) -> None:
        super().__init__(task.params)
        self.future: Future[Outcome] = Future()
        self._task: Task | None = task
        self._bytes = JOB_BYTES

    def spare_size(self) -> int:
        return self._bytes

    def _work(self) -> None:
        assert self._task
        task = replace(self._task, instance=replace(self._task.instance))
        with SCHEDULER.admitted(self.request, estimated_bytes(task.instance, task.params)):
            self._outcome = perform(task, self.request.take_turn)
        self._bytes += outcome_bytes(self._outcome)
        if self._outcome.curve:
            REFERENCES.offer(task.instance, task.params.vehicles, self._outcome.cost)

    def _end(self, state: str, error: str = "") -> None:
        self._task = None  # which may hold a large instance
        super()._end(state, error)
        if state == "done":
            self.future.set_result(self._outcome)
        else:
            self.future.set_exception(DsracoError(error) if error else Stopped())


class Branch(NamedTuple):
    """Where a run with a new change parts from an earlier run. It need not compute their past."""

    history: History
    iteration: int  # the last that they have in common
    is_repeatable: bool  # whether that past is certain to be the one of its seed


class PlayerRun(SolverJob):
    """Fills an empty history by solving, or restores the pheromone of one from a file."""

    def __init__(self, history: History, branch: Branch | None = None) -> None:
        super().__init__(history.params)
        self._branch = branch
        self.instance, self.frames = history.instance, frames_of(history)
        self.is_repeatable = is_repeatable(self.params) and not history.last
        self.is_repeatable &= not branch or branch.is_repeatable
        self.used = time.monotonic()  # when a visitor last asked for any of it
        self.is_forgotten = False
        self._summary: tuple[Step, EarlierRun] | None = None  # which stays when it is forgotten
        self._lock = threading.Lock()

    @property
    def history(self) -> History:
        return self.frames.history

    @property
    def last(self) -> Step | None:
        return self._summary[0] if self._summary else self.history.last

    @property
    def will_be_whole(self) -> bool:
        has_lost_history = self.is_forgotten or (self.running and self.has_ended_before)
        return super().will_be_whole and not has_lost_history  # a new visitor gets a new run then

    @property
    def has_ended_before(self) -> bool:
        return self._summary is not None

    def as_earlier_run(self) -> EarlierRun | None:
        history = self.history
        if self._summary:
            return self._summary[1]
        return earlier_run(history) if history.last else None

    def size(self) -> int:
        return self.history.size() + self.frames.size()

    def spare_size(self) -> int:
        return JOB_BYTES + self.size() + self.instance.bytes_held()

    def stopped_copy(self) -> "PlayerRun":
        """What it has found so far, for a visitor who stops while others go on."""
        twin = PlayerRun(self.history.so_far())
        twin.state, twin.is_repeatable = "stopped", False
        return twin

    @property
    def can_be_forgotten(self) -> bool:
        """Whether it is whole, and quick to compute again."""
        last = self.last
        is_quick = last is not None and last.seconds <= LONG_SECONDS
        return self.is_repeatable and self.state == "done" and is_quick

    def forget(self) -> None:
        """Free the history. `recall` computes it again."""
        with self._lock:
            if self.can_be_forgotten and self.history.last:
                self._summary = self._summary or (self.history.last, earlier_run(self.history))
                self._drop_history()

    def recall(self) -> None:
        """Note that it is in use, and compute it again if it was forgotten."""
        with self._lock:
            self.used = time.monotonic()
            if self.is_forgotten:
                self.is_forgotten, self.state = False, "running"
                self._stop.clear()
                self.start()

    def _end(self, state: str, error: str = "") -> None:
        if state == "stopped" and self.has_ended_before:  # a part is of no use; the whole is known
            with self._lock:
                self._drop_history()
        else:
            super()._end(state, error)

    def _drop_history(self) -> None:
        self.frames = frames_of(type(self.history)(self.instance, self.params))
        self.is_forgotten, self.state = True, "done"

    def _can_begin(self) -> bool:
        if self._branch or isinstance(self.history, CellHistory):  # too much for plain Python
            return False
        is_waiting = self.is_compiling and not self.history.last
        return is_waiting and warmup.can_interpret(self.instance, self.params)

    def _work(self) -> None:
        history, request = self.history, self.request
        size = max(estimated_bytes(self.instance, self.params), history.most_step_bytes)
        with SCHEDULER.admitted(request, size):
            if history.last:
                history.restore_checkpoints(Clock(on_yield=request.take_turn))
                return
            is_whole = False
            try:
                steps = self._steps()
                self._begin_in_python(steps)
                deque(steps, maxlen=0)
                is_whole = True
            finally:
                history.close(is_whole)
                self.used = time.monotonic()
                self._offer_best()
        assert history.last
        result_of(self.instance, self.params, history.last)

    def _offer_best(self) -> None:
        """Also that of a run that was stopped."""
        last, fleet = self.history.last, self.params.vehicles
        if last and not faults(self.instance, last.best.routes, fleet, last.best.cost):
            REFERENCES.offer(self.instance, fleet, last.best.cost)

    def _steps(self) -> Iterator[Step]:
        history, take_turn, state = self.history, self.request.take_turn, None
        branch, self._branch = self._branch, None  # so that the earlier run can be freed
        if branch:
            clock = Clock(on_yield=take_turn)
            state = history.take_past_of(branch.history, branch.iteration, clock)
        instance = replace(self.instance)  # a copy, so that a large distance matrix is freed
        seconds = history.last.seconds if history.last else 0.0
        return steps_of(
            instance, self.params, 1, take_turn, history.record, checkpoint=state, seconds=seconds
        )

    def _begin_in_python(self, steps: Iterator[Step]) -> None:
        """Until the kernels are ready, do the iterations that a visitor first watches slowly."""
        for pause in _PAUSES_IN_PYTHON:
            if warmup.is_ready(self._kernels):
                return
            with interpreting():
                if next(steps).progress >= 1:
                    return
            until = time.monotonic() + pause
            while time.monotonic() < until and not warmup.is_ready(self._kernels, wait=0.02):
                self.request.take_turn()
