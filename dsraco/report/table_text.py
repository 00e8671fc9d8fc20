"""A table's rows as CSV, LaTeX, Markdown or HTML."""

import math
import re
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from dsraco.analysis.sample import Record
from dsraco.problem.io.writing import csv_bytes

_GREEK = {"α": "alpha", "β": "beta", "ρ": "rho", "τ": "tau", "ξ": "xi", "η": "eta", "λ": "lambda"}
_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {letter: f"$\\{name}$" for letter, name in _GREEK.items()}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "₀": "$_0$", "−": "$-$", "–": "--"}
)


def rows_csv(rows: list[Record]) -> bytes:
    """A cost that is infinite, because no solution was found, becomes an empty cell."""
    cells = [["" if x is None or x == math.inf else x for x in row.values()] for row in rows]
    return csv_bytes(list(rows[0]) if rows else [], cells)


def heading_of(key: str) -> str:
    """A column's key as people read it. One that holds a user's label stays as it is."""
    if not re.fullmatch(r"[A-Za-z_ -]+%?", key):
        return key
    words = key.replace("_percent", " %").replace("cpu", "CPU").replace("_", " ")
    return words if len(words) == 1 else words[0].upper() + words[1:]


def cell_text(value: Any) -> str:
    if value is None or value == math.inf:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.2f}".removesuffix(".00") if abs(value) >= 0.01 else f"{value + 0.0:.2g}"
    return str(value)


def rows_latex(rows: list[Record]) -> bytes:
    """A `tabular` that needs no package. Numbers are set right, and text left."""
    if not rows:
        return b""
    columns = ["l" if isinstance(value, str) else "r" for value in rows[0].values()]
    head, *body = (
        " & ".join(_latex(cell_text(cell)) for cell in cells) + r" \\"
        for cells in [map(heading_of, rows[0]), *(row.values() for row in rows)]
    )
    lines = [rf"\begin{{tabular}}{{{''.join(columns)}}}", r"\hline", head, r"\hline", *body]
    return "\n".join([*lines, r"\hline", r"\end{tabular}", ""]).encode(errors="replace")


def _latex(text: str) -> str:
    """After the end of a row, a first [ or * would be read as an option of that end."""
    escaped = " ".join(text.split()).translate(_LATEX)
    return f"{{{escaped}}}" if escaped.startswith(("[", "*")) else escaped


def rows_markdown(rows: list[Record]) -> str:
    lines = [list(rows[0]), *([cell_text(value) for value in row.values()] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)


FILE_FORMATS = {"CSV": ("csv", rows_csv), "LaTeX": ("tex", rows_latex)}  # a suffix, and a writer


def table_html(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    """It has a tabindex, so that the arrow keys can scroll it."""
    lines = ["".join(f"<th>{escape(name)}</th>" for name in header)]
    lines += ["".join(f"<td>{escape(cell_text(cell))}</td>" for cell in row) for row in rows]
    table = "".join(f"<tr>{line}</tr>" for line in lines)
    return f'<div class="ds-scroll" tabindex="0"><table class="ds-table">{table}</table></div>'


def rows_html(rows: list[Record]) -> str:
    return table_html([heading_of(name) for name in rows[0]], (row.values() for row in rows))
