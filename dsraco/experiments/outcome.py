"""Doing one run, and what is kept of it."""

import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from dsraco.errors import InputError
from dsraco.experiments.budget import iteration_evaluations
from dsraco.experiments.plan import Task, run_key
from dsraco.problem.instance import Instance
from dsraco.problem.solution import is_shorter
from dsraco.solver.params import Params
from dsraco.solver.run import Run, load_kernels_for, result_of, steps_of
from dsraco.solver.runtime.clock import refined
from dsraco.solver.steps import Routes, Step


class CodeChanged(InputError):
    """A user's code was loaded again, in another version, since a task was made."""


class Improvement(NamedTuple):
    iteration: int
    seconds: float
    cost: float
    evaluations: int = 0  # these two are 0 in runs that were stored without them
    cpu_seconds: float = 0.0


@dataclass(frozen=True)
class Outcome:
    instance: str
    fingerprint: str
    params: Params
    routes: Routes  # empty if no solution kept to the fleet limit
    iterations: int
    seconds: float
    cpu_seconds: float  # unlike `seconds`, the same on a busy machine as on an idle one
    curve: tuple[Improvement, ...]
    source: str = ""  # the hash of a user's own rules, as they were
    evaluations: int = 0
    counts_cpu: bool = False
    revision: int = 1  # of the algorithm, as it was

    @property
    def key(self) -> str:
        return run_key(self.fingerprint, self.params, self.source, self.revision, self.counts_cpu)

    @property
    def cost(self) -> float:
        """Infinite if no solution kept to the fleet limit, so that such a run ranks last."""
        return self.curve[-1].cost if self.curve else math.inf

    def with_effort(self, instance: Instance) -> "Outcome":
        """Fill in what an older results file lacks, from the iterations and the seconds.

        A timed run of DSRACO+ has iterations of no fixed size, so its count stays 0: unknown.
        """
        if self.evaluations:
            return self
        each = iteration_evaluations(instance, self.params) if self.params.iteration_limit else 0
        share = self.cpu_seconds / max(self.seconds, 1e-9)
        curve = tuple(
            point._replace(evaluations=point.iteration * each, cpu_seconds=point.seconds * share)
            for point in self.curve
        )
        return replace(self, curve=curve, evaluations=self.iterations * each)

    def spent(self, effort: str) -> float:
        """The whole run's count of what one of `Improvement`'s fields counts."""
        return self.iterations if effort == "iteration" else getattr(self, effort)


def perform(task: Task, yield_turn: Callable[[], None] | None = None) -> Outcome:
    load_kernels_for(task.instance, task.params)
    curve: list[Improvement] = []
    key, started, evaluations, cpu = task.key, time.thread_time(), 0, 0.0

    def observe(run: Run, step: Step) -> None:
        nonlocal evaluations, cpu
        evaluations, cost = run.search.evaluations, step.best.cost
        cpu = refined(time.thread_time() - started + run.clock.cpu_elsewhere, step.seconds)
        if step.feasible and (not curve or is_shorter(cost, curve[-1].cost)):
            seconds = round(step.seconds, 5)
            curve.append(Improvement(step.iteration, seconds, cost, evaluations, round(cpu, 5)))

    (step,) = deque(
        steps_of(task.instance, task.params, 1, yield_turn, observe, task.counts_cpu), 1
    )
    outcome = Outcome(
        task.instance.name,
        task.instance.fingerprint,
        task.params,
        result_of(task.instance, task.params, step).routes if step.feasible else (),
        step.iteration,
        round(step.seconds, 5),
        round(cpu, 5),
        tuple(curve),
        task.params.entry.source,
        evaluations,
        task.counts_cpu,
        task.params.entry.revision,
    )
    if outcome.key != key:
        raise CodeChanged(
            f"The code of '{task.params.algorithm}' changed during these runs. Start them again."
        )
    return outcome
