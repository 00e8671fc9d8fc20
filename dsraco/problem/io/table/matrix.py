"""A distance matrix as a table: a row for where a leg starts, and a column for where it ends.

It may have names above it and to its left, and demands in a further column or row.
"""

from functools import partial
from itertools import count

import numpy as np

from dsraco.problem.io.answers import Answers
from dsraco.problem.io.draft import Draft, Offer, Strength
from dsraco.problem.io.numerals import Cell, decimal_mark, read_numbers, usual_mark, values_of
from dsraco.problem.io.roads import with_roads
from dsraco.problem.io.table.columns import is_index, role_of
from dsraco.problem.io.table.grid import Grid, Row, preview_of
from dsraco.problem.io.table.square import Square, find_square
from dsraco.problem.io.unsupported import feature_named
from dsraco.words import quoted


def matrix_readings(grid: Grid, answers: Answers) -> list[Offer]:
    """Further numbers with no title may be demands. They are, if the depot's 0 comes first."""
    if not (square := find_square(grid.rows)):
        return []
    read = partial(_read, square, grid, answers)
    matrix = Offer("matrix", "it is a matrix of distances", Strength.LIKELY, partial(read, None))
    for k, (title, cells) in enumerate(square.extras()):
        texts = Row(0, cells).titles()
        is_ids = is_index(texts) or (k == 0 and square.is_permuted())
        if not title and _is_numeric(cells) and not is_ids:
            evidence = Strength.CERTAIN if texts[0] == "0" and not square.left else Strength.LIKELY
            both = Offer("demands", "the further numbers are demands", evidence, partial(read, k))
            return [both, matrix] if "0" in texts else [matrix, both]
    return [matrix]


def _is_numeric(cells: list[Cell]) -> bool:
    return 2 * sum(bool(values_of(cell)) for cell in cells) > len(cells)


def _read(square: Square, grid: Grid, answers: Answers, demands: int | None) -> Draft:
    n, left, above = len(square.rows), square.left, square.names_above()
    sample = [square.cell(i, j) for i in range(min(n, 40)) for j in range(min(n, 40))]
    mark, matrix = decimal_mark(sample) or usual_mark(sample, grid.delimiter), np.empty((n, n))
    order = list(range(n))
    if square.is_permuted():
        order = list(map(dict(zip(above, order, strict=True)).__getitem__, square.names_beside()))
    for i, row in enumerate(square.rows):
        cells = (row.cells[left : left + n] + [""] * n)[:n]
        cells[order[i]] = 0.0
        places = (f"{row.place}, column {k}" for k in count(left + 1))
        matrix[i] = read_numbers(cells, places, mark)[order]
    draft = Draft([row.place for row in square.rows], matrix=matrix, notes=list(grid.notes))
    draft.notes += [] if demands is None else ["The further numbers were read as demands."]
    _read_extras(square, draft, demands)
    draft.labels = draft.labels or (above if all(above) and not is_index(above) else None)
    draft.preview = preview_of(square.header.titles(), square.rows)
    draft = with_roads(draft, answers, "matrix")
    if not np.array_equal(np.asarray(draft.matrix), np.asarray(draft.matrix).T):
        draft.notes.append("The matrix is asymmetric. A row is read as where a leg starts.")
    return draft


def _read_extras(square: Square, draft: Draft, demands: int | None) -> None:
    unused = []
    for k, (title, cells) in enumerate(square.extras()):
        role, texts = role_of(title), list(map(Row(0, cells).text, range(len(cells))))
        is_name = not _is_numeric(cells) or role in ("name", "id")
        is_name |= k == 0 and square.is_permuted()
        if role in ("demand", "capacity") or k == demands:
            places = (f"{place}, {role or 'demand'}" for place in draft.places)
            values = read_numbers(cells, places, decimal_mark(cells) or usual_mark(cells))
            if role == "capacity":
                draft.set_limit("capacity", values.tolist(), f"Column {quoted(title)}")
            else:
                draft.demands = values
        elif is_name and not (draft.labels or feature_named(title) or is_index(texts)):
            draft.labels = texts
        elif feature_named(title) or not is_index(texts):
            unused.append(title or "untitled")
    draft.leave_out("column", unused)
