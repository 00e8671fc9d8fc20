"""`dsraco experiment`."""

import argparse
import time
from pathlib import Path

from dsraco.commands.progress import Progress, say
from dsraco.experiments import engine
from dsraco.experiments.plan import Plan
from dsraco.experiments.planfile import read_plan
from dsraco.experiments.statistics import compare
from dsraco.experiments.store import Store
from dsraco.experiments.tables import rows_csv, rows_markdown, run_rows, samples
from dsraco.solver.estimate import duration_text
from dsraco.solver.runtime.cpu import cores
from dsraco.solver.runtime.workers import check_threads


def run(args: argparse.Namespace) -> int:
    plan = read_plan(args.plan)
    folder = args.out or args.plan.with_name(f"{args.plan.stem}-results")
    store = complete(plan, folder, args)
    found = samples(plan, store.outcomes)
    summary = [{"instance": each.instance} | each.summary(each.reference) for each in found]
    (folder / "runs.csv").write_bytes(rows_csv(run_rows(plan.tasks, store.outcomes)))
    (folder / "summary.csv").write_bytes(rows_csv(summary))
    print(rows_markdown(summary), end="\n\n")
    for first in range(0, len(found), len(plan.settings)):
        group = found[first : first + len(plan.settings)]
        for comparison in compare({each.label: each.costs for each in group}):
            print(f"{group[0].instance}: {comparison.sentence()}")
    say(f"The results are in {folder}.")
    return 0


def complete(plan: Plan, folder: Path, args: argparse.Namespace) -> Store:
    """Do the plan's runs that the folder does not hold yet."""
    threads = check_threads(cores() if args.threads is None else args.threads)
    store = Store(folder / "results.jsonl")
    tasks, total = engine.pending(plan.tasks, store.outcomes), len(plan.tasks)
    if not tasks:
        say(f"All {total:,} runs are stored already.")
        return store
    stored = {run.params.algorithm for run in store.outcomes.values() if run.source}
    current = {
        run.params.algorithm
        for run in store.outcomes.values()
        if run.source == run.params.entry.source
    }
    for name in sorted((stored - current) & {task.params.algorithm for task in tasks}):
        say(f"The source of '{name}' has changed, so its stored runs are not used.")
    work = duration_text(plan.estimated_seconds() * len(tasks) / total)
    say(f"{len(tasks):,} of {total:,} runs to do: about {work} of work for one core.")
    where = (
        engine.dask_workers(args.scheduler, say)
        if args.scheduler
        else engine.local_workers(threads)
    )
    with where as workers, Progress() as progress:
        began = time.monotonic()
        for done, outcome in enumerate(engine.outcomes(tasks, workers), start=1):
            store.add(outcome)
            if progress.due():
                left = (time.monotonic() - began) / done * (len(tasks) - done)
                progress.show(f"{done:,} of {len(tasks):,} runs, {duration_text(left)} left")
    return store
