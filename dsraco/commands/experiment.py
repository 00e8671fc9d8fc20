"""`dsraco experiment`."""

import argparse
import time
from pathlib import Path

from dsraco.charts.findings import budget_verdict, of_experiment
from dsraco.commands.progress import Progress, say
from dsraco.commands.running import results_folder, workers_for, write_findings
from dsraco.experiments import engine
from dsraco.experiments.plan import Plan
from dsraco.experiments.planfile import read_plan
from dsraco.experiments.statistics import compare
from dsraco.experiments.store import Store
from dsraco.experiments.tables import rows_csv, rows_markdown, run_rows, samples
from dsraco.solver.estimate import duration_text


def run(args: argparse.Namespace) -> int:
    plan = read_plan(args.plan)
    folder = results_folder(args)
    done = complete(plan, folder, args).outcomes
    found, findings = samples(plan, done), of_experiment(plan, done)
    (folder / "runs.csv").write_bytes(rows_csv(run_rows(plan.tasks, done)))
    print(rows_markdown(findings.tables[-1].rows), end="\n\n")
    for first in range(0, len(found), len(plan.settings)):
        group = found[first : first + len(plan.settings)]
        for comparison in compare({each.label: each.costs for each in group}):
            print(f"{group[0].instance}: {comparison.sentence()}")
    if len(plan.instances) > 1 and len(plan.settings) > 1:
        print(f"\n{rows_markdown(findings.tables[0].rows)}\n")
    for verdict in findings.verdicts if len(plan.instances) > 1 else budget_verdict(found):
        print(verdict.text)
    write_findings(findings, folder, args.report)
    return 0


def complete(plan: Plan, folder: Path, args: argparse.Namespace) -> Store:
    """Do the plan's runs that the folder does not hold yet."""
    where = workers_for(args)
    store = Store(folder / "results.jsonl")
    tasks, total = engine.pending(plan.tasks, store.outcomes), len(plan.tasks)
    if not tasks:
        say(f"All {total:,} runs are stored already.")
        return store
    for sentence in store.outdated(task.params for task in tasks):
        say(sentence)
    work = duration_text(plan.estimated_seconds() * len(tasks) / total)
    say(f"{len(tasks):,} of {total:,} runs to do: about {work} of work for one core.")
    with where as workers, Progress() as progress:
        began = time.monotonic()
        for done, outcome in enumerate(engine.outcomes(tasks, workers), start=1):
            store.add(outcome)
            if progress.due():
                left = (time.monotonic() - began) / done * (len(tasks) - done)
                progress.show(f"{done:,} of {len(tasks):,} runs, {duration_text(left)} left")
    return store
