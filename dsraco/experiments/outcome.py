"""Doing one run, and what is kept of it."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from dsraco.experiments.plan import Task, run_key
from dsraco.problem.solution import is_shorter
from dsraco.solver.params import Params
from dsraco.solver.run import load_kernels, result_of, steps_of
from dsraco.solver.steps import Routes


class Improvement(NamedTuple):
    iteration: int
    seconds: float
    cost: float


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

    @property
    def key(self) -> str:
        return run_key(self.fingerprint, self.params, self.source)

    @property
    def cost(self) -> float:
        """Infinite if no solution kept to the fleet limit, so that such a run ranks last."""
        return self.curve[-1].cost if self.curve else math.inf


def perform(task: Task, yield_turn: Callable[[], None] | None = None) -> Outcome:
    load_kernels(task.params.entry.built_in.name)
    curve: list[Improvement] = []
    started = time.thread_time()
    for step in steps_of(task.instance, task.params, yield_turn=yield_turn):
        if step.feasible and (not curve or is_shorter(step.best.cost, curve[-1].cost)):
            curve.append(Improvement(step.iteration, round(step.seconds, 5), step.best.cost))
    return Outcome(
        task.instance.name,
        task.instance.fingerprint,
        task.params,
        result_of(task.instance, task.params, step).routes if step.feasible else (),
        step.iteration,
        round(step.seconds, 5),
        round(time.thread_time() - started, 5),
        tuple(curve),
        task.params.entry.source,
    )
