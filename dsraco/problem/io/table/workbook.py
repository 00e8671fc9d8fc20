"""Cells from an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from typing import Any

from dsraco.errors import InputError
from dsraco.problem.io.numerals import Cell, UnsavedFormula
from dsraco.problem.io.table.grid import Grid, filled_rows
from dsraco.problem.io.text import check_bytes
from dsraco.problem.validation import MAX_CUSTOMERS
from dsraco.words import quoted

_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_MOST_ROWS = 4 * MAX_CUSTOMERS  # in any one sheet: more would take seconds just to open


def read_workbook(data: bytes) -> dict[str, Grid | InputError]:
    """Each visible sheet's cells, or the reason why they cannot be read."""
    try:
        return _sheets(data, has_formulas=_check_archive(data))
    except InputError:
        raise
    except Exception:  # zipfile, zlib, the XML parser and openpyxl each have their own errors
        raise InputError("The workbook is damaged or cut off. Save it again as .xlsx.") from None


def _check_archive(data: bytes) -> bool:
    """Refuse what is too large before openpyxl, which is slow, sees it. True if it has formulas."""
    has_formulas = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_bytes(sum(item.file_size for item in archive.infolist()), "Unpacked, the file")
        if not any(name.startswith("xl/") for name in archive.namelist()):
            raise InputError(
                "This is a zip archive, not an .xlsx workbook. Unpack it, or save the table as "
                ".xlsx or CSV."
            )
        for item in archive.infolist():
            if item.filename.startswith("xl/worksheets/"):
                with archive.open(item) as sheet:
                    rows = sheet.read(item.file_size).split(b"</row>")
                has_formulas |= any(map(_FORMULA.search, rows))
                if sum(b"</v>" in row or b"</is>" in row for row in rows) > _MOST_ROWS:
                    raise InputError(
                        f"A sheet has more than {_MOST_ROWS:,} rows; "
                        f"the limit is {MAX_CUSTOMERS:,} customers."
                    )
    return has_formulas


def _sheets(data: bytes, has_formulas: bool) -> dict[str, Grid | InputError]:
    from openpyxl import load_workbook

    sheets: dict[str, Grid | InputError] = {}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles that it drops
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        source = load_workbook(io.BytesIO(data), read_only=True) if has_formulas else None
        for sheet in book.worksheets:
            if sheet.sheet_state != "visible":
                continue
            sheet.reset_dimensions()  # some programs state a wrong size, which would hide rows
            unsaved = _unsaved_formulas(sheet, source) if source else {}
            cells = (
                [unsaved.get((r, c)) or _cell(value) for c, value in enumerate(row)]
                for r, row in enumerate(sheet.iter_rows(values_only=True))
            )
            try:
                sheets[sheet.title] = Grid(filled_rows(enumerate(cells, start=1)))
            except InputError as error:
                sheets[sheet.title] = error
        book.close()
    return sheets


def _unsaved_formulas(sheet: Any, source: Any) -> dict[tuple[int, int], UnsavedFormula]:
    """The formulas whose value was never worked out, by row and column from 0.

    Some libraries save no value. Others save 0 for all, and ask for a calculation on opening.
    """
    formulas = source[sheet.title]
    formulas.reset_dimensions()
    found = [
        ((r, c), formula, saved)
        for r, rows in enumerate(zip(formulas.iter_rows(), sheet.iter_rows(), strict=False))
        for c, (formula, saved) in enumerate(zip(*rows, strict=False))
        if formula.data_type == "f"
    ]
    all_zero = not any(saved.value for _, _, saved in found)
    are_fillers = all_zero and source.calculation and source.calculation.fullCalcOnLoad
    return {
        key: UnsavedFormula(
            f"The formula {quoted(getattr(formula.value, 'text', formula.value))} "
            f"in cell {formula.coordinate}"
        )
        for key, formula, saved in found
        if (saved.value is None and saved.data_type != "str") or (are_fillers and saved.value == 0)
    }


def _cell(value: Any) -> Cell:
    if value is None:
        return ""
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return float(value) if is_number else str(value)
