"""`dsraco tune`."""

import argparse
import json
import sys
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout
from pathlib import Path

from dsraco.commands.progress import Progress, say
from dsraco.commands.running import results_folder, workers_for, write_findings
from dsraco.experiments import engine
from dsraco.experiments.formats.results import Store
from dsraco.experiments.outcome import Outcome
from dsraco.experiments.plan import Task
from dsraco.report.findings import of_study
from dsraco.report.table_text import rows_markdown
from dsraco.solver.parameters import OWN
from dsraco.tuning.files import read_drawn, read_tuning_plan, study_path, write_study
from dsraco.tuning.plan import TuningPlan
from dsraco.tuning.study import HeldBackTest, Study
from dsraco.words import duration_text


def run(args: argparse.Namespace) -> int:
    plan, folder = read_tuning_plan(args.plan), results_folder(args)
    with redirect_stdout(sys.stderr):  # a user's rule may print
        test = _complete(plan, folder, args)
    findings = of_study(test)
    if args.json:
        print(json.dumps(_result(test)))
    else:
        print(rows_markdown(test.study.parameter_rows()), end="\n\n")
        print(*(verdict.text for verdict in findings.verdicts), sep="\n")
    write_findings(findings, folder, args.report)
    return 0


def _complete(plan: TuningPlan, folder: Path, args: argparse.Namespace) -> HeldBackTest:
    from dsraco.tuning.tuner import Tuner  # it imports Optuna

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
            for outcome in engine.outcomes(tasks, workers, store.outcomes):
                store.add(outcome)
                if progress.due():
                    progress.show(study.progress_text())
            return store.outcomes

        def save() -> None:
            if len(study.trials) > len(earlier):
                write_study(path, study)

        Tuner(study, perform, earlier).run(save)
    return HeldBackTest(study, store.outcomes)


def _result(test: HeldBackTest) -> dict[str, object]:
    study, values = test.study, test.study.winner.every_value()
    own = {name.removeprefix(OWN): values.pop(name) for name in study.winner.own_names}
    values |= {"own": own} if own else {}  # as `Params` takes them
    return {
        "params": {name: value for name, value in values.items() if name != "seed"},
        "tuned": study.best.values,
        "better": test.is_better,
        "default_gap": test.default_gap,
        "tuned_gap": test.tuned_gap,
        "gain": test.gain,
        "interval": test.interval,
        "held_back": [instance.name for instance in study.plan.held_back],
        "trials": len(study.trials),
        "dropped": study.dropped,
        "importances": study.importances,
        "verdict": test.verdict(),
    }
