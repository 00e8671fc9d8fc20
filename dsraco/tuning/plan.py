"""What a study tunes, on which runs, and which runs it holds back for the test."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from dsraco.errors import InputError
from dsraco.experiments.budget import iteration_evaluations, iterations_within
from dsraco.experiments.plan import Plan, Setting
from dsraco.problem.instance import Instance
from dsraco.solver.parameters import MOST_ITERATIONS
from dsraco.solver.params import Params
from dsraco.tuning.ranges import Range, can_tune, extremes

TRIALS, MOST_TRIALS = 60, 5000
TRIAL_RUNS = 16  # a trial that is not dropped has at least this many runs
TEST_RUNS, TEST_SEEDS = 30, 5  # and each side of the final test at least this many
DEFAULT, TUNED = "default", "tuned"
_KEPT_SHARE = 0.6  # about this share of the trials' runs is done, since many trials are dropped
_IDLE_FACTOR = 1.4  # short runs wait for the GIL, and for each other at the end of a round
_SAMPLER_SECONDS = 0.25  # for each trial; importing Optuna takes as long as twenty


def split(instances: Sequence[Instance]) -> tuple[list[Instance], list[Instance]]:
    """Those to tune on, and those to hold back: every third by size, so that the two are alike."""
    ordered = sorted({each.fingerprint: each for each in instances}.values(), key=lambda i: i.n)
    if len(ordered) < 2:
        raise InputError(
            "Tuning needs at least two different instances, so that one can be held back. "
            "Six or more are better."
        )
    return [each for k, each in enumerate(ordered) if k % 3 != 1], ordered[1::3]


@dataclass(frozen=True)
class TuningPlan:
    instances: Sequence[Instance]
    held_back: Sequence[Instance]
    fixed: Params  # also the default that the winner is tested against
    ranges: Sequence[Range]
    trials: int
    seed: int

    def __post_init__(self) -> None:
        if not (self.instances and self.held_back):
            raise InputError("Tuning needs instances to tune on, and others to hold back.")
        prints = [each.fingerprint for each in (*self.instances, *self.held_back)]
        for instance in (*self.held_back, *self.instances):
            if prints.count(instance.fingerprint) > 1:
                raise InputError(f"{instance.name} is listed twice, or also held back.")
            instance.check_fleet(self.fixed.vehicles)
        if not self.ranges:
            raise InputError("Choose at least one parameter to tune.")
        if type(self.seed) is not int or not 0 <= self.seed < 2**32:
            raise InputError(f"The study's seed must be a whole number from 0 to {2**32 - 1:,}.")
        self._check_effect()
        self._check_budget()

    def _check_effect(self) -> None:
        tsp = all(instance.is_tsp for instance in self.instances)
        for name in self.names:
            if not self.fixed.applies(name, tsp):
                subject = "a TSP" if self.fixed.applies(name) else self.fixed.entry.label
                raise InputError(f"{name} has no effect on {subject}, so it cannot be tuned.")
            if not any(can_tune(params, name) for params in self.extremes):
                raise InputError(f"{name} has no effect with the other parameters as they are.")

    def _check_budget(self) -> None:
        fewest = max(5, 2 * len(self.ranges) + 2)
        if type(self.trials) is not int or not fewest <= self.trials <= MOST_TRIALS:
            raise InputError(
                f"With these ranges, trials must be from {fewest} to {MOST_TRIALS:,}, and not "
                f"{self.trials!r:.20}: fewer cannot tell anything. "
                f"{10 * len(self.ranges) + 20} is a good start."
            )
        if any(self.with_equal_budget(each).iteration_limit == 1 for each in self.extremes):
            raise InputError(
                "The budget is too small to tell anything: some trials would have one iteration, "
                "so no ant would meet any pheromone. Raise iterations."
            )

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.ranges]

    @cached_property
    def extremes(self) -> list[Params]:
        return extremes(self.fixed, dict(zip(self.names, self.ranges, strict=True)))

    def continues(self, other: "TuningPlan") -> bool:
        """Whether the two draw the same trials, as far as both go."""
        parts = ("instances", "fixed", "ranges", "seed")
        return all(getattr(self, part) == getattr(other, part) for part in parts)

    def params_of(self, values: Mapping[str, Any]) -> Params:
        return self.with_equal_budget(self.fixed.changed(**values))

    def with_equal_budget(self, params: Params) -> Params:
        """A setting whose iterations cost more evaluations than the default's gets fewer."""
        if not (limit := self.fixed.iteration_limit):
            return params
        budget = sum(
            length * iteration_evaluations(instance, in_force)
            for length, in_force in self.fixed.stage_lengths(limit)
            for instance in self.instances
        )
        allowed = min(max(1, iterations_within(self.instances, params, budget)), MOST_ITERATIONS)
        return params if allowed == limit else replace(params, iterations=allowed)

    def trial(self, params: Params) -> Plan:
        """Every trial has the same instances and seeds, in the same order."""
        seeds = self._seeds(0, math.ceil(TRIAL_RUNS / len(self.instances)))
        return Plan(self.instances, [Setting("", params)], seeds)

    def test(self, winner: Params) -> Plan:
        seeds = self._seeds(500, max(TEST_SEEDS, math.ceil(TEST_RUNS / len(self.held_back))))
        return Plan(self.held_back, [Setting(DEFAULT, self.fixed), Setting(TUNED, winner)], seeds)

    def estimated_seconds(self) -> float:
        """On one core."""
        trial = self.trial(self.fixed).estimated_seconds()
        runs = (1 + _KEPT_SHARE * self.trials) * trial + self.test(self.fixed).estimated_seconds()
        return _IDLE_FACTOR * runs + _SAMPLER_SECONDS * (self.trials + 20)

    def _seeds(self, offset: int, count: int) -> range:
        first = 1000 * self.seed + offset + 1
        return range(first, first + count)
