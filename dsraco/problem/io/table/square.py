"""Whether a table holds a distance matrix, and where in it."""

import re
from dataclasses import dataclass

import numpy as np

from dsraco.problem.io.numerals import Cell, is_blank, values_of
from dsraco.problem.io.table.columns import has_coordinates, is_index, role_of
from dsraco.problem.io.table.grid import Grid, Row

_NO_NAME = re.compile(r"(?i):$|matrix|distance|section|^(#|//|%|eof$|end\b)")
_SAMPLE = 12  # rows and columns that decide whether a table is a matrix


@dataclass(frozen=True)
class Square:
    """Where in a grid the distances may be."""

    header: Row  # it may be empty
    rows: list[Row]
    left: int  # the columns before the first distance
    below: list[Row]  # rows of demands or capacities

    def cell(self, i: int, j: int) -> Cell:
        return self.rows[i][self.left + j]

    def names_above(self) -> list[str]:
        return [self.header.text(self.left + j) for j in range(len(self.rows))]

    def names_beside(self) -> list[str]:
        return [row.text(0) for row in self.rows]

    def is_permuted(self) -> bool:
        """Whether the names above are those to the left, in any order."""
        beside = self.names_beside()
        return self.left > 0 and all(beside) and sorted(self.names_above()) == sorted(set(beside))

    def extras(self) -> list[tuple[str, list[Cell]]]:
        """The other columns and rows that hold anything: each one's title, and a cell a place."""
        n, width = len(self.rows), Grid(self.rows).width
        columns = [*range(self.left), *range(self.left + n, width)]
        found = [(self.header.text(k), [row[k] for row in self.rows]) for k in columns]
        first = max(self.left, 1)
        found += [(row.text(0), [row[first + j] for j in range(n)]) for row in self.below]
        return [(title, cells) for title, cells in found if any(cell != "" for cell in cells)]


def with_names_in_a_row(grid: Grid) -> Grid:
    """Names around a matrix become its header: one to a line, or with commas of their own."""
    width = max((len(row.cells) for row in grid.rows[-200:] if row.count_numbers() > 1), default=0)
    names, rest = list[Cell](), []
    for row in grid.rows if 2 < width < len(grid.rows) < 3 * width + 20 else ():
        words = " ".join(row.titles()).strip()
        is_one = words == row.text(0) or (grid.delimiter == " " and row.count_numbers() < 2)
        if not is_one or values_of(row[0]):
            rest.append(row)
        elif not _NO_NAME.search(words) and not (len(names) >= width <= len(rest)):
            names += re.split(", *", words) if words.count(",") == width - 1 else [words]
    rows = [*rest[:-width], Row(0, names[-width:]), *rest[-width:]]
    return grid.changed(rows) if len(names) >= width and find_square(rows[-width:]) else grid


def find_square(rows: list[Row]) -> Square | None:
    """A last row with no title is taken for demands only if its first is the depot's 0."""
    below = [row for row in rows[-2:] if role_of(row[0]) in ("demand", "capacity")]
    square = _square_in([row for row in rows if not any(row is each for each in below)], below)
    if square or below or len(rows) < 5 or rows[-1].text(0) != "0":
        return square
    square = _square_in(rows[:-1], [Row(0, ["", *rows[-1].cells])])
    fits = square and not square.left and len(rows[-1].cells) == len(square.rows)
    return square if fits else None


def _square_in(rows: list[Row], below: list[Row]) -> Square | None:
    titles = next((k for k, row in enumerate(rows[:8]) if not _is_title(row, len(rows) - k)), 0)
    # Ids above the distances look like data, and a triangle's first row may look like a title.
    for start in (titles - 1, titles + 1, titles):
        if not 0 <= start <= len(rows) - 3:
            continue
        header = rows[start - 1].cells if start and len(rows[start - 1].cells) > 2 else []
        has_points, body = has_coordinates(Row(0, header).titles()), rows[start:]
        for left in range(7 if has_points else 4):
            # Some programs leave out the empty cell above the names.
            is_short = len(header) + 1 == len(body[0].cells) == left + len(body)
            square = Square(Row(0, ["", *header] if is_short else header), body, left, below)
            fits = start <= titles or _has_numbered_header(square)
            fits &= square.is_permuted() if has_points or start < titles else True
            if fits and _is_matrix(square):
                return square
        if has_points:
            return None
    return None


def _is_title(row: Row, rows_left: int) -> bool:
    """A row of words, or one that only says how many rows follow."""
    filled = [cell for cell in row.cells[:100] if not is_blank(cell)]
    if len(filled) == 1 and values_of(filled[0]).get(".") == rows_left - 1:
        return True
    return bool(filled) and not row.count_numbers()


def _has_numbered_header(square: Square) -> bool:
    """Whether a row of numbers above the square is its places' ids, and not distances."""
    ids = square.names_above()
    beside = square.left > 0 and ids == square.names_beside()
    if any(values_of(square.header[k]) for k in range(square.left)):
        # With a number in the corner, it may also be places at equal steps along a line.
        on_a_line = [square.rows[0].text(k) for k in (2, 3)] == ["1", "2"]
        return beside and square.left == 1 and is_index(ids) and not on_a_line
    return is_index(ids) or (beside and square.header[0] != square.cell(0, 0))


def _is_matrix(square: Square) -> bool:
    """Nothing on the diagonal, a number or a sign for most pairs, and few other columns."""
    n, widths = len(square.rows), [len(row.cells) - square.left for row in square.rows]
    fits = (n - 1 if widths[0] < 2 else n) <= max(widths) <= n + 4  # a triangle may be narrower
    if not fits or square.is_permuted():
        return fits
    sample = sorted({*range(min(n, _SAMPLE)), n - 1})
    diagonal = [square.cell(k, k) for k in sample]
    pairs = [(square.cell(i, j), square.cell(j, i)) for i in sample for j in sample if i < j]
    numbers = [max(found.values()) for pair in pairs for c in pair if (found := values_of(c))]
    # Empty cells count as missing roads only if the diagonal is written out, or the header is full.
    is_marked = "" not in diagonal or all(square.names_above())
    cells = {cell for pair in pairs for cell in pair if values_of(cell) or is_blank(cell)}
    cells -= set() if is_marked else {""}
    last = (cell for k in range(n - 1) for cell in (square.cell(k, n - 1), square.cell(n - 1, k)))
    is_filled = 2 * sum(not cells.isdisjoint(pair) for pair in pairs) > len(pairs)
    if not (is_filled and numbers and (is_marked or any(map(values_of, last)))):
        return False
    values = {max(values_of(c).values(), default=np.nan) for c in diagonal if not is_blank(c)}
    is_huge = len(values) == 1 and min(values) >= max(999, *numbers)
    return values <= {0} or values == {-1} or is_huge
