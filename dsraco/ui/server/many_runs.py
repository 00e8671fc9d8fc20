"""Jobs of many runs: a batch, and a study. Each run is shared with others who want the same."""

import threading
from collections.abc import Iterable, Sequence
from concurrent.futures import Future
from itertools import product

from dsraco.analysis.comparison import Comparison
from dsraco.analysis.reference import REFERENCES
from dsraco.experiments import engine
from dsraco.experiments.outcome import Outcome
from dsraco.experiments.plan import Plan, Task
from dsraco.problem.instance import Instance
from dsraco.solver.params import Params
from dsraco.tuning.plan import TuningPlan
from dsraco.tuning.study import Study
from dsraco.ui.server.jobs import BatchRun, Countdown, Job, is_repeatable, outcome_bytes
from dsraco.ui.server.reference_job import Searches, can_search
from dsraco.ui.server.scheduler import SCHEDULER, Interest, Owner
from dsraco.ui.server.shared import SHARED


def _key_of(task: Task) -> tuple[str, str] | None:
    """An outcome holds the instance's name, so that has to be equal too."""
    return (task.instance.name, task.key) if is_repeatable(task.params) else None


class ManyRuns(Job):
    """`done` fills as its runs end, and stays when the job is stopped."""

    plan: Plan | TuningPlan
    is_repeatable = False

    def __init__(self, owner: Owner, settings: Sequence[Params]) -> None:
        super().__init__(settings)
        self._sources = [(params, params.entry.source) for params in settings]
        self.owner = owner
        self.done: dict[str, Outcome] = {}
        self.countdown = Countdown(owner)
        self._interest = Interest(owner)
        self._under_way: dict[str, BatchRun] = {}
        self._lock = threading.Lock()
        self._measured = 0, 0  # a number of runs, and their size

    def stop(self) -> None:
        with self._lock:
            super().stop()
            runs, self._under_way = self._under_way, {}
        for run in runs.values():
            SHARED.leave(run, self._interest)

    @property
    def has_old_code(self) -> bool:
        """Whether a user's code has been edited since it started."""
        return any(params.entry.source != source for params, source in self._sources)

    def progress(self) -> tuple[str, float, float | None]:
        """What is done, in words and as a share, and the seconds that are left."""
        raise NotImplementedError

    def size(self) -> int:
        """About how many bytes its runs hold."""
        if self._measured[0] != len(self.done):
            runs = list(self.done.values())
            self._measured = len(runs), sum(map(outcome_bytes, runs))
        return self._measured[1]

    def _complete(self, tasks: Iterable[Task]) -> dict[str, Outcome]:
        workers = engine.WorkerPool(self._submit, SCHEDULER.threads + 1, self._end_if_stopped)
        for outcome in engine.outcomes(tasks, workers, self.done):
            self.done[outcome.key] = outcome
            if run := self._under_way.pop(outcome.key, None):
                SHARED.leave(run, self._interest)
        return self.done

    def _submit(self, task: Task) -> Future[Outcome]:
        with self._lock:
            self._end_if_stopped()
            run, _ = SHARED.join(_key_of(task), BatchRun(task), self._interest)
            self._under_way[task.key] = run
        return run.future

    def _end(self, state: str, error: str = "") -> None:
        self.stop()  # after a failure, the other runs
        super()._end(state, error)


class Batch(ManyRuns):
    """The runs of a plan. `known` has those that this visitor's other batches have done."""

    def __init__(self, owner: Owner, plan: Plan, known: dict[str, Outcome]) -> None:
        super().__init__(owner, [each.params for each in plan.settings])
        self.plan: Plan = plan
        self._comparison: Comparison | None = None
        self.is_repeatable = all(is_repeatable(task.params) for task in plan.tasks)
        for task in plan.tasks:
            if task.key in known:
                self.done[task.key] = known[task.key]
            elif isinstance(run := SHARED.find(_key_of(task)), BatchRun) and run.state == "done":
                self.done[task.key] = run.future.result()
        self.reused = self.finished

    @property
    def finished(self) -> int:
        return sum(task.key in self.done for task in self.plan.tasks)

    def progress(self) -> tuple[str, float, float | None]:
        finished, total = self.finished, self.plan.run_count
        text = f"{finished:,} of {total:,} runs"
        if finished == total and self.running:
            return f"{text}; finding what to measure the gaps from", 1.0, None
        if self.reused:
            text += f" ({self.reused:,} {'was' if self.reused == 1 else 'were'} already there)"
        new_share = (finished - self.reused) / max(total - self.reused, 1)
        return text, finished / total, self.countdown.seconds_left(self, new_share)

    def comparison(self, target_gap: float | None = None) -> Comparison:
        found = self._comparison
        if not found or found.is_running or found.plan.target_gap != target_gap:
            is_running = self.running  # first, so that an ended batch has all its runs
            plan = self.plan.with_target(target_gap)
            found = Comparison(plan, self.done.copy(), is_running, REFERENCES.of)
        self._comparison = found
        return found

    def start(self) -> None:
        if self.reused == len(self.plan.tasks) and not self._without_reference():
            self._end("done")
        else:
            super().start()

    def _work(self) -> None:
        self._complete(self.plan.tasks)
        searches, lacking = Searches(self._interest), self._without_reference()
        try:
            for first in range(0, len(lacking), SCHEDULER.threads):
                searches.want(lacking[first : first + SCHEDULER.threads])
                while searches.running:
                    self._stop.wait(0.02)
                    self._end_if_stopped()
        finally:
            searches.want(())

    def _without_reference(self) -> list[tuple[Instance, int | None]]:
        fleets = {each.params.vehicles for each in self.plan.settings}
        return [each for each in product(self.plan.instances, fleets) if can_search(*each)]


class StudyJob(ManyRuns):
    """A study. It goes on from an earlier one that drew the same trials."""

    def __init__(self, owner: Owner, plan: TuningPlan, before: ManyRuns | None) -> None:
        super().__init__(owner, [plan.fixed])
        self.plan, self.study, self._earlier = plan, Study(plan), []
        if isinstance(before, StudyJob) and plan.continues(before.study.plan):
            self.done, self._earlier = before.done.copy(), list(before.study.drawn)

    def progress(self) -> tuple[str, float, float | None]:
        share = len(self.study.trials) / self.study.plan.trials
        left = self.countdown.seconds_left(self, share) if share < 1 else None
        return self.study.progress_text(), share, left

    def _work(self) -> None:
        from dsraco.tuning.tuner import Tuner  # it imports Optuna

        Tuner(self.study, self._complete, self._earlier).run(self._end_if_stopped)
