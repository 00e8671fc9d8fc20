"""Workbooks that a spreadsheet would rarely save: small when packed, and slow to unpack in full."""

import io
import zipfile

from tests.layouts import workbook

SHEET, LINKS = "xl/worksheets/sheet2.xml", "xl/_rels/workbook.xml.rels"
TABLE = [["x", "y", "demand", "capacity"], [0, 0, 0, 9], [3, 4, 5]]
_BYTES = 48_000_000  # just under the limit


def packed(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def workbook_members():
    return members_of(workbook(TABLE))


def members_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def filled_with(piece, before=b"</sheetData>", part=SHEET, size=_BYTES):
    """A function from a share of the size to a workbook with that many bytes of the piece."""

    def build(share):
        members = {"xl/sharedStrings.xml": b"<sst></sst>"} | workbook_members()
        link = b'<Relationship Id="s" Target="sharedStrings.xml"/></Relationships>'
        members[LINKS] = members[LINKS].replace(b"</Relationships>", link)
        assert before in members[part]
        filling = piece * int(share * size / len(piece))
        return packed(members | {part: members[part].replace(before, filling + before, 1)})

    return build


def many_parts(share):
    return packed(workbook_members() | {f"xl/{k}": b"" for k in range(int(share * 100_000))})


def many_sheets(share):
    rows = [[*[None] * 99, 1]] * 50
    others = {f"Sheet {k}": rows for k in range(int(share * 99))}
    return workbook(TABLE, **others)


def long_ring(share):
    places = int(1500 * share)
    return workbook([[f"a{k}", f"a{(k + 1) % places}", 1 + k % 7] for k in range(places)])


_STYLED = b'<row r="9">' + b'<c r="B9" s="1"/>' * 100 + b"</row>"
_FAR = b'<row><c r="GMA9"><v>1</v></c></row>'
READ, REFUSED = "1 customers", "too much formatting or empty space"
AWKWARD = {
    "styled cells at the far right": (filled_with(b'<row r="9"><c r="XFD9" s="0"/></row>'), READ),
    "styled cells all over": (filled_with(_STYLED), READ),
    "empty rows": (filled_with(b'<row r="9" ht="20"/>'), READ),
    "cells with no address": (filled_with(b"<c/>", b"</row>"), REFUSED),
    "values at the far right": (filled_with(_FAR, size=100_000), REFUSED),
    "merged cells": (filled_with(b'<mergeCell ref="F1:G1"/>', b"</worksheet>"), ""),
    "styles": (filled_with(b'<xf numFmtId="14"/>', b"</cellXfs>", "xl/styles.xml"), REFUSED),
    "styles, just few enough": (
        filled_with(b"<xf/>", b"</cellXfs>", "xl/styles.xml", size=1_950_000),
        READ,
    ),
    "unused texts": (filled_with(b"<si><t>a</t></si>", b"</sst>", "xl/sharedStrings.xml"), REFUSED),
    "sheets": (
        filled_with(b'<sheet name="a" r:id="rId1"/>', b"</sheets>", "xl/workbook.xml"),
        REFUSED,
    ),
    "one long word": (filled_with(b"a", b'">', size=5_800_000), READ),
    "99 sheets with a far column": (many_sheets, READ),
    "a ring of 1,500 legs": (long_ring, "cities"),
    "values far apart, just few enough": (filled_with(_FAR, b"</sheetData>", size=3900), ""),
    "parts": (many_parts, "more than 5,000 parts"),
}
