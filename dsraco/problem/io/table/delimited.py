"""Cells from CSV and TSV text, whatever the separator."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from dsraco.errors import InputError
from dsraco.problem.io.numerals import readings
from dsraco.problem.io.table.grid import (
    TITLE_ROWS,
    Grid,
    Row,
    filled_rows,
    header_strength,
)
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
        delimiter = max(_DELIMITERS, key=lambda candidate: _fitness(top, candidate))
    rows = filled_rows(_records(text, delimiter))
    if delimiter == "|":  # Markdown has a rule below the header
        rows = [row for row in rows if not set("".join(row.titles())) <= set("-: ")]
    if delimiter == " " and len({len(row.cells) for row in rows if row.count_numbers() > 1}) > 1:
        rows = list(map(_with_name_joined, rows))
    return Grid(rows, delimiter)


def _with_name_joined(row: Row) -> Row:
    """Between spaces, a name of several words at the start of a row is one cell."""
    words = next((k for k, cell in enumerate(row.cells[:10]) if readings(cell)), 0)
    if words < 2 or row.count_numbers() < 2:
        return row
    return Row(row.number, [" ".join(row.titles()[:words]), *row.cells[words:]])


def _fitness(lines: list[str], delimiter: str) -> tuple[int, int]:
    """The right separator reveals a header or, failing that, the most numbers."""
    rows = [Row(0, [cell.strip(' "') for cell in line.split(delimiter)]) for line in lines]
    strength, numbers = header_strength(rows), sum(row.count_numbers() for row in rows)
    # Spaces also split a title such as "Customer name and demand" into a likely header.
    is_header = strength >= 2 and (delimiter != " " or numbers >= len(lines))
    return strength if is_header else 0, numbers


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # Strict, because an unclosed quote would otherwise swallow the rows after it.
    reader = csv.reader(
        _lines(text, delimiter), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"Row {line}: a quotation mark is misplaced or never closed. Is the file cut off?"
        ) from None


def _lines(text: str, delimiter: str) -> Iterator[str]:
    padding = re.compile(rf'" +(?={re.escape(delimiter)}|$)')  # strict mode trips over it
    edge = re.escape(delimiter)
    pair = re.compile(rf"(^|{edge}) *({_BRACKETED_PAIR})(?= *({edge}|$))")  # one cell, if unquoted
    for number, line in enumerate(io.StringIO(text), start=1):
        if len(line) > _LONGEST_LINE:
            raise InputError(f"Row {number} is too long for a table of customers.")
        if '"' not in line and ("(" in line or "[" in line):
            line = pair.sub(r'\1"\2"', line)
        yield padding.sub('"', line) if '" ' in line else line
