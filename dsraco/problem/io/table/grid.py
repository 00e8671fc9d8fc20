"""A sheet of cells from any source, and where the table in it begins."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from dsraco.errors import InputError
from dsraco.problem.io.answers import Preview
from dsraco.problem.io.numerals import Cell, refuse_unsaved, values_of
from dsraco.problem.io.table.columns import has_coordinates, role_of
from dsraco.problem.validation import MAX_CUSTOMERS

TITLE_ROWS = 50  # how far down the header may be
MOST_ROWS = 50_000  # that are filled; a list of legs has many more rows than places
_MOST_COLUMNS = MAX_CUSTOMERS + 100  # a table on its side has one for each place
_MOST_CELLS = 4_100_000  # a matrix of 2,000 places; each cell costs some 60 bytes
_LAST_ROW = 2**20  # a spreadsheet's height: it may save that many empty rows
_JUDGED = 500  # cells of a row that decide what kind of row it is
_BAD_NUMBER = re.compile(r"(?i)^(|nan|inf|n/a|#\S+|[a-z ]+ -?\d+\.\d+)$")
TOO_LARGE = (
    "The table is too large. The limits are 5,000 customers, 50,000 legs and 4 million cells. "
    "For a matrix of more than 2,000 places, use a .vrp or .tsp file."
)


@dataclass(frozen=True)
class Row:
    number: int  # as an editor or spreadsheet shows it
    cells: list[Cell]
    kind: str = "Row"  # or "Column" in a table on its side, or "Entry" in JSON

    @property
    def place(self) -> str:
        return f"{self.kind} {self.number}"

    def __getitem__(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def changed(self, cells: Iterable[Cell]) -> "Row":
        return Row(self.number, list(cells), self.kind)

    def text(self, column: int) -> str:
        return cell if isinstance(cell := self[column], str) else f"{cell:.15g}"

    def titles(self) -> list[str]:
        """Its first cells, as a header."""
        return [self.text(k) for k in range(min(len(self.cells), 100))]

    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells[:_JUDGED] if cell != ""]

    def count_numbers(self) -> int:
        return sum(bool(values_of(cell)) for cell in self.filled())

    def count_roles(self) -> int:
        return len(set(map(role_of, self.filled())) - {None})


@dataclass(frozen=True)
class Grid:
    rows: list[Row]  # without the empty ones
    delimiter: str | None = None  # None for a workbook
    notes: tuple[str, ...] = ()
    longitude_first: bool = False  # whether its format has pairs of degrees in that order

    @property
    def width(self) -> int:
        return max((len(row.cells) for row in self.rows), default=0)

    def changed(self, rows: Iterable[Row], *notes: str) -> "Grid":
        return replace(self, rows=list(rows), notes=(*self.notes, *notes))

    def has_coordinates(self) -> bool:
        return any(has_coordinates(row.titles()) for row in self.rows[:TITLE_ROWS])


def preview_of(titles: Sequence[str], rows: list[Row]) -> Preview:
    shown = range(min(100, max(len(titles), Grid(rows).width)))
    header = ["".join(titles[k : k + 1]) or f"Column {k + 1}" for k in shown]
    return Preview(header, [[row.text(k) for k in shown] for row in rows[:8]])


def filled_rows(source: Iterable[tuple[int, Sequence[Cell]]]) -> list[Row]:
    """The rows that hold anything, trimmed. Stops as soon as there are too many."""
    rows, count = list[Row](), 0
    for number, cells in source:
        if cells.count("") < len(cells):
            trimmed = [c.strip() if type(c) is str else c for c in cells[:_MOST_COLUMNS]]
            rows += [Row(number, trimmed)] if trimmed.count("") < len(trimmed) else []
            count += len(trimmed)
        is_too_long = number > _LAST_ROW or len(rows) > MOST_ROWS + TITLE_ROWS
        if is_too_long or count > _MOST_CELLS or any(cells[_MOST_COLUMNS:]):
            raise InputError(f"Row {number}: {TOO_LARGE}")
    return rows


def header_strength(rows: list[Row]) -> int:
    """How many columns the best header candidate names."""
    return max((r.count_roles() for r in rows[:TITLE_ROWS] if r.count_numbers() < 2), default=0)


def split_header(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows below it. Title rows above it are dropped."""
    top, strength = rows[:TITLE_ROWS], header_strength(rows)
    for k, row in enumerate(top):
        if strength >= 2 and row.count_roles() == strength and row.count_numbers() < 2:
            return row, rows[k + 1 :]
        if strength < 2 and row.count_numbers() >= 2:
            above = rows[k - 1] if k else Row(0, [])
            if above.count_numbers() and any(map(_BAD_NUMBER.search, above.titles())):
                return None, rows[k - 1 :]  # the first place, whose fault will be named
            return above if len(above.filled()) >= 2 else None, rows[k:]
    refuse_unsaved(cell for row in top for cell in row.cells)
    cause = "no row near its top has two numbers"
    raise InputError(f"This is neither a VRPLIB file nor a table of places or distances: {cause}.")
