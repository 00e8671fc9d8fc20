"""Numbers below a first line of counts.

Coursera's Discrete Optimization    nodes vehicles capacity / demand x y
OR-Library's vrpnc files            customers capacity limit service / x y / x y demand
Others                              the number of rows, and perhaps one more number / a table
"""

import re
from dataclasses import replace

from dsraco.errors import InputError
from dsraco.problem.io.answers import Answers
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.numerals import readings
from dsraco.problem.io.table.grid import Grid, Row
from dsraco.problem.io.table.places import read_places

_NO_LIMIT = re.compile(r"0|9{5,}")


def read_counted(grid: Grid, answers: Answers) -> Draft | None:
    """None if the first line is not a line of counts."""
    rows = [replace(row, cells=[cell for cell in row.cells if cell != ""]) for row in grid.rows]
    counts = _numbers(rows[0]) if len(rows) > 2 else []
    if not counts or counts[0] < 1 or counts[0] % 1:
        return None
    widths, stated = [len(row.cells) for row in rows[1:4]], int(counts[0])
    if len(counts) == 4 and widths[:2] == [2, 3]:
        _check_count(rows, stated + 1)
        return _or_library(grid, rows, counts, answers)
    if len(counts) == 3 and set(widths) == {3} and _is_coursera(rows, counts, answers):
        _check_count(rows, stated)
        draft = _read(grid, ["demand", "x", "y"], rows[1:], answers)
        draft.vehicles, draft.capacity = int(counts[1]), counts[2]
        draft.notes.append(
            "The first line was read as nodes, vehicles and capacity, and the others as demand, "
            "x and y, as in the Discrete Optimization course."
        )
        return draft
    if len(counts) >= min(*widths, 3) or not rows[1].count_numbers() >= 2:
        return None
    if len(rows) - 1 != stated + 1:  # the count may leave the depot out
        _check_count(rows, stated)
    unused = " Its second number was not used." * (len(counts) - 1)
    notes = (*grid.notes, f"The first line was read as the number of places.{unused}")
    return read_places(replace(grid, rows=grid.rows[1:], notes=notes), answers)


def _numbers(row: Row) -> list[float]:
    """The row's numbers, or none if it holds anything else."""
    found = [readings(cell) for cell in row.cells[:5]]
    return [each.get(".", each.get(",", 0.0)) for each in found] if all(found) else []


def _is_coursera(rows: list[Row], counts: list[float], answers: Answers) -> bool:
    """The depot's demand of 0 comes first, and every demand fits the capacity."""
    demands = [(_numbers(row) or [0.0])[0] for row in rows[1:]]
    is_plausible = demands[0] == 0 and max(demands) <= counts[2] and counts[1] % 1 == 0
    is_whole = counts[0] == len(demands)
    return is_plausible and counts[1] >= 1 and (is_whole or answers.columns is None)


def _or_library(grid: Grid, rows: list[Row], counts: list[float], answers: Answers) -> Draft:
    depot = replace(rows[1], cells=[*rows[1].cells, "0"])
    draft = _read(grid, ["x", "y", "demand"], [depot, *rows[2:]], answers)
    draft.capacity = counts[1]
    if not _NO_LIMIT.fullmatch(f"{counts[2]:.0f}"):
        draft.max_length, draft.service_times = counts[2], {counts[3]}
    draft.notes.append(
        "The first line was read as customers, capacity, route-length limit and service time, "
        "as in OR-Library's files."
    )
    return draft


def _read(grid: Grid, titles: list[str], rows: list[Row], answers: Answers) -> Draft:
    draft = read_places(replace(grid, rows=[Row(1, [*titles]), *rows]), answers)
    draft.nodes.marked = [0]
    return draft


def _check_count(rows: list[Row], expected: int) -> None:
    if len(rows) - 1 != expected:
        raise InputError(
            f"{rows[0].place} announces {expected:,} places, but {len(rows) - 1:,} follow."
            + " Is the file cut off?" * (len(rows) - 1 < expected)
        )
