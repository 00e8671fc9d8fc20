"""Results as rows of a table."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from dsraco.experiments.outcome import Outcome
from dsraco.experiments.plan import Plan, Task
from dsraco.experiments.statistics import Sample, compare, gap
from dsraco.problem.catalogue import reference_cost
from dsraco.problem.io.writing import csv_bytes

Row = dict[str, Any]


def samples(plan: Plan, done: Mapping[str, Outcome]) -> list[Sample]:
    """The finished runs of each instance and setting, in the plan's order."""
    cells = len(plan.instances) * len(plan.settings)
    found = []
    for cell, first in enumerate(plan.tasks[:cells]):
        runs = [done[task.key] for task in plan.tasks[cell::cells] if task.key in done]
        reference = reference_cost(first.instance, first.params.vehicles)
        found.append(Sample(first.instance.name, first.label, runs, reference))
    return found


def run_rows(tasks: Iterable[Task], done: Mapping[str, Outcome]) -> list[Row]:
    return [
        {
            "instance": task.instance.name,
            "setting": task.label,
            "seed": task.params.seed,
            "cost": run.cost,
            "gap_percent": gap(run.cost, reference_cost(task.instance, task.params.vehicles)),
            "vehicles": len(run.routes) or None,
            "iterations": run.iterations,
            "seconds": run.seconds,
            "cpu_seconds": run.cpu_seconds,
        }
        for task in tasks
        if (run := done.get(task.key))
    ]


def curve_rows(found: Iterable[Sample]) -> list[Row]:
    return [
        {"setting": sample.label, "seed": run.params.seed} | point._asdict()
        for sample in found
        for run in sample.runs
        for point in run.curve
    ]


def comparison_rows(found: Iterable[Sample]) -> list[Row]:
    tests = compare({sample.label: sample.costs for sample in found})
    return [asdict(test) | {"real": test.real} for test in tests]


def rows_csv(rows: list[Row]) -> bytes:
    """A cost that is infinite, because no solution was found, becomes an empty cell."""
    cells = [["" if x is None or x == math.inf else x for x in row.values()] for row in rows]
    return csv_bytes(list(rows[0]) if rows else [], cells)


def rows_markdown(rows: list[Row]) -> str:
    def cell(value: Any) -> str:
        if value is None or value == math.inf:
            return "–"
        return f"{round(value, 2):.10g}" if isinstance(value, float) else str(value)

    lines = [list(rows[0]), *([cell(value) for value in row.values()] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)
