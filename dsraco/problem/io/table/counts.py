"""Numbers below a first line of counts.

Coursera's Discrete Optimization    nodes vehicles capacity / demand x y
OR-Library's vrpnc files            customers capacity limit service / x y / x y demand
Others                              the number of places, and perhaps the capacity / any table
"""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dsraco.problem.io.answers import Answers
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.numerals import readings
from dsraco.problem.io.table.grid import Grid, Row
from dsraco.problem.io.table.places import read_places
from dsraco.problem.io.table.square import is_matrix_table
from dsraco.problem.io.text import count_error

_NO_LIMIT = re.compile(r"0|9{5,}")


def read_counted(
    grid: Grid, answers: Answers, read_rest: Callable[[Grid, Answers], Draft]
) -> Draft | None:
    """None if the first line is not a line of counts."""
    counts = _numbers(grid.rows[0]) if len(grid.rows) > 2 else []
    if not counts or counts[0] < 1 or counts[0] % 1 or is_matrix_table(grid):
        return None
    rows = [replace(row, cells=[cell for cell in row.cells if cell != ""]) for row in grid.rows]
    widths, stated = [len(row.cells) for row in rows], int(counts[0])
    if len(counts) == 4 and widths[1:3] == [2, 3]:
        _check_count(rows[0], len(rows) - 1, stated + 1)
        return _or_library(grid, rows, counts, answers)
    if set(widths[:4]) == {3} and _is_coursera(rows, counts, answers):
        _check_count(rows[0], len(rows) - 1, stated, stated + 1)  # it may leave the depot out
        draft = _read(grid, ["demand", "x", "y"], rows[1:], answers)
        draft.vehicles, draft.capacity = int(counts[1]), counts[2]
        draft.notes.append(
            "The first line was read as nodes, vehicles and capacity, and the others as demand, "
            "x and y, as in the Discrete Optimization course."
        )
        return draft
    usual = sorted(widths)[len(widths) // 2]
    head = next(k for k, row in enumerate([*rows[:4], None]) if not _is_short(row, usual))
    head = head or int(_fits_as_counts(rows, counts))
    if not 0 < head < len(rows) - 1:
        return None
    return _with_counts(grid, rows[:head], answers, read_rest)


def _is_short(row: Row | None, usual: int) -> bool:
    return row is not None and len(row.cells) < min(usual, 4) and bool(_numbers(row))


def _fits_as_counts(rows: list[Row], counts: list[float]) -> bool:
    """A line as long as the others, but with the number of places and of vehicles, and no 0."""
    places, others = len(rows) - 1, counts[1:]
    has_depot = any(0 in _numbers(row)[::2] for row in rows[1:])
    is_plausible = len(others) == 2 and 1 <= min(others) <= places and not min(others) % 1
    return counts[0] in (places, places - 1) and is_plausible and has_depot


def _with_counts(
    grid: Grid, head: list[Row], answers: Answers, read_rest: Callable[[Grid, Answers], Draft]
) -> Draft:
    """The count comes first. A later line of two numbers is the depot, as in Taillard's files."""
    lines = [_numbers(row) for row in head]
    point = lines.pop() if len(lines) > 1 and len(lines[-1]) == 2 else None
    draft = read_rest(replace(grid, rows=grid.rows[len(head) :]), answers)
    stated, *others = (number for line in lines for number in line)
    _check_count(head[0], len(draft.nodes.places), int(stated), int(stated) + 1)
    told = [f"{stated:.0f} as the number of places"]
    if point and draft.matrix is None:
        draft.nodes, node = draft.nodes.with_place_at((point[0], point[1]))
        draft.nodes.marked = [node]
        told.append(f"{point[0]:g}, {point[1]:g} as the depot")
    if draft.nodes.demands is not None:
        alone = [line[0] for line in lines[1:] if len(line) == 1]
        largest = np.nan_to_num(draft.nodes.demands).max()
        if fitting := [x for x in alone or others if x >= largest and x > 0 and not x % 1]:
            draft.capacity = max(fitting)
            others.remove(draft.capacity)
            told.append(f"{draft.capacity:g} as the capacity")
    unused = f" These were not used: {', '.join(f'{x:g}' for x in others)}." if others else ""
    draft.notes.append(f"The numbers at the top were read: {', '.join(told)}.{unused}")
    return draft


def _numbers(row: Row) -> list[float]:
    """The row's numbers, or none if it holds anything else."""
    found = [readings(cell) for cell in [cell for cell in row.cells[:100] if cell != ""][:5]]
    return [each.get(".", each.get(",", 0.0)) for each in found] if all(found) else []


def _is_coursera(rows: list[Row], counts: list[float], answers: Answers) -> bool:
    """The depot's demand of 0 comes first, and every demand fits the capacity."""
    demands = [(_numbers(row) or [0.0])[0] for row in rows[1:]]
    is_plausible = demands[0] == 0 and max(demands) <= counts[2] and counts[1] % 1 == 0
    is_whole = counts[0] in (len(demands), len(demands) - 1)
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


def _check_count(line: Row, found: int, *expected: int) -> None:
    if found not in expected:
        message = f"{line.place} announces {expected[0]:,} places, but {found:,} follow."
        raise count_error(message, found, expected[0])
