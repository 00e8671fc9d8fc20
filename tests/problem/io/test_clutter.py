"""In any layout, stray spaces, comments and extra columns never make another instance."""

import io
import json
import re
from collections import Counter
from random import Random

import numpy as np
import openpyxl
import pytest

from dsraco.problem.io.answers import Answers, Unclear
from dsraco.problem.io.reading import parse_instance
from tests.layouts import CVRP, MATRIX, TSP, UNTITLED, Town, as_bytes, same

LAYOUTS = CVRP | UNTITLED | TSP | MATRIX
FILES = 12  # of each layout
REMARKS = ["my places", "saved 2026 12 30", "x and y of each city", "units: km, kg", "12 40", ""]
EXTRAS = {
    "remark": lambda rng: rng.choice(["ok", "new", "late"]),
    "phone": lambda rng: rng.randint(5_550_000, 5_559_999),
    "score": lambda rng: rng.randint(1, 99),
}


def cluttered(content, rng):
    if isinstance(content, bytes):
        return cluttered_workbook(content, rng)
    rows, marks = content.splitlines(), ["#", "//", "%"]
    if content.startswith("<"):
        marks = []
        rows.insert(rng.randint(1, len(rows)), f"<!-- {rng.choice(REMARKS)} -->")
    elif content[0] in "[{":
        marks = ["//", "#"]
        if len(rows) == 1:
            rows = json.dumps(with_extra_key(json.loads(content), rng), indent=1).splitlines()
    elif re.search("SECTION|data = ", content):
        marks = ["#"]
    else:
        rows = with_extra_column(rows, rng) if rng.random() < 0.5 else rows
        rows += rng.choice([[], [], ["EOF"], ["", "Exported by the office"]])
    for _ in range(rng.randint(0, 3) if marks else 0):
        place = rng.choice([0, rng.randint(0, len(rows))])
        rows.insert(place, f"{rng.choice(marks)} {rng.choice(REMARKS)}")
    starts = [""] if "data = " in content else ["", "", "", " "]  # Python cares
    return "".join(f"{rng.choice(starts)}{row}{rng.choice(['', '', ' ', '  '])}\n" for row in rows)


def with_extra_column(rows, rng):
    separator = next((mark for mark in "\t;|," if mark in rows[-1]), " ")
    title = rng.choice(list(EXTRAS))
    has_header = not re.search(r"(^|[\t;|, ])\d+($|[\t;|, ])", rows[0])
    usual = Counter(row.count(separator) for row in rows).most_common(1)[0][0]
    if rows[1].startswith("x,"):  # on its side, a column would be another place
        return [*rows, ",".join([title, *(str(EXTRAS[title](rng)) for _ in range(usual))])]
    cells = [title if has_header else EXTRAS[title](rng), *(EXTRAS[title](rng) for _ in rows[1:])]
    if separator == "|":
        return [
            f"{row}{'---' if '---' in row else cell}|"
            for row, cell in zip(rows, cells, strict=True)
        ]
    is_short = [
        row.count(separator) < usual and (k or not has_header) for k, row in enumerate(rows)
    ]
    return [
        row if short else f"{row}{separator}{cell}"
        for row, cell, short in zip(rows, cells, is_short, strict=True)
    ]


def with_extra_key(content, rng):
    if isinstance(content, dict) and not any(" " in key for key in content):
        return content | {"saved_by": "the office"} if len(content) > 1 else content
    if isinstance(content, list) and isinstance(content[0], dict):
        title = rng.choice(list(EXTRAS))
        return [place | {title: EXTRAS[title](rng)} for place in content]
    return content


def cluttered_workbook(data, rng):
    book = openpyxl.load_workbook(io.BytesIO(data))
    sheet = book["Places"]
    left, top = sheet.max_column + rng.randint(2, 4), rng.randint(1, 4)
    for row in range(top, top + rng.randint(1, 12)):
        for column in range(left, left + rng.randint(1, 3)):
            sheet.cell(row, column, rng.choice([rng.randint(0, 99), "check this"]))
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def is_right(instance, town, layout):
    has_demands = layout in CVRP | UNTITLED or "demand" in layout
    if not (same(instance.demands, town.demands) if has_demands else instance.is_tsp):
        return False
    if layout in MATRIX:
        return same(instance.distances, town.matrix)
    return instance.metric == "EXACT_2D" and np.array_equal(instance.coords, town.points)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_cluttered_file_is_read_rightly_or_gets_a_question(layout):
    capacity = 30 if layout in CVRP | UNTITLED or "demand" in layout else None
    right = 0
    for seed in range(FILES):
        rng = Random(f"{layout} {seed}")
        town = Town.random(rng.randint(4, 14), rng.randint(0, 10**6), rng.random() < 0.5)
        data = as_bytes(cluttered(LAYOUTS[layout](town), rng))
        try:
            instance = parse_instance(data, "file", Answers(capacity=capacity))
        except Unclear:
            continue
        assert is_right(instance, town, layout), data.decode(errors="replace")
        right += 1
    assert right or layout in UNTITLED  # a reader that always asks must not pass
