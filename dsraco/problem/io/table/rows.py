"""Which rows of a table are places, and whether their cells line up."""

import math
import re

from dsraco.errors import InputError
from dsraco.problem.io.numerals import UnsavedFormula, readings
from dsraco.problem.io.table.columns import plain
from dsraco.problem.io.table.grid import TITLE_ROWS, Row
from dsraco.words import listed

_TOTAL = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "totale", "totaal"}
_UNIT = re.compile(r"[(\[].*[)\]]|-|°|k?m|mi|ft|deg(rees)?|miles|met(re|er)s", re.IGNORECASE)


def place_rows(
    rows: list[Row], top: Row | None, axes: list[int], demand: int | None, notes: list[str]
) -> list[Row]:
    """Without repeated headers, and without rows that cannot be meant as places."""
    kept: list[Row] = []
    skipped = []
    for row in rows:
        if _is_total(row, kept, axes, demand) or _is_remark(row, kept, axes):
            skipped.append(row)
        elif top is None or row.cells != top.cells:
            kept.append(row)
    if skipped:
        notes.append(f"Units, a total or a remark were skipped: {_listed(skipped)}.")
    return kept


def skipped_note(rows: list[Row], first: Row) -> list[str]:
    """Names the rows above a table that hold a number, which may have been meant for us."""
    above = [row for row in rows[:TITLE_ROWS] if row.number < first.number]
    skipped = [row for row in above if any(map(str.isdigit, "".join(row.titles())[:1000]))]
    return [f"Text above the table was skipped: {_listed(skipped)}."] if skipped else []


def _listed(rows: list[Row]) -> str:
    return listed(row.place.lower() for row in rows)


def _is_total(row: Row, above: list[Row], axes: list[int], demand: int | None) -> bool:
    """A customer may be called Total, so the row must also lack a place or hold the sum."""
    if not any(plain(cell) in _TOTAL for cell in row.cells[:100] if isinstance(cell, str)):
        return False
    if not any(readings(row[column]) for column in axes):
        return True
    if demand is None or len(above) <= 2:
        return False
    *parts, whole = (readings(other[demand]) for other in [*above, row])
    return any(
        math.isclose(total, sum(part.get(mark, 0) for part in parts))
        for mark, total in whole.items()
    )


def _is_remark(row: Row, above: list[Row], axes: list[int]) -> bool:
    """Whether the row has no numbers, and is a # remark, a lone footnote or a row of units."""
    filled = [row.text(i) for i, cell in enumerate(row.cells) if cell != ""]
    if any(isinstance(row[column], UnsavedFormula) for column in axes):
        return False
    if filled[0].startswith("#"):
        looks_it = True
    elif above:
        looks_it = row.number > above[-1].number + 1 and len(filled) == 1
    else:
        looks_it = all(_UNIT.fullmatch(row.text(column)) for column in axes)
    return looks_it and not row.count_numbers()


def check_widths(rows: list[Row], model: Row, delimiter: str, notes: list[str]) -> None:
    """A stray separator shifts every later cell, and the shifted row may look valid."""
    width = len(model.cells)
    padded = all(len(row.cells) > width for row in rows)
    for row in rows:
        if any(row.cells[width:]) or (len(row.cells) > width and not padded):
            raise InputError(
                f"{row.place} has {len(row.cells)} cells, but {model.place.lower()} has {width}. "
                f"Put quotes around a name or number that contains {delimiter!r}."
            )
    short = [row for row in rows if len(row.cells) < width]
    if 0 < len(short) < len(rows) / 2:  # if most are, empty last cells were left off
        notes.append(f"{short[0].place} has fewer cells than the others. Check that none is lost.")
