"""Missing roads, one-way roads and zeros, in each layout that has distances."""

import json
from itertools import product
from random import Random

import numpy as np
import pytest

from dsraco import InputError
from dsraco.problem.io.answers import Answers, Unclear
from dsraco.problem.io.reading import parse_instance
from tests.layouts import as_bytes, lines, numbered, same, with_best_guesses, workbook, xml

NAMES = list("ABCDEFGHIJKLMNOP")


def network(size, rng):
    """A ring with some more roads. None stands for no road."""
    roads = [[0 if i == j else None for j in range(size)] for i in range(size)]
    ring = [(k, (k + 1) % size) for k in range(size)]
    for i, j in ring + [rng.sample(range(size), 2) for _ in range(size // 2)]:
        roads[i][j] = roads[j][i] = rng.randint(10, 99)
    return roads


def completed(roads):
    """By Floyd and Warshall. A road that is there keeps its length, even if a detour is shorter."""
    paths = np.nan_to_num(np.array(roads, float), nan=np.inf)
    for k, i, j in product(range(len(roads)), repeat=3):
        paths[i, j] = min(paths[i, j], paths[i, k] + paths[k, j])
    return np.where(np.isnan(np.array(roads, float)), paths, np.array(roads, float))


def marked(roads, sign):
    return [[sign if d is None else d for d in row] for row in roads]


def named(rows):
    names = NAMES[: len(rows)]
    return [["", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]


def legs(roads, names=NAMES):
    """In an order that brings the places up in their own order."""
    pairs = [(i, j) for j in range(len(roads)) for i in range(j) if roads[i][j]]
    return [[names[i], names[j], roads[i][j]] for i, j in pairs]


def upper(rows):
    return [["" if j < i else d for j, d in enumerate(row)] for i, row in enumerate(rows)]


def tsplib(rows):
    head = f"TYPE: TSP\nDIMENSION: {len(rows)}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n"
    return f"{head}{lines(rows, ' ')}EOF\n"


SPARSE = {
    "blanks": lambda r: lines(marked(r, "")),
    "dashes": lambda r: lines(named(marked(r, "-")), ";"),
    "infinities": lambda r: lines(marked(r, "INF"), " "),
    "minus ones": lambda r: lines(marked(r, -1), "\t"),
    "zeros": lambda r: lines(marked(r, 0), " "),
    "half, with zeros": lambda r: lines(named(upper(marked(r, 0)))),
    "workbook": lambda r: workbook(named(r)),
    "json nulls": lambda r: json.dumps({"distance_matrix": r}),
    "tsplib infinities": lambda r: tsplib(marked(r, "inf")),
    "tsplib zeros": lambda r: tsplib(marked(r, 0)),
    "legs": lambda r: lines([["source", "target", "km"], *legs(r), ["Total", "", 999]]),
    "legs with ids": lambda r: lines(numbered(legs(r))),
    "legs between numbers": lambda r: lines(legs(r, range(1, len(r) + 1)), " "),
    "counted legs": lambda r: lines([[len(r), len(legs(r))], *legs(r, range(len(r)))], " "),
}


@pytest.mark.parametrize("layout", SPARSE)
def test_a_missing_road_becomes_the_shortest_path(layout):
    for seed in range(8):
        roads = network(7 + seed, Random(seed))
        instance, asked = with_best_guesses(as_bytes(SPARSE[layout](roads)))
        assert same(instance.distances, completed(roads))
        assert any("shortest path" in note for note in instance.notes)
        is_open = layout.endswith(("zeros", "numbers"))
        assert asked == (["read_as"] if is_open else []) or layout == "counted legs"


@pytest.mark.parametrize("layout", ["dashes", "workbook", "half, with zeros", "legs"])
def test_places_that_cannot_be_reached_are_named(layout):
    roads = [[*row, None, None] for row in network(6, Random(1))]
    roads += [[None] * 6 + [0, 5], [None] * 6 + [5, 0]]
    with pytest.raises(InputError, match="from 'A' to these places and back: 'G', 'H'"):
        parse_instance(as_bytes(SPARSE[layout](roads)), "file")


def test_zeros_are_distances_where_places_plainly_coincide_and_else_a_question():
    points = np.array([[0, 0], [0, 0], [30, 5], [50, 60], [10, 80], [70, 10]])
    matrix = np.linalg.norm(points[:, None] - points, axis=2).round()
    instance, asked = with_best_guesses(lines(matrix).encode())
    assert (same(instance.distances, matrix), asked) == (True, [])
    other = parse_instance(lines(matrix).encode(), "file", Answers(read_as="no-road"))
    assert other.distances[0, 1] == 60

    matrix[1, 3] = matrix[3, 1] = matrix[1, 3] + 6
    instance, asked = with_best_guesses(lines(matrix).encode())
    assert (same(instance.distances, matrix), asked) == (True, ["read_as"])


def test_free_legs_back_to_the_depot_are_no_missing_roads():
    matrix = [[0, 5, 7, 9], [0, 0, 3, 4], [0, 3, 0, 2], [0, 4, 2, 0]]
    for rows in (matrix, list(zip(*matrix, strict=True))):
        assert same(parse_instance(lines(rows).encode(), "file").distances, rows)


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,C,D/A,0,4,5/B,3,0,6,7/C,4,6,0,8/D,5,7,8,0",
        "i,j,km/A,B,3/A,C,0/A,D,5/B,C,4/B,D,0/C,D,2",
        ",A,B,C,D,E/A,0,4,-,0,7/B,4,0,5,6,/C,-,5,0,7,0/D,0,6,7,0,6/E,7,,0,6,0",
    ],
    ids=["a lost number", "zeros in a list of legs", "zeros beside dashes"],
)
def test_doubtful_roads_bring_a_question(text):
    with pytest.raises(Unclear, match="--read-as"):
        parse_instance(text.replace("/", "\n").encode(), "file")


def test_roads_that_are_listed_once_among_others_bring_a_question():
    data = b"from,to,km\nA,B,1\nB,A,1\nB,C,2\nC,B,2\nC,D,4\nD,A,8\n"
    with pytest.raises(Unclear, match="gives 2 roads in one direction only") as asked:
        parse_instance(data, "file")
    assert list(asked.value.preview.choices[-1]) == ["one-way", "both-ways"]
    for reading, distance in (("one-way", 11), ("both-ways", 4)):
        assert parse_instance(data, "file", Answers(read_as=reading)).distances[3, 2] == distance


@pytest.mark.parametrize(("yes", "no"), [("yes", "no"), ("✓", ""), ("1.0", "0.0"), ("TRUE", "0")])
def test_a_column_can_say_which_roads_are_one_way(yes, no):
    text = f"from,to,km,one way\nA,B,1,{no}\nB,C,2,{yes}\nC,D,4,\nD,A,8,{no}\n"
    distances = parse_instance(text.encode(), "file").distances
    assert (distances[1, 0], distances[3, 2], distances[1, 2], distances[2, 1]) == (1, 4, 2, 13)


def test_a_one_way_mark_must_be_yes_or_no():
    with pytest.raises(InputError, match="Row 3: 'maybe' is neither yes nor no"):
        parse_instance(b"from,to,km,one way\nA,B,1,no\nB,C,2,maybe\nC,A,4,no\n", "file")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("from,to,km/A,São Paulo,4/Sao Paulo,B,5/B,A,7", "different: 'São Paulo', 'Sao Paulo'"),
        (",A,B,C/A,0,4,9999/B,4,0,5/C,9999,5,0", "9,999 counts as a distance"),
    ],
)
def test_what_may_be_a_slip_gets_a_note(text, note):
    assert note in " ".join(parse_instance(text.replace("/", "\n").encode(), "file").notes)


def test_a_question_with_one_reading_left_names_it_and_why_the_other_fails():
    data = b",A,B,C,D\nA,0,4,6,0\nB,4,0,5,0\nC,6,5,0,0\nD,0,0,0,0\n"
    with pytest.raises(Unclear) as asked:
        parse_instance(data, "file")
    assert "and back: 'D'. So perhaps 0 is a distance" in asked.value.doubts["read_as"]


def test_latitudes_beyond_90_may_be_the_longitudes():
    data = b"name,lat,lon\nA,105.85,21.03\nB,107.59,16.46\nC,108.2,16.05\n"
    with pytest.raises(Unclear) as asked:
        parse_instance(data, "file")
    assert asked.value.preview.columns == {"name": 1, "latitude": 3, "longitude": 2}
    with pytest.raises(InputError, match=r"longitude 16\.46 and latitude 107\.59"):
        parse_instance(data.replace(b"105.85", b"5").replace(b"108.2", b"8"), "file")


def test_another_column_of_a_list_of_legs_can_be_the_distance():
    data = b"from,to,km,minutes\nA,B,1,10\nB,C,2,20\nA,C,4,40\n"
    assert parse_instance(data, "file").distances[0, 2] == 4
    assert parse_instance(data, "file", Answers(read_as="legs-4")).distances[0, 2] == 40


def test_demands_beside_a_list_of_legs():
    edges = [{"from": a, "to": b, "cost": d} for a, b, d in ("AB1", "BC2", "CD3", "DA4")]
    nodes = [{"id": name, "demand": demand} for name, demand in zip("DCBA", "3210", strict=True)]
    content = json.dumps({"nodes": nodes, "edges": edges * 2, "capacity": 5})
    assert parse_instance(content.encode(), "file").demands.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>', "defines entities"),
        ("</graph>", "", "damaged or cut off"),
        (">2<", ">3<", "Vertex 0: an edge must end at a vertex from 0 to 2"),
        ("cost=", "price=", "Vertex 0: costs must be numbers"),
    ],
)
def test_bad_xml_names_its_fault(old, new, cause):
    text = xml([[0, 1, 2], [1, 0, 3], [2, 3, 0]])
    with pytest.raises(InputError, match=cause):
        parse_instance(text.replace(old, new).encode(), "file")
