"""What the commands that do many runs share: their workers, and the files that they leave."""

import argparse
import time
from contextlib import AbstractContextManager
from pathlib import Path

from dsraco.commands.progress import Progress, say
from dsraco.errors import InputError
from dsraco.experiments import engine
from dsraco.experiments.formats.results import Store
from dsraco.experiments.outcome import Outcome
from dsraco.experiments.plan import Plan
from dsraco.report.findings import Findings
from dsraco.report.html_file import report_html
from dsraco.report.table_text import FILE_FORMATS
from dsraco.solver.runtime.machine import cores
from dsraco.solver.runtime.workers import check_threads
from dsraco.words import duration_text


def workers_for(args: argparse.Namespace) -> AbstractContextManager[engine.WorkerPool]:
    threads = check_threads(cores() if args.threads is None else args.threads)
    if args.scheduler:
        return engine.dask_workers(args.scheduler, say)
    return engine.local_workers(threads)


def results_folder(args: argparse.Namespace) -> Path:
    """It also checks the report's path, so that a slip there shows before the work."""
    folder = args.out or args.plan.with_name(f"{args.plan.stem}-results")
    if report := args.report:
        if report.is_dir() or report.resolve() == args.plan.resolve():
            raise InputError(
                f"--report needs the name of a new file, such as report.html, not {report}."
            )
        if not report.parent.is_dir() and report.parent.resolve() != folder.resolve():
            raise InputError(f"The report cannot be written: there is no folder {report.parent}.")
    return folder


def complete(plan: Plan, folder: Path, args: argparse.Namespace) -> dict[str, Outcome]:
    """Do the plan's runs that the folder does not hold yet."""
    where = workers_for(args)
    store = Store(folder / "results.jsonl")
    tasks, total = engine.pending(plan.tasks, store.outcomes), len(plan.tasks)
    if not tasks:
        say(f"All {total:,} runs are stored already.")
        return store.outcomes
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
    return store.outcomes


def write_findings(findings: Findings, folder: Path, report: Path | None) -> None:
    for table in (findings.settings, *findings.tables):
        for suffix, write in FILE_FORMATS.values():
            (folder / f"{table.name}.{suffix}").write_bytes(write(table.rows))
    if report:
        report.write_bytes(report_html(findings))
    say(f"The results are in {folder}" + (f", and the report is {report}." if report else "."))
