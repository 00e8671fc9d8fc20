"""`dsraco experiment`."""

import argparse

from dsraco.analysis.comparison import Comparison
from dsraco.analysis.reference import REFERENCES, published
from dsraco.analysis.verdicts import size_warning
from dsraco.commands.progress import say
from dsraco.commands.reference import reference_for
from dsraco.commands.running import complete, results_folder, write_findings
from dsraco.experiments.formats.planfile import read_plan
from dsraco.report.findings import of_comparison
from dsraco.report.table_text import FILE_FORMATS, rows_csv, rows_markdown
from dsraco.report.tables import OPTIONAL_TABLES, run_rows


def run(args: argparse.Namespace) -> int:
    plan, folder = read_plan(args.plan), results_folder(args)
    if warning := size_warning(plan):
        say(warning)
    done = complete(plan, folder, args)
    for task in plan.tasks:
        if done[task.key].curve:
            REFERENCES.offer(task.instance, task.params.vehicles, done[task.key].cost)
    comparison = Comparison(plan, done, False, reference_for if args.reference else published)
    findings = of_comparison(comparison)
    (folder / "runs.csv").write_bytes(rows_csv(run_rows(comparison)))
    print(rows_markdown(comparison.summaries), end="\n\n")
    for instance, test in comparison.tests:
        print(f"{instance}: {test.sentence()}")
    if comparison.ranking:
        print(f"\n{rows_markdown(findings.tables[0].rows)}\n")
    printed = {test.sentence() for _, test in comparison.tests}
    for verdict in comparison.verdicts:
        if verdict.text not in printed:
            print(verdict.text)
    for name in OPTIONAL_TABLES:  # those of an earlier plan would mislead
        for suffix, _ in FILE_FORMATS.values():
            (folder / f"{name}.{suffix}").unlink(missing_ok=True)
    write_findings(findings, folder, args.report)
    return 0
