"""Whether a table holds a distance matrix, and where in it."""

from dataclasses import dataclass

import numpy as np

from dsraco.problem.io.numerals import Cell, readings
from dsraco.problem.io.table.columns import has_coordinates, is_index, role_of
from dsraco.problem.io.table.grid import Grid, Row

_NO_LEG = {
    "",
    "-",
    "–",
    "—",
    "x",
    "m",
    "*",
    "∞",
    "inf",
    "+inf",
    "infinity",
    "nan",
    "na",
    "n/a",
    "none",
}
_SAMPLE = 12  # rows and columns that decide whether a table is a matrix


@dataclass(frozen=True)
class Square:
    """Where in a grid the distances may be."""

    header: Row | None
    rows: list[Row]
    left: int  # the columns before the first distance
    below: list[Row]  # rows of demands or capacities

    def cell(self, i: int, j: int) -> Cell:
        return self.rows[i][self.left + j]

    def title(self, column: int) -> str:
        return self.header.text(column) if self.header else ""

    def extras(self) -> list[tuple[str, list[Cell]]]:
        """The other columns and rows that hold anything: each one's title, and a cell a place."""
        n, width = len(self.rows), max(len(row.cells) for row in self.rows)
        columns = [*range(self.left), *range(self.left + n, width)]
        found = [(self.title(k), [row[k] for row in self.rows]) for k in columns]
        first = max(self.left, 1)
        found += [(row.text(0), [row[first + j] for j in range(n)]) for row in self.below]
        return [(title, cells) for title, cells in found if any(cell != "" for cell in cells)]


def is_matrix_table(grid: Grid) -> bool:
    return find_square(grid.rows) is not None


def find_square(rows: list[Row]) -> Square | None:
    """A last row with no title is taken for demands only if its first is the depot's 0."""
    below = [row for row in rows[-2:] if role_of(row[0]) in ("demand", "capacity")]
    square = _square_in([row for row in rows if not any(row is each for each in below)], below)
    if square or below or len(rows) < 5 or rows[-1].text(0) != "0":
        return square
    square = _square_in(rows[:-1], [Row(0, ["", *rows[-1].cells])])
    return (
        square if square and not square.left and len(rows[-1].cells) == len(square.rows) else None
    )


def _square_in(rows: list[Row], below: list[Row]) -> Square | None:
    titles = next((k for k, row in enumerate(rows[:8]) if not _is_title(row, len(rows) - k)), 0)
    # Ids above the distances look like data, and a triangle's first row may look like a title.
    for start in (titles + 1, titles, titles - 1):
        if not 0 <= start <= len(rows) - 3:
            continue
        header = rows[start - 1] if start and len(rows[start - 1].cells) > 2 else None
        has_points = header is not None and has_coordinates(header.titles())
        for left in range(7 if has_points else 4):
            square = Square(_aligned(header, rows[start:], left), rows[start:], left, below)
            if (start > titles and not _has_numbered_header(square)) or (
                (has_points or start < titles) and not is_permuted(square)
            ):
                continue
            if _is_matrix(square):
                return square
        if has_points:
            return None
    return None


def _is_title(row: Row, rows_left: int) -> bool:
    """A row of words, or one that only says how many rows follow."""
    filled = [cell for cell in row.cells[:100] if not is_blank(cell)]
    if len(filled) == 1 and readings(filled[0]).get(".") == rows_left - 1:
        return True
    return bool(filled) and not row.count_numbers()


def _aligned(header: Row | None, rows: list[Row], left: int) -> Row | None:
    """Some programs leave out the empty cell above the names."""
    if header and len(header.cells) + 1 == len(rows[0].cells) == left + len(rows):
        return Row(header.number, ["", *header.cells])
    return header


def _has_numbered_header(square: Square) -> bool:
    """Whether a row of numbers above the square is its places' ids, and not distances."""
    if square.header is None:
        return False
    ids = [square.title(square.left + j) for j in range(len(square.rows))]
    beside = square.left > 0 and ids == [row.text(0) for row in square.rows]
    if any(readings(square.header[k]) for k in range(square.left)):
        # With a number in the corner, it may also be places at equal steps along a line.
        on_a_line = [square.rows[0].text(k) for k in (2, 3)] == ["1", "2"]
        return beside and square.left == 1 and is_index(ids) and not on_a_line
    return is_index(ids) or (beside and square.header[0] != square.cell(0, 0))


def _is_matrix(square: Square) -> bool:
    """Nothing on the diagonal, a number for each pair of places, and few other columns."""
    n = len(square.rows)
    sample = sorted({*range(min(n, _SAMPLE)), n - 1})
    if max(len(row.cells) for row in square.rows) > square.left + n + 4:
        return False
    pairs = [(square.cell(i, j), square.cell(j, i)) for i in sample for j in sample if i < j]
    numbers = [max(found.values()) for pair in pairs for c in pair if (found := readings(c))]
    filled = sum(any(map(readings, pair)) for pair in pairs)
    if 2 * filled <= len(pairs) or not any(
        readings(cell)
        for k in sample[:-1]
        for cell in (square.cell(k, n - 1), square.cell(n - 1, k))
    ):
        return False
    widths = [len(row.cells) - square.left for row in square.rows]
    is_triangle = widths[0] < 2  # which may leave its last cell off
    if max(widths) < (n - 1 if is_triangle else n):
        return False
    diagonal = [square.cell(k, k) for k in sample]
    if is_permuted(square):
        return True
    values = {
        max(readings(cell).values(), default=np.nan) for cell in diagonal if not is_blank(cell)
    }
    return (
        values <= {0}
        or values == {-1.0}
        or (len(values) == 1 and values.pop() >= max(999, *numbers))
    )


def is_permuted(square: Square) -> bool:
    """Whether the names above are those to the left, in any order."""
    beside = [row.text(0) for row in square.rows]
    above = [square.title(square.left + j) for j in range(len(beside))]
    return square.left >= 1 and all(beside) and sorted(above) == sorted(set(beside))


def is_blank(cell: Cell) -> bool:
    return cell == np.inf or (isinstance(cell, str) and cell.lower() in _NO_LEG)
