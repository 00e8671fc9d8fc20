"""Both coordinates in one cell, such as "(40, 61)". That column becomes two."""

import re
from dataclasses import replace

from dsraco.problem.io.numerals import Cell, read_pair, readings
from dsraco.problem.io.table.columns import has_coordinates, looks_like_degrees, plain, role_of
from dsraco.problem.io.table.grid import TITLE_ROWS, Grid, Row
from dsraco.words import quoted

_PAIR_TITLE = re.compile(
    "coord|koord|position|^pos$|location|point|geo|gps|^xy|lat.*l[on]|l[on].*lat"
)
_SAMPLE = 30


def with_pairs_split(grid: Grid) -> Grid:
    top = grid.rows[:TITLE_ROWS]
    if any(has_coordinates(row.titles()) for row in top):
        return grid
    width = min(100, max((len(row.cells) for row in top), default=0))
    for column in range(width):
        pairs = [_pair(row[column]) for row in grid.rows[: TITLE_ROWS + _SAMPLE]]
        start = next((k for k, pair in enumerate(pairs) if pair), len(pairs))
        title = grid.rows[start - 1].text(column) if start else ""
        cells = [row[column] for row in grid.rows[start : start + _SAMPLE]]
        # "40,5" is one number, unless the title or the other cells say that it is two.
        clear = [
            c for c in cells if _pair(c) and (_PAIR_TITLE.search(plain(title)) or not readings(c))
        ]
        if 2 * len(clear) > len(cells):
            return _split(grid, column, start, title)
    return grid


def has_pair(header: list[str]) -> bool:
    """Whether one title names both coordinates, and another a demand or the places."""
    roles = {role_of(title) for title in header if not _PAIR_TITLE.search(plain(title))}
    has_title = any(_PAIR_TITLE.search(plain(title)) for title in header[1:])
    return has_title and ("demand" in roles or (len(header) == 2 and "name" in roles))


def _pair(cell: Cell) -> tuple[float, float] | None:
    return read_pair(cell) if isinstance(cell, str) else None


def _split(grid: Grid, column: int, start: int, title: str) -> Grid:
    pairs = [_pair(row[column]) for row in grid.rows]
    titles = _titles(title, grid.rows[start].text(column), [pair for pair in pairs if pair])
    rows = []
    for k, (row, pair) in enumerate(zip(grid.rows, pairs, strict=True)):
        two = titles if k == start - 1 else pair or (row[column], "")
        left = [row[i] for i in range(column)]
        rows.append(Row(row.number, [*left, *two, *row.cells[column + 1 :]], row.kind))
    note = f"Each cell of {quoted(title) if title else 'one column'} was read as two coordinates"
    note += f", {titles[0]} and {titles[1]}." if title and titles[0].isalpha() else "."
    return replace(grid, rows=rows, notes=(*grid.notes, note))


def _titles(title: str, first: str, pairs: list[tuple[float, float]]) -> tuple[str, str]:
    """Titles that name the axes; or, where their order is open, titles that lead to a question."""
    word = plain(title)
    if re.search("lat.*l[on]|gps", word):
        return "latitude", "longitude"
    is_degrees = looks_like_degrees(pairs)
    if re.search("l[on].*lat", word) or (is_degrees and first.lower().startswith("point")):
        return "longitude", "latitude"
    return (
        ("first coordinate", "second coordinate") if is_degrees and "xy" not in word else ("x", "y")
    )
