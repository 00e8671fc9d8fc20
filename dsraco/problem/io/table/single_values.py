"""Values that stand above, below or beside a table, such as "Capacity, 20" or "# vehicles: 3"."""

import re

from dsraco.problem.io.draft import Draft
from dsraco.problem.io.numerals import Cell, read_with_point, values_of
from dsraco.problem.io.table.columns import role_of
from dsraco.problem.io.table.grid import TITLE_ROWS, Grid, Row
from dsraco.words import format_number

ROLES = ("capacity", "vehicles", "max_length", "service_time")
_IN_ONE_CELL = re.compile(r"[#/\s]*([^\W\d][^:=\d]{1,40}?)\s*[:= ]\s*(\d[\d.,]{0,20})")


def take_single_values(grid: Grid) -> tuple[Grid, dict[str, float]]:
    """The grid without them, and their values by role."""
    values: dict[str, float] = {}
    rows = [
        _without_values(row, values) if min(k, len(grid.rows) - k) < TITLE_ROWS else row
        for k, row in enumerate(grid.rows)
    ]
    return grid.changed(row for row in rows if row.cells.count("") < len(row.cells)), values


def apply_single_values(draft: Draft, values: dict[str, float]) -> None:
    """Where the table itself has not given them."""
    draft.capacity = draft.capacity or values.get("capacity") or None
    draft.vehicles = draft.vehicles or int(values.get("vehicles", 0)) or None
    draft.max_length = draft.max_length or values.get("max_length") or None
    if "service_time" in values and not draft.service_times:
        draft.service_times = {values["service_time"]}
    if values:
        told = (f"{role.replace('_', ' ')} {format_number(x)}" for role, x in values.items())
        draft.notes.append(f"These values were read from outside the table: {', '.join(told)}.")


def _without_values(row: Row, values: dict[str, float]) -> Row:
    filled = list(filter(None, row.titles()))
    line = _IN_ONE_CELL.fullmatch(" ".join(filled)) if len(filled) <= 6 else None
    if line and _note(values, line[1], line[2], row):
        return row.changed([])
    cells = list(row.cells)
    for k in range(min(len(cells), 100)):
        stands_apart = (k == 0 or row[k - 1] == "") and row[k + 2] == ""
        if stands_apart and _note(values, row[k], row[k + 1], row):
            cells[k : k + 2] = "", ""
    return row.changed(cells)


def _note(values: dict[str, float], title: Cell, value: Cell, row: Row) -> bool:
    role = role_of(title) if title != "" and values_of(value) else None
    if role not in ROLES or min(values_of(value).values()) < 0:
        return False
    values.setdefault(str(role), read_with_point(value, row.place))
    return True
