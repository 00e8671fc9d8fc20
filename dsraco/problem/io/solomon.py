"""Solomon's format for problems with time windows. It opens only if those are ignored."""

import re

from dsraco.problem.io.answers import Answers
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.table.grid import Grid, filled_rows
from dsraco.problem.io.table.places import read_places
from dsraco.problem.io.text import numbered_lines

HEADER = re.compile(r"^[ \t]*CUST\b[^,;\n]{0,100}READY[ _]TIME.*", re.IGNORECASE | re.MULTILINE)
_FLEET = re.compile(r"NUMBER\s+CAPACITY\s+(\d{1,9})\s+(\d{1,15})\s", re.IGNORECASE)
_TITLES = ["id", "x", "y", "demand", "ready time", "due date", "service time"]


def read_solomon(text: str, header: re.Match[str], answers: Answers) -> Draft:
    line = text.count("\n", 0, header.start()) + 1
    below = numbered_lines(text[header.end() :], line)
    rows = filled_rows((number, row.split(maxsplit=20)) for number, row in below)
    draft = read_places(Grid([*filled_rows([(line, _TITLES)]), *rows], " "), answers)
    if fleet := _FLEET.search(text, 0, header.start()):
        draft.vehicles, draft.capacity = int(fleet[1]) or None, float(fleet[2])
    return draft
