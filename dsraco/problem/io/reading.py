"""The one way in for instances, shared by the app, the command line and the library."""

import math
import os
import re
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from dsraco.errors import InputError
from dsraco.problem import catalogue
from dsraco.problem.instance import Instance
from dsraco.problem.io import solomon
from dsraco.problem.io.answers import Answers, Columns, Depot, Preview, Unclear
from dsraco.problem.io.draft import IDLE_SERVICE_NOTE, Draft, instance_of
from dsraco.problem.io.json_file import read_json
from dsraco.problem.io.json_text import ASSIGNMENT
from dsraco.problem.io.table.delimited import read_delimited
from dsraco.problem.io.table.layouts import read_table
from dsraco.problem.io.table.sheets import read_sheets
from dsraco.problem.io.table.workbook import read_workbook
from dsraco.problem.io.text import check_bytes, decode, encoding_note, read_bytes, without_fence
from dsraco.problem.io.vrplib.reader import read_vrplib
from dsraco.problem.validation import one_line, positive_number, quoted

_FLAGS = re.IGNORECASE | re.MULTILINE
_VRPLIB = re.compile(r"^[ \t]*(NODE_COORD|DEMAND|EDGE_WEIGHT)[_ ](SECTION|TYPE)\b", _FLAGS)
_SOLUTION = re.compile(r"^[ \t]*Route *#? *1 *:[ \t\d]+$", _FLAGS)
_TOUR = re.compile(r"^[ \t]*TOUR[_ ]SECTION\b", _FLAGS)
_JSON = re.compile(r'\{\s*["}]|\[\s*[{\[\]]')
_MARKUP = re.compile(r"<[?!]|<html", re.IGNORECASE)
_HEAD = 20_000


def read_instance(
    source: str | os.PathLike[str],
    *,
    capacity: float | None = None,
    exact: bool = False,
    columns: Columns | None = None,
    depot: Depot | None = None,
    encoding: str | None = None,
    max_length: float | None = None,
    service_time: float | None = None,
    ignore_constraints: bool = False,
) -> Instance:
    """The instance with a catalogue name, or in a file. docs/formats.md describes the options.

    If a file can be read in two ways, the InputError names the option that settles it.
    """
    answers = Answers(
        capacity, exact, columns, depot, encoding, max_length, service_time, ignore_constraints
    )
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"An instance is read from a name or a path, not {quoted(source)}.")
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path.expanduser can raise)
    exists, is_folder = os.path.exists(path), os.path.isdir(path)  # noqa: PTH110, PTH112 (likewise)
    if exists and not is_folder:
        return parse_instance(read_bytes(path), path.name, answers)

    name = catalogue.find(source) if isinstance(source, str) else None
    if name is None and is_folder:
        raise InputError(f"{path} is a folder, not an instance file.")
    if name is None:
        raise InputError(
            f"'{one_line(str(source))}' is neither a file nor a name in the catalogue. "
            + catalogue.suggestion(path.name)
        )
    return _with_answers(catalogue.load(name), answers)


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


def _with_answers(instance: Instance, answers: Answers) -> Instance:
    """An instance of the catalogue, with the options that apply to one."""
    if answers.columns is not None or answers.depot is not None:
        raise InputError(f"{instance.name} is in the catalogue, and has its columns and its depot.")
    if answers.capacity is not None:
        if instance.is_tsp:
            raise InputError(f"{instance.name} is a TSP, so leave the capacity out.")
        instance = replace(instance, capacity=positive_number(answers.capacity, "The capacity"))
    instance = instance.with_exact_distances() if answers.exact else instance
    if answers.max_length is None and answers.service_time is None:
        return instance
    limit = None if answers.max_length == math.inf else answers.max_length
    service_time = answers.service_time or 0.0
    notes = (IDLE_SERVICE_NOTE,) if service_time and limit is None else ()
    return replace(instance, max_length=limit, service_time=service_time, notes=notes)
