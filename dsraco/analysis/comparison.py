"""A plan's runs with their summaries and verdicts. Pages, reports and commands only show it."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from dsraco.analysis import verdicts
from dsraco.analysis.pairs import PairTest, pair_tests
from dsraco.analysis.ranking import Ranking, rank
from dsraco.analysis.reference import BEST_FOUND, Reference, ReferenceOf, published, shortest_of
from dsraco.analysis.sample import NO_SOLUTION_GAP, Record, Sample, gap
from dsraco.analysis.verdicts import Verdict
from dsraco.experiments.outcome import Outcome
from dsraco.experiments.plan import Plan
from dsraco.words import distinct

USUAL_TARGETS = (10, 5, 2, 1, 0.5, 0)  # gaps in percent, for a plan that has no target


class Comparison:
    """Testing after every run would find a difference sooner or later. So while `is_running`,
    there are summaries, but no tests.
    """

    def __init__(
        self,
        plan: Plan,
        done: Mapping[str, Outcome],
        is_running: bool = False,
        reference_of: ReferenceOf = published,
    ) -> None:
        self.plan, self.is_running = plan, is_running
        self.labels = [setting.label for setting in plan.settings]
        self.target_gaps = USUAL_TARGETS if plan.target_gap is None else (plan.target_gap,)
        self.by_instance = [
            _samples(plan, k, done, reference_of) for k in range(len(plan.instances))
        ]
        self.samples = [sample for row in self.by_instance for sample in row]
        # Across instances, one counts when every setting has a run on it. A copy does not count.
        counted: dict[str, list[Sample]] = {}
        for instance, row in zip(plan.instances, self.by_instance, strict=True):
            if all(sample.runs for sample in row):
                counted.setdefault(instance.fingerprint, row)
        self.rows = list(counted.values())
        self.gaps = np.array([[sample.mean_gap for sample in row] for row in self.rows])

    @cached_property
    def summaries(self) -> list[Record]:
        return [each.summary(self.plan.target_gap or 0) for each in self.samples if each.runs]

    @property
    def row_names(self) -> list[str]:
        """A star marks an instance whose gaps are from the best found."""
        names = zip(distinct([row[0].instance for row in self.rows]), self.rows, strict=True)
        return [name if row[0].is_known else f"{name} *" for name, row in names]

    @property
    def mean_gaps(self) -> list[float]:
        """Each setting's, over the instances."""
        return self.gaps.mean(axis=0).tolist()

    @cached_property
    def tests(self) -> list[tuple[str, PairTest]]:
        """Each pair of settings on each instance, with the instance's name."""
        return [
            (row[0].instance, test)
            for row in ([] if self.is_running else self.by_instance)
            for test in pair_tests({sample.label: sample.costs for sample in row})
        ]

    @cached_property
    def ranking(self) -> Ranking | None:
        """The test across instances, if there are several of them and several settings."""
        is_due = len(self.plan.instances) > 1 and len(self.labels) > 1 and not self.is_running
        return rank(self.gaps) if is_due and self.rows else None

    @cached_property
    def verdicts(self) -> list[Verdict]:
        if self.is_running:
            return [Verdict("Whether a difference is real is tested when the runs have ended.")]
        found = []
        if self.ranking:
            found.append(verdicts.across_instances(self.rows, self.gaps, self.ranking))
        elif len(self.plan.instances) == 1:
            found += verdicts.on_one_instance(self.samples, [test for _, test in self.tests])
        if not self.ranking and (limits := verdicts.limits_of_gaps(self.rows)):
            found.append(Verdict(limits.strip()))
        if missing := self.plan.run_count - sum(len(each.runs) for each in self.samples):
            found.append(Verdict(f"{missing:,} of the plan's runs are not done.", "warning"))
        return found + verdicts.on_budgets(self.rows)


def _samples(
    plan: Plan, number: int, done: Mapping[str, Outcome], reference_of: ReferenceOf
) -> list[Sample]:
    """Those of one instance. They have one reference, so that a shorter run has a smaller gap."""
    instance, width = plan.instances[number], len(plan.settings)
    runs = {}
    for k, setting in enumerate(plan.settings):
        tasks = plan.tasks[number * width + k :: len(plan.instances) * width]
        runs[setting.label] = [done[t.key].with_effort(instance) for t in tasks if t.key in done]
    distances = [run.cost for each in runs.values() for run in each if run.curve]
    fleets = {setting.params.vehicles for setting in plan.settings}
    reference = shortest_of(reference_of(instance, fleet) for fleet in fleets)
    if reference is None or reference.kind == BEST_FOUND:
        found = min(distances + ([reference.cost] if reference else []), default=math.inf)
        reference = Reference(found, BEST_FOUND)
    worst = max(NO_SOLUTION_GAP, gap(max(distances, default=math.inf), reference.cost))
    return [Sample(instance.name, *each, *reference, worst) for each in runs.items()]
