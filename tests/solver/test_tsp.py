"""The TSP in every algorithm, and TSPLIB's instances where they are at hand."""

import pytest

from dsraco import Instance, Params, iterate, read_instance, solve
from dsraco.problem.catalogue import reference_cost
from dsraco.problem.generator import generate_tsp
from dsraco.problem.solution import total_cost
from dsraco.solver.proof import optimal_tour
from tests.instances import BUILT_IN_NAMES, COLONY_NAMES, one_way_tsp

# Going back to the first city is so cheap that a CVRP would use several routes.
HUB = Instance.tsp(
    "hub", None, "EXPLICIT", [[0, 1, 1, 1], [1, 0, 50, 60], [1, 50, 0, 70], [1, 60, 70, 0]]
)


@pytest.mark.parametrize("algorithm", BUILT_IN_NAMES)
def test_every_algorithm_gives_one_route_without_the_first_city(algorithm):
    params = Params(algorithm=algorithm, iterations=60, split="optimal", vehicles=3)
    assert solve(HUB, params).routes in (((2, 1, 3),), ((3, 1, 2),))
    assert solve(generate_tsp(2), params).routes == ((1,),)
    for instance in (generate_tsp(9), one_way_tsp(9)):
        result = solve(instance, params)
        assert [sorted(route) for route in result.routes] == [list(range(1, 9))]


@pytest.mark.parametrize("algorithm", COLONY_NAMES)
def test_every_colony_finds_the_optimum_of_seven_cities(algorithm):
    small, params = generate_tsp(7), Params(algorithm=algorithm, iterations=60)
    assert solve(small, params).cost == total_cost(small, [optimal_tour(small)])


def test_max_min_with_two_opt_solves_berlin52(public):
    instance = read_instance(public / "tsplib" / "berlin52.tsp")
    assert solve(instance, Params(algorithm="mmas", local_search="2-opt")).cost == 7542


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("gr17", 2085),
        ("ulysses22", 7013),
        ("bays29", 2020),
        ("att48", 10628),
        ("eil51", 426),
        ("berlin52", 7542),
        ("kroA100", 21282),
        ("d198", 15780),
    ],
)
def test_tsplib_is_recognised_and_dsraco_plus_finds_its_optima(public, name, optimum):
    instance = read_instance(public / "tsplib" / f"{name}.tsp")
    assert reference_cost(instance) == optimum
    steps = iterate(instance, Params(algorithm="dsraco-plus", iterations=1000))
    assert next(step.best.cost for step in steps if step.best.cost <= optimum) == optimum
