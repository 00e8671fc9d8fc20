import numpy as np
import pytest

from dsraco.errors import InputError
from dsraco.problem.io.answers import Answers, Unclear
from dsraco.problem.io.reading import parse_instance

CLEAN = """NAME : box-k9
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 30 0
3 30 40.5
4 0 40
DEMAND_SECTION
1 0
2 4
3 6.5
4 5
DEPOT_SECTION
1
-1
EOF
"""
MATRIX = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])


def read(text, **options):
    return parse_instance(text.encode("utf-8"), "box.vrp", Answers(**options))


def with_header(line):
    return CLEAN.replace("NODE_COORD_SECTION", f"{line}\nNODE_COORD_SECTION")


def explicit(layout, numbers, demands="1 0\n2 1\n3 1\n4 1", depot=1):
    return (
        f"DIMENSION: 4\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
        f"EDGE_WEIGHT_SECTION\n{numbers}\nDEMAND_SECTION\n{demands}\nDEPOT_SECTION\n{depot}\n-1\n"
    )


def test_the_clean_file():
    instance = read(CLEAN)
    assert (instance.name, instance.capacity, instance.vehicles) == ("box-k9", 10, None)
    assert instance.coords.tolist() == [[0, 0], [30, 0], [30, 40.5], [0, 40]]
    assert instance.demands.tolist() == [0, 4, 6.5, 5]
    assert instance.notes == ()


DIALECTS = {
    "lower case": CLEAN.lower(),
    "no colons": CLEAN.replace(" :", ""),
    "equals signs": CLEAN.replace(" : ", "="),
    "colons after sections": CLEAN.replace("SECTION", "SECTION :"),
    "spaces in keywords": CLEAN.replace("E_WEIGHT_", "e weight ").replace("D_SECTION", "d section"),
    "tabs and blank lines": CLEAN.replace(" ", "\t").replace("\n", "\t\n\n "),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no EOF": CLEAN.removesuffix("\nEOF\n"),
    "header last": CLEAN.replace("CAPACITY : 10\n", "").replace("EOF", "CAPACITY : 10"),
    "no dimension": CLEAN.replace("DIMENSION : 4\n", ""),
    "no depot section": CLEAN.replace("DEPOT_SECTION\n1\n-1\n", ""),
    "depot on one line": CLEAN.replace("\n1\n-1", " 1 -1"),
    "harmless keywords": with_header("NODE_COORD_TYPE : TWOD_COORDS\nAUTHOR : me\nDISTANCE : 0"),
    "keywords in a comment": with_header("COMMENT (EOF, no TIME_WINDOW_SECTION, trucks: 2)"),
    "remarks": "# mine\n" + CLEAN.replace("2 4\n", "2 4 # four\n# more\n"),
    "rows out of order": CLEAN.replace("2 4\n3 6.5", "3 6.5\n2 4"),
    "decimal commas": CLEAN.replace(".", ","),
    "ids from 0": CLEAN.replace("\n1", "\n0").replace("\n2", "\n1").replace("\n3", "\n2"),
    "depot last": CLEAN.replace("\n1", "\n5"),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_dialects_give_the_same_numbers(dialect):
    assert read(DIALECTS[dialect]).fingerprint == read(CLEAN).fingerprint


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    text = CLEAN.replace("box", "Zoë")
    assert parse_instance(text.replace("\n", "\r\n").encode(encoding), "box.txt") == read(text)


REFUSALS = {
    r"Line 15 \(node 3\).*customer 2 and back takes 100": with_header("DISTANCE : 90"),
    "MAX_DURATION.*second limit": with_header("DISTANCE : 200\nVEHICLES_MAX_DURATION : 300"),
    "service times that differ": with_header(
        "DISTANCE : 200\nSERVICE_TIME_SECTION\n1 0\n2 5\n3 5\n4 6"
    ),
    "Line 6.*time windows": with_header("TIME_WINDOW_SECTION\n1 0 9"),
    "Line 2.*time windows": CLEAN.replace("CVRP", "VRPTW"),
    "pickups": with_header("PICKUP_AND_DELIVERY_SECTION\n1 0 9"),
    "different capacities": with_header("CAPACITY_SECTION\n1 9"),
    "section that is unknown": with_header("ZONE_SECTION\n1 2"),
    "fixed edges, which DSRACO does not support": with_header("FIXED_EDGES_SECTION\n1 2"),
    "a TSP has no loads": CLEAN.replace("CVRP", "TSP"),
    "several depots": CLEAN.replace("\n-1", "\n2\n-1"),
    "no node has that id": CLEAN.replace("1\n-1", "7\n-1"),
    r"Line 14 \(node 3\).*customer 2 is 11, above": CLEAN.replace("6.5", "11"),
    "Line 14.*not negative": CLEAN.replace("6.5", "-1"),
    "Line 12.*depot has a demand": CLEAN.replace("1 0\n2 4", "1 1\n2 4"),
    "Line 9: 'nan' is not a finite": CLEAN.replace("40.5", "nan"),
    "Line 9: '1e999' is not a finite": CLEAN.replace("40.5", "1e999"),
    "Line 9: '4_0'": CLEAN.replace("40.5", "4_0"),
    "could mean 1.234 or 1234": CLEAN.replace("40.5", "1,234"),
    "Line 10: duplicate id 3; line 9": CLEAN.replace("4 0 40", "3 0 40"),
    "Line 10: node 4 has no demand": CLEAN.replace("4 5\n", "5 5\n"),
    "Line 10: a row of NODE_COORD_SECTION": CLEAN.replace("4 0 40", "4 0 40 7"),
    "4 rows, but DIMENSION is 5": CLEAN.replace(": 4", ": 5"),
    "Line 3.*limit is 5,000": CLEAN.replace(": 4", ": 999999999"),
    "Line 6.*line 5 has already": with_header("CAPACITY : 11"),
    "Line 8.*outside any section": CLEAN.replace("1 0 0", "oops"),
    "no DEMAND_SECTION": CLEAN[: CLEAN.index("DEMAND")],
    "seems cut off": CLEAN[: CLEAN.index("\nDEPOT")],
    "'EUC_3D' is not supported": CLEAN.replace("2D", "3D"),
    "contradicts": with_header("EDGE_WEIGHT_SECTION\n1 2 3 4 5 6"),
    "5 distances.*needs 6": explicit("LOWER_ROW", "1 2 3 4 5"),
    "from place 2 to place 4 is negative": explicit("LOWER_ROW", "1 2 3\n4 -5 6"),
    "Line 7: '5o'": explicit("LOWER_ROW", "1 2 3\n4 5o 6"),
    "EDGE_WEIGHT_FORMAT 'SPIRAL'": explicit("SPIRAL", "1"),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals_name_the_cause(message):
    with pytest.raises(InputError, match=f"^box.vrp: .*{message}"):
        read(REFUSALS[message])


@pytest.mark.parametrize(
    ("layouts", "numbers"),
    [
        ("FULL_MATRIX", "9999 1 2 3 1 9999\n4 5 2 4 9999 6 3 5 6 9999"),
        ("LOWER_ROW UPPER_COL", "1 2 4 3\n5 6"),
        ("UPPER_ROW LOWER_COL", "1 2 3 4 5 6,0"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_matrix_layouts(layouts, numbers):
    for layout in layouts.split():
        assert np.array_equal(read(explicit(layout, numbers)).distances, MATRIX)


def test_an_asymmetric_matrix_follows_its_depot():
    numbers = " ".join(map(str, range(16)))
    instance = read(explicit("FULL_MATRIX", numbers, "1 1\n2 2\n3 0\n4 4", depot=3))
    assert instance.demands.tolist() == [0, 1, 2, 4]
    assert instance.distances[0].tolist() == [0, 8, 9, 11]
    assert instance.distances[:, 0].tolist() == [0, 2, 6, 14]


def test_what_is_skipped_or_unusable_is_noted():
    instance = read(with_header("VEHICLES : 1\nSERVICE_TIME : 10\nCOLOUR : red"))
    assert instance.vehicles == 1
    for note, word in zip(instance.notes, ["COLOUR", "Service times", "too small"], strict=True):
        assert word in note


def test_capacity_and_exact_options():
    instance = read(CLEAN, capacity=20, exact=True)
    assert (instance.capacity, instance.distances[1, 2]) == (20, 40.5)
    with pytest.raises(Unclear):
        read(CLEAN.replace("CAPACITY : 10", ""))


def test_no_cut_gives_another_instance():
    whole = read(CLEAN)
    for length in range(len(CLEAN)):
        try:
            assert read(CLEAN[:length]) == whole
        except InputError:
            assert length <= CLEAN.index("-1") + 1
