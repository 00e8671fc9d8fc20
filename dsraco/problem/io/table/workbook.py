"""Cells from an .xlsx workbook, in a time that follows its filled cells.

openpyxl's own reader builds every empty cell and every style, which a small file can make endless.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import from_excel

from dsraco.errors import InputError
from dsraco.problem.io.numerals import Cell, UnsavedFormula
from dsraco.problem.io.table.grid import Grid, filled_rows
from dsraco.problem.io.text import check_bytes, wide_encoding
from dsraco.problem.io.xml_file import elements
from dsraco.words import quoted

_MOST_PARTS, _MOST_SHEETS = 5000, 100
_FREE_WORK, _WORK_FOR_A_CELL = 600_000, 25  # tags, attributes, tens of letters, empty cells
_EMPTY_CELL = re.compile(r'<c r="[^<>]*+(?:(?<=/)>|></c>)')
_EMPTY_ROW = re.compile(r'<row r="[^<>]*+(?:(?<=/)>|></row>)')
_LOOKS = re.compile(r"(?s)<(fonts|fills|borders|cellStyle\w+)\b[^<>]*+(?<!/)>.*?(</\1>|\Z)")
_VALUE = re.compile(r"[vtf]>[^<\s]")


def read_workbook(data: bytes) -> dict[str, Grid | InputError]:
    """Each visible sheet's cells, or the reason why they cannot be read."""
    try:
        if data.count(b"PK\x01\x02") > _MOST_PARTS:
            raise InputError(f"The file holds more than {_MOST_PARTS:,} parts.")
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(sum(item.file_size for item in archive.infolist()), "Unpacked, the file")
            if not any(name.startswith("xl/") for name in archive.namelist()):
                raise InputError("This is a zip archive, not an .xlsx workbook. Unpack it first.")
            return _Workbook(archive).sheets()
    except InputError:
        raise
    except Exception:  # zipfile and zlib each have their own errors, and any part may be missing
        raise InputError("The workbook is damaged or cut off. Save it again as .xlsx.") from None


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive, self.work_left, self.unread = archive, _FREE_WORK, set(archive.namelist())

    def sheets(self) -> dict[str, Grid | InputError]:
        links = elements(self._part("_rels/workbook.xml.rels"), "Relationship")
        targets = {link.get("Id"): link.attrib["Target"] for link in links}
        book, texts = self._part("workbook.xml"), dict[str, str]()
        for sheet in elements(book, "sheet"):
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            text = self._part(targets.get(link, ""), is_sheet=True)  # hidden ones share the strings
            if sheet.get("state", "visible") == "visible" and len(texts) < _MOST_SHEETS:
                texts[sheet.attrib["name"]] = text
        strings = next((name for name in targets.values() if "sharedstrings" in name.lower()), "")
        self.strings = [_text(each) for each in elements(self._part(strings), "si")]
        self.dates = _date_styles(self._part("styles.xml"))
        # Some libraries save 0 for every formula, and ask for a calculation on opening.
        asks = re.search(r'fullCalcOnLoad="[1t]', book)
        sheets: dict[str, Grid | InputError] = {}
        for title, text in texts.items():
            has_fillers = bool(asks) and not re.search(r"(</f>|<f [^<>]*/>)<v>(?!0?<)", text)
            try:
                sheets[title] = Grid(filled_rows(self._rows(text, has_fillers)))
            except InputError as error:
                sheets[title] = error
        return sheets

    def _part(self, name: str, is_sheet: bool = False) -> str:
        """The XML of a part, without empty cells and fonts. Each part is read only once."""
        name = posixpath.join("xl", name).lstrip("/")
        data = self.archive.read(name) if name in self.unread else b"<none/>"
        self.unread.discard(name)
        text = data.decode(wide_encoding(data) or "utf-8-sig")
        if is_sheet:
            text = _EMPTY_ROW.sub("", _EMPTY_CELL.sub("", text))
            self._spend(-_WORK_FOR_A_CELL * _VALUE.subn("", text)[1])
        else:
            text = _LOOKS.sub("", text)
        self._spend(text.count("<") + text.count("=") + len(text) // 10 + 10)
        return text

    def _spend(self, work: int) -> None:
        self.work_left -= work
        if self.work_left < 0:
            advice = "Copy the table's values to a new workbook, or save it as CSV."
            raise InputError(f"The workbook has too much formatting or empty space. {advice}")

    def _rows(self, text: str, has_fillers: bool) -> Iterator[tuple[int, list[Cell]]]:
        number = 0
        for row in elements(text, "row"):
            number, cells, column = int(float(row.get("r", number + 1))), list[Cell](), 0
            for cell in row:
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) if letters else column + 1
                if (value := self._value(cell, has_fillers)) != "":
                    self._spend(max(0, column - len(cells) - 1))
                    cells += [""] * (column - len(cells) - 1) + [value]
            yield number, cells

    def _value(self, cell: Element, has_fillers: bool) -> Cell:
        kind, value, formula = cell.get("t", "n"), cell.findtext("v"), cell.findtext("f")
        if formula is not None and (value == "0" and has_fillers if value else kind != "str"):
            return UnsavedFormula(f"The formula {quoted('=' + formula)} in cell {cell.get('r')}")
        if kind == "inlineStr" or not value:
            return _text(cell)
        if kind == "n":
            is_date = cell.get("s", "0") in self.dates and 0 <= float(value) < 2e6
            return str(from_excel(float(value))) if is_date else float(value)
        if kind == "s":
            return self.strings[int(value)]
        return str(value == "1") if kind == "b" else value


def _text(element: Element) -> str:
    """Without the phonetic help of Japanese texts."""
    parts = (part for part in element.iter() if part.tag in ("si", "is", "r"))
    return "".join(part.findtext("t") or "" for part in parts)[:1000].strip()


def _date_styles(styles: str) -> set[str]:
    """A date or a time is a number in such a style. It must not pass for a coordinate."""
    formats, found = {str(k): code for k, code in BUILTIN_FORMATS.items()}, []
    for element in elements(styles, "numFmt", "cellXfs"):
        if element.tag == "numFmt":
            formats[element.get("numFmtId", "")] = element.get("formatCode", "")[:100]
        found += [style.get("numFmtId") for style in element]
    dates = {key for key in set(found) if is_date_format(formats.get(key or ""))}
    return {str(k) for k, key in enumerate(found) if key in dates}
