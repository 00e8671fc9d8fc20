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
_GREEK = {"α": "alpha", "β": "beta", "ρ": "rho", "τ": "tau", "ξ": "xi", "η": "eta", "λ": "lambda"}
_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {letter: f"$\\{name}$" for letter, name in _GREEK.items()}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "₀": "$_0$", "−": "$-$", "–": "--"}
)


def samples(plan: Plan, done: Mapping[str, Outcome]) -> list[Sample]:
    """The finished runs of each instance and setting, in the plan's order."""
    cells = len(plan.instances) * len(plan.settings)
    found = []
    for cell, first in enumerate(plan.tasks[:cells]):
        runs = [done[task.key] for task in plan.tasks[cell::cells] if task.key in done]
        runs = [run.with_effort(first.instance) for run in runs]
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
            "evaluations": run.with_effort(task.instance).evaluations,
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


def heading_of(key: str) -> str:
    """A column's key as people read it. One that holds a user's label stays as it is."""
    if not (key.isascii() and key.replace("_", "").replace(" ", "").removesuffix("%").isalpha()):
        return key
    words = key.replace("_percent", " %").replace("cpu", "CPU").replace("_", " ")
    return words if len(words) == 1 else words[0].upper() + words[1:]


def cell_text(value: Any) -> str:
    if value is None or value == math.inf:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{round(value, 2):.10g}" if abs(value) >= 0.01 else f"{value + 0.0:.2g}"
    return str(value)


def rows_latex(rows: list[Row]) -> str:
    """A `tabular` that needs no package. Numbers are set right, and text left."""
    if not rows:
        return ""
    columns = ["l" if isinstance(value, str) else "r" for value in rows[0].values()]
    head, *body = (
        " & ".join(_latex(cell_text(cell)) for cell in cells) + r" \\"
        for cells in [map(heading_of, rows[0]), *(row.values() for row in rows)]
    )
    lines = [rf"\begin{{tabular}}{{{''.join(columns)}}}", r"\hline", head, r"\hline", *body]
    return "\n".join([*lines, r"\hline", r"\end{tabular}", ""])


def _latex(text: str) -> str:
    """After the end of a row, a first [ or * would be read as an option of that end."""
    escaped = " ".join(text.split()).translate(_LATEX)
    return f"{{{escaped}}}" if escaped.startswith(("[", "*")) else escaped


def rows_markdown(rows: list[Row]) -> str:
    lines = [list(rows[0]), *([cell_text(value) for value in row.values()] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)
