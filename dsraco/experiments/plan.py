"""An experiment: instances × settings × seeds."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from dsraco.errors import InputError
from dsraco.experiments.stored_params import every_value
from dsraco.problem.instance import Instance
from dsraco.solver.estimate import estimated_seconds
from dsraco.solver.params import Params

MAX_RUNS = 1_000_000


def run_key(fingerprint: str, params: Params, source: str) -> str:
    """What identifies a run: the instance's numbers, every parameter, and a user's own code."""
    return f"{fingerprint} {source} {params.value('ants')} {json.dumps(every_value(params))}"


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

    @cached_property
    def key(self) -> str:
        return run_key(self.instance.fingerprint, self.params, self.params.entry.source)


@dataclass(frozen=True)
class Plan:
    instances: Sequence[Instance]
    settings: Sequence[Setting]
    seeds: Sequence[int]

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
        for instance in self.instances:
            for setting in self.settings:
                instance.check_fleet(setting.params.vehicles)

    @cached_property
    def tasks(self) -> list[Task]:
        """Seed by seed, so that a part of the results already covers every setting."""
        return [
            Task(instance, setting.label, replace(setting.params, seed=seed))
            for seed in self.seeds
            for instance in self.instances
            for setting in self.settings
        ]

    def estimated_seconds(self) -> float:
        """On one core."""
        return len(self.seeds) * sum(
            estimated_seconds(instance, setting.params)
            for instance in self.instances
            for setting in self.settings
        )
