"""A table on its side: one column for each place, and the titles down the left."""

from dataclasses import replace

from dsraco.problem.io.table.columns import has_coordinates
from dsraco.problem.io.table.grid import Grid, Row, header_strength
from dsraco.problem.io.table.pairs import has_pair

_MOST_ROWS = 60


def upright(grid: Grid) -> Grid:
    """The table turned so that places are rows, if it is on its side."""
    if not 2 <= len(grid.rows) <= _MOST_ROWS:
        return grid
    width = max(len(row.cells) for row in grid.rows)
    rows = [row for row in grid.rows if sum(cell != "" for cell in row.cells) > 1]
    turned = [Row(k + 1, [row[k] for row in rows], "Column") for k in range(width)]
    turned = [row for row in turned if any(cell != "" for cell in row.cells)]
    strength, as_it_is = header_strength(turned[:2]), header_strength(grid.rows)
    names_places = any(has_coordinates(r.titles()) or has_pair(r.titles()) for r in turned[:2])
    long = 4 if len(rows) < 4 else 7  # with no titles, a few long rows of numbers
    is_flat = not as_it_is and len(rows) <= 4 and sum(r.count_numbers() > long for r in rows) > 1
    if not (is_flat or (names_places and strength > as_it_is)):
        return grid
    note = "The table is on its side, so each column was read as a place."
    return replace(grid, rows=turned, notes=(*grid.notes, note))
