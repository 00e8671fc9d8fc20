"""An experiment: instances × settings × seeds."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from dsraco.errors import InputError
from dsraco.experiments.budget import CPU_SECONDS, Budget
from dsraco.experiments.stored_params import every_value
from dsraco.problem.instance import Instance
from dsraco.solver.estimate import estimated_seconds
from dsraco.solver.params import Params

MAX_RUNS = 1_000_000


def run_key(fingerprint: str, params: Params, source: str, revision: int, counts_cpu: bool) -> str:
    """What identifies a run: the instance's numbers, every parameter, and the algorithm's code."""
    values = json.dumps(every_value(params))
    return f"{fingerprint} {source} {revision} {params.value('ants')} {values} {counts_cpu}"


@dataclass(frozen=True)
class Setting:
    label: str
    params: Params  # the seed is set for each run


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

    def __post_init__(self) -> None:
        for part in ("instances", "settings", "seeds"):
            if not getattr(self, part):
                raise InputError(f"The experiment has no {part}.")
        if len(self.instances) * len(self.settings) * len(self.seeds) > MAX_RUNS:
            raise InputError(f"The experiment has more than {MAX_RUNS:,} runs.")
        if len({Params(seed=seed).seed for seed in self.seeds}) < len(self.seeds):
            raise InputError("A seed is listed twice. Its runs would count twice.")
        if len({setting.label for setting in self.settings}) < len(self.settings):
            raise InputError("Two settings have the same label.")
        # The largest first, so that a refusal names a budget that is enough for all.
        for instance in sorted(self.instances, key=lambda each: -each.n):
            for setting in self.settings:
                instance.check_fleet(self.params_on(instance, setting).vehicles)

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
