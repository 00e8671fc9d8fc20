"""Summaries of many runs, and whether two settings really differ."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import mean as exact_mean
from statistics import stdev
from typing import Any

import numpy as np

from dsraco.experiments.outcome import Outcome
from dsraco.experiments.significance import LEVEL, holm, p_text, rank_test
from dsraco.problem.solution import is_shorter, with_ties

FEWEST_RUNS = 5
# What a curve can be drawn against: the fields of `Improvement`, and their names for people.
AXES = {
    "evaluations": "evaluations",
    "cpu_seconds": "CPU seconds",
    "iteration": "iterations",
    "seconds": "clock seconds",
}
# Efforts count as equal up to this ratio. CPU time varies more from one run to the next.
_EFFORTS = (("evaluations", "evaluations", 1.1), ("cpu_seconds", "CPU time", 1.2))


def gap(cost: float, reference: float | None) -> float | None:
    """Percent above the reference."""
    return round(100 * (cost / reference - 1), 4) + 0.0 if reference else None  # never -0.0


@dataclass(frozen=True)
class Sample:
    """The finished runs of one setting on one instance."""

    instance: str
    label: str
    runs: Sequence[Outcome]
    reference: float | None

    @property
    def costs(self) -> list[float]:
        return with_ties([run.cost for run in self.runs])

    @property
    def solved(self) -> list[float]:
        """The costs of the runs that kept to the fleet limit."""
        return [cost for cost in self.costs if cost < math.inf]

    @property
    def typical(self) -> Outcome | None:
        """The solved run of median cost."""
        runs = sorted((run for run in self.runs if run.curve), key=lambda run: run.cost)
        return runs[(len(runs) - 1) // 2] if runs else None

    def summary(self, target: float | None) -> dict[str, Any]:
        """Best, mean and deviation are over the solved runs; success is over all."""
        solved, runs = self.solved, len(self.runs)
        mean = float(exact_mean(solved)) if solved else None
        hits = len(self.times_to(target)) if target is not None else None
        return {
            "setting": self.label,
            "runs": runs,
            "no_solution": runs - len(solved),
            "best": min(solved, default=None),
            "mean": mean,
            "deviation": stdev(solved) if len(solved) > 1 else None,
            "gap_percent": None if mean is None else gap(mean, self.reference),
            "success_percent": 100 * hits / runs if runs and hits is not None else None,
            "seconds": float(np.mean([run.seconds for run in self.runs])) if runs else None,
            "cpu_seconds": self.mean_spent("cpu_seconds") if runs else None,
            "evaluations": (round(self.mean_spent("evaluations")) or None) if runs else None,
        }

    def mean_spent(self, axis: str) -> float:
        return float(np.mean([run.spent(axis) for run in self.runs]))

    def times_to(self, target: float, axis: str = "seconds") -> list[float]:
        """What each successful run spent to reach the target, in order."""
        firsts = (
            next((point for point in run.curve if not is_shorter(target, point.cost)), None)
            for run in self.runs
        )
        return sorted(getattr(point, axis) for point in firsts if point)

    def quartiles(self, axis: str, points: int = 150) -> tuple[np.ndarray, np.ndarray]:
        """Best-so-far against one of `AXES`: x (m,), and its quartiles (3, m).

        The curve starts once every solved run has a solution.
        """
        runs = [run for run in self.runs if run.curve]
        if not runs:
            return np.empty(0), np.empty((3, 0))
        start = max(max(getattr(run.curve[0], axis) for run in runs), 1e-5)
        end = max(start, *(run.spent(axis) for run in runs))
        x = np.union1d(np.geomspace(start, end, points), np.linspace(start, end, points))
        x = np.unique(x.round()) if axis == "iteration" else x
        costs = []
        for run in runs:
            reached = np.searchsorted([getattr(point, axis) for point in run.curve], x, "right")
            costs.append(np.array([point.cost for point in run.curve])[np.maximum(reached - 1, 0)])
        return x, np.percentile(costs, [25, 50, 75], axis=0)


def mean_interval(values: Sequence[float]) -> float:
    """Half the width of the 95% t interval of the mean; 0 for a single value."""
    from scipy import stats  # slow to import, so not before it is needed

    if len(values) < 2:
        return 0.0
    return float(stats.t.ppf(1 - LEVEL / 2, len(values) - 1) * stats.sem(values))


@dataclass(frozen=True)
class Comparison:
    better: str  # the setting that wins more of the pairings
    worse: str
    wins: float  # its share of them, ties counting half
    p: float  # after Holm's correction
    enough: bool  # whether these many runs could show a difference at all

    @property
    def real(self) -> bool:
        return self.enough and self.p < LEVEL

    def sentence(self) -> str:
        pair = f"{self.better} and {self.worse}"
        if not self.enough:
            return f"There are too few runs to tell {pair} apart."
        chance = p_text(self.p)
        if not self.real:
            return (
                f"These runs show no real difference between {pair}: "
                f"pairings split {self.wins:.0%} to {1 - self.wins:.0%} ({chance})."
            )
        size = "large" if self.wins >= 0.71 else "medium" if self.wins >= 0.64 else "small"
        return (
            f"{self.better} really is better than {self.worse}: it is shorter in "
            f"{self.wins:.0%} of pairings, a {size} effect ({chance})."
        )


def compare(costs: Mapping[str, Sequence[float]], only: str | None = None) -> list[Comparison]:
    """Every pair of settings, or the pairs that hold `only`, corrected for every pair."""
    family = list(combinations(costs, 2))
    pairs = [pair for pair in family if only is None or only in pair]
    tests = [rank_test(costs[a], costs[b]) if costs[a] and costs[b] else (1, 0.5) for a, b in pairs]
    corrected = holm([p for p, _ in tests] + [1.0] * (len(family) - len(pairs)))
    comparisons = []
    for (a, b), (_, wins), p in zip(pairs, tests, corrected, strict=False):
        m, n = len(costs[a]), len(costs[b])
        enough = min(m, n) >= FEWEST_RUNS and 2 * len(family) / LEVEL < math.comb(m + n, n)
        better, worse = (a, b) if wins >= 0.5 else (b, a)
        comparisons.append(Comparison(better, worse, max(wins, 1 - wins), p, enough))
    return comparisons


def budget_note(found: Sequence[Sample]) -> tuple[str, bool]:
    """A sentence on whether the settings had the same budget, and whether they had.

    A setting's effort is its geometric mean over the instances on which every setting has run.
    """
    labels = list(dict.fromkeys(each.label for each in found))
    groups = [found[k : k + len(labels)] for k in range(0, len(found), len(labels))]
    groups = [group for group in groups if all(each.runs for each in group)]
    if len(labels) < 2 or not groups:
        return "", True
    equal, unequal = [], []
    for axis, name, tolerance in _EFFORTS:
        spent = np.array([[each.mean_spent(axis) for each in group] for group in groups])
        if axis == "evaluations" and not spent.all():  # see `Outcome.with_effort`
            continue
        efforts = np.exp(np.log(np.maximum(spent, 1e-5)).mean(axis=0))
        most, least = labels[efforts.argmax()], labels[efforts.argmin()]
        if (ratio := efforts.max() / efforts.min()) <= tolerance:
            equal.append(name)
        else:
            unequal.append(f"“{most}” had {ratio:.1f} times the {name} of “{least}”")
    if not equal:
        return f"The budgets are unequal: {', and '.join(unequal)}.", False
    rest = "".join(f", but {each}" for each in unequal)
    return f"The budgets are equal in {' and in '.join(equal)}{rest}.", True
