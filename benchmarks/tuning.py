"""How much tuning `dsraco` on six Augerat instances gains on twenty others.

python -m benchmarks.tuning
"""

import time
from collections.abc import Mapping, Sequence

from dsraco import Params
from dsraco.analysis.verdicts import on_budgets
from dsraco.experiments import engine
from dsraco.experiments.outcome import Outcome
from dsraco.experiments.plan import Task
from dsraco.problem import catalogue
from dsraco.solver.run import load_kernels
from dsraco.tuning.plan import TuningPlan
from dsraco.tuning.ranges import usual_ranges
from dsraco.tuning.study import HeldBackTest, Study
from dsraco.tuning.tuner import Tuner

DEFAULT, TRIALS, SEEDS = Params(ants=100, iterations=150), 440, (21, 22, 23)  # five minutes each


def evenly(names: Sequence[str], count: int) -> list[str]:
    return [names[(2 * k + 1) * len(names) // (2 * count)] for k in range(count)]


def tune(plan: TuningPlan) -> None:
    study, done, began = Study(plan), dict[str, Outcome](), time.perf_counter()
    with engine.local_workers(2) as workers:

        def perform(tasks: Sequence[Task]) -> Mapping[str, Outcome]:
            done.update((o.key, o) for o in engine.outcomes(tasks, workers, done))
            return done

        Tuner(study, perform).run()
    seconds, test = time.perf_counter() - began, HeldBackTest(study, done)
    print(f"Seed {plan.seed}, {seconds:.0f} s, {study.progress_text()}: {study.best.text()}")
    print(f"  {test.verdict()}\n  The gap fell by {test.gain / test.default_gap:.0%}.")
    print(f"  {on_budgets(test.comparison.rows)[0].text}", flush=True)


def main() -> None:
    names = list(catalogue.entries("Augerat"))
    tuned_on = evenly(names, 6)
    held_back = evenly([name for name in names if name not in tuned_on], 20)
    print(f"Tuned on {', '.join(tuned_on)}")
    load_kernels("dsraco")
    instances = [[catalogue.load(name) for name in part] for part in (tuned_on, held_back)]
    for seed in SEEDS:
        tune(TuningPlan(instances[0], instances[1], DEFAULT, usual_ranges(DEFAULT), TRIALS, seed))


if __name__ == "__main__":
    main()
