"""A table of places that lies on its side, or has both coordinates in one cell."""

import re

from dsraco.problem.io.numerals import read_pair, values_of
from dsraco.problem.io.table.columns import has_coordinates, plain, role_of
from dsraco.problem.io.table.grid import TITLE_ROWS, Grid, Row, header_strength
from dsraco.problem.io.table.guessing import looks_like_degrees
from dsraco.words import quoted

_PAIR_TITLE = re.compile("[ck]oord|^pos$|position|location|point|geo|gps|^xy|lat.*l[on]|l[on].*lat")
_MOST_ROWS, _SAMPLE = 60, 30


def upright(grid: Grid) -> Grid:
    """The table turned so that places are rows, if each has a column."""
    if not 2 <= len(grid.rows) <= _MOST_ROWS:
        return grid
    rows = [row for row in grid.rows if len(row.filled()) > 1]
    turned = [Row(k + 1, [row[k] for row in rows], "Column") for k in range(grid.width)]
    turned = [row for row in turned if row.filled()]
    strength, as_it_is = header_strength(turned[:2]), header_strength(grid.rows)
    names_places = any(has_coordinates(r.titles()) or _has_pair(r.titles()) for r in turned[:2])
    long = 4 if len(rows) < 4 else 7  # with no titles, a few long rows of numbers
    is_flat = not as_it_is and len(rows) <= 4 and sum(r.count_numbers() > long for r in rows) > 1
    if not (is_flat or (names_places and strength > as_it_is)):
        return grid
    return grid.changed(turned, "The table is on its side, so each column was read as a place.")


def _has_pair(header: list[str]) -> bool:
    """Whether one title names both coordinates, and another a demand or the places."""
    roles = {role_of(title) for title in header if not _PAIR_TITLE.search(plain(title))}
    has_title = any(_PAIR_TITLE.search(plain(title)) for title in header[1:])
    return has_title and ("demand" in roles or (len(header) == 2 and "name" in roles))


def with_pairs_split(grid: Grid) -> Grid:
    """A column of cells such as "(40, 61)" becomes two."""
    for column in range(0 if grid.has_coordinates() else min(100, grid.width)):
        cells = [row[column] for row in grid.rows[: TITLE_ROWS + _SAMPLE]]
        start = next((k for k, cell in enumerate(cells) if read_pair(cell)), len(cells))
        title = grid.rows[start - 1].text(column) if start else ""
        # "40,5" is one number, unless the title or the other cells say that it is two.
        is_titled, cells = _PAIR_TITLE.search(plain(title)), cells[start : start + _SAMPLE]
        clear = [cell for cell in cells if read_pair(cell) and (is_titled or not values_of(cell))]
        if 2 * len(clear) > len(cells):
            return _split(grid, column, start, title)
    return grid


def _split(grid: Grid, column: int, start: int, title: str) -> Grid:
    """Where the order of degrees is open, the new titles name no axes, which brings a question."""
    pairs, word, rows = [read_pair(row[column]) for row in grid.rows], plain(title), []
    is_degrees = looks_like_degrees([pair for pair in pairs if pair])
    longitude_first = grid.longitude_first or grid.rows[start].text(column)[:5].upper() == "POINT"
    titles = ("first number", "second number") if is_degrees and "xy" not in word else ("x", "y")
    if re.search("lat.*l[on]|gps", word):
        titles = "latitude", "longitude"
    elif re.search("l[on].*lat", word) or (is_degrees and longitude_first):
        titles = "longitude", "latitude"
    for k, (row, pair) in enumerate(zip(grid.rows, pairs, strict=True)):
        two = titles if k == start - 1 else pair or (row[column], "")
        left = [row[i] for i in range(column)]
        rows.append(row.changed([*left, *two, *row.cells[column + 1 :]]))
    note = f"Each cell of {quoted(title) if title else 'one column'} was read as two coordinates"
    return grid.changed(rows, f"{note}, {' and '.join(titles)}." if title else f"{note}.")
