import csv
import io
import json

import numpy as np
import pytest
import vrplib
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from dsraco.problem.distances import METRICS
from dsraco.problem.instance import Instance
from dsraco.problem.io import writing
from dsraco.problem.io.answers import Answers
from dsraco.problem.io.reading import parse_instance
from dsraco.problem.io.solutions import parse_solution
from dsraco.problem.io.writing import (
    csv_bytes,
    safe_filename,
    solution_csv,
    solution_text,
    vrp_text,
)
from dsraco.problem.solution import Solution

POINTS = [[0, 0], [3.125, 4], [-1 / 3, 60]]
A_CVRP = Instance("any", 2, [0, 1, 1], POINTS)


@st.composite
def instances(draw):
    size = draw(st.integers(2, 6))
    metric = draw(st.sampled_from([*METRICS, "EXPLICIT", "EXPLICIT", "EXPLICIT"]))
    capacity = draw(st.floats(1e-6, 1e12))
    reach = 90 if metric in ("GREAT_CIRCLE", "GEO") else 1e12
    coords = draw(arrays(float, (size, 2), elements=st.floats(-reach, reach)))
    matrix = None
    if metric == "EXPLICIT":
        matrix = draw(arrays(float, (size, size), elements=st.floats(0, 1e12)))
        matrix = matrix + matrix.T if draw(st.booleans()) else matrix
        coords = coords if draw(st.booleans()) else None
    demands = [0, *draw(arrays(float, size - 1, elements=st.floats(0, capacity)))]
    name = draw(st.text("aZ1 :=#é<\n", max_size=8))
    vehicles = draw(st.none() | st.integers(1, 9))
    return Instance(name, capacity, demands, coords, metric, matrix, vehicles=vehicles)


def cells(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


@given(instances())
def test_write_then_read_is_exact(instance):
    assert parse_instance(vrp_text(instance).encode(), "a.vrp") == instance
    stored = Instance.from_dict(json.loads(json.dumps(instance.to_dict(), allow_nan=False)))
    assert (stored, stored.notes) == (instance, instance.notes)


@given(
    st.lists(st.lists(st.integers(1, 5000), min_size=1).map(tuple), min_size=1).map(tuple),
    st.floats(0, 1e15),
)
def test_solutions_read_back_exactly(routes, cost):
    assert parse_solution(solution_text(A_CVRP, Solution(routes, cost)).encode()) == (routes, cost)


@pytest.mark.parametrize(
    "geometry",
    [
        *({"coords": POINTS, "metric": metric} for metric in METRICS),
        {"metric": "EXPLICIT", "matrix": [[0, 1.5, 2], [1.5, 0, 3], [2, 3, 0]]},
        {"metric": "EXPLICIT", "matrix": [[0, 1.5, 2], [4, 0, 3], [5, 6, 0]]},
    ],
)
def test_vrplib_reads_our_instances(geometry, tmp_path):
    instance = Instance("GEOFF_SECTION", 7.5, [0, 0.1, 7], vehicles=2, **geometry)
    path = tmp_path / "a.vrp"
    path.write_text(vrp_text(instance), encoding="utf-8")
    theirs = vrplib.read_instance(path, compute_edge_weights=False)
    assert (theirs["capacity"], theirs["vehicles"], list(theirs["depot"])) == (7.5, 2, [0])
    assert np.array_equal(theirs["demand"], instance.demands)
    assert np.array_equal(theirs.get("node_coord"), instance.coords)
    if instance.metric in ("EXPLICIT", "GREAT_CIRCLE"):
        assert np.array_equal(theirs["edge_weight"], instance.distances)


def test_vrplib_reads_our_solutions(tmp_path):
    path = tmp_path / "a.sol"
    path.write_text(solution_text(A_CVRP, Solution(((2, 1), (3,)), 1 / 3)), encoding="utf-8")
    assert vrplib.read_solution(path) == {"routes": [[2, 1], [3]], "cost": 1 / 3}


def test_great_circle_exports(monkeypatch):
    instance = Instance("globe", 2, [0, 1, 1], POINTS, "GREAT_CIRCLE")
    edited = vrp_text(instance).replace(str(instance.distances[0, 1]), "7")
    assert parse_instance(edited.encode(), "a.vrp").distances[0, 1] == 7
    monkeypatch.setattr(writing, "_LARGEST_WRITTEN_MATRIX", 1)
    assert "EDGE_WEIGHT_SECTION" not in vrp_text(instance)
    assert parse_instance(vrp_text(instance).encode(), "a.vrp") == instance


def test_solution_table_keeps_names_as_text():
    table = b"name,x,y,demand\n<b>x</b>,0,0,0\n=1+1,3,0,0.1\n[a](b),3,-4,0.2"
    instance = parse_instance(table, "a.csv", Answers(capacity=1))
    assert [",".join(row) for row in cells(solution_csv(instance, Solution(((1, 2),), 12)))] == [
        "route,stop,customer,name,demand,delivered,leg,distance,x,y",
        "1,0,0,<b>x</b>,0,0,0,0,0,0",
        "1,1,1,'=1+1,0.1,0.1,3,3,3,0",
        "1,2,2,[a](b),0.2,0.3,4,7,3,-4",
        "1,3,0,<b>x</b>,0,0.3,5,12,0,0",
    ]


def test_csv_cells():
    row = ["+a", " @b", "-c", 'é,"\n', -1.5, np.float64(2), np.int32(-3), None, np.nan, True]
    data = csv_bytes(["=h"], [row])
    assert data.startswith(b"\xef\xbb\xbf'=h\r\n")
    assert cells(data)[1] == ["'+a", "' @b", "'-c", 'é,"\n', "-1.5", "2", "-3", "", "", "True"]


def test_safe_filenames():
    names = ["A-n32-k5", "../a\\b: c?.", "con", "NUL.txt", "", "Zoë"]
    stems = ["A-n32-k5", "a_b_c", "_con", "_NUL.txt", "instance", "Zoë"]
    assert list(map(safe_filename, names)) == stems
    assert len(safe_filename("𠀀" * 300).encode()) < 250
