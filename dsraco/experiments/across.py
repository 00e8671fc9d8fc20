"""Settings compared across instances: gaps, ranks, targets reached, and one verdict."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from statistics import fmean

import numpy as np

from dsraco.experiments.outcome import Outcome
from dsraco.experiments.plan import Plan
from dsraco.experiments.ranking import FEWEST_INSTANCES, Ranking, rank
from dsraco.experiments.significance import LEVEL, p_text
from dsraco.experiments.statistics import Sample
from dsraco.experiments.tables import Row, samples

TARGET_GAPS = (10, 5, 2, 1, 0.5, 0)  # percent


def mean_gap(sample: Sample) -> float:
    """Percent above the reference; infinite if any run found no solution."""
    mean, reference = fmean(sample.costs), sample.reference
    if mean == math.inf or not reference:
        return math.inf if mean else 0.0
    return round(100 * (mean / reference - 1), 9) + 0.0


def plural(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


class Across:
    """The instances on which every setting has a finished run. A copy of one is left out."""

    def __init__(self, plan: Plan, done: Mapping[str, Outcome]) -> None:
        self.labels = [each.label for each in plan.settings]
        self.rows: list[list[Sample]] = []
        self.from_best_found: list[str] = []
        found, width, seen = samples(plan, done), len(self.labels), set()
        for k, instance in enumerate(plan.instances):
            row = found[k * width : (k + 1) * width]
            if instance.fingerprint in seen or not all(each.runs for each in row):
                continue
            seen.add(instance.fingerprint)
            known = [each.reference for each in row if each.reference]
            if not known:
                self.from_best_found.append(instance.name)
                known = [cost for each in row for cost in each.solved]
            self.rows.append([replace(each, reference=min(known, default=None)) for each in row])
        self.gaps = np.array([[mean_gap(each) for each in row] for row in self.rows])

    @property
    def seeds(self) -> int:
        """The fewest that any setting has on any instance, if runs were cancelled."""
        return min(len(each.runs) for row in self.rows for each in row)

    @property
    def names(self) -> list[str]:
        """A star marks an instance whose gaps are from the best found."""
        names = [row[0].instance for row in self.rows]
        return [
            name
            + f" ({names[: k + 1].count(name)})" * (name in names[:k])
            + " *" * (name in self.from_best_found)
            for k, name in enumerate(names)
        ]

    @cached_property
    def ranking(self) -> Ranking:
        """A setting that found no solution ranks last, by a difference beyond all others."""
        finite = np.isfinite(self.gaps)
        worst = 1 + 3 * np.abs(self.gaps[finite]).max(initial=0)
        return rank(np.where(finite, self.gaps, worst))

    def reached(self, column: int, axis: str) -> tuple[list[float], int]:
        """When a setting's runs reached each of their targets, and how many targets they had."""
        column_samples = [row[column] for row in self.rows]
        times = [
            time
            for sample in column_samples
            for gap in TARGET_GAPS
            for time in sample.times_to((sample.reference or 0) * (1 + gap / 100), axis)
        ]
        return sorted(times), len(TARGET_GAPS) * sum(len(each.runs) for each in column_samples)

    def gap_rows(self) -> list[Row]:
        return [
            {"instance": name, "measured from": row[0].reference}
            | {f"{label}, gap %": gap for label, gap in zip(self.labels, gaps, strict=True)}
            for name, row, gaps in zip(self.names, self.rows, self.gaps.tolist(), strict=True)
        ]

    def rank_rows(self) -> list[Row]:
        return [
            {
                "setting": self.labels[k],
                "mean rank": self.ranking.mean_ranks[k],
                "mean gap %": float(self.gaps[:, k].mean()),
                "best on": int((self.gaps[:, k] == self.gaps.min(axis=1)).sum()),
                "evaluations a run": round(
                    fmean(r[k].mean_spent("evaluations") for r in self.rows)
                ),
                "CPU seconds a run": fmean(row[k].mean_spent("cpu_seconds") for row in self.rows),
            }
            for k in self.ranking.order
        ]

    def pair_rows(self) -> list[Row]:
        return [
            {"setting": self.labels[a], "against": self.labels[b], "p": f"{p:.3g}"}
            | {"they differ": self.ranking.differs(a, b)}
            for (a, b), p in self.ranking.pairs.items()
        ]

    @property
    def is_real(self) -> bool:
        return any(self.ranking.differs(*pair) for pair in self.ranking.pairs)

    def verdict(self) -> str:
        if not self.ranking.enough:
            return (
                f"There are too few instances to tell in general: {len(self.rows)}, where a test "
                f"needs {FEWEST_INSTANCES}.{self._caveats()}"
            )
        finding = self._of_two() if len(self.labels) == 2 else self._of_more()
        return (
            f"{finding} This holds for instances like these {len(self.rows)}, at these budgets, "
            f"with {plural(self.seeds, 'seed')} each.{self._caveats()}"
        )

    def _caveats(self) -> str:
        text = ""
        if count := len(self.from_best_found):
            text += (
                f" No best cost is known for {count} of them, so their gaps are from the best "
                "found here, and look smaller than they are."
            )
        if not np.isfinite(self.gaps).all():
            text += " A setting ranks last where one of its runs found no solution."
        return text

    def _of_two(self) -> str:
        """The signed ranks decide which is the better, as they decide the test."""
        from scipy.stats import rankdata

        with np.errstate(invalid="ignore"):  # both may have found no solution
            lead = np.nan_to_num(self.gaps[:, 1] - self.gaps[:, 0])
        a, b = (0, 1) if np.sign(lead) @ rankdata(np.abs(lead)) >= 0 else (1, 0)
        wins, losses = ((self.gaps[:, i] < self.gaps[:, j]).sum() for i, j in ((a, b), (b, a)))
        means = self.gaps.mean(axis=0)
        facts = f"is shorter on {wins} of {len(self.rows)} instances and longer on {losses}"
        if np.isfinite(means).all():
            facts += f", with a mean gap of {means[a]:.2f}% against {means[b]:.2f}%"
        facts += f" ({self.ranking.test}, {p_text(self.ranking.p)})."
        first, second = _quoted([self.labels[a]]), _quoted([self.labels[b]])
        if self.is_real:
            return f"{first} is better than {second} in general: it {facts}"
        return (
            f"These runs show no general difference between {first} and {second}. The first {facts}"
        )

    def _of_more(self) -> str:
        ranking, (leader, *others) = self.ranking, self.ranking.order
        test = f"{ranking.test}, {p_text(ranking.p)}"
        if ranking.p >= LEVEL:
            return f"These runs show no general difference among the settings ({test})."
        if not self.is_real:
            return f"The settings may differ ({test}), but Nemenyi's test can tell no two apart."
        beaten = [self.labels[k] for k in others if ranking.differs(leader, k)]
        rest = [self.labels[k] for k in others if not ranking.differs(leader, k)]
        return (
            f"{_quoted([self.labels[leader]])} has the best mean rank, "
            f"{ranking.mean_ranks[leader]:.2f}, and is better than {_quoted(beaten)} in general "
            f"({test}, and then Nemenyi's)."
            + (f" These runs cannot tell it from {_quoted(rest)}." if rest else "")
        )


def _quoted(labels: Sequence[str]) -> str:
    *most, last = (f"“{label}”" for label in labels)
    return f"{', '.join(most)} and {last}" if most else last
