"""A study's trials and its result. Optuna is not needed to read them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from dsraco.analysis import verdicts
from dsraco.analysis.comparison import Comparison
from dsraco.analysis.sample import Record
from dsraco.analysis.significance import mean_interval
from dsraco.experiments.outcome import Outcome
from dsraco.solver.labels import phrases, value_text
from dsraco.solver.parameters import symbol_of
from dsraco.solver.params import Params
from dsraco.tuning.plan import TuningPlan
from dsraco.tuning.ranges import Range
from dsraco.words import plural

GOOD_SHARE = 0.2  # of the trials; these mark the good region
GENERAL_INSTANCES = 5  # with fewer held back, the interval is over seeds and not over instances


class Trial(NamedTuple):
    values: dict[str, Any]
    gap: float  # the mean over its runs; estimated, if it was dropped
    runs: int
    dropped: bool

    def text(self) -> str:
        return phrases(self.values)


@dataclass
class Study:
    """One thread fills it while others read."""

    plan: TuningPlan
    default: Comparison | None = None  # of the default alone, on the trials' runs
    trials: list[Trial] = field(default_factory=list)
    drawn: list[dict[str, Any]] = field(default_factory=list)  # their values before rounding
    importances: dict[str, float] = field(default_factory=dict)  # once all trials have ended

    @property
    def default_gap(self) -> float | None:
        return self.default.mean_gaps[0] if self.default else None

    @property
    def best(self) -> Trial:
        return min(self.trials, key=lambda trial: (trial.dropped, trial.gap))

    @property
    def winner(self) -> Params:
        return self.plan.params_of(self.best.values)

    @property
    def dropped(self) -> int:
        return sum(trial.dropped for trial in self.trials)

    def progress_text(self) -> str:
        if self.default_gap is None:
            return "Running the default first"
        text = f"{len(self.trials)} of {self.plan.trials} trials, {self.dropped} dropped early"
        return f"{text}, best gap {self.best.gap:.2f}%" if self.trials else text

    def baseline_text(self) -> str:
        """A sentence on what the trials' gaps are measured from, if that needs saying."""
        if not self.default or all(sample.is_known for sample in self.default.samples):
            return ""
        return (
            " Where no best cost is known, a trial's gap is from the default's best run, so it can "
            "be below zero."
        )

    def good_region(self, tuned: Range) -> Range:
        """Where the best fifth of the trials lie, less a tenth of them at each end."""
        ordered = sorted(self.trials, key=lambda trial: trial.gap)
        good = ordered[: max(2, round(GOOD_SHARE * len(ordered)))]
        values = [trial.values[tuned.name] for trial in good]
        if not tuned.is_number:
            common = [each for each in tuned.values if values.count(each) > len(values) / 10]
            return Range(tuned.name, tuple(common))
        return Range(tuned.name, tuple(np.quantile(values, [0.1, 0.9], method="nearest").tolist()))

    def parameter_rows(self) -> list[Record]:
        return [
            {
                "parameter": symbol_of(each.name),
                "default": value_text(each.name, self.plan.fixed.value(each.name)),
                "tuned": value_text(each.name, self.best.values[each.name]),
                "searched": str(each),
                "good region": str(self.good_region(each)),
                "importance %": round(100 * self.importances.get(each.name, 0)),
            }
            for each in sorted(self.plan.ranges, key=lambda r: -self.importances.get(r.name, 0))
        ]

    def trial_rows(self) -> list[Record]:
        return [
            {"trial": number, **trial.values, "gap_percent": trial.gap, "runs": trial.runs}
            | {"dropped": trial.dropped}
            for number, trial in enumerate(self.trials, start=1)
        ]


class HeldBackTest:
    """The winner against the default, on instances and seeds that had no part in choosing it."""

    def __init__(self, study: Study, done: Mapping[str, Outcome]) -> None:
        self.study, self.comparison = study, Comparison(study.plan.test(study.winner), done)
        self.default_gap, self.tuned_gap = self.comparison.mean_gaps
        # (instances, 2, seeds)
        gaps = np.array([[sample.gaps for sample in row] for row in self.comparison.rows])
        self.is_general = len(gaps) >= GENERAL_INSTANCES
        gains = (gaps[:, 0] - gaps[:, 1]).mean(axis=1 if self.is_general else 0).round(9).tolist()
        self.gain, half = fmean(gains), mean_interval(gains)
        self.interval = self.gain - half, self.gain + half  # 95%, in percentage points

    @property
    def is_better(self) -> bool:
        return self.interval[0] > 0

    def verdict(self) -> str:
        low, high = self.interval
        finding = "better than" if low > 0 else "worse than" if high < 0 else "no better than"
        instances = plural(len(self.comparison.rows), "held-back instance")
        seeds = len(self.comparison.plan.seeds)
        doubt = ", as far as these runs can show" if low <= 0 <= high else ""
        text = (
            f"The tuned setting is {finding} the default{doubt}. On {instances}, with "
            f"{seeds} new seeds, its mean gap is {self.tuned_gap:.2f}% against "
            f"{self.default_gap:.2f}%: a gain of {self.gain:.2f} points, with a 95% interval from "
            f"{low:.2f} to {high:.2f}."
        ).replace(" -0.00", " 0.00")
        if self.is_general:
            text += " This holds for instances like these, at this budget."
        else:
            text += (
                " The interval covers other seeds, but not other instances; that takes "
                f"{GENERAL_INSTANCES} held back, as a set of {3 * GENERAL_INSTANCES - 1} has."
            )
        text += verdicts.limits_of_gaps(self.comparison.rows)
        if self.study.plan.fixed.time_limit:
            text += " With a time limit, the same seed gives another study each time."
        return text
