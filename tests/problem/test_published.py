"""Other people's files, read from DSRACO_TEST_DATA."""

import csv

import numpy as np
import pytest
import vrplib

from dsraco import Params, iterate
from dsraco.errors import InputError
from dsraco.problem import catalogue
from dsraco.problem.instance import ROUNDING_NOTE
from dsraco.problem.io.solutions import parse_solution, parse_tour
from dsraco.problem.loading import read_instance
from dsraco.problem.solution import faults, total_cost


def published_faults(instance, solution_path):
    routes, cost = parse_solution(solution_path.read_bytes())
    assert cost is not None
    return faults(instance, routes, stated_cost=cost)


def test_the_catalogue_matches_the_augerat_files(public, monkeypatch):
    monkeypatch.setenv("DSRACO_INSTANCES", str(public / "augerat"))
    entries = catalogue.entries("Augerat").values()
    assert len(entries) == 74
    for entry in entries:
        instance = catalogue.load(entry.name)
        theirs = vrplib.read_instance(public / "augerat" / f"{entry.name}.vrp")
        assert np.array_equal(instance.distances, np.floor(theirs["edge_weight"] + 0.5))
        assert np.array_equal(instance.demands, theirs["demand"])
        assert (entry.customers + 1, entry.capacity) == (theirs["dimension"], theirs["capacity"])
    assert catalogue.default_name() == "A-n32-k5"


def test_tsplibs_files_and_optimal_tours_match_the_catalogue(public, monkeypatch):
    """It checks those that are in the folder, or in its subfolders tsp and atsp."""
    monkeypatch.setenv("DSRACO_INSTANCES", str(public / "tsplib"))
    names = catalogue.names_on_disk() & catalogue.entries("TSPLIB").keys()
    assert "berlin52" in names
    for name in names:
        instance = catalogue.load(name)
        assert (instance.name, instance.is_tsp) == (name, True)
        for path in public.glob(f"tsplib/**/{name}.opt.tour"):
            routes, _ = parse_tour(path.read_bytes(), instance)
            assert total_cost(instance, routes) == catalogue.reference_cost(instance)


def test_the_reference_costs_match_a_table_of_them(public):
    if not (public / "best_known.csv").exists():
        pytest.skip("needs best_known.csv in DSRACO_TEST_DATA")
    with (public / "best_known.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 74
    for row in rows:
        instance = read_instance(public / "augerat" / f"{row['instance']}.vrp")
        assert catalogue.reference_cost(instance) == int(row["best_free_fleet"])
        assert catalogue.reference_cost(instance, int(row["k"])) == int(row["best_at_most_k"])


def test_exactly_two_published_solutions_are_wrong(public):
    found = {}
    for path in [*public.glob("augerat/*.vrp"), *public.glob("x/*.vrp")]:
        folder = "x" if path.parent.name == "x" else "augerat-solutions"
        instance = read_instance(path)
        assert instance.notes == ()
        found[path.stem] = published_faults(instance, public / folder / f"{path.stem}.sol")
    assert len(found) == 84
    assert {name for name in found if found[name]} == {"B-n50-k8", "B-n57-k7"}
    assert found["B-n57-k7"] == ["The stated cost is 1153, but the routes cost 1155."]
    assert found["B-n50-k8"][:2] == [
        "More than one visit goes to customer 2.",
        "No route visits customer 3.",
    ]


@pytest.mark.parametrize(
    ("name", "exact", "cost"),
    [
        ("E-n13-k4", False, 247),
        ("ORTEC-n242-k12", False, 123750),
        ("F-n72-k4", False, 237),
        ("tai75a", False, 1616),
        ("tai75a", True, 1618.36),
        ("CMT6", True, 555.43),
        ("Golden_1", True, 5623.47),
    ],
)
def test_dialects(public, name, exact, cost):
    instance = read_instance(public / "formats" / f"{name}.vrp", exact=exact)
    routes, _ = parse_solution((public / "formats" / f"{name}.sol").read_bytes())
    assert round(total_cost(instance, routes), 2) == cost
    assert faults(instance, routes, stated_cost=cost) == []


def test_exact_distances_and_a_fleet(public):
    instance = read_instance(public / "formats" / "CMT1.vrp")
    assert (instance.metric, instance.vehicles, instance.n) == ("EXACT_2D", 5, 50)
    assert instance.distances[0, 1] == np.linalg.norm(instance.coords[1] - instance.coords[0])


def test_time_windows_are_refused_unless_they_are_to_be_ignored(public):
    with pytest.raises(InputError, match=r"time windows.*--ignore-constraints"):
        read_instance(public / "formats" / "C101.txt")
    instance = read_instance(public / "formats" / "C101.txt", ignore_constraints=True)
    assert (instance.n, instance.capacity, instance.vehicles) == (100, 200, 25)


def test_short_legs_bring_a_warning_and_the_checker_recognises_an_exact_cost(public):
    instance = read_instance(public / "formats" / "Golden_9.vrp")
    assert instance.notes == (ROUNDING_NOTE,)
    (fault,) = published_faults(instance, public / "formats" / "Golden_9.sol")
    assert "the routes cost 484. It matches distances that are not rounded" in fault
    assert (
        published_faults(instance.with_exact_distances(), public / "formats" / "Golden_9.sol") == []
    )


def test_dsraco_plus_solves_cmt6_within_its_limit(public):
    instance = read_instance(public / "formats" / "CMT6.vrp", exact=True)
    steps = iterate(instance, Params(algorithm="dsraco-plus"))
    best = next(step.best for step in steps if round(step.best.cost, 2) <= 555.43)
    assert (round(best.cost, 2), faults(instance, best.routes)) == (555.43, [])
