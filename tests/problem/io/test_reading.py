import time
from random import Random

import numpy as np
import pytest

from dsraco.errors import InputError
from dsraco.problem.generator import generate
from dsraco.problem.instance import Instance
from dsraco.problem.io.answers import Answers
from dsraco.problem.io.reading import parse_instance
from dsraco.problem.io.solutions import parse_solution
from dsraco.problem.io.text import MAX_BYTES
from dsraco.problem.io.writing import template_csv, vrp_text
from dsraco.problem.loading import read_instance
from dsraco.problem.solution import faults
from tests.workbooks import AWKWARD, SHEET, filled_with, members_of, packed, workbook_members

ROADS = Instance("roads", 5, [0, 1, 2], metric="EXPLICIT", matrix=np.arange(9).reshape(3, 3))
SPLINTERS = [
    *(bytes([byte]) for byte in b'\n\r\t\0 ,;:."#-=(e_0\xff'),
    *b"nan inf 1e999 -1 99999999999999999999 EOF DEPOT_SECTION Total depot sep=; 1,234".split(),
    "²٣\u2028".encode(),
]


def mutate(data, rng):
    for _ in range(rng.randint(1, 3)):
        at, source = rng.randint(0, len(data)), rng.randint(0, len(data))
        insert = rng.choice([b"", rng.choice(SPLINTERS), data[source : source + 20]])
        data = data[:at] + insert + data[at + rng.choice([0, 0, 1, 1, 5, 40]) :]
    return data


def usable(data, filename, **answers):
    """Whether the file is accepted. Any error but our own escapes and fails the test."""
    try:
        instance = parse_instance(data, filename, Answers(**answers))
    except InputError:
        return False
    assert np.isfinite(instance.distances).all() and np.isfinite(instance.positions).all()
    return True


@pytest.mark.parametrize(
    ("filename", "data"),
    [
        ("a.vrp", vrp_text(generate(4)).encode()),
        ("b.vrp", vrp_text(ROADS).encode()),
        ("c.csv", template_csv()),
    ],
    ids=["coordinates", "matrix", "table"],
)
def test_mutated_files_give_an_instance_or_our_error(filename, data):
    rng = Random(1)
    assert {usable(mutate(data, rng), filename) for _ in range(600)} == {True, False}


def test_mutated_workbooks_give_an_instance_or_our_error():
    rng, members = Random(1), workbook_members()
    outcomes = set()
    for _ in range(80):
        name = rng.choice([*members, *[SHEET] * 9])
        outcomes.add(usable(packed(members | {name: mutate(members[name], rng)}), "a.xlsx"))
        outcomes.add(usable(mutate(packed(members), rng), "a.xlsx"))
    assert outcomes == {True, False}


def test_mutated_solutions_give_routes_or_our_error():
    rng, outcomes = Random(1), set()
    for _ in range(600):
        try:
            routes, cost = parse_solution(mutate(b"Route #1: 1 2\nCost 12\nTime 0.25 s\n", rng))
        except InputError:
            outcomes.add("refused")
        else:
            outcomes.add("faulty" if faults(ROADS, routes, 1, cost) else "fine")
    assert outcomes == {"refused", "faulty", "fine"}


def long_sheet():
    members, row = workbook_members(), b"<row><c><v>1</v></c></row>"
    name = SHEET
    return members | {name: members[name].replace(b"</sheetData>", row * 10**6 + b"</sheetData>")}


OVERSIZED = {
    "bytes": (lambda: b"1" * (MAX_BYTES + 1), "50 MB"),
    "unpacked": (lambda: packed({"xl/a.xml": b" " * (MAX_BYTES + 1)}), "Unpacked.*50 MB"),
    "table": (lambda: b"x,y,demand\n" + b"1,2,0\n" * 8 * 10**6, "5,000"),
    "one more": (lambda: b"x,y,demand\n" + b"1,2,0\n" * 5002, "5,001 customers"),
    "sheet": (lambda: packed(long_sheet()), "5,000"),
    "vrp": (lambda: b"DIMENSION: 8000000\nDEMAND_SECTION\n" + b"1 2 0\n" * 8 * 10**6, "5,000"),
    "false dimension": (
        lambda: vrp_text(ROADS).encode().replace(b"\n3 2\n", b"\n3 2" * 10**6 + b"\n"),
        "5,000",
    ),
}


@pytest.mark.parametrize("kind", OVERSIZED)
def test_limits_are_enforced_quickly(kind):
    build, message = OVERSIZED[kind]
    data = build()
    start = time.process_time()
    with pytest.raises(InputError, match=message):
        parse_instance(data, "big", Answers(capacity=9))
    assert time.process_time() - start < 2


@pytest.mark.parametrize("kind", AWKWARD)
def test_a_workbook_with_much_beside_its_values_is_read_or_refused(kind):
    """benchmarks/reading.py times them at full size."""
    build, outcome = AWKWARD[kind]
    try:
        found = parse_instance(build(0.2), "a.xlsx").size_text
    except InputError as error:
        found = str(error)
    assert outcome in found


def test_shared_texts_are_read_as_excel_saves_them():
    texts = b"<si><t>name</t></si><si><r><t>Ash </t></r><r><t>Road</t></r><rPh><t>x</t></rPh></si>"
    members = members_of(filled_with(texts, b"</sst>", "xl/sharedStrings.xml", len(texts))(1))
    first, second, rest = members[SHEET].split(b"</row>", 2)
    cell = b'<c r="E%d" t="s"><v>%d</v></c></row>'
    members[SHEET] = first + cell % (1, 0) + second + cell % (2, 1) + rest
    assert parse_instance(packed(members), "a.xlsx").labels == ("Ash Road", "")


def test_the_largest_instance_is_read():
    instance = generate(5000)
    assert parse_instance(vrp_text(instance).encode(), "big.vrp") == instance


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
        ("x,y".encode("utf-16")[:-1], "cut off"),
        (b"Route #1: 1 2\nCost 3", "a solution"),
        (b'{"name": "run"}', "JSON"),
        (b"Dear reader", "neither a VRPLIB file nor a table"),
        (b"T1\nCUST NO. X Y DEMAND READY TIME DUE DATE\n0 1 1 0 0 9", "time windows"),
    ],
)
def test_other_kinds_of_file_are_named(data, message):
    with pytest.raises(InputError, match=message):
        parse_instance(data, "upload.txt")


def test_names_and_paths(tmp_path):
    path = tmp_path / "my shops.csv"
    path.write_bytes(template_csv())
    assert read_instance(path) == read_instance(str(path))
    assert (read_instance(path).name, read_instance(path).n) == ("my shops", 6)
    changed = read_instance("ours-a-n9-k2", capacity=99, exact=True)
    assert (changed.name, changed.capacity, changed.metric) == ("Ours-A-n9-k2", 99, "EXACT_2D")
    for source, message in [
        (tmp_path, "is a folder"),
        ("A-n32-k6", "Did you mean A-n32-k5"),
        ("x" * 5000, "neither a file"),
        ("a\0b", "neither a file"),
        (None, "a name or a path"),
    ]:
        with pytest.raises(InputError, match=message):
            read_instance(source)
