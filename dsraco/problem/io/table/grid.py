"""A sheet of cells from any source, and where the table in it begins."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from dsraco.errors import InputError
from dsraco.problem.io.numerals import Cell, readings
from dsraco.problem.io.table.columns import role_of
from dsraco.problem.validation import MAX_CUSTOMERS

MAX_COLUMNS = 500
TITLE_ROWS = 50  # how far down the header may be
_MOST_ROWS = 2**20  # a spreadsheet's height: it may save that many empty rows

TOO_MANY = f"The table has more than {MAX_CUSTOMERS:,} customers, which is the limit."


@dataclass(frozen=True)
class Row:
    number: int  # as an editor or spreadsheet shows it
    cells: list[Cell]

    def __getitem__(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def text(self, column: int) -> str:
        cell = self[column]
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    def count_numbers(self) -> int:
        return sum(bool(readings(cell)) for cell in self.cells if cell != "")

    def count_roles(self) -> int:
        return len({role_of(cell) for cell in self.cells if cell != ""} - {None})


@dataclass(frozen=True)
class Grid:
    rows: list[Row]  # without the empty ones
    delimiter: str | None = None  # None for a workbook
    notes: tuple[str, ...] = ()


def filled_rows(source: Iterable[tuple[int, Sequence[Cell]]]) -> list[Row]:
    """The rows that hold anything, trimmed. Stops as soon as there are too many."""
    rows = []
    for number, cells in source:
        if number > _MOST_ROWS:
            raise InputError(f"The table runs on for more than {_MOST_ROWS:,} rows.")
        if cells.count("") == len(cells):
            continue
        if any(cells[MAX_COLUMNS:]):
            raise InputError(f"Row {number} has more than {MAX_COLUMNS} columns.")
        trimmed = [cell.strip() if isinstance(cell, str) else cell for cell in cells[:MAX_COLUMNS]]
        if any(cell != "" for cell in trimmed):
            rows.append(Row(number, trimmed))
        if len(rows) > MAX_CUSTOMERS + 2 * TITLE_ROWS:
            raise InputError(TOO_MANY)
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
        raise InputError(
            "This is neither a VRPLIB file nor a table of coordinates and demands: "
            "no row near its top has two numbers."
        )
    has_header = start > 0 and sum(cell != "" for cell in rows[start - 1].cells) >= 2
    return rows[start - 1] if has_header else None, rows[start:]
