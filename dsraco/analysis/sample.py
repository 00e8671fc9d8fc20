"""The runs of one setting on one instance, and their summary."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, mean, stdev
from typing import Any

import numpy as np

from dsraco.analysis.reference import BEST_FOUND, BEST_KNOWN
from dsraco.experiments.outcome import Outcome
from dsraco.problem.solution import is_shorter, with_ties

NO_SOLUTION_GAP = 100.0  # percent
# What a run spends: the fields of `Improvement`, and their names for people.
EFFORTS = {
    "evaluations": "evaluations",
    "cpu_seconds": "CPU seconds",
    "iteration": "iterations",
    "seconds": "clock seconds",
}
LEAST_EFFORT = 1e-5  # a log scale has no 0
Record = dict[str, Any]  # one row of a table, by its columns' names


def gap(cost: float, reference: float) -> float:
    """Percent above the reference. The cost of a run that found no solution is infinite."""
    if cost == math.inf or cost > reference == 0:  # neither is a share of the reference
        return NO_SOLUTION_GAP
    differs = is_shorter(cost, reference) or is_shorter(reference, cost)
    return 100 * (cost / reference - 1) if differs else 0.0


@dataclass(frozen=True)
class Sample:
    """A run that found no solution ranks last, and has the largest gap. It has no distance."""

    instance: str
    label: str
    runs: Sequence[Outcome]
    reference: float
    kind: str = BEST_KNOWN  # of the reference
    worst_gap: float = NO_SOLUTION_GAP  # or that of any setting's solution, if it is larger

    @property
    def is_known(self) -> bool:
        """Whether the reference is published or proven."""
        return self.kind != BEST_FOUND

    @cached_property
    def costs(self) -> list[float]:
        return with_ties([run.cost for run in self.runs])

    @cached_property
    def distances(self) -> list[float]:
        return [cost for cost in self.costs if cost < math.inf]

    @cached_property
    def gaps(self) -> list[float]:
        return [gap(c, self.reference) if c < math.inf else self.worst_gap for c in self.costs]

    @property
    def mean_gap(self) -> float:
        """It is rounded, so that equal means tie."""
        return round(fmean(self.gaps), 9) + 0.0  # never -0.0

    @cached_property
    def mean(self) -> float | None:
        return float(mean(self.distances)) if self.distances else None

    @property
    def typical(self) -> Outcome | None:
        """The run of median distance."""
        runs = sorted((run for run in self.runs if run.curve), key=lambda run: run.cost)
        return runs[(len(runs) - 1) // 2] if runs else None

    def summary(self, target_gap: float) -> Record:
        """Its row in the summary table of every page, report and command. It needs a run."""
        return {
            "instance": self.instance,
            "setting": self.label,
            "runs": len(self.runs),
            "no_solution": len(self.runs) - len(self.distances),
            "best": min(self.distances, default=None),
            "mean": self.mean,
            "deviation": stdev(self.distances) if len(self.distances) > 1 else None,
            "gap_percent": round(self.mean_gap, 4),
            "success_percent": 100 * len(self.efforts_to(target_gap)) / len(self.runs),
            "seconds": self.mean_spent("seconds"),
            "cpu_seconds": self.mean_spent("cpu_seconds"),
            "evaluations": round(self.mean_spent("evaluations")) or None,
            "best_known": self.reference if self.is_known else None,
            "gap_from": self.kind,
        }

    def mean_spent(self, effort: str) -> float:
        return fmean(run.spent(effort) for run in self.runs)

    def efforts_to(self, target_gap: float, effort: str = "seconds") -> list[float]:
        """What each run that reached the target had spent by then."""
        target = self.reference * (1 + target_gap / 100)
        firsts = (
            next((point for point in run.curve if not is_shorter(target, point.cost)), None)
            for run in self.runs
        )
        return [getattr(point, effort) for point in firsts if point]

    def quartiles(self, effort: str, points: int = 150) -> tuple[np.ndarray, np.ndarray]:
        """Best-so-far against one of `EFFORTS`: x (m,), and its quartiles (3, m).

        The curve starts once every solved run has a solution.
        """
        runs = [run for run in self.runs if run.curve]
        if not runs:
            return np.empty(0), np.empty((3, 0))
        start = max(max(getattr(run.curve[0], effort) for run in runs), LEAST_EFFORT)
        end = max(start, *(run.spent(effort) for run in runs))
        x = np.union1d(np.geomspace(start, end, points), np.linspace(start, end, points))
        x = np.unique(x.round()) if effort == "iteration" else x
        costs = []
        for run in runs:
            reached = np.searchsorted([getattr(point, effort) for point in run.curve], x, "right")
            costs.append(np.array([point.cost for point in run.curve])[np.maximum(reached - 1, 0)])
        return x, np.percentile(costs, [25, 50, 75], axis=0)
