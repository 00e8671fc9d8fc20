"""`dsraco tune`."""

import argparse
import json
import sys
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout
from pathlib import Path

from dsraco.charts.findings import of_study
from dsraco.commands.progress import Progress, say
from dsraco.commands.running import results_folder, workers_for, write_findings
from dsraco.experiments import engine
from dsraco.experiments.outcome import Outcome
from dsraco.experiments.plan import Task
from dsraco.experiments.store import Store
from dsraco.experiments.stored_params import every_value
from dsraco.experiments.tables import rows_markdown
from dsraco.experiments.tuning.plan import TuningPlan
from dsraco.experiments.tuning.planfile import read_tuning_plan
from dsraco.experiments.tuning.study import HeldBackTest, Study
from dsraco.experiments.tuning.studyfile import read_drawn, study_path, write_study
from dsraco.solver.estimate import duration_text


def run(args: argparse.Namespace) -> int:
    plan, folder = read_tuning_plan(args.plan), results_folder(args)
    with redirect_stdout(sys.stderr):  # a user's rule may print
        study, store = _complete(plan, folder, args)
    findings = of_study(study, store.outcomes)
    if args.json:
        print(json.dumps(_result(study, HeldBackTest(study, store.outcomes))))
    else:
        print(rows_markdown(study.parameter_rows()), end="\n\n")
        print(*(verdict.text for verdict in findings.verdicts), sep="\n")
    write_findings(findings, folder, args.report)
    return 0


def _complete(plan: TuningPlan, folder: Path, args: argparse.Namespace) -> tuple[Study, Store]:
    from dsraco.experiments.tuning.search import Search  # it imports Optuna

    where, path = workers_for(args), study_path(folder, plan)
    store, earlier, study = Store(folder / "results.jsonl"), read_drawn(path, plan), Study(plan)
    for sentence in store.outdated([plan.fixed]):
        say(sentence)
    work = duration_text(plan.estimated_seconds())
    say(
        f"Resuming after {len(earlier)} trials."
        if earlier
        else f"{plan.trials} trials: about {work} of work for one core."
    )
    with where as workers, Progress() as progress:

        def perform(tasks: Sequence[Task]) -> Mapping[str, Outcome]:
            for outcome in engine.outcomes(engine.pending(tasks, store.outcomes), workers):
                store.add(outcome)
                if progress.due():
                    progress.show(study.progress_text())
            return store.outcomes

        def save() -> None:
            if len(study.trials) > len(earlier):
                write_study(path, study)

        Search(study, perform, earlier).run(save)
    return study, store


def _result(study: Study, test: HeldBackTest) -> dict[str, object]:
    winner = study.winner
    return {
        "params": {name: value for name, value in every_value(winner).items() if name != "seed"},
        "tuned": study.best.values,
        "better": test.is_better,
        "default_gap": test.default_gap,
        "tuned_gap": test.tuned_gap,
        "gain": test.gain,
        "interval": test.interval,
        "held_back": [instance.name for instance in study.plan.held_back],
        "trials": len(study.trials),
        "dropped": sum(trial.dropped for trial in study.trials),
        "importances": study.importances,
        "verdict": test.verdict(),
    }
