"""A sheet of cells from any source, and where the table in it begins."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from dsraco.errors import InputError
from dsraco.problem.io.numerals import Cell, readings, refuse_unsaved
from dsraco.problem.io.table.columns import role_of
from dsraco.problem.validation import MAX_CUSTOMERS

MAX_COLUMNS = MAX_CUSTOMERS + 100  # a table on its side has one for each place
_MOST_CELLS = 4_100_000  # a matrix of 2,000 places; each cell costs some 60 bytes
_JUDGED = 500  # cells of a row that decide what kind of row it is
TITLE_ROWS = 50  # how far down the header may be
_MOST_ROWS = 2**20  # a spreadsheet's height: it may save that many empty rows

TOO_MANY = f"The table has more than {MAX_CUSTOMERS:,} customers, which is the limit."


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

    def text(self, column: int) -> str:
        cell = self[column]
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    def titles(self) -> list[str]:
        """Its first cells, as a header."""
        return [self.text(k) for k in range(min(len(self.cells), 100))]

    def count_numbers(self) -> int:
        return sum(bool(readings(cell)) for cell in self.cells[:_JUDGED] if cell != "")

    def count_roles(self) -> int:
        return len({role_of(cell) for cell in self.cells[:_JUDGED] if cell != ""} - {None})


@dataclass(frozen=True)
class Grid:
    rows: list[Row]  # without the empty ones
    delimiter: str | None = None  # None for a workbook
    notes: tuple[str, ...] = ()


def filled_rows(source: Iterable[tuple[int, Sequence[Cell]]]) -> list[Row]:
    """The rows that hold anything, trimmed. Stops as soon as there are too many."""
    rows, count = [], 0
    for number, cells in source:
        if number > _MOST_ROWS:
            raise InputError(f"The table runs on for more than {_MOST_ROWS:,} rows.")
        if cells.count("") == len(cells):
            continue
        if any(cells[MAX_COLUMNS:]):
            raise InputError(f"Row {number} has more than {MAX_COLUMNS:,} columns.")
        trimmed = [cell.strip() if type(cell) is str else cell for cell in cells[:MAX_COLUMNS]]
        if any(cell != "" for cell in trimmed):
            rows.append(Row(number, trimmed))
        if len(rows) > MAX_CUSTOMERS + 2 * TITLE_ROWS:
            raise InputError(TOO_MANY)
        count += len(trimmed)
        if count > _MOST_CELLS:
            raise InputError(
                "The table has over 4 million cells. For a matrix of more than 2,000 places, "
                "use a .vrp or .tsp file."
            )
    return rows


def header_strength(rows: list[Row]) -> int:
    """How many columns the best header candidate names."""
    return max(
        (row.count_roles() for row in rows[:TITLE_ROWS] if not row.count_numbers() > 1), default=0
    )


def split_header(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows below it. Title rows above it are dropped."""
    top = rows[:TITLE_ROWS]
    strength = header_strength(rows)
    if strength >= 2:
        start = next(
            i
            for i, row in enumerate(top)
            if row.count_roles() == strength and row.count_numbers() < 2
        )
        return rows[start], rows[start + 1 :]

    start = next((i for i, row in enumerate(top) if row.count_numbers() >= 2), -1)
    if start < 0:
        refuse_unsaved(cell for row in top for cell in row.cells)
        raise InputError(
            "This is neither a VRPLIB file nor a table of places or distances: "
            "no row near its top has two numbers."
        )
    has_header = start > 0 and sum(cell != "" for cell in rows[start - 1].cells) >= 2
    return rows[start - 1] if has_header else None, rows[start:]
