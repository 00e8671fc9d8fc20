"""The search for a better setting. Optuna proposes and drops trials; the engine does their runs.

This module alone imports Optuna, so import it only when a study starts.

A study depends only on its plan: trials go in rounds of a fixed size however many cores there are,
and each is drawn with a seed of its own. So going through it again over stored runs resumes it.
"""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from statistics import fmean
from typing import Any

import numpy as np
import optuna
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)

from dsraco.analysis.comparison import Comparison
from dsraco.analysis.sample import gap
from dsraco.errors import InputError
from dsraco.experiments.outcome import Outcome
from dsraco.experiments.plan import Task
from dsraco.tuning.ranges import Range
from dsraco.tuning.study import GOOD_SHARE, Study, Trial

ROUND = 4  # trials that run side by side
RANDOM_TRIALS = 4  # for each range, the first are drawn evenly, lest the sampler settle too soon
FIRST_LOOK = 4  # runs; the fewest with which Wilcoxon's test can drop a trial
DIGITS = 3  # a trial's values are rounded, so that people can read and type them

# It does the tasks that are not done yet, and returns all outcomes by their keys.
Perform = Callable[[Sequence[Task]], Mapping[str, Outcome]]

optuna.logging.set_verbosity(optuna.logging.ERROR)
warnings.filterwarnings("ignore", category=optuna.exceptions.ExperimentalWarning)


class Tuner:
    """Fills a study. `earlier` has the values of trials that were drawn before it was resumed."""

    def __init__(
        self, study: Study, perform: Perform, earlier: Sequence[dict[str, Any]] = ()
    ) -> None:
        self.study, self.plan, self.perform, self.earlier = study, study.plan, perform, earlier
        self.space = {each.name: _distribution(each) for each in self.plan.ranges}
        self.optuna = optuna.create_study(pruner=optuna.pruners.WilcoxonPruner())
        self.best_gaps: list[float] = []  # of the best trial so far, for each run
        plan = self.plan.trial(self.plan.fixed)
        # Where no best cost is known, the default's best stands in, since it never changes.
        study.default = Comparison(plan, perform(plan.tasks))
        for sample in study.default.samples:
            if sample.reference == math.inf:
                raise InputError(
                    f"The default finds no solution within the fleet limit on {sample.instance}, "
                    "so no gap can be measured. Allow another vehicle, or raise the budget."
                )
        self.references = [sample.reference for sample in study.default.samples] * len(plan.seeds)
        # Optuna sees each gap less the default's on that instance, so that no run seems easy.
        self.usual = [fmean(sample.gaps) for sample in study.default.samples] * len(plan.seeds)

    def run(self, after_round: Callable[[], None] = lambda: None) -> None:
        """All the trials, and then the runs of the final test."""
        study = self.study
        while (done := len(study.trials)) < self.plan.trials:
            study.trials += self._round(range(done, min(done + ROUND, self.plan.trials)))
            after_round()
        study.importances = self._importances()
        self.perform(self.plan.test(study.winner).tasks)

    def _round(self, numbers: range) -> list[Trial]:
        asked = {number: self._ask(number) for number in numbers}
        values = {number: self._values(trial) for number, trial in asked.items()}
        tasks = {n: self.plan.trial(self.plan.params_of(values[n])).tasks for n in numbers}
        gaps: dict[int, list[float]] = {number: [] for number in numbers}
        alive, runs, total = list(numbers), 0, len(self.usual)
        while alive and runs < total:
            more = range(
                runs, min(total, max(FIRST_LOOK, runs * 3 // 2)) if self.best_gaps else total
            )
            done = self.perform([tasks[number][k] for number in alive for k in more])
            for number in alive:
                for k in more:
                    gaps[number].append(gap(done[tasks[number][k].key].cost, self.references[k]))
                    asked[number].report(gaps[number][k] - self.usual[k] + _tie_break(number, k), k)
            runs = more.stop
            alive = [
                number for number in alive if runs == total or not asked[number].should_prune()
            ]
        trials = [
            Trial(values[n], self._estimate(gaps[n]), len(gaps[n]), n not in alive) for n in numbers
        ]
        for number, trial in zip(numbers, trials, strict=True):
            self.optuna.tell(asked[number], trial.gap - fmean(self.usual))
            if not trial.dropped and (not self.best_gaps or trial.gap < fmean(self.best_gaps)):
                self.best_gaps = gaps[number]
        return trials

    def _ask(self, number: int) -> optuna.Trial:
        """The first trial is the default, as far as that lies within the ranges."""
        seed = int(np.random.SeedSequence([self.plan.seed, number]).generate_state(1)[0])
        random = RANDOM_TRIALS * max(2, len(self.space))
        self.optuna.sampler = optuna.samplers.TPESampler(
            seed=seed, n_startup_trials=random, multivariate=True, constant_liar=True
        )
        default = {each.name: self.plan.fixed.value(each.name) for each in self.plan.ranges}
        if number < len(self.earlier):
            self.optuna.enqueue_trial(self.earlier[number])
        elif number == 0:
            self.optuna.enqueue_trial(
                {r.name: default[r.name] for r in self.plan.ranges if default[r.name] in r}
            )
        return self.optuna.ask(self.space)

    def _values(self, trial: optuna.Trial) -> dict[str, Any]:
        self.study.drawn.append(trial.params)
        values = {}
        for each in self.plan.ranges:
            value = trial.params[each.name]
            rounded = float(f"{value:.{DIGITS}g}") if isinstance(value, float) else value
            values[each.name] = rounded if rounded in each else value
        return values

    def _estimate(self, gaps: list[float]) -> float:
        """A dropped trial is taken to stay as far behind the best as it was on its own runs.

        The sampler learns more from that than from being told only that it was dropped.
        """
        if len(gaps) == len(self.usual):
            return fmean(gaps)
        return fmean(self.best_gaps) + max(fmean(gaps) - fmean(self.best_gaps[: len(gaps)]), 1e-6)

    def _importances(self) -> dict[str, float]:
        """PED-ANOVA: how much a parameter's values differ between the good trials and all."""
        if len({trial.gap for trial in self.study.trials}) == 1:
            return {}
        evaluator = optuna.importance.PedAnovaImportanceEvaluator(target_quantile=GOOD_SHARE)
        return optuna.importance.get_param_importances(self.optuna, evaluator=evaluator)


def _tie_break(trial: int, run: int) -> float:
    """With tied values, SciPy's test behind the pruner takes a second and not a millisecond."""
    return 1e-7 * np.random.default_rng([trial, run]).random()


def _distribution(tuned: Range) -> BaseDistribution:
    if not tuned.is_number:
        return CategoricalDistribution(tuned.values)
    low, high = tuned.values
    kind = IntDistribution if isinstance(low, int) else FloatDistribution
    return kind(low, high, log=tuned.is_log)
