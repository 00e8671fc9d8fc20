"""A distance matrix as a table: a row for where a leg starts, and a column for where it ends.

It may have names above it and to its left, and demands in a further column or row.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.distances import Floats
from dsraco.problem.io import unsupported
from dsraco.problem.io.answers import Preview
from dsraco.problem.io.depot import Nodes
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.numerals import Cell, decimal_mark, read_number, readings
from dsraco.problem.io.table.columns import has_coordinates, role_of, unused_note
from dsraco.problem.io.table.grid import Grid, Row
from dsraco.problem.validation import LARGEST, quoted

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
class _Square:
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


def read_matrix_table(grid: Grid) -> Draft | None:
    """None if the table is not a matrix."""
    square = _find_square(grid.rows)
    if square is None:
        return None
    n, notes = len(square.rows), list(grid.notes)
    nodes = Nodes([row.place for row in square.rows], None, None)
    matrix = _distances(square, grid.delimiter, notes)
    draft = Draft(nodes, "EXPLICIT", matrix, notes=notes)
    _read_extras(square, draft)
    above = [square.title(square.left + j) for j in range(n)]
    nodes.labels = nodes.labels or (above if all(above) and not _counts(above) else None)
    if not np.array_equal(matrix, matrix.T):
        notes.append("The matrix is asymmetric. A row is read as where a leg starts.")
    shown = range(min(square.left + n, 8))
    draft.preview = Preview(
        [square.title(k) for k in shown], [[row.text(k) for k in shown] for row in square.rows[:8]]
    )
    return draft


def is_matrix_table(grid: Grid) -> bool:
    return _find_square(grid.rows) is not None


def _find_square(rows: list[Row]) -> _Square | None:
    """A last row with no title is taken for demands only if its first is the depot's 0."""
    below = [row for row in rows[-2:] if role_of(row[0]) in ("demand", "capacity")]
    square = _square_in([row for row in rows if not any(row is each for each in below)], below)
    if square or below or len(rows) < 5 or rows[-1].text(0) != "0":
        return square
    square = _square_in(rows[:-1], [Row(0, ["", *rows[-1].cells])])
    return (
        square if square and not square.left and len(rows[-1].cells) == len(square.rows) else None
    )


def _square_in(rows: list[Row], below: list[Row]) -> _Square | None:
    titles = next((k for k, row in enumerate(rows[:8]) if not _is_title(row, len(rows) - k)), 0)
    # Ids above the distances look like data, and a triangle's first row may look like a title.
    for start in (titles + 1, titles, titles - 1):
        if not 0 <= start <= len(rows) - 3:
            continue
        header = rows[start - 1] if start and len(rows[start - 1].cells) > 2 else None
        has_points = header is not None and has_coordinates(header.titles())
        for left in range(7 if has_points else 4):
            square = _Square(_aligned(header, rows[start:], left), rows[start:], left, below)
            if (start > titles and not _has_numbered_header(square)) or (
                (has_points or start < titles) and not _is_permuted(square)
            ):
                continue
            if _is_matrix(square):
                return square
        if has_points:
            return None
    return None


def _is_title(row: Row, rows_left: int) -> bool:
    """A row of words, or one that only says how many rows follow."""
    filled = [cell for cell in row.cells[:100] if not _is_gap(cell)]
    if len(filled) == 1 and readings(filled[0]).get(".") == rows_left - 1:
        return True
    return bool(filled) and not row.count_numbers()


def _aligned(header: Row | None, rows: list[Row], left: int) -> Row | None:
    """Some programs leave out the empty cell above the names."""
    if header and len(header.cells) + 1 == len(rows[0].cells) == left + len(rows):
        return Row(header.number, ["", *header.cells])
    return header


def _has_numbered_header(square: _Square) -> bool:
    """Whether a row of numbers above the square is its places' ids, and not distances."""
    if square.header is None:
        return False
    ids = [square.title(square.left + j) for j in range(len(square.rows))]
    beside = square.left > 0 and ids == [row.text(0) for row in square.rows]
    if any(readings(square.header[k]) for k in range(square.left)):
        # With a number in the corner, it may also be places at equal steps along a line.
        on_a_line = [square.rows[0].text(k) for k in (2, 3)] == ["1", "2"]
        return beside and square.left == 1 and _counts(ids) and not on_a_line
    return _counts(ids) or (beside and square.header[0] != square.cell(0, 0))


def _is_matrix(square: _Square) -> bool:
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
    if max(widths) < n - (widths[0] < 2):  # only a triangle may leave its last cell off
        return False
    diagonal = [square.cell(k, k) for k in sample]
    if _is_permuted(square):
        return True
    values = {
        max(readings(cell).values(), default=np.nan) for cell in diagonal if not _is_gap(cell)
    }
    return (
        values <= {0}
        or values == {-1.0}
        or (len(values) == 1 and values.pop() >= max(999, *numbers))
    )


def _is_permuted(square: _Square) -> bool:
    """Whether the names above are those to the left, in any order."""
    beside = [row.text(0) for row in square.rows]
    above = [square.title(square.left + j) for j in range(len(beside))]
    return square.left >= 1 and all(beside) and sorted(above) == sorted(set(beside))


def _is_gap(cell: Cell) -> bool:
    return cell == np.inf or (isinstance(cell, str) and cell.lower() in _NO_LEG)


def _counts(texts: list[str]) -> bool:
    return any(texts == [str(k + first) for k in range(len(texts))] for first in (0, 1))


def _distances(square: _Square, delimiter: str | None, notes: list[str]) -> Floats:
    n = len(square.rows)
    sample = [square.cell(i, j) for i in range(min(n, 40)) for j in range(min(n, 40))]
    usual = None if delimiter == ";" or any("," in str(cell) for cell in sample) else "."
    mark, matrix = decimal_mark(sample) or usual, np.empty((n, n))
    order = list(range(n))
    if _is_permuted(square):
        columns = {square.title(square.left + j): j for j in order}
        order = [columns[row.text(0)] for row in square.rows]
    for i, row in enumerate(square.rows):
        cells = (row.cells[square.left : square.left + n] + [""] * n)[:n]
        cells[order[i]] = 0.0
        matrix[i] = _numbers(cells, row, square.left, mark)[order]
    blank = np.isnan(matrix)
    below = np.tri(n, k=-1, dtype=bool)
    if np.array_equal(blank, below) or np.array_equal(blank, below.T):
        notes.append("Half of the matrix is empty, so distances are the same both ways.")
        return np.where(blank, matrix.T, matrix)
    if not (np.nan_to_num(matrix[below]).any() and np.nan_to_num(matrix[below.T]).any()):
        notes.append("Half of the matrix is zero, so distances are the same both ways.")
        matrix = matrix + matrix.T
    for i, j in np.argwhere(blank)[:1].tolist():
        raise InputError(
            f"{square.rows[i].place}, column {square.left + order[j] + 1}: a distance is missing. "
            "Every two places need one; a very large number can stand for no road."
        )
    return matrix


def _numbers(cells: list[Cell], row: Row, left: int, mark: str | None) -> Floats:
    """NaN where there is no distance."""
    with suppress(ValueError):  # the quick way, for plain numbers
        values = np.array(cells, dtype=np.float64)
        if mark == "." and ((values >= 0) & (values <= LARGEST)).all():
            return values
    return np.array(
        [
            np.nan if _is_gap(cell) else read_number(cell, f"{row.place}, column {k}", mark)
            for k, cell in enumerate(cells, start=left + 1)
        ]
    )


def _read_extras(square: _Square, draft: Draft) -> None:
    nodes, unused, extras = draft.nodes, [], square.extras()
    first_column = extras[0][1] if extras and _is_permuted(square) else None
    for title, cells in extras:
        role, texts = role_of(title), [Row(0, cells).text(k) for k in range(len(cells))]
        is_numeric = 2 * sum(bool(readings(cell)) for cell in cells) > len(cells)
        if is_numeric and not title and texts[0] == "0" and not _counts(texts) and square.left == 0:
            role = "demand"
            draft.notes.append("The numbers after the distances were read as demands.")
        if role in ("demand", "capacity"):
            mark = decimal_mark(cells) or (None if "," in "".join(texts) else ".")
            values = [
                np.nan if _is_gap(cell) else read_number(cell, f"{place}, {role}", mark)
                for cell, place in zip(cells, nodes.places, strict=True)
            ]
            if role == "demand":
                nodes.demands = np.array(values)
            else:
                draft.set_capacities(values, f"Column {quoted(title)}")
        elif feature := unsupported.feature_named(title):
            draft.constraints.append((f"Column {quoted(title)}", feature))
        elif _counts(texts):
            continue
        elif not nodes.labels and (
            not is_numeric or role in ("name", "id") or cells is first_column
        ):
            nodes.labels = texts
        elif is_numeric and not title:
            raise InputError(
                "The matrix has one more column than rows. If that column holds demands, "
                "add a header row in which it is named demand."
            )
        else:
            unused.append(title)
    draft.notes += unused_note(unused)
