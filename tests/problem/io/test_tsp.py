"""Reading and writing TSPs and tours."""

import json

import pytest

from dsraco import InputError, Instance, Solution, read_instance
from dsraco.problem import catalogue, editing
from dsraco.problem.generator import generate, generate_tsp
from dsraco.problem.io.answers import Answers, Unclear
from dsraco.problem.io.reading import parse_instance
from dsraco.problem.io.solutions import parse_tour
from dsraco.problem.io.writing import instance_suffix, solution_csv, solution_text, vrp_text
from dsraco.problem.solution import faults
from tests.instances import one_way_tsp

SQUARE = """NAME: square.tsp
TYPE : TSP (A. Uthor)
DIMENSION: 4
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3.0e+00 0
3 3 4
4 0 4
EOF
"""
ONE_WAY = """TYPE: ATSP
DIMENSION: 3
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: FULL_MATRIX
EDGE_WEIGHT_SECTION
9999 1 2 3
9999 4 5 6 9999
"""
FOUR = parse_instance(SQUARE.encode(), "x.tsp")


def read(text, name="x.csv", **options):
    return parse_instance(text.encode(), name, Answers(**options))


def test_a_tsp_file():
    assert (FOUR.name, FOUR.is_tsp, FOUR.n, FOUR.distances[0, 2], FOUR.notes) == (
        "square", True, 3, 5, (),
    )  # fmt: skip
    assert (FOUR.label(0), FOUR.describe(3)) == ("1", "city 4")
    assert read(SQUARE.replace("TYPE : TSP (A. Uthor)\n", ""), "x.txt") == FOUR


def test_an_atsp_file():
    instance = read(ONE_WAY, "x.atsp")
    assert instance.distances.tolist() == [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
    assert (instance.is_tsp, instance_suffix(instance)) == (True, ".atsp")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (SQUARE.replace("4 0 4\n", ""), {}, "3 rows, but DIMENSION is 4"),
        (SQUARE.replace("DIMENSION", "CAPACITY: 9\nDIMENSION"), {}, "a TSP has no loads"),
        (SQUARE, {"capacity": 9}, "Leave the capacity out"),
        (SQUARE.replace("TSP (A. Uthor)", "SOP"), {}, "solves CVRP and TSP"),
        (SQUARE.replace("TSP (A. Uthor)", "CVRP"), {}, "no DEMAND_SECTION"),
        (SQUARE.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), {}, "fixed edges"),
        (ONE_WAY.replace("DIMENSION: 3\n", ""), {}, "no DIMENSION"),
        ("TYPE : TOUR\nTOUR_SECTION\n1\n2\n-1\n", {}, "This is a tour"),
    ],
)
def test_a_bad_tsp_file_names_its_fault(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, "x.tsp", **options)


@pytest.mark.parametrize(
    "instance",
    [generate_tsp(9), one_way_tsp(5), read("lat,lon\n52.5,13.4\n48.1,11.6\n53.6,10.0\n")],
    ids=["plane", "one way", "globe"],
)
def test_a_tsp_survives_being_written_and_stored(instance):
    assert read(vrp_text(instance), "x.tsp").fingerprint == instance.fingerprint
    stored = json.dumps(instance.to_dict(), allow_nan=False)
    assert Instance.from_dict(json.loads(stored)) == instance


def test_a_table_of_places_is_a_tsp():
    instance = read(",city,x,y\n0,Aa,0,0\n1,Bb,3,0\n2,Cc,3,4\n")
    assert (instance.is_tsp, instance.labels, instance.distances[0, 2]) == (
        True, ("Aa", "Bb", "Cc"), 5,
    )  # fmt: skip
    assert "travelling salesman" in instance.notes[0]
    rows = solution_csv(instance, Solution(((2, 1),), 12)).decode("utf-8-sig").splitlines()
    assert rows[:3] == ["stop,city,name,leg,distance,x,y", "0,1,Aa,0,0,0,0", "1,3,Cc,5,5,3,4"]


def test_a_table_that_may_hold_demands_is_not_taken_for_a_tsp():
    text = "x,y,crates\n0,0,0\n3,0,7\n3,4,2\n"
    with pytest.raises(Unclear, match="no title names a demand, but 'crates' may"):
        read(text)
    assert read(text, columns="demand=none").is_tsp
    with pytest.raises(Unclear, match="a capacity but no demand"):
        read("x,y\n0,0\n3,0\n", capacity=5)


@pytest.mark.parametrize(
    "text",
    [
        "NAME : x\nTYPE : TOUR\nTOUR_SECTION\n1\n3\n2\n4\n-1\nEOF\n",
        "TOUR_SECTION\r\n2 4 1 3 -1 -1",
        "1, 3, 2, 4, 1",
        "0 -> 2 -> 1 -> 3 -> 0",
    ],
)
def test_a_tour_is_one_route_from_the_first_city(text):
    assert parse_tour(text.encode(), FOUR) == (((2, 1, 3),), None)


def test_a_written_tour_reads_back():
    text = solution_text(FOUR, Solution(((2, 1, 3),), 18))
    assert "TOUR_SECTION\n1\n3\n2\n4\n-1\nEOF" in text
    assert parse_tour(text.encode("utf-16"), FOUR) == (((2, 1, 3),), 18)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("TOUR_SECTION\n-1", "no tour"),
        ("1 2 3 9", "city 9, but there are 4"),
        ("2 3 4", "first city 0 times"),
        ("TOUR_SECTION\n1\n2.5", "Line 3: '2.5' is not a city's number"),
    ],
)
def test_a_bad_tour_names_its_fault(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_tour(text.encode(), FOUR)


def test_the_checker_speaks_of_cities_and_one_tour():
    assert faults(FOUR, [(1, 2)]) == ["The tour never visits city 4."]
    assert faults(FOUR, [(1, 2), (3,)]) == ["A tour is one route, but there are 2."]


def test_the_editor_makes_and_changes_tsps():
    made = editing.as_tsp(generate(5))
    assert (made.is_tsp, made.n) == (True, 5)
    assert editing.remove_customer(FOUR, 0).coords.tolist() == [[3, 0], [3, 4], [0, 4]]
    assert editing.add_customer(FOUR, 1, 1, 0).is_tsp


def test_tsplib_is_recognised_by_its_numbers(public):
    data = (public / "tsplib" / "berlin52.tsp").read_bytes()
    renamed = parse_instance(data.replace(b"berlin52", b"homework"), "homework.txt")
    assert (catalogue.identify(renamed).name, catalogue.reference_cost(renamed)) == (
        "berlin52", 7542,
    )  # fmt: skip
    assert catalogue.name_of(parse_instance(data, "berlin52.tsp")) is None
    with pytest.raises(InputError, match="berlin52 is not on this computer"):
        read_instance("berlin52")
