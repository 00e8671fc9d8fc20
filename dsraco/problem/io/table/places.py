"""A table with one row for each place. Without demands it is a TSP."""

import re

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.io import unsupported
from dsraco.problem.io.answers import Answers, Preview, Unclear
from dsraco.problem.io.depot import Nodes
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.numerals import decimal_mark, read_number, readings, refuse_unsaved
from dsraco.problem.io.table.columns import ROLES, columns_for, plain, unused_note
from dsraco.problem.io.table.grid import Grid, Row, split_header
from dsraco.problem.io.table.roles import find_roles
from dsraco.problem.io.table.rows import check_widths, place_rows, skipped_note
from dsraco.problem.io.table.windows import time_window_columns
from dsraco.problem.validation import check_size
from dsraco.words import quoted

_DEPOT = {"depot", "warehouse", "deposito", "lager"}
_YES = {"1", "true", "yes", "y", "t", "x", "ja", "j", "wahr", "oui", "vrai", "si", "verdadero"}
_NO = {"", "0", "false", "no", "n", "f", "nein", "falsch", "non", "faux", "falso", "customer"}
_WITH_UNIT = re.compile(
    r"([\d.,]+) ?(kgs?|t|g|lbs?|l|m3|m³|pcs|units|boxes|pallets)", re.IGNORECASE
)
_PREVIEW_ROWS = 8


def read_places(grid: Grid, answers: Answers) -> Draft:
    top, rows = split_header(grid.rows)
    if not rows:
        raise InputError("The table has a header but no rows below it.")
    width = max(len(row.cells) for row in [*rows, top] if row)
    header = [(top and top.text(k)) or f"Column {k + 1}" for k in range(width)]
    roles = find_roles(header, rows, answers.columns)
    for column in columns_for("type", header):
        if any(plain(row.text(column)) in _DEPOT for row in rows):
            roles.columns.setdefault("depot", column)
    shown = [[row.text(k) for k in range(min(width, 100))] for row in rows[:_PREVIEW_ROWS]]
    guess = {role: k + 1 for role, k in roles.columns.items() if role in ROLES}
    preview = Preview(header[:100], shown, guess)
    if question := roles.question(header):
        refuse_unsaved(cell for row in rows for cell in row.cells)
    try:
        if not roles.axes:
            raise InputError(roles.doubt)
        draft = _Table(grid, top, header, rows, roles.columns, roles.axes).draft()
    except InputError:
        if not question:
            raise
        raise Unclear({"columns": question}, preview) from None  # the guess may be the cause
    draft.notes += skipped_note(grid.rows, top or rows[0])
    draft.question, draft.preview = question, preview
    draft.notes[len(grid.notes) : len(grid.notes)] = roles.notes
    return draft


class _Table:
    """The rows of places, with each role bound to a column."""

    def __init__(
        self,
        grid: Grid,
        top: Row | None,
        header: list[str],
        rows: list[Row],
        columns: dict[str, int],
        axes: tuple[str, str],
    ) -> None:
        self.header, self.columns, self.axes, self.notes = header, columns, axes, list(grid.notes)
        self.rows = place_rows(
            rows, top, [columns[a] for a in axes], columns.get("demand"), self.notes
        )
        check_size(max(len(self.rows) - 1, min(len(self.rows), 1)))
        refuse_unsaved(row[k] for row in self.rows for k in sorted(columns.values()))
        if grid.delimiter:
            check_widths(self.rows, top or self.rows[0], grid.delimiter, self.notes)
        self.units: set[str] = set()
        self.marks = self._decimal_marks(grid.delimiter)

    def draft(self) -> Draft:
        self._check_ids()
        name = self.columns.get("name")
        nodes = Nodes(
            places=[row.place for row in self.rows],
            coords=np.array([[self._number(row, axis) for axis in self.axes] for row in self.rows]),
            demands=np.array(self._column("demand")) if "demand" in self.columns else None,
            labels=None if name is None else [row.text(name) for row in self.rows],
            marked=[k for k, row in enumerate(self.rows) if self._is_depot(row)],
        )
        draft = Draft(nodes, "EXACT_2D" if "x" in self.axes else "GREAT_CIRCLE", notes=self.notes)
        if "capacity" in self.columns:
            draft.set_capacities(self._column("capacity"), self._title("capacity"))
        if limits := {limit for limit in self._column("max_length") if limit > 0}:
            draft.max_length = max(limits)
            if len(limits) > 1:
                draft.constraints.append((self._title("max_length"), unsupported.OTHER_LIMIT))
        self._read_service_times(draft)
        self._read_other_columns(draft)
        return draft

    def _number(self, row: Row, role: str) -> float:
        cell = row[self.columns[role]]
        if role == "demand" and (found := _WITH_UNIT.fullmatch(str(cell)[:100])):
            self.units.add(found[2].lower())
            cell = found[1] if len(self.units) == 1 else cell  # a second unit is refused below
        value = read_number(cell, self._place(row, self.columns[role]), self.marks[role])
        if abs(value) > min(map(abs, readings(cell).values())) and not any(
            "thousands" in n for n in self.notes
        ):
            self.notes.append(
                f"{row.place}: {quoted(cell)} was read as {value:.0f}, because the other "
                "numbers show that this mark separates thousands."
            )
        return value

    def _column(self, role: str) -> list[float]:
        """NaN where a cell is blank. Empty if no column has the role."""
        if role not in self.columns:
            return []
        blank = [row[self.columns[role]] in ("", "-") for row in self.rows]
        return [
            np.nan if b else self._number(r, role) for r, b in zip(self.rows, blank, strict=True)
        ]

    def _read_service_times(self, draft: Draft) -> None:
        """The depot's does not count. Times that are not plain numbers count as different."""
        column, demands = self.columns.get("service_time"), draft.nodes.demands
        if column is None or demands is None:
            return
        for row, demand in zip(self.rows, demands, strict=True):
            if demand > 0:
                is_number = bool(readings(row[column]))
                time = self._number(row, "service_time") if is_number else 0.0
                draft.service_times.add(time)
                if not is_number and row[column] != "":
                    draft.service_times.add(np.inf)

    def _read_other_columns(self, draft: Draft) -> None:
        """Each is a constraint that we do not support, or else is named as unused."""
        unused = []
        for column, title in enumerate(self.header):
            if column in self.columns.values() and column not in columns_for("type", self.header):
                continue
            texts = [row.text(column) for row in self.rows]
            feature, place = unsupported.feature_named(title), f"Column {quoted(title)}"
            if column in columns_for("type", self.header):
                kinds = map(unsupported.feature_named, set(texts))
                feature = unsupported.PICKUPS if unsupported.PICKUPS in kinds else None
            if feature and any(plain(text) not in _NO for text in texts):
                draft.constraints.append((place, feature))
            elif any(texts) and column not in self.columns.values():
                unused.append(column)
        for column in time_window_columns(self.header, self.rows, unused):
            place = f"Column {quoted(self.header[column])}"
            draft.constraints.append((place, unsupported.TIME_WINDOWS))
        self.notes += unused_note([self.header[column] for column in unused])

    def _check_ids(self) -> None:
        for column in columns_for("id", self.header)[:1]:
            seen: dict[str, Row] = {}
            for row in self.rows:
                if (key := row.text(column)) and seen.setdefault(key, row) is not row:
                    raise InputError(
                        f"{row.place}: duplicate id {quoted(key)}; "
                        f"{seen[key].place.lower()} has it too."
                    )

    def _is_depot(self, row: Row) -> bool:
        if "depot" not in self.columns:
            return False
        column = self.columns["depot"]
        found = readings(row[column])
        word = f"{max(found.values()):g}" if found else plain(row.text(column))
        if not word and row.text(column) in ("✓", "✔", "*"):
            return True
        if word in _DEPOT or word in _YES:
            return True
        if word in _NO or column in columns_for("type", self.header):
            return False
        raise InputError(
            f"{self._place(row, column)}: {quoted(row.text(column))} is neither yes nor no. "
            "Mark the depot with 1, and leave the customers empty or 0."
        )

    def _decimal_marks(self, delimiter: str | None) -> dict[str, str | None]:
        """For each role, the mark that its own column proves, or else the whole table's."""
        cells = {
            role: [row[column] for row in self.rows]
            for role, column in self.columns.items()
            if role not in ("name", "depot")
        }
        overall = decimal_mark(cell for column in cells.values() for cell in column)
        marks: dict[str, str | None] = {}
        for role, column in cells.items():
            has_comma = any("," in cell for cell in column if isinstance(cell, str))
            if role in ("latitude", "longitude"):  # degrees never reach the thousands
                marks[role] = decimal_mark(column) or ("," if has_comma else ".")
            else:  # semicolons come from places where 1.234 may be a thousand and more
                usual = None if has_comma or delimiter == ";" else "."
                marks[role] = decimal_mark(column) or overall or usual
        return marks

    def _title(self, role: str) -> str:
        return f"Column {quoted(self.header[self.columns[role]])}"

    def _place(self, row: Row, column: int) -> str:
        title = quoted(self.header[column])
        return f"{row.place}, column {title}" if row.kind == "Row" else f"{row.place}, {title}"
