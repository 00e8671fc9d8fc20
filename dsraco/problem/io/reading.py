"""From a file's bytes to an instance, for the app, the command line and the library alike."""

import re
from pathlib import PureWindowsPath

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.problem.io import solomon
from dsraco.problem.io.answers import Answers, Preview, Unclear
from dsraco.problem.io.draft import Draft, instance_of
from dsraco.problem.io.json_file import read_json
from dsraco.problem.io.json_text import ASSIGNMENT
from dsraco.problem.io.table.delimited import read_delimited
from dsraco.problem.io.table.layouts import read_table
from dsraco.problem.io.table.sheets import read_sheets
from dsraco.problem.io.table.workbook import read_workbook
from dsraco.problem.io.text import check_bytes, decode, encoding_note, without_fence
from dsraco.problem.io.vrplib.reader import read_vrplib
from dsraco.words import one_line

_FLAGS = re.IGNORECASE | re.MULTILINE
_VRPLIB = re.compile(r"^[ \t]*(NODE_COORD|DEMAND|EDGE_WEIGHT)[_ ](SECTION|TYPE)\b", _FLAGS)
_SOLUTION = re.compile(r"^[ \t]*Route *#? *1 *:[ \t\d]+$", _FLAGS)
_TOUR = re.compile(r"^[ \t]*TOUR[_ ]SECTION\b", _FLAGS)
_JSON = re.compile(r'\{\s*["}]|\[\s*[{\[\]]')
_MARKUP = re.compile(r"<[?!]|<html", re.IGNORECASE)
_HEAD = 20_000


def parse_instance(data: bytes, filename: str, answers: Answers = Answers()) -> Instance:  # noqa: B008
    """The instance in a file's bytes. The content decides the layout, before the extension.

    Raises Unclear if it needs more answers.
    """
    file = PureWindowsPath(filename)  # which knows both kinds of slash
    try:
        return instance_of(_draft(data, file.suffix.lower(), answers), answers, file.stem)
    except InputError as error:
        error.args = (f"{one_line(file.name)}: {error}",) if file.name else error.args
        raise


def preview_of(data: bytes, filename: str, encoding: str | None) -> Preview:
    """How a file is understood when nothing but its encoding is given."""
    answers = Answers(encoding=encoding)
    try:
        draft = _draft(data, PureWindowsPath(filename).suffix.lower(), answers)
        instance_of(draft, answers, "")
    except Unclear as unclear:
        return unclear.preview
    return draft.preview


def _draft(data: bytes, suffix: str, answers: Answers) -> Draft:
    check_bytes(len(data))
    if data.startswith(b"PK\x03\x04"):
        return read_sheets(read_workbook(data), answers)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old .xls or a locked workbook. Save it as .xlsx or CSV.")
    text, guess = decode(data, answers.encoding)
    text, notes = without_fence(text)
    try:
        draft = _draft_of_text(text, suffix, answers)
    except Unclear as unclear:
        unclear.preview.encoding = guess
        raise
    draft.notes += notes
    if guess and not "".join([draft.name, *(draft.nodes.labels or ()), *draft.notes]).isascii():
        draft.notes.append(encoding_note(guess))
    draft.preview.encoding = guess
    return draft


def _draft_of_text(text: str, suffix: str, answers: Answers) -> Draft:
    head = text.lstrip()[:_HEAD]
    if _JSON.match(head) or ASSIGNMENT.search(head):
        return read_json(text, answers)
    if _VRPLIB.search(head):
        return read_vrplib(text)
    if header := solomon.HEADER.search(text, 0, _HEAD):
        return solomon.read_solomon(text, header, answers)
    if _SOLUTION.search(head):
        raise InputError("This is a solution (a list of routes), not an instance.")
    if _TOUR.search(head):
        raise InputError("This is a tour, not an instance. Open the .tsp file that it belongs to.")
    if _MARKUP.match(head):
        raise InputError("This is XML or a web page. Use a .vrp, .tsp, CSV, JSON or .xlsx file.")
    if suffix in (".vrp", ".tsp", ".atsp") and re.match(r"\w+[ \t]*:", head):
        return read_vrplib(text)
    return read_table(read_delimited(text), answers)
