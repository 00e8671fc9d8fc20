"""Cells from CSV and TSV text, whatever the separator."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from dsraco.errors import InputError
from dsraco.problem.io.numerals import values_of
from dsraco.problem.io.table.grid import TITLE_ROWS, Grid, Row, filled_rows, header_strength
from dsraco.problem.io.table.remarks import COMMENT
from dsraco.problem.io.text import numbered_lines

_DELIMITERS = "\t;,| "
_EXCEL_HINT = re.compile(r'\s*"?sep=([\t;,| :])"?[;,\t]*(?=\n)', re.IGNORECASE)
_BRACKETED_PAIR = r"[(\[] *-?[\d.]+ *[,; ] *-?[\d.]+ *[)\]]"
# The separators inside a pair of coordinates say nothing about the table's.
_ONE_CELL = re.compile(rf'{_BRACKETED_PAIR}|"-?[\d.]+[,; ]+-?[\d.]+"')
_LONGEST_LINE = 250_000


def read_delimited(text: str) -> Grid:
    if hint := _EXCEL_HINT.match(text):
        delimiter, text = hint[1], "\n" * hint[0].count("\n") + text[hint.end() :]
    else:
        lines = islice(numbered_lines(text), TITLE_ROWS)
        top = [_ONE_CELL.sub("0", line[:2000]) for _, line in lines]
        top = [line for line in top if not COMMENT.match(line)] or top
        delimiter = max(_DELIMITERS, key=lambda candidate: _fitness(top, candidate))
    rows = filled_rows(_records(text, delimiter))
    if delimiter == "|":  # Markdown has a rule below the header
        rows = [row for row in rows if not set("".join(row.titles())) <= set("-: ")]
    return Grid(rows, delimiter)


def with_names_joined(grid: Grid) -> Grid:
    """Between spaces, a name of several words at the start of a row is one cell."""
    rows = list(grid.rows)
    if grid.delimiter == " " and len({len(r.cells) for r in rows if r.count_numbers() > 1}) > 1:
        for k, row in enumerate(rows):
            words = next((k for k, cell in enumerate(row.cells[:10]) if values_of(cell)), 0)
            if words > 1 and row.count_numbers() > 1:
                rows[k] = row.changed([" ".join(row.titles()[:words]), *row.cells[words:]])
    return grid.changed(rows)


def check_widths(rows: list[Row], model: Row, delimiter: str) -> list[str]:
    """A stray separator shifts every later cell, and the row may still look valid. Gives notes."""
    width = len(model.cells)
    padded = delimiter == "\t" or all(len(row.cells) > width for row in rows)
    for row in rows:
        if any(row.cells[width:]) or (len(row.cells) > width and not padded):
            fault = f"{row.place} has {len(row.cells)} cells, but {model.place.lower()} has {width}"
            raise InputError(f"{fault}. Put quotes around a cell that contains {delimiter!r}.")
    short = [row.place for row in rows if len(row.cells) < width]
    is_odd = 0 < len(short) < len(rows) / 2  # if most are short, empty last cells were left off
    return [f"{short[0]} has fewer cells than the others. Is one lost?"] if is_odd else []


def _fitness(lines: list[str], delimiter: str) -> tuple[int, int]:
    """The right separator reveals a header or, failing that, the most numbers."""
    rows = [Row(0, [cell.strip(' "') for cell in line.split(delimiter)]) for line in lines]
    strength, numbers = header_strength(rows), sum(row.count_numbers() for row in rows)
    # Spaces also split a title such as "Customer name and demand" into a likely header.
    is_header = strength >= 2 and (delimiter != " " or numbers >= len(lines))
    return strength if is_header else 0, numbers


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # Strict, because an unclosed quote would otherwise swallow the rows after it.
    lines, line = _lines(text, delimiter), 1
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"Row {line}: a quotation mark is misplaced, or never closed.") from None


def _lines(text: str, delimiter: str) -> Iterator[str]:
    padding = re.compile(rf'" +(?={re.escape(delimiter)}|$)')  # strict mode trips over it
    edge = re.escape(delimiter)
    pair = re.compile(rf"(^|{edge}) *({_BRACKETED_PAIR})(?= *({edge}|$))")  # one cell, if unquoted
    for number, line in enumerate(io.StringIO(text), start=1):
        if len(line) > _LONGEST_LINE:
            raise InputError(f"Row {number} is too long for a table of customers.")
        line = line.strip().expandtabs() if delimiter == " " and '"' not in line else line
        if '"' not in line and ("(" in line or "[" in line):
            line = pair.sub(r'\1"\2"', line)
        yield padding.sub('"', line) if '" ' in line else line
