"""Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5 and 1 234,5.

Only a form like 1,234 can mean two things. The numbers around it then decide, and where
they cannot, it is refused rather than guessed.
"""

import re
from collections.abc import Iterable

from dsraco.errors import InputError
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
_LONGEST = 400


def readings(cell: Cell) -> dict[str, float]:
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
    proven = {mark for found in map(readings, cells) if len(found) == 1 for mark in found}
    return proven.pop() if len(proven) == 1 else None


def read_number(cell: Cell, place: str, mark: str | None = None) -> float:
    """The cell's value. `place` starts any message, and `mark` settles a form like 1,234."""
    found = readings(cell)
    if not found:
        refuse_unsaved([cell])
        cause = "the value is missing" if cell == "" else f"{quoted(cell)} is not a finite number"
        raise InputError(f"{place}: {cause}.")
    if len(set(found.values())) > 1 and mark is None:
        small, large = sorted(found.values(), key=abs)
        raise InputError(
            f"{place}: {quoted(cell)} could mean {small:g} or {large:.0f}. "
            f"Write it as {large:.0f}, or with a fourth decimal as {str(cell).strip()}0."
        )
    value = found[mark] if mark in found else next(iter(found.values()))
    if not abs(value) <= LARGEST:
        raise InputError(f"{place}: {quoted(cell)} is not a finite number within ±1e15.")
    return value


def read_with_point(cell: Cell, place: str, comma_mark: str | None = None) -> float:
    """Where the format fixes the decimal point, only a comma leaves room for doubt."""
    return read_number(cell, place, comma_mark if "," in str(cell) else ".")


def refuse_unsaved(cells: Iterable[Cell]) -> None:
    for cell in cells:
        if isinstance(cell, UnsavedFormula):
            raise InputError(
                f"{cell} has no saved value, as happens when a script writes a workbook. "
                "Open the file in Excel or LibreOffice and save it, or write values."
            )


def read_whole(cell: Cell, place: str) -> int:
    value = read_number(cell, place, ".")
    if not value.is_integer():
        raise InputError(f"{place}: {quoted(cell)} is not a whole number.")
    return int(value)


def read_pair(text: str) -> tuple[float, float] | None:
    """Two numbers in one text: "(40, 61)", "[40 61]", "40,5; 61" or "POINT (40 61)"."""
    inner = _PAIR_BRACKETS.sub("", text) if len(text) < _LONGEST else ""
    for separator in (r"\s*[;|/]\s*", r"\s*,\s+", r"\s+", ","):
        parts = [readings(part) for part in re.split(separator, inner)]
        if len(parts) == 2 and all(parts):
            first, second = (part.get(".", part.get(",", 0.0)) for part in parts)
            return first, second
    return None
