"""Work that goes on off the script thread: one watched run, a batch of many, or a study."""

import itertools
import logging
import math
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial

from dsraco.errors import DsracoError
from dsraco.experiments import engine
from dsraco.experiments.outcome import Outcome, perform
from dsraco.experiments.plan import Plan, Task
from dsraco.experiments.tuning.plan import TuningPlan
from dsraco.experiments.tuning.study import Study
from dsraco.solver.estimate import estimated_bytes
from dsraco.solver.params import Params
from dsraco.solver.replay.history import History
from dsraco.solver.run import result_of, steps_of
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.runtime.jit import interpreting
from dsraco.solver.steps import Step
from dsraco.ui.server import warmup
from dsraco.ui.server.scheduler import SCHEDULER, CoreRequest, Owner, lower_priority

_log = logging.getLogger("dsraco")
_ids = itertools.count(time.time_ns() // 1000)  # a browser may outlive the server
_PAUSES_IN_PYTHON = (5.0, math.inf)  # seconds after each such iteration, which leave pages the GIL


class Job:
    """`state` goes from "running" to "done", "stopped" or "failed"; `error` says why it failed."""

    def __init__(self, owner: Owner, settings: Iterable[Params]) -> None:
        self.id, self.owner, self._kernels = next(_ids), owner, warmup.parts_for(settings)
        self.state, self.error = "running", ""
        self.began = owner.clock()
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
    def delay(self) -> str:
        """What the job is waiting for, or ""."""
        if not self.running:
            return ""
        if warmup.is_compiling(self._kernels):
            return "Compiling the solver; this happens once and takes under a minute"
        return SCHEDULER.delay(self.owner)

    def seconds_left(self, progress: float) -> float | None:
        if warmup.is_compiling(self._kernels):
            return None
        spent = self.owner.clock() - self.began
        return spent * (1 - progress) / progress if progress and spent > 0.5 else None

    def _can_begin(self) -> bool:
        """Whether there is work to do before the kernels are ready."""
        return False

    def _work(self) -> None:
        raise NotImplementedError

    def _guarded(self) -> None:
        lower_priority(5)
        try:
            while not (self._can_begin() or warmup.is_ready(self._kernels, wait=0.05)):
                if self._stop.is_set():
                    raise engine.Stopped
            self.began = self.owner.clock()
            self._work()
            self.state = "done"
        except engine.Stopped:
            self.state = "stopped"
        except DsracoError as error:
            self.error, self.state = str(error), "failed"
        except Exception as error:
            _log.exception("A run failed")
            self.error = f"The solver failed ({type(error).__name__}). Other runs are unaffected."
            self.state = "failed"


class Run(Job):
    """Fills an empty history by solving, or restores the pheromone of one from a file."""

    def __init__(self, owner: Owner, history: History) -> None:
        super().__init__(owner, [history.params])
        self.history, self.instance, self.params = history, history.instance, history.params

    def _can_begin(self) -> bool:
        is_waiting = warmup.is_compiling(self._kernels) and not self.history.last
        return is_waiting and warmup.can_interpret(self.instance, self.params)

    def _work(self) -> None:
        request = CoreRequest(SCHEDULER, self.owner, self._stop)
        with SCHEDULER.admitted(request, estimated_bytes(self.instance, self.params)):
            if self.history.last:
                self.history.restore_checkpoints(Clock(on_yield=request.take_turn))
                return
            instance = replace(self.instance)  # a copy, so that a large distance matrix is freed
            steps = steps_of(instance, self.params, 1, request.take_turn, self.history.record)
            try:
                self._begin_in_python(steps, request)
                deque(steps, maxlen=0)
            finally:
                self.history.close()
        assert self.history.last
        result_of(self.instance, self.params, self.history.last)

    def _begin_in_python(self, steps: Iterator[Step], request: CoreRequest) -> None:
        """Until the kernels are ready, do the iterations that a visitor first watches slowly."""
        for pause in _PAUSES_IN_PYTHON:
            if warmup.is_ready(self._kernels):
                return
            with interpreting():
                if next(steps).progress >= 1:
                    return
            until = time.monotonic() + pause
            while time.monotonic() < until and not warmup.is_ready(self._kernels, wait=0.02):
                request.take_turn()
            self.began = self.owner.clock()


class ManyRuns(Job):
    """`done` fills as its runs end, and stays when the job is stopped."""

    done: dict[str, Outcome]

    def _workers(self) -> AbstractContextManager[engine.WorkerPool]:
        return engine.local_workers(SCHEDULER.threads, self._perform, self._stop)

    def _complete(self, workers: engine.WorkerPool, tasks: Iterable[Task]) -> dict[str, Outcome]:
        for outcome in engine.outcomes(engine.pending(tasks, self.done), workers):
            self.done[outcome.key] = outcome
        return self.done

    def _perform(self, task: Task) -> Outcome:
        request = CoreRequest(SCHEDULER, self.owner, self._stop)
        with SCHEDULER.admitted(request, estimated_bytes(task.instance, task.params)):
            return perform(replace(task, instance=replace(task.instance)), request.take_turn)

    def size(self) -> int:
        """About how many bytes its runs hold."""
        runs = list(self.done.values())
        return sum(1500 + 200 * len(run.curve) + 40 * sum(map(len, run.routes)) for run in runs)


class Batch(ManyRuns):
    """The runs of a plan."""

    def __init__(self, owner: Owner, plan: Plan, known: dict[str, Outcome]) -> None:
        super().__init__(owner, [each.params for each in plan.settings])
        self.plan = plan
        self.done = {task.key: known[task.key] for task in plan.tasks if task.key in known}
        self.reused = self.finished

    @property
    def finished(self) -> int:
        return sum(task.key in self.done for task in self.plan.tasks)

    def _work(self) -> None:
        with self._workers() as workers:
            self._complete(workers, self.plan.tasks)


class Tuning(ManyRuns):
    """A study. It goes on from an earlier one that drew the same trials."""

    def __init__(self, owner: Owner, plan: TuningPlan, before: "Tuning | None") -> None:
        super().__init__(owner, [plan.fixed])
        self.study, self.done, self._earlier = Study(plan), {}, []
        if before and plan.continues(before.study.plan):
            self.done, self._earlier = before.done.copy(), list(before.study.drawn)

    def _work(self) -> None:
        from dsraco.experiments.tuning.search import Search  # it imports Optuna

        def end_if_stopped() -> None:
            if self._stop.is_set():
                raise engine.Stopped

        with self._workers() as workers:
            Search(self.study, partial(self._complete, workers), self._earlier).run(end_if_stopped)
