"""A distance matrix as a table: a row for where a leg starts, and a column for where it ends.

It may have names above it and to its left, and demands in a further column or row.
"""

from contextlib import suppress

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.distances import Floats
from dsraco.problem.io import unsupported
from dsraco.problem.io.answers import Preview
from dsraco.problem.io.depot import Nodes
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.numerals import Cell, decimal_mark, read_number, readings
from dsraco.problem.io.table.columns import is_index, role_of, unused_note
from dsraco.problem.io.table.grid import Grid, Row
from dsraco.problem.io.table.square import Square, find_square, is_blank, is_permuted
from dsraco.problem.validation import LARGEST
from dsraco.words import quoted


def read_matrix_table(grid: Grid) -> Draft | None:
    """None if the table is not a matrix."""
    square = find_square(grid.rows)
    if square is None:
        return None
    n, notes = len(square.rows), list(grid.notes)
    nodes = Nodes([row.place for row in square.rows], None, None)
    matrix = _distances(square, grid.delimiter, notes)
    draft = Draft(nodes, "EXPLICIT", matrix, notes=notes)
    _read_extras(square, draft)
    above = [square.title(square.left + j) for j in range(n)]
    nodes.labels = nodes.labels or (above if all(above) and not is_index(above) else None)
    if not np.array_equal(matrix, matrix.T):
        notes.append("The matrix is asymmetric. A row is read as where a leg starts.")
    shown = range(min(square.left + n, 8))
    draft.preview = Preview(
        [square.title(k) for k in shown], [[row.text(k) for k in shown] for row in square.rows[:8]]
    )
    return draft


def _distances(square: Square, delimiter: str | None, notes: list[str]) -> Floats:
    n = len(square.rows)
    sample = [square.cell(i, j) for i in range(min(n, 40)) for j in range(min(n, 40))]
    usual = None if delimiter == ";" or any("," in str(cell) for cell in sample) else "."
    mark, matrix = decimal_mark(sample) or usual, np.empty((n, n))
    order = list(range(n))
    if is_permuted(square):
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
            np.nan if is_blank(cell) else read_number(cell, f"{row.place}, column {k}", mark)
            for k, cell in enumerate(cells, start=left + 1)
        ]
    )


def _read_extras(square: Square, draft: Draft) -> None:
    nodes, unused, extras = draft.nodes, [], square.extras()
    first_column = extras[0][1] if extras and is_permuted(square) else None
    for title, cells in extras:
        role, texts = role_of(title), [Row(0, cells).text(k) for k in range(len(cells))]
        is_numeric = 2 * sum(bool(readings(cell)) for cell in cells) > len(cells)
        if (
            is_numeric
            and not title
            and texts[0] == "0"
            and not is_index(texts)
            and square.left == 0
        ):
            role = "demand"
            draft.notes.append("The numbers after the distances were read as demands.")
        if role in ("demand", "capacity"):
            mark = decimal_mark(cells) or (None if "," in "".join(texts) else ".")
            values = [
                np.nan if is_blank(cell) else read_number(cell, f"{place}, {role}", mark)
                for cell, place in zip(cells, nodes.places, strict=True)
            ]
            if role == "demand":
                nodes.demands = np.array(values)
            else:
                draft.set_capacities(values, f"Column {quoted(title)}")
        elif feature := unsupported.feature_named(title):
            draft.constraints.append((f"Column {quoted(title)}", feature))
        elif is_index(texts):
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
