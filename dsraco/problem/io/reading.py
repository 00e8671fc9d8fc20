"""From a file's bytes to an instance, for the app, the command line and the library alike."""

import re
from pathlib import PureWindowsPath

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.problem.io.answering import instance_of
from dsraco.problem.io.answers import Answers, Unclear
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.json_file import read_json
from dsraco.problem.io.json_text import looks_like_json
from dsraco.problem.io.table.counts import SOLOMON_HEADER, read_solomon
from dsraco.problem.io.table.delimited import read_delimited
from dsraco.problem.io.table.layouts import read_table
from dsraco.problem.io.table.sheets import read_sheets
from dsraco.problem.io.text import check_bytes, decode, encoding_note, without_fence
from dsraco.problem.io.vrplib.reader import read_vrplib
from dsraco.problem.io.xml_file import read_tsplib_xml
from dsraco.words import one_line

_VRPLIB = re.compile(r"(?im)^[ \t]*(NODE_COORD|DEMAND|EDGE_WEIGHT)[_ ](SECTION|TYPE)\b")
_SOLUTION = re.compile(r"(?im)^[ \t]*Route *#? *1 *:[ \t\d]+$")
_TOUR = re.compile(r"(?im)^[ \t]*TOUR[_ ]SECTION\b")
_HEAD = 20_000


def parse_instance(data: bytes, filename: str, answers: Answers = Answers()) -> Instance:  # noqa: B008
    """The instance in a file's bytes. The content decides the layout, before the extension.

    Raises Unclear if it needs more answers.
    """
    file = PureWindowsPath(filename)  # which knows both kinds of slash
    try:
        return instance_of(draft_of(data, filename, answers), answers, file.stem)
    except InputError as error:
        error.args = (f"{one_line(file.name)}: {error}",) if file.name else error.args
        raise


def draft_of(data: bytes, filename: str, answers: Answers) -> Draft:
    check_bytes(len(data))
    if data.startswith(b"PK\x03\x04"):
        from dsraco.problem.io.table.workbook import read_workbook  # openpyxl is slow to import

        return read_sheets(read_workbook(data), answers)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old .xls or a locked workbook. Save it as .xlsx or CSV.")
    text, guess = decode(data, answers.encoding)
    text, notes = without_fence(text)
    try:
        draft = _draft_of_text(text, PureWindowsPath(filename).suffix.lower(), answers)
    except Unclear as unclear:
        unclear.preview.encoding = guess
        raise
    draft.notes += notes
    if guess and not "".join([draft.name, *(draft.labels or ()), *draft.notes]).isascii():
        draft.notes.append(encoding_note(guess))
    draft.preview.encoding = guess
    return draft


def _draft_of_text(text: str, suffix: str, answers: Answers) -> Draft:
    head = text.lstrip()[:_HEAD]
    if looks_like_json(head):
        return read_json(text, answers)
    if head.startswith("<") and "<vertex" in head:
        return read_tsplib_xml(text, answers)
    if _VRPLIB.search(head):
        return read_vrplib(text, answers)
    if header := SOLOMON_HEADER.search(text, 0, _HEAD):
        return read_solomon(text, header, answers)
    if _SOLUTION.search(head):
        raise InputError("This is a solution (a list of routes), not an instance.")
    if _TOUR.search(head):
        raise InputError("This is a tour, not an instance. Open the .tsp file that it belongs to.")
    if re.match(r"(?i)<[?!]|<html", head):
        raise InputError("This is a web page, or other XML than TSPLIB's. Use CSV, JSON or .xlsx.")
    if suffix in (".vrp", ".tsp", ".atsp") and re.match(r"\w+[ \t]*:", head):
        return read_vrplib(text, answers)
    return read_table(read_delimited(text), answers)
