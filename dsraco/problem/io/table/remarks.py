"""What people write around a table: comments, units, totals, a last line, and notes beside it."""

import math
import re
from itertools import groupby, takewhile

from dsraco.problem.io.numerals import UnsavedFormula, read_pair, values_of
from dsraco.problem.io.table.columns import has_coordinates, plain, role_of
from dsraco.problem.io.table.grid import Grid, Row
from dsraco.problem.io.unsupported import feature_named
from dsraco.words import listed

COMMENT = re.compile(r"(#+|%+)(?= |$)|//|[#%](?=\D*$)")
_END = re.compile(r"(?i)eof|end( of \w+)?")
_NUMBER_AND_COMMENT = re.compile(r"([-+\d.,e]+) +(#|//).*")
_TOTAL = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "totale", "totaal"}
_UNIT = re.compile(r"(?i)[(\[].*[)\]]|-|°|k?m|mi|ft|deg(rees)?|miles|met(re|er)s")


def skipped_note(what: str, rows: list[Row]) -> list[str]:
    return [f"{what} skipped: {listed(row.place.lower() for row in rows)}."] if rows else []


def without_remarks(grid: Grid) -> Grid:
    """For any layout. A line that starts like a comment may also be a header or a place."""
    kept, skipped, is_spaced = list[Row](), [], grid.delimiter == " "
    plain_rows = [row for row in grid.rows[:200] if not COMMENT.match(row.text(0))]
    width = len(plain_rows[len(plain_rows) // 2].cells) if len(plain_rows) > 1 else None
    for row in grid.rows:
        if not (width and COMMENT.match(row.text(0))):
            kept.append(_without_comment(row, is_spaced))
            continue
        is_one_word = not is_spaced and " " not in row.text(0)  # as in "#,x,y" and "#north,3,4"
        is_header = len(kept) < 3 and row.count_roles() > (width / 2 if is_spaced else 1)
        if is_header and is_spaced and len(row.cells) == width + 1:
            kept.append(row.changed(row.cells[1:]))
        elif len(row.cells) == width and (is_header or (is_one_word and row.text(0)[0] == "#")):
            kept.append(row)
        else:
            skipped.append(row)
    while len(kept) > 2 and _is_footer(kept[-2], kept[-1], is_spaced):
        skipped.append(kept.pop())
    return grid.changed(kept, *skipped_note("Remarks were", skipped))


def _without_comment(row: Row, is_spaced: bool) -> Row:
    """A comment at the end of a line follows a number."""
    cells = list(takewhile(lambda cell: cell not in ("#", "//"), row.cells)) if is_spaced else []
    if 1 < len(cells) < len(row.cells) and values_of(cells[-1]):
        return row.changed(cells)
    found = _NUMBER_AND_COMMENT.fullmatch(row.text(len(row.cells) - 1)[:200])
    return row.changed([*row.cells[:-1], found[1]]) if found else row


def _is_footer(before: Row, last: Row, is_spaced: bool) -> bool:
    """An end mark; or, after an empty line, some words or a labelled number."""
    text, numbers = " ".join(last.titles()).strip(), last.count_numbers()
    if _END.fullmatch(text) or (text == "-1" and len(before.cells) > 2):
        return True
    is_words = not numbers and (len(last.filled()) == 1 or is_spaced)
    is_note = is_words or (numbers == 1 and (is_total(last) or ":" in text))
    stands_apart = last.number > before.number + 1 or not before.count_numbers()
    return is_note and stands_apart and not any(map(read_pair, last.filled()))


def without_side_notes(grid: Grid, keep_cells: bool) -> Grid:
    """Empty columns divide a sheet into blocks. The table is the one with coordinates or the first.

    A block within its rows belongs to it too, if it has a known title or is one filled column.
    """
    rows, width, beside = grid.rows, min(100, grid.width), set[int]()
    filled = [{i for i, row in enumerate(rows) if row[k] != ""} for k in range(width)]
    blocks = [list(ks) for used, ks in groupby(range(width), lambda k: bool(filled[k])) if used]
    tables = [b for b in blocks if b[1:] and any(values_of(rows[max(filled[k])][k]) for k in b)]
    if len(blocks) < 2 or not tables:
        return grid
    top = [row.titles() for row in rows[:20]]
    main = max(tables, key=lambda b: any(has_coordinates(t[b[0] : b[-1] + 1]) for t in top))
    used = set().union(*(filled[k] for k in main))
    for block in (block for block in blocks if block is not main):
        titles = [rows[min(filled[k])].text(k) for k in block]
        is_known = any(role_of(title) or feature_named(title) for title in titles)
        own = set().union(*(filled[k] for k in block))
        if not (own <= used and (is_known or (len(block) == 1 and len(own) >= 0.8 * len(used)))):
            beside |= set(block)
    if not beside:
        return grid
    kept, columns = [rows[i] for i in sorted(used)], range(max(set().union(*blocks) - beside) + 1)
    if not keep_cells:
        kept = [row.changed("" if k in beside else row[k] for k in columns) for row in kept]
    return grid.changed(
        kept, f"Cells beside the table, as in column {min(beside) + 1}, are unused."
    )


def is_total(row: Row) -> bool:
    return any(plain(str(cell)) in _TOTAL for cell in row.filled())


def is_no_place(row: Row, above: list[Row], axes: list[int], demand: int | None) -> bool:
    """Units, a lone footnote or a total. A customer may be called Total, but then has a place."""
    if any(isinstance(row[column], UnsavedFormula) for column in axes):
        return False
    if not is_total(row):
        is_footnote = above and row.number > above[-1].number + 1 and len(row.filled()) == 1
        is_units = not above and all(_UNIT.fullmatch(row.text(k)) for k in axes)
        return bool(is_footnote or is_units) and not row.count_numbers()
    if not any(values_of(row[column]) for column in axes):
        return True
    if demand is None or len(above) <= 2:
        return False
    *parts, whole = (values_of(other[demand]) for other in [*above, row])
    return any(math.isclose(whole[mark], sum(p.get(mark, 0) for p in parts)) for mark in whole)
