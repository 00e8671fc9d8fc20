"""Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5 and 1 234,5.

Only a form like 1,234 can mean two things. The numbers around it then decide, and where
they cannot, it is refused rather than guessed.
"""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.distances import Floats
from dsraco.problem.validation import LARGEST
from dsraco.words import quoted

Cell = str | float  # a spreadsheet cell may already be a number


class UnsavedFormula(str):
    """A workbook's formula that has no saved value. The text is the cell and its formula."""


_FORMS = {
    mark: re.compile(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}([{other} ']\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)"
        r"([eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_LOOKALIKES = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '")
_LOOKALIKES |= {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # full-width characters
_ACCOUNTING_MINUS = re.compile(r"\((.+)\)|(.+)-")
_PAIR_BRACKETS = re.compile(r"(?i)^\s*(point\s*)?[(\[{]?\s*|\s*[)\]}]?\s*$")
_BLANK = re.compile(r"(?i)-*|[–—x*m?∞]|\+?(math\.|np\.)?inf(inity)?|nan|#?n/?a|none|null")
_LONGEST = 400


def values_of(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark that can read it."""
    if not isinstance(cell, str):
        return {".": cell, ",": cell}
    if cell.isascii() and cell.isdigit() and len(cell) < _LONGEST:  # the usual case, quickly
        return dict.fromkeys(".,", float(cell))
    # A leading apostrophe is how a spreadsheet marks a number as text.
    text = cell.translate(_LOOKALIKES).strip().removeprefix("'") if len(cell) < _LONGEST else ""
    if negative := _ACCOUNTING_MINUS.fullmatch(text):  # (70.5) or 70.5-
        text = f"-{negative[1] or negative[2]}"
    return {
        mark: float(re.sub(f"[{other} ']", "", text).replace(",", "."))
        for mark, other in (".,", ",.")
        if _FORMS[mark].fullmatch(text)
    }


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that the cells prove, or None when they show neither or both."""
    proven = {mark for found in map(values_of, cells) if len(found) == 1 for mark in found}
    return proven.pop() if len(proven) == 1 else None


def usual_mark(cells: Sequence[Cell], delimiter: str | None = None) -> str | None:
    """Semicolons come from places where 1.234 may be a thousand and more."""
    has_comma = any("," in cell for cell in cells if isinstance(cell, str))
    return None if has_comma or delimiter == ";" else "."


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty, or holds a sign for no value or no road."""
    return bool(_BLANK.fullmatch(str(cell)))


def read_numbers(cells: Sequence[Cell], places: Iterable[str], mark: str | None) -> Floats:
    """NaN where a cell is blank. `places` has one for each cell, and is read only if need be."""
    with suppress(ValueError):  # the quick way, for plain numbers
        values = np.array([cell if cell != "" else "nan" for cell in cells], dtype=np.float64)
        if mark == "." and not (np.abs(values) > LARGEST).any():
            return values
    pairs = zip(cells, places, strict=False)
    return np.array([np.nan if is_blank(c) else read_number(c, place, mark) for c, place in pairs])


def read_number(cell: Cell, place: str, mark: str | None = None) -> float:
    """The cell's value. `place` starts any message, and `mark` settles a form like 1,234."""
    found = values_of(cell)
    if not found:
        refuse_unsaved([cell])
        cause = "the value is missing" if cell == "" else f"{quoted(cell)} is not a finite number"
        raise InputError(f"{place}: {cause}.")
    if len(set(found.values())) > 1 and mark is None:
        small, large = sorted(found.values(), key=abs)
        advice = f"Write it as {large:.0f}, or with a fourth decimal as {str(cell).strip()}0."
        raise InputError(f"{place}: {quoted(cell)} could mean {small:g} or {large:.0f}. {advice}")
    value = found[mark] if mark in found else next(iter(found.values()))
    if not abs(value) <= LARGEST:
        raise InputError(f"{place}: {quoted(cell)} is not a finite number within ±1e15.")
    return value


def read_with_point(cell: Cell, place: str, comma_mark: str | None = None) -> float:
    """Where the format fixes the decimal point, only a comma leaves room for doubt."""
    return read_number(cell, place, comma_mark if "," in str(cell) else ".")


def refuse_unsaved(cells: Iterable[Cell]) -> None:
    if cell := next((cell for cell in cells if isinstance(cell, UnsavedFormula)), None):
        advice = "Open the workbook in Excel or LibreOffice and save it, or write values."
        raise InputError(f"{cell} has no saved value, as when a script wrote it. {advice}")


def read_pair(text: object) -> tuple[float, float] | None:
    """Two numbers in one text: "(40, 61)", "[40 61]", "40,5; 61" or "POINT (40 61)"."""
    inner = _PAIR_BRACKETS.sub("", text) if isinstance(text, str) and len(text) < _LONGEST else ""
    for separator in (r"\s*[;|/]\s*", r"\s*,\s+", r"\s+", ",") if inner else ():
        parts = [values_of(part) for part in re.split(separator, inner)]
        if len(parts) == 2 and all(parts):
            first, second = (part.get(".", part.get(",", 0.0)) for part in parts)
            return first, second
    return None
