from itertools import permutations, product

import pytest

from benchmarks.own_instances import from_recipes, optimum, tsps
from dsraco.problem import catalogue
from dsraco.problem.generator import generate, generate_tsp
from dsraco.problem.io.solutions import parse_solution
from dsraco.problem.io.writing import vrp_text
from dsraco.problem.solution import faults, total_cost
from dsraco.solver.proof import optimal_tour

BUILT = {instance.name: (instance, k) for instance, k in from_recipes()}


def test_ours_lead_the_catalogue():
    assert list(catalogue.entries())[:12] == list(BUILT)
    assert len(catalogue.entries()) == 12 + 5 + 74 + 119
    assert catalogue.load(catalogue.default_name()).name == "Ours-A-n32-k5"


@pytest.mark.parametrize("name", BUILT)
def test_files_match_their_recipes_and_solutions_pass_the_checker(name):
    instance, k = BUILT[name]
    assert (catalogue.OURS / f"{name}.vrp").read_text(encoding="utf-8") == vrp_text(instance)
    assert name in catalogue.names_on_disk() and catalogue.load(name) == instance

    entry, best = catalogue.entries()[name], catalogue.best_solution(name)
    assert faults(instance, best.routes, stated_cost=catalogue.reference_cost(instance)) == []
    assert (entry.k, entry.free_fleet_routes) == (k, best.vehicles)
    suffix = "sol" if best.vehicles <= k else "at-most-k.sol"
    routes, cost = parse_solution((catalogue.OURS / f"{name}.{suffix}").read_bytes())
    assert faults(instance, routes, k, cost) == []
    assert catalogue.reference_cost(instance, k) == cost


@pytest.mark.parametrize("vehicles", [2, 5])
def test_the_exact_solver_agrees_with_brute_force(vehicles):
    instance = generate(5, tightness=1, route_size=3, seed=4)
    costs = []
    for tour, cuts in product(permutations(range(1, 6)), product([False, True], repeat=4)):
        routes = [[tour[0]]]
        for customer, cut in zip(tour[1:], cuts, strict=True):
            routes += [[]] * cut
            routes[-1].append(customer)
        if not faults(instance, routes, vehicles):
            costs.append(total_cost(instance, routes))
    assert faults(instance, optimum(instance, vehicles), vehicles) == []
    assert total_cost(instance, optimum(instance, vehicles)) == min(costs)


@pytest.mark.parametrize("instance", tsps(), ids=lambda instance: instance.name)
def test_our_tsps_match_their_recipes_and_their_tours_pass_the_checker(instance):
    assert catalogue.load(instance.name) == instance
    best = catalogue.best_solution(instance.name)
    assert faults(instance, best.routes, stated_cost=catalogue.reference_cost(instance)) == []


def test_the_exact_tour_agrees_with_brute_force():
    instance = generate_tsp(8, "clustered", seed=2)
    shortest = min(total_cost(instance, [tour]) for tour in permutations(range(1, 8)))
    assert total_cost(instance, [optimal_tour(instance)]) == shortest
