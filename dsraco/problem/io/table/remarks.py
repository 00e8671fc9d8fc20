"""What people write around a table: comments, units, totals, a last line, and notes beside it."""

import re
from itertools import groupby, takewhile

from dsraco.problem.io.numerals import UnsavedFormula, read_pair, values_of
from dsraco.problem.io.table.columns import plain, role_of
from dsraco.problem.io.table.grid import Grid, Row
from dsraco.problem.io.unsupported import feature_named
from dsraco.words import listed

COMMENT = re.compile(r"(#+|%+)(?= |$)|//|[#%](?=\D*$)")
_END = re.compile(r"(?i)eof|end( of \w+)?")
_NUMBER_AND_COMMENT = re.compile(r"([-+\d.,e]+) +(#|//).*[a-z].*")
_TOTAL = re.compile(r"(grand)?total[se]?|totaal|sum(me)?|gesamt|average|mean")
_UNIT = re.compile(r"(?i)[(\[].*[)\]]|-|°|k?m|mi|ft|deg(rees)?|miles|met(re|er)s")


def skipped_note(what: str, rows: list[Row]) -> list[str]:
    return [f"{what} skipped: {listed(row.place.lower() for row in rows)}."] if rows else []


def without_remarks(grid: Grid) -> Grid:
    """For any layout. A line that starts like a comment may also be a header or a place."""
    kept, skipped, is_spaced = list[Row](), [], grid.delimiter == " "
    plain_rows = [row for row in grid.rows[:200] if not COMMENT.match(row.text(0))]
    usual = plain_rows[len(plain_rows) // 2] if len(plain_rows) > 1 else None
    for row in grid.rows:
        if not (usual and COMMENT.match(row.text(0))):
            kept.append(_without_comment(row, is_spaced))
            continue
        width, roles = len(usual.cells), row.count_roles() if len(kept) < 3 else 0
        is_whole = not is_spaced and (len(row.cells) == width or not grid.delimiter)
        is_place = row.count_numbers() > 1 and row.text(0)[0] != "/" and not values_of(usual[0])
        is_header = roles > (width / 2 if is_spaced else 1) or (is_whole and width > 2 and not kept)
        if is_header and is_spaced and len(row.cells) == width + 1:
            kept.append(row.changed(row.cells[1:]))
        elif (is_header and (len(row.cells) == width or not is_spaced)) or (is_whole and is_place):
            kept.append(row)
        else:
            skipped.append(row)
    end = _end_of_table(kept, usual, is_spaced) if usual else len(kept)
    return grid.changed(kept[:end], *skipped_note("Remarks were", skipped + kept[end:]))


def _without_comment(row: Row, is_spaced: bool) -> Row:
    """A comment at the end of a line follows a number."""
    cells = list(takewhile(lambda cell: cell not in ("#", "//"), row.cells)) if is_spaced else []
    if 0 < len(cells) < len(row.cells) and values_of(cells[-1]):
        return row.changed(cells)
    found = _NUMBER_AND_COMMENT.fullmatch(row.text(len(row.cells) - 1)[:200])
    return row.changed([*row.cells[:-1], found[1]]) if found else row


def _end_of_table(rows: list[Row], usual: Row, is_spaced: bool) -> int:
    """It ends before a mark such as EOF, and before words or a labelled number after a gap."""
    end = len(rows)
    for k in range(len(rows) - 1, 1, -1):
        row, text, numbers = rows[k], " ".join(rows[k].titles()).strip(), rows[k].count_numbers()
        is_mark = _END.fullmatch(text) or (text == "-1" and len(usual.cells) > 2)
        is_prose = is_spaced and (not numbers or ":" in text)
        is_note = numbers < 2 and (is_prose or len(row.filled()) < len(usual.filled()))
        is_note &= any(map(str.isalpha, text))
        if row[0] in rows[0].filled() or any(map(read_pair, row.cells)) or not (is_mark or is_note):
            break
        end = k if is_mark or row.number > rows[k - 1].number + 1 else end
    return end


def without_side_notes(grid: Grid) -> Grid:
    """Empty columns divide a sheet into blocks. The table has coordinates, or is the first.

    Another block belongs to it if it has a known title, or follows its rows and its header.
    """
    rows, width, beside = grid.rows, min(100, grid.width), set[int]()
    filled = [{i for i, row in enumerate(rows) if row[k] != ""} for k in range(width)]
    blocks = [list(ks) for used, ks in groupby(range(width), lambda k: bool(filled[k])) if used]
    tables = [b for b in blocks if b[1:] and any(values_of(rows[max(filled[k])][k]) for k in b)]
    if len(blocks) < 2 or not tables:
        return grid
    titled = [b for b in tables if Grid([_part(row, b) for row in rows[:20]]).has_coordinates()]
    main = max(titled, key=lambda block: len(filled[block[0]]), default=tables[0])
    used = set().union(*(filled[k] for k in main))
    top = next((rows[i] for i in sorted(used) if _part(rows[i], main).filled()[1:]), rows[0])
    for block in (block for block in blocks if block is not main):
        titles, own = _part(top, block).cells, set().union(*(filled[k] for k in block))
        has_titles = _part(top, main).count_numbers() or all(t and not values_of(t) for t in titles)
        follows = len(own ^ used) <= 1 + len(used) / 10 and has_titles
        if not (follows or any(role_of(title) or feature_named(str(title)) for title in titles)):
            beside |= set(block)
    columns = range(max(set().union(*blocks) - beside) + 1)
    kept = [row for i, row in enumerate(rows) if i in used]
    kept = [row.changed("" if k in beside else row[k] for k in columns) for row in kept]
    note = f"Cells beside the table, as in column {min(beside, default=0) + 1}, are unused."
    return grid.changed(kept, note) if beside else grid


def _part(row: Row, columns: list[int]) -> Row:
    return row.changed(row[k] for k in columns)


def is_total(row: Row) -> bool:
    return any(_TOTAL.fullmatch(plain(str(cell))) for cell in row.filled())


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
    *parts, whole = (values_of(r[axes[0] if demand is None else demand]) for r in [*above, row])
    ratios = [sum(part.get(mark, 0) for part in parts) / (whole[mark] or 1) for mark in whole]
    return len(above) > 2 and any(round(ratio, 2) in (1, len(above)) for ratio in ratios)
