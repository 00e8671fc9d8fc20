"""What the commands that do many runs share: their workers, and the files that they leave."""

import argparse
from contextlib import AbstractContextManager
from pathlib import Path

from dsraco.charts.findings import Findings
from dsraco.charts.report import report_html
from dsraco.commands.progress import say
from dsraco.errors import InputError
from dsraco.experiments import engine
from dsraco.experiments.tables import rows_csv, rows_latex
from dsraco.solver.runtime.machine import cores
from dsraco.solver.runtime.workers import check_threads


def workers_for(args: argparse.Namespace) -> AbstractContextManager[engine.WorkerPool]:
    threads = check_threads(cores() if args.threads is None else args.threads)
    return (
        engine.dask_workers(args.scheduler, say)
        if args.scheduler
        else engine.local_workers(threads)
    )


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


def write_findings(findings: Findings, folder: Path, report: Path | None) -> None:
    for table in (findings.settings, *findings.tables):
        (folder / f"{table.name}.csv").write_bytes(rows_csv(table.rows))
        (folder / f"{table.name}.tex").write_bytes(rows_latex(table.rows).encode(errors="replace"))
    if report:
        report.write_bytes(report_html(findings))
    say(f"The results are in {folder}" + (f", and the report is {report}." if report else "."))
