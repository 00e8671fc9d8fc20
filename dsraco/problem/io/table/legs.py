"""Distances as a list of legs, with the columns from, to and distance."""

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.io.depot import Nodes
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.numerals import decimal_mark, read_number
from dsraco.problem.io.table.columns import plain, unused_note
from dsraco.problem.io.table.grid import Grid
from dsraco.words import quoted

_TITLES = (
    ("from", "source", "origin", "start", "i", "u", "node1", "city1", "von"),
    ("to", "target", "dest", "end", "j", "v", "node2", "city2", "nach"),
    ("dist", "cost", "length", "weight", "km", "time", "duration", "d", "w", "entfernung"),
)


def read_legs(grid: Grid) -> Draft | None:
    """None if the table is not such a list. A leg that is listed one way holds both ways."""
    if len(grid.rows) < 4:
        return None
    top, *rows = grid.rows
    header = [plain(top.text(k)) for k in range(min(len(top.cells), 6))]
    found = [[k for k, title in enumerate(header) if _is_one_of(title, words)] for words in _TITLES]
    if len(top.cells) > 5 or not all(found):
        return None
    start, end, distance = (columns[0] for columns in found)
    names = list(dict.fromkeys(row.text(k) for row in rows for k in (start, end)))
    if len(names) * (len(names) - 1) > 4 * len(rows):
        raise InputError(f"The list of legs is far from complete for its {len(names):,} places.")
    number, matrix = {name: k for k, name in enumerate(names)}, np.full((len(names),) * 2, np.nan)
    mark = decimal_mark(row[distance] for row in rows) or (None if grid.delimiter == ";" else ".")
    for row in rows:
        leg = number[row.text(start)], number[row.text(end)]
        matrix[leg] = read_number(row[distance], row.place, mark)
    np.fill_diagonal(matrix, 0)
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    for i, j in np.argwhere(np.isnan(matrix))[:1].tolist():
        raise InputError(
            f"No row gives the distance between {quoted(names[i])} and {quoted(names[j])}."
        )
    others = [top.text(k) for k in range(len(header)) if k not in (start, end, distance)]
    notes = [*grid.notes, "The rows were read as legs.", *unused_note(list(filter(None, others)))]
    nodes = Nodes([f"The place {quoted(name)}" for name in names], None, None, names)
    return Draft(nodes, "EXPLICIT", matrix, notes=notes)


def _is_one_of(title: str, words: tuple[str, ...]) -> bool:
    return any(title == word or (len(word) > 3 and title.startswith(word)) for word in words)
