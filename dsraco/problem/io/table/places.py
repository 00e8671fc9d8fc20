"""A table with one row for each place. Without demands it is a TSP."""

import re
from functools import partial

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.io import numerals, unsupported
from dsraco.problem.io.answers import Answers, Unclear
from dsraco.problem.io.draft import Draft, Offer, Strength
from dsraco.problem.io.numerals import read_number, refuse_unsaved, values_of
from dsraco.problem.io.table.columns import ROLES, columns_for, plain
from dsraco.problem.io.table.delimited import check_widths
from dsraco.problem.io.table.grid import TITLE_ROWS, Grid, Row, preview_of, split_header
from dsraco.problem.io.table.guessing import time_window_columns
from dsraco.problem.io.table.remarks import is_no_place, is_total, skipped_note
from dsraco.problem.io.table.roles import Roles, find_roles
from dsraco.problem.io.table.shapes import upright, with_pairs_split
from dsraco.problem.validation import MAX_CUSTOMERS, check_size
from dsraco.words import quoted

_DEPOT = {"depot", "warehouse", "deposito", "lager"}
_YES = {"1", "true", "yes", "y", "t", "x", "ja", "j", "wahr", "oui", "vrai", "si", "verdadero"}
_NO = {"", "0", "false", "no", "n", "f", "nein", "falsch", "non", "faux", "falso", "customer"}
_WITH_UNIT = re.compile(r"(?i)([\d.,]+) ?(kgs?|t|g|lbs?|l|m3|m³|pcs|units|boxes|pallets)")


def places_reading(grid: Grid, answers: Answers) -> Offer:
    grid = with_pairs_split(upright(grid))
    evidence = Strength.CERTAIN if grid.has_coordinates() else Strength.LIKELY
    return Offer("places", "each row is a place", evidence, partial(read_places, grid, answers))


def read_places(grid: Grid, answers: Answers) -> Draft:
    top, rows = split_header(grid.rows)
    if not rows:
        raise InputError("The table has a header but no rows below it.")
    if len(rows) > MAX_CUSTOMERS + 2 * TITLE_ROWS:  # before any work on them
        check_size(len(rows) - 1)
    width = Grid([*rows, top or rows[0]]).width
    header = [(top and top.text(k)) or f"Column {k + 1}" for k in range(width)]
    roles, preview = find_roles(header, rows, answers.columns), preview_of(header, rows)
    for column in columns_for("type", header):
        if any(plain(row.text(column)) in _DEPOT for row in rows):
            roles.columns.setdefault("depot", column)
    preview.columns = {role: k + 1 for role, k in roles.columns.items() if role in ROLES}
    if questions := {"columns": roles.question(header)} if roles.doubt else {}:
        refuse_unsaved(cell for row in rows if not is_total(row) for cell in row.cells)
    try:
        draft = _Table(grid, top, header, rows, roles).draft()
    except InputError as error:  # a guess may be the cause
        raise Unclear(questions, preview) if questions else error from None
    above = [row for row in grid.rows[:TITLE_ROWS] if row.number < (top or rows[0]).number]
    with_numbers = [row for row in above if re.search(r"\d", "".join(row.titles())[:1000])]
    draft.notes += skipped_note("Text above the table was", with_numbers)
    draft.questions, draft.preview = questions, preview
    return draft


def is_yes(row: Row, column: int, place: str, advice: str) -> bool:
    if (word := _word(row, column)) not in _YES | _NO:
        raise InputError(f"{place}: {quoted(row.text(column))} is neither yes nor no. {advice}")
    return word in _YES


def _word(row: Row, column: int) -> str:
    found = values_of(row[column])
    return f"{max(found.values()):g}" if found else plain(re.sub(r"^[✓✔*]$", "1", row.text(column)))


class _Table:
    """The rows of places, with each role bound to a column."""

    def __init__(
        self, grid: Grid, top: Row | None, header: list[str], rows: list[Row], roles: Roles
    ) -> None:
        if not roles.axes:
            raise InputError(roles.doubt)
        self.header, self.columns, self.axes = header, roles.columns, roles.axes
        self.rows, self.units, skipped = list[Row](), set[str](), []
        axes = [self.columns[axis] for axis in self.axes]
        for row in rows:
            if is_no_place(row, self.rows, axes, self.columns.get("demand")):
                skipped.append(row)
            elif top is None or row.cells != top.cells:  # the header may be repeated
                self.rows.append(row)
        self.notes = [*grid.notes, *roles.notes, *skipped_note("Units or totals were", skipped)]
        check_size(max(len(self.rows) - 1, min(len(self.rows), 1)))
        refuse_unsaved(row[k] for row in self.rows for k in sorted(self.columns.values()))
        if grid.delimiter:
            self.notes += check_widths(self.rows, top or self.rows[0], grid.delimiter)
        # A column's decimal mark is the one that it proves, or else the one that all of them do.
        numeric = {role: k for role, k in self.columns.items() if role not in ("name", "depot")}
        overall = numerals.decimal_mark(row[k] for k in numeric.values() for row in self.rows)
        self.marks: dict[str, str | None] = {}
        for role, k in numeric.items():
            cells = [row[k] for row in self.rows]
            usual = overall or numerals.usual_mark(cells, grid.delimiter)
            if role in ("latitude", "longitude"):  # degrees never reach the thousands
                usual = numerals.usual_mark(cells) or ","
            self.marks[role] = numerals.decimal_mark(cells) or usual

    def draft(self) -> Draft:
        rows, columns = self.rows, self.columns
        for column in columns_for("id", self.header)[:1]:
            seen: dict[str, Row] = {}
            for row in rows:
                if (key := row.text(column)) and (first := seen.setdefault(key, row)) is not row:
                    fault = f"duplicate id {quoted(key)}; {first.place.lower()} has it too"
                    raise InputError(f"{row.place}: {fault}.")
        draft = Draft(
            places=[row.place for row in rows],
            metric="EXACT_2D" if "x" in self.axes else "GREAT_CIRCLE",
            coords=np.array([[self._number(row, axis) for axis in self.axes] for row in rows]),
            demands=np.array(self._column("demand")) if "demand" in columns else None,
            labels=[row.text(columns["name"]) for row in rows] if "name" in columns else None,
            depots=[k for k, row in enumerate(rows) if "depot" in columns and self._is_depot(row)],
            notes=self.notes,
        )
        for role in sorted(columns.keys() & {"capacity", "max_length"}):
            draft.set_limit(role, self._column(role), self._title(columns[role]))
        if "service_time" in columns and draft.demands is not None:
            for row in (rows[k] for k in np.flatnonzero(draft.demands > 0)):
                if values_of(cell := row[columns["service_time"]]):
                    draft.service_times.add(self._number(row, "service_time"))
                else:  # times that are not plain numbers count as different
                    draft.service_times |= {0.0, np.inf} if cell else {0.0}
        self._read_other_columns(draft)
        return draft

    def _number(self, row: Row, role: str) -> float:
        cell = row[self.columns[role]]
        if role == "demand" and (found := _WITH_UNIT.fullmatch(str(cell)[:100])):
            self.units.add(found[2].lower())
            cell = found[1] if len(self.units) == 1 else cell  # a second unit is refused below
        value = read_number(cell, self._place(row, role), self.marks[role])
        is_thousands = abs(value) > min(map(abs, values_of(cell).values()))
        if is_thousands and not any("thousands" in note for note in self.notes):
            reason = "the other numbers show that this mark separates thousands"
            self.notes.append(f"{row.place}: {quoted(cell)} was read as {value:.0f}, as {reason}.")
        return value

    def _column(self, role: str) -> list[float]:
        """NaN where a cell is blank."""
        k = self.columns[role]
        return [np.nan if row[k] in ("", "-") else self._number(row, role) for row in self.rows]

    def _read_other_columns(self, draft: Draft) -> None:
        """A constraint counts only if some row has it."""
        others, types = [], columns_for("type", self.header)
        for column, title in enumerate(self.header):
            texts = {row.text(column) for row in self.rows}
            if column in types and unsupported.PICKUPS in map(unsupported.feature_named, texts):
                draft.constraints.append((self._title(column), unsupported.PICKUPS))
            is_idle = unsupported.feature_named(title) and set(map(plain, texts)) <= _NO
            if any(texts) and not is_idle and column not in self.columns.values():
                others.append(column)
        for k in time_window_columns(self.header, self.rows, others):
            draft.constraints.append((self._title(k), unsupported.TIME_WINDOWS))
        draft.leave_out("column", (self.header[column] for column in others))

    def _is_depot(self, row: Row) -> bool:
        column = self.columns["depot"]
        if (word := _word(row, column)) in _DEPOT or column in columns_for("type", self.header):
            return word in _DEPOT | _YES
        advice = "Mark the depot with 1, and leave the customers empty or 0."
        return is_yes(row, column, self._place(row, "depot"), advice)

    def _title(self, column: int) -> str:
        return f"Column {quoted(self.header[column])}"

    def _place(self, row: Row, role: str) -> str:
        title = quoted(self.header[self.columns[role]])
        return f"{row.place}, column {title}" if row.kind == "Row" else f"{row.place}, {title}"
