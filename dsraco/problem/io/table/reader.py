"""Builds an instance from a table with one row for each place. Without demands it is a TSP."""

import math
import re
from collections.abc import Mapping

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.instance import Instance, NodeError
from dsraco.problem.io import unsupported
from dsraco.problem.io.numerals import decimal_mark, read_number, readings
from dsraco.problem.io.table.columns import (
    ColumnsUnclear,
    check_choice,
    columns_for,
    plain,
    recognise,
    role_of,
)
from dsraco.problem.io.table.grid import Grid, Row, split_header
from dsraco.problem.io.vrplib.reader import CapacityMissing
from dsraco.problem.validation import check_size, positive_number, quoted

_DEPOT = {"depot", "warehouse", "deposito", "lager"}
_YES = {"1", "true", "yes", "y", "t", "x", "ja", "j", "wahr", "oui", "vrai", "si", "verdadero"}
_NO = {"", "0", "false", "no", "n", "f", "nein", "falsch", "non", "faux", "falso", "customer"}
_TOTAL = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "totale", "totaal"}
_NUMERIC = ("x", "y", "longitude", "latitude", "demand", "capacity")
_UNIT = re.compile(r"[(\[].*[)\]]|-|°|k?m|mi|ft|deg(rees)?|miles|met(re|er)s", re.IGNORECASE)
_PREVIEW_ROWS = 8


def parse_table(
    grid: Grid, name: str, capacity: float | None, columns: Mapping[str, int] | None
) -> Instance:
    """The instance in `grid`. `columns` maps roles to columns when the header does not."""
    table = _Table(grid, columns, has_capacity=capacity is not None)
    table.refuse_other_problems()
    table.check_ids()
    table.move_depot_first()
    coords = [[table.number(row, axis) for axis in table.axis_roles] for row in table.rows]
    demands = [0.0, *(table.demand(row) for row in table.rows[1:])]
    if table.is_tsp:
        capacity = math.inf
        table.notes.append("The table has no demands, so it is a travelling salesman problem.")
    try:
        return Instance(
            name=name,
            capacity=table.capacity() if capacity is None else capacity,
            demands=np.array(demands),
            coords=np.array(coords),
            metric="GREAT_CIRCLE" if table.on_globe else "EXACT_2D",
            labels=table.labels(),
            notes=tuple(table.notes),
        )
    except NodeError as error:
        raise InputError(f"Row {table.rows[error.node].number}: {error}") from None


class _Table:
    """The rows of nodes, with each role bound to a column."""

    def __init__(self, grid: Grid, chosen: Mapping[str, int] | None, has_capacity: bool) -> None:
        top, self.rows = split_header(grid.rows)
        if not self.rows:
            raise InputError("The table has a header but no rows below it.")
        width = max(len(row.cells) for row in [*self.rows, top] if row)
        self.header = [(top and top.text(i)) or f"Column {i + 1}" for i in range(width)]
        self.notes = list(grid.notes)
        self.columns = self._bind(chosen, has_capacity)
        self.is_tsp = "demand" not in self.columns
        self.on_globe = self.columns.keys() >= {"latitude", "longitude"}
        self.axis_roles = ("longitude", "latitude") if self.on_globe else ("x", "y")
        self.axes = [self.columns[role] for role in self.axis_roles]
        self._drop_other_rows(top)
        check_size(len(self.rows) - 1)
        if grid.delimiter:
            self._check_widths(top or self.rows[0], grid.delimiter)
        self.marks = self._decimal_marks(grid.delimiter)

    def number(self, row: Row, role: str) -> float:
        cell = row[self.columns[role]]
        value = read_number(cell, self._place(row, self.columns[role]), self.marks[role])
        found = readings(cell).values()
        if abs(value) > min(map(abs, found)) and not any("thousands" in n for n in self.notes):
            self.notes.append(
                f"Row {row.number}: {quoted(cell)} was read as {value:.0f}, because the other "
                "numbers show that this mark separates thousands."
            )
        return value

    def demand(self, row: Row) -> float:
        return 0.0 if self.is_tsp else self.number(row, "demand")

    def labels(self) -> tuple[str, ...] | None:
        column = self.columns.get("name")
        return None if column is None else tuple(row.text(column) for row in self.rows)

    def capacity(self) -> float:
        column = self.columns.get("capacity")
        rows = [] if column is None else [row for row in self.rows if row[column] != ""]
        if not rows:
            raise CapacityMissing(
                "The table does not state the vehicle capacity. Give it (--capacity on the "
                "command line), or add a column named capacity."
            )
        capacity = self.number(rows[0], "capacity")
        for row in rows[1:]:
            if self.number(row, "capacity") not in (0, capacity):
                raise unsupported.refusal(f"Row {row.number}", unsupported.MIXED_FLEET)
        return positive_number(capacity, f"Row {rows[0].number}: the capacity")

    def refuse_other_problems(self) -> None:
        for column, title in enumerate(self.header):
            feature = None if column in self.columns.values() else unsupported.feature_named(title)
            if feature and any(plain(row.text(column)) not in _NO for row in self.rows):
                raise unsupported.refusal(f"Column {quoted(title)}", feature)
        for column in columns_for("type", self.header):
            for row in self.rows:
                if unsupported.feature_named(row.text(column)) == unsupported.PICKUPS:
                    raise unsupported.refusal(self._place(row, column), unsupported.PICKUPS)

    def check_ids(self) -> None:
        for column in columns_for("id", self.header)[:1]:
            seen: dict[str, Row] = {}
            for row in self.rows:
                if (key := row.text(column)) and seen.setdefault(key, row) is not row:
                    raise InputError(
                        f"Row {row.number}: duplicate id {quoted(key)}; "
                        f"row {seen[key].number} has it too."
                    )

    def move_depot_first(self) -> None:
        flagged = [row for row in self.rows if self._is_depot(row)]
        if len(flagged) > 1:
            place = f"Rows {flagged[0].number} and {flagged[1].number}"
            raise unsupported.refusal(place, unsupported.SEVERAL_DEPOTS)
        depot = flagged[0] if flagged else self.rows[0]
        is_blank = self.is_tsp or depot[self.columns["demand"]] in ("", "-")
        if not is_blank and self.demand(depot):
            advice = "" if flagged else " Put the depot first, or mark it in a column named depot."
            raise InputError(
                f"Row {depot.number} is the depot, so its demand must be 0 or empty, not "
                f"{quoted(depot.text(self.columns['demand']))}.{advice}"
            )
        self.rows = [depot, *(row for row in self.rows if row is not depot)]
        for row, label in zip(self.rows[1:], (self.labels() or ())[1:], strict=False):
            if not (flagged or self.is_tsp) and plain(label).rstrip("0123456789") in _DEPOT:
                self.notes.append(
                    f"Row {row.number} is named {quoted(label)}, but the first row is the depot. "
                    "A column named depot can mark another row."
                )
                break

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

    def _bind(self, chosen: Mapping[str, int] | None, has_capacity: bool) -> dict[str, int]:
        if chosen is not None:
            check_choice(chosen, len(self.header), has_capacity)
            return dict(chosen)
        guess, doubt = recognise(self.header, has_capacity)
        if not doubt and "demand" not in guess and (other := self._unknown_numbers()):
            doubt = f"there is no demand column, unless {quoted(other)} is one"
        for column in columns_for("type", self.header):
            if any(plain(row.text(column)) in _DEPOT for row in self.rows):
                guess.setdefault("depot", column)
        if doubt is None:
            return guess
        width = range(len(self.header))
        raise ColumnsUnclear(
            f"The columns are unclear: {doubt}. The header is "
            f"{', '.join(map(quoted, self.header[:12]))}. Name them x and y, or latitude "
            "and longitude, and demand. For a TSP, keep only the places and their names.",
            self.header,
            [[row.text(i) for i in width] for row in self.rows[:_PREVIEW_ROWS]],
            guess,
        )

    def _unknown_numbers(self) -> str | None:
        """The title of a column that holds numbers and has no role that we know."""
        for column, title in enumerate(self.header):
            numbers = sum(bool(readings(row[column])) for row in self.rows)
            is_known = role_of(title) or unsupported.feature_named(title)
            if 2 * numbers >= len(self.rows) and not is_known and not self._counts_rows(column):
                return title
        return None

    def _counts_rows(self, column: int) -> bool:
        """Whether the column runs 0, 1, 2, … or 1, 2, 3, …, as an index does."""
        cells = [row.text(column) for row in self.rows]
        return any(cells == [str(k + first) for k in range(len(cells))] for first in (0, 1))

    def _drop_other_rows(self, top: Row | None) -> None:
        """Drop repeated headers, and rows that cannot be meant as customers."""
        kept: list[Row] = []
        skipped = []
        for row in self.rows:
            if self._is_total(row, kept) or self._is_remark(row, kept):
                skipped.append(row.number)
            elif top is None or row.cells != top.cells:
                kept.append(row)
        if skipped:
            listed = ", ".join(map(str, skipped[:10])) + ", ..." * (len(skipped) > 10)
            self.notes.append(f"Rows with units, a total or a remark were skipped: {listed}.")
        self.rows = kept

    def _is_total(self, row: Row, above: list[Row]) -> bool:
        """A customer may be called Total, so the row must also lack a place or hold the sum."""
        if not any(plain(cell) in _TOTAL for cell in row.cells if isinstance(cell, str)):
            return False
        if not any(readings(row[column]) for column in self.axes):
            return True
        if self.is_tsp:
            return False
        *parts, whole = (readings(other[self.columns["demand"]]) for other in [*above, row])
        return len(above) > 2 and any(
            math.isclose(total, sum(part.get(mark, 0) for part in parts))
            for mark, total in whole.items()
        )

    def _is_remark(self, row: Row, above: list[Row]) -> bool:
        """Whether the row has no numbers, and is a # remark, a lone footnote or a row of units."""
        filled = [row.text(i) for i, cell in enumerate(row.cells) if cell != ""]
        if filled[0].startswith("#"):
            looks_it = True
        elif above:
            looks_it = row.number > above[-1].number + 1 and len(filled) == 1
        else:
            looks_it = all(_UNIT.fullmatch(row.text(column)) for column in self.axes)
        return looks_it and not row.count_numbers()

    def _check_widths(self, model: Row, delimiter: str) -> None:
        """A stray separator shifts every later cell, and the shifted row may look valid."""
        width = len(model.cells)
        padded = sum(len(row.cells) > width for row in self.rows) == len(self.rows)
        for row in self.rows:
            if any(row.cells[width:]) or (len(row.cells) > width and not padded):
                raise InputError(
                    f"Row {row.number} has {len(row.cells)} cells, but row {model.number} has "
                    f"{width}. Put quotes around a name or number that contains {delimiter!r}."
                )
        short = [row for row in self.rows if len(row.cells) < width]
        if 0 < len(short) < len(self.rows) / 2:  # if most are, empty last cells were left off
            self.notes.append(
                f"Row {short[0].number} has fewer cells than the others. Check that none is lost."
            )

    def _decimal_marks(self, delimiter: str | None) -> dict[str, str | None]:
        """For each role, the mark that its own column proves, or else the whole table's."""
        cells = {
            role: [row[column] for row in self.rows]
            for role, column in self.columns.items()
            if role in _NUMERIC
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

    def _place(self, row: Row, column: int) -> str:
        return f"Row {row.number}, column {quoted(self.header[column])}"
