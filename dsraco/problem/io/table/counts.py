"""Numbers below a first line of counts.

Coursera's Discrete Optimization    nodes vehicles capacity / demand x y
OR-Library's vrpnc files            customers capacity limit service / x y / x y demand
Solomon's files                     vehicles capacity / id x y demand, and a time window
Others                              the number of places or vehicles, and the capacity / any table
"""

import re
from collections.abc import Callable
from functools import partial
from itertools import takewhile

import numpy as np

from dsraco.problem.io.answers import Answers
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.numerals import values_of
from dsraco.problem.io.table.grid import Grid, Row, filled_rows
from dsraco.problem.io.table.places import read_places
from dsraco.problem.io.table.square import find_square
from dsraco.problem.io.text import check_count, numbered_lines

SOLOMON_HEADER = re.compile(r"(?im)^[ \t]*CUST\b[^,;\n]{0,100}READY[ _]TIME.*")
_SOLOMON_FLEET = re.compile(r"(?i)NUMBER\s+CAPACITY\s+(\d{1,9})\s+(\d{1,15})\s")
_NO_LIMIT = re.compile(r"0|9{5,}")


def read_solomon(text: str, header: re.Match[str], answers: Answers) -> Draft:
    """It has time windows, so it opens only if those are ignored."""
    below = numbered_lines(text[header.end() :], text.count("\n", 0, header.start()) + 1)
    rows = filled_rows((number, row.split(maxsplit=20)) for number, row in below)
    draft = _read(Grid(rows, " "), "id,x,y,demand,ready time,due date,service time", answers)
    if fleet := _SOLOMON_FLEET.search(text, 0, header.start()):
        draft.vehicles, draft.capacity = int(fleet[1]) or None, float(fleet[2])
    return draft


def read_counted(grid: Grid, answers: Answers, read_from: Callable[..., Draft]) -> Draft | None:
    """None if the first line is not a line of counts. `read_from` reads the rows below it."""
    counts = _numbers(grid.rows[0]) if len(grid.rows) > 2 else []
    if not counts or counts[0] < 1 or counts[0] % 1 or find_square(grid.rows):
        return None
    rows = [row.changed(row.filled()) for row in grid.rows]
    widths, stated = [len(row.cells) for row in rows], int(counts[0])
    if len(counts) == 4 and widths[1:3] == [2, 3]:
        _check_count(rows[0], len(rows) - 1, stated + 1)
        rows[1].cells.append("0")
        note = "customers, capacity, route-length limit and service time, as in OR-Library's files"
        draft = _read(grid.changed(rows[1:]), "x,y,demand", answers)
        draft.capacity = counts[1]
        if not _NO_LIMIT.fullmatch(f"{counts[2]:.0f}"):
            draft.max_length, draft.service_times = counts[2], {counts[3]}
    elif set(widths[:4]) == {3} and _is_coursera(rows, counts, answers):
        _check_count(rows[0], len(rows) - 1, stated, stated + 1)  # it may leave the depot out
        note = "nodes, vehicles and capacity, and the others as demand, x and y"
        draft = _read(grid.changed(rows[1:]), "demand,x,y", answers)
        draft.vehicles, draft.capacity = int(counts[1]), counts[2]
    else:
        usual = sorted(widths)[len(widths) // 2]
        short = takewhile(lambda row: len(row.cells) < min(usual, 4) and _numbers(row), rows[:4])
        head = len(list(short)) or int(_fits_as_counts(rows, counts))
        check = partial(_with_counts, rows[:head], len(rows) - head)  # it may contradict a reading
        return read_from(head, check) if 0 < head < len(rows) - 1 else None
    draft.depots = [0]
    draft.notes.append(f"The first line was read as {note}.")
    return draft


def _fits_as_counts(rows: list[Row], counts: list[float]) -> bool:
    """A line as long as the others, but with the number of places and of vehicles, and no 0."""
    places, others = len(rows) - 1, counts[1:]
    has_depot = any(0 in _numbers(row)[::2] for row in rows[1:])
    is_plausible = len(others) == 2 and 1 <= min(others) <= places and not min(others) % 1
    return counts[0] in (places, places - 1) and is_plausible and has_depot


def _with_counts(head: list[Row], rows: int, draft: Draft) -> Draft:
    """The count comes first. A later line of two numbers is the depot, as in Taillard's files."""
    lines = [_numbers(row) for row in head]
    point = lines.pop() if len(lines) > 1 and len(lines[-1]) == 2 else None
    numbers, places, told = [x for line in lines for x in line], len(draft.places), []
    demands = np.nan_to_num(np.zeros(1) if draft.demands is None else draft.demands)
    fleet, capacity = min(numbers), max(numbers)
    is_fleet = len(numbers) == 2 and fleet < places - 1 and 0 < demands.sum() <= fleet * capacity
    if is_fleet and numbers[0] not in (places, places - 1):
        draft.vehicles = int(numbers.pop(numbers.index(fleet)))
        told.append(f"{fleet:g} as the number of vehicles")
    elif draft.matrix is None or numbers[0] != rows:  # that would count legs
        stated = int(numbers.pop(0))
        _check_count(head[0], places, stated, stated + 1)
        told.append(f"{stated} as the number of places")
    if point and draft.matrix is None:
        draft.depots = [draft.node_at(point)]
        told.append(f"{point[0]:g}, {point[1]:g} as the depot")
    alone = [line[0] for line in lines[1:] if len(line) == 1 and line[0] in numbers]
    fitting = [x for x in alone or numbers if x >= demands.max() and x > 0 and not x % 1]
    if fitting and draft.demands is not None:
        draft.capacity = numbers.pop(numbers.index(max(fitting)))
        told.append(f"{draft.capacity:g} as the capacity")
    told += [f"{x:g} was not used" for x in numbers]
    draft.notes.append(f"The numbers at the top were read: {', '.join(told)}.")
    return draft


def _numbers(row: Row) -> list[float]:
    """The row's numbers, or none if it holds anything else."""
    found = [values_of(cell) for cell in row.filled()[:5]]
    return [each.get(".", each.get(",", 0.0)) for each in found] if all(found) else []


def _is_coursera(rows: list[Row], counts: list[float], answers: Answers) -> bool:
    """The depot's demand of 0 comes first, and every demand fits the capacity."""
    demands = [(_numbers(row) or [0.0])[0] for row in rows[1:]]
    is_plausible = demands[0] == 0 and max(demands) <= counts[2] and counts[1] % 1 == 0
    is_whole = counts[0] in (len(demands), len(demands) - 1)
    return is_plausible and counts[1] >= 1 and (is_whole or answers.columns is None)


def _read(grid: Grid, titles: str, answers: Answers) -> Draft:
    return read_places(grid.changed([Row(1, [*titles.split(",")]), *grid.rows]), answers)


def _check_count(line: Row, found: int, *stated: int) -> None:
    message = f"{line.place} announces {stated[0]:,} places, but {found:,} follow."
    check_count(message, found, *stated)
