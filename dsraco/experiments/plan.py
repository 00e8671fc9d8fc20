"""An experiment: instances × settings × seeds."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from dsraco.errors import InputError
from dsraco.experiments.budget import CPU_SECONDS, Budget
from dsraco.problem.instance import Instance
from dsraco.solver.estimate import estimated_seconds
from dsraco.solver.parameters import Parameter
from dsraco.solver.params import Params

MAX_RUNS = 1_000_000
_ABOUT_TARGET = "A run succeeds if it gets this near the reference cost. Empty: 0."
TARGET_GAP = Parameter(label="Target gap, %", help=_ABOUT_TARGET, limits=(0.0, 1000.0), step=0.5)


def run_key(fingerprint: str, params: Params, source: str, revision: int, counts_cpu: bool) -> str:
    """What identifies a run: the instance's numbers, every parameter, and the algorithm's code."""
    values = json.dumps(params.every_value())
    return f"{fingerprint} {source} {revision} {params.value('ants')} {values} {counts_cpu}"


@dataclass(frozen=True)
class Setting:
    label: str
    params: Params  # the seed is set for each run


@dataclass(frozen=True)
class Axis:
    """What a sweep varies in one direction."""

    title: str
    points: Mapping[str, Mapping[str, Any]]  # each point's label, and what it changes
    ordered: bool = True  # False for alternatives that no line should join

    def label_of(self, point: str) -> str:
        return f"{self.title} = {point}" if self.ordered else point


@dataclass(frozen=True)
class Task:
    """One run. It carries its instance, so a worker needs no files."""

    instance: Instance
    label: str
    params: Params
    counts_cpu: bool = False  # whether its time limit is a budget of CPU time

    @cached_property
    def key(self) -> str:
        entry, fingerprint = self.params.entry, self.instance.fingerprint
        return run_key(fingerprint, self.params, entry.source, entry.revision, self.counts_cpu)


@dataclass(frozen=True)
class Plan:
    instances: Sequence[Instance]
    settings: Sequence[Setting]
    seeds: Sequence[int]
    budget: Budget | None = None  # without one, each setting keeps its own
    target_gap: float | None = None  # percent; a run that gets this near the reference succeeds
    axes: Sequence[Axis] = field(default=(), compare=False)  # if the settings are a sweep's

    def __post_init__(self) -> None:
        if self.target_gap is not None:
            TARGET_GAP.checked("target_gap", self.target_gap)
        for part in ("instances", "settings", "seeds"):
            if not getattr(self, part):
                raise InputError(f"The experiment has no {part}.")
        if self.run_count > MAX_RUNS:
            raise InputError(f"The experiment has more than {MAX_RUNS:,} runs.")
        if len({Params(seed=seed).seed for seed in self.seeds}) < len(self.seeds):
            raise InputError("A seed is listed twice. Its runs would count twice.")
        if len({setting.label for setting in self.settings}) < len(self.settings):
            raise InputError("Two settings have the same label.")
        for entry in (setting.params.entry for setting in self.settings):
            if entry.is_saved:
                raise InputError(
                    f"{entry.label} is one saved run. It can race, but cannot run with other "
                    "seeds or values. For that, load the program with --program."
                )
        changes = [point for axis in self.axes for point in axis.points.values()]
        if self.budget and any("iterations" in each for each in changes):
            raise InputError("An equal budget sets the iterations, so they cannot also be swept.")
        # The largest first, so that a refusal names a budget that is enough for all.
        for instance in sorted(self.instances, key=lambda each: -each.n):
            for setting in self.settings:
                instance.check_fleet(self.params_on(instance, setting).vehicles)

    @property
    def run_count(self) -> int:
        return len(self.instances) * len(self.settings) * len(self.seeds)

    def with_target(self, gap: float | None) -> "Plan":
        """The same runs, judged by another target."""
        plan = replace(self, target_gap=gap)
        vars(plan)["tasks"] = self.tasks  # they are slow to make again
        return plan

    def params_on(self, instance: Instance, setting: Setting) -> Params:
        return self.budget.applied(instance, setting.params) if self.budget else setting.params

    @cached_property
    def tasks(self) -> list[Task]:
        """Seed by seed, so that a part of the results already covers every setting."""
        counts_cpu = self.budget is not None and self.budget.kind == CPU_SECONDS
        cells = [
            (instance, setting.label, self.params_on(instance, setting))
            for instance in self.instances
            for setting in self.settings
        ]
        return [
            Task(instance, label, replace(params, seed=seed), counts_cpu)
            for seed in self.seeds
            for instance, label, params in cells
        ]

    def estimated_seconds(self) -> float:
        """On one core."""
        return len(self.seeds) * sum(
            estimated_seconds(instance, self.params_on(instance, setting))
            for instance in self.instances
            for setting in self.settings
        )
