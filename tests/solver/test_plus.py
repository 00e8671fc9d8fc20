import itertools
import threading
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from dsraco import Instance, Params, iterate, read_instance, solve
from dsraco.problem.catalogue import reference_cost
from dsraco.problem.generator import generate, generate_tsp
from dsraco.problem.solution import faults
from dsraco.solver import plain
from dsraco.solver.plus.annealing import Turn
from dsraco.solver.plus.parts import cut, joined
from dsraco.solver.plus.start import savings_walk
from dsraco.solver.plus.trails import rank_edges
from dsraco.solver.problem_data import NODE
from dsraco.solver.proof import optimal_tour
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.steps import routes_of, walk_of
from tests.instances import SMALL, one_way, one_way_tsp
from tests.solver.brute_force import every_cut
from tests.solver.recording import Recording, new_run


def plus(**values):
    return Params(algorithm="dsraco-plus", **values)


@pytest.mark.parametrize(
    "name", ["Ours-P-n13-k4", "Ours-B-n16-k3", "Ours-A-n32-k5", "Ours-B-n61-k9"]
)
def test_it_reaches_the_best_known_cost(name):
    instance = read_instance(name)
    costs = (step.best.cost for step in iterate(instance, plus(iterations=100)))
    assert reference_cost(instance) in costs


@pytest.mark.parametrize("seed", range(4))
def test_it_finds_the_optimum_on_asymmetric_distances(seed):
    instance = one_way(5, seed)
    cuts = (every_cut(instance, tour) for tour in itertools.permutations(range(1, 6)))
    optimum = min(plain.distance(instance, routes) for each in cuts for routes in each)
    assert solve(instance, plus(iterations=5)).cost == optimum


def test_it_depends_on_neither_the_name_nor_the_scale():
    base = generate(40).with_exact_distances()
    scaled = Instance("other", base.capacity * 8, base.demands * 8, base.coords * 1024, "EXACT_2D")
    first, second = (solve(each, plus(iterations=3)) for each in (base, scaled))
    assert second.cost == pytest.approx(1024 * first.cost)


@pytest.mark.parametrize(
    "instance",
    [
        generate(80, tightness=1),
        one_way(30),
        one_way_tsp(20),
        one_way_tsp(70),
        generate_tsp(90),
        replace(generate(40), max_length=330, service_time=5),
    ],
)
def test_the_running_sums_stay_true_through_a_search(instance):
    run = new_run(instance, algorithm="dsraco-plus", iterations=1)
    run.advance()
    annealer, trails = run.search.colony.annealers[0], run.search.trails._replace(sr=5)
    walk, seen = run.search.colony.best.walk, set()
    for _ in range(20):
        walk, distance, violation, best = annealer.take_turn(
            trails, walk, Turn(300, 50.0, run.data.fleet)
        )
        routes = routes_of(walk.tolist())
        assert (distance, violation) == (plain.distance(instance, routes), 0)
        assert not faults(instance, routes)
        assert plain.distance(instance, routes_of(best.tolist())) <= distance
        seen.add(routes)
    assert len(seen) > 1


def solved_without_hanging(instance):
    """Nothing can interrupt a kernel, so it gets a thread that the test can leave behind."""
    solve(generate(10), plus(iterations=1))  # any compiling happens here
    results = []
    thread = threading.Thread(
        target=lambda: results.append(solve(instance, plus(iterations=5), threads=1)), daemon=True
    )
    thread.start()
    thread.join(60)
    assert results, "the search went round in circles"
    return results[0]


@pytest.mark.parametrize("seed", range(4))
def test_repair_ends_when_a_route_is_barely_too_long(seed):
    free = generate(30, seed=seed).with_exact_distances()
    longest = max(plain.distance(free, [each]) for each in solve(free, plus(iterations=5)).routes)
    instance = replace(free, max_length=longest * (1 - 1e-9))
    assert not faults(instance, solved_without_hanging(instance).routes)


@pytest.mark.parametrize("seed", range(4))
def test_local_search_ends_when_huge_distances_stand_for_one_way_streets(seed):
    base, rng = one_way(30, seed), np.random.default_rng(seed)
    matrix = base.distances * (1 + rng.random((31, 31)) / 100)
    matrix[1:, 1:][np.triu(rng.random((30, 30)) < 0.3, 1)] = 9e14
    assert solved_without_hanging(replace(base, matrix=matrix)).cost < 1000


def test_an_ant_that_only_follows_takes_over_the_solution_on_the_trails():
    instance = generate(150, route_size=12)
    teacher = solve(instance, plus(iterations=30))
    taught = {frozenset(edge) for edge in itertools.pairwise(walk_of(teacher.routes))}

    def edges_missing(alpha):
        run = new_run(instance, algorithm="dsraco-plus")
        annealer, tau = run.search.colony.annealers[0], run.pheromone.tau
        annealer.constants = annealer.constants._replace(following=1.0)
        for i, j in itertools.pairwise(walk_of(teacher.routes)):
            tau[i, j] = tau[j, i] = 1000
        rank_edges(run.search.trails, tau, alpha)
        trails, missing = run.search.trails._replace(sr=3), 0
        for _ in range(6):
            walk = annealer.start(1.0)[1]
            walk = annealer.take_turn(trails, walk, Turn(8000, 5.0, instance.n)).last
            missing += len(taught - {frozenset(edge) for edge in itertools.pairwise(walk.tolist())})
        return missing

    assert edges_missing(1.0) < 0.7 * edges_missing(0.0)


def test_edges_are_ranked_by_equation_8():
    instance = generate(60).with_exact_distances()
    run = new_run(instance, algorithm="dsraco-plus", beta=3)
    trails, tau = run.search.trails, np.random.RandomState(1).uniform(1, 30, (61, 61))
    rank_edges(trails, tau, 1.5)
    for i, (customers, weights) in enumerate(zip(trails.customers, trails.weights, strict=True)):
        expected = tau[i, customers] ** 1.5 / instance.distances[i, customers] ** 3
        assert weights / weights.sum() == pytest.approx(expected / expected.sum())
        assert list(weights) == sorted(weights, reverse=True)
        assert i not in customers


@pytest.mark.parametrize("instance", [SMALL, one_way(12)])
def test_evaporating_only_what_was_laid_equals_equation_9(instance):
    run = Recording(instance, plus(iterations=12, ants=4, rho=0.6, q=2))
    tau = np.ones_like(instance.distances)
    for step in run.steps:
        tau = np.maximum(0.4 * tau, 1)
        for elite in step.elites:
            for i, j in itertools.pairwise(elite.nodes):
                tau[i, j] += 2 * step.best.cost / elite.cost
                tau[j, i] += 2 * step.best.cost / elite.cost * instance.symmetric
        assert run.tau[step.iteration] == pytest.approx(tau)


def test_savings_equals_a_plain_transcription():
    instance = generate(25, route_size=6).with_exact_distances()
    d, routes = instance.distances, [[c] for c in range(1, 26)]
    pairs = itertools.combinations(range(1, 26), 2)
    for i, j in sorted(pairs, key=lambda p: d[p] - d[0, p[0]] - d[0, p[1]]):
        a, b = (next(route for route in routes if c in route) for c in (i, j))
        if a is not b and i in (a[0], a[-1]) and j in (b[0], b[-1]):
            merged = (a if a[-1] == i else a[::-1]) + (b if b[0] == j else b[::-1])
            if instance.demands[merged].sum() <= instance.capacity:
                routes = [route for route in routes if route not in (a, b)] + [merged]
    walk = savings_walk(new_run(instance).data, 0.0, np.random.default_rng(1))
    assert set(map(frozenset, routes_of(walk.tolist()))) == set(map(frozenset, routes))


def test_parts_share_out_the_routes_and_the_fleet():
    instance = generate(100, route_size=5)
    routes = plain.split(instance, range(1, 101))
    walk, random = np.array(walk_of(routes), NODE), np.random.default_rng(1)
    parts = cut(new_run(instance, vehicles=len(routes) + 4).data, walk, 3, random)
    assert Counter(routes_of(joined([part for part, _ in parts]).tolist())) == Counter(
        map(tuple, routes)
    )
    assert sorted(fleet - len(routes_of(part.tolist())) for part, fleet in parts) == [1, 1, 2]


def test_one_ant_on_two_threads_repeats_the_run_on_one():
    instance, params = generate(120, route_size=5), plus(iterations=6, ants=1)
    one, two = (solve(instance, params, threads=threads) for threads in (1, 2))
    assert one.routes == two.routes


def test_the_worst_ants_drop_out_until_one_is_left():
    run = new_run(generate(120, route_size=5), algorithm="dsraco-plus", iterations=20, ants=6)
    counts = [run.advance() and len(run.search.colony.ants) for _ in range(20)]
    assert (counts[2], counts[-1]) == (6, 1)
    assert counts[2:] == sorted(counts[2:], reverse=True)


def test_a_small_instance_gets_restarts_if_its_budget_allows():
    for customers, iterations, restarts in [(12, 20, 5), (12, 3, 0), (101, 60, 0)]:
        run = new_run(generate(customers), algorithm="dsraco-plus", iterations=iterations)
        costs = [run.advance().best.cost for _ in range(iterations)]
        assert (run.search.colony.restarts, costs) == (restarts, sorted(costs, reverse=True))


@pytest.mark.parametrize("cities", [2, 3, 4, 5, 7, 9, 40])
def test_it_finds_the_optimal_tour(cities):
    on_a_grid = Instance.tsp("ties", np.random.default_rng(cities).integers(0, 4, (cities, 2)))
    for instance in (on_a_grid, one_way_tsp(cities), generate_tsp(max(cities, 3))):
        optimum = plain.distance(instance, [optimal_tour(instance)])
        assert solve(instance, plus(iterations=10)).cost == optimum


@pytest.mark.parametrize("metric", ["EUC_2D", "EXACT_2D", "CEIL_2D"])
def test_a_large_tsp_needs_no_matrix(metric):
    instance = replace(generate_tsp(1100), metric=metric)
    result = solve(instance, plus(iterations=1))
    assert "distances" not in vars(instance)
    assert result.cost == pytest.approx(plain.distance(instance, result.routes))
    assert result.cost < 0.85 * solve(instance, Params(algorithm="nearest", iterations=1)).cost


@pytest.mark.parametrize("both_ways", [False, True])
def test_lin_kernighan_ends_when_huge_distances_stand_for_closed_roads(both_ways):
    rng = np.random.default_rng(1)
    matrix = np.where(rng.random((40, 40)) < 0.3, 9e14, 100 * rng.random((40, 40)))
    matrix = np.maximum(matrix, matrix.T) if both_ways else matrix
    assert solved_without_hanging(Instance.tsp("closed", None, "EXPLICIT", matrix)).cost < 4000


def test_sr_follows_the_clock_when_only_a_time_limit_is_set(monkeypatch):
    turns = []
    monkeypatch.setattr(Clock, "yield_turn", lambda self: turns.append(1))
    monkeypatch.setattr(Clock, "seconds", property(lambda self: len(turns)))
    sizes = [step.sr for step in iterate(generate(50), plus(time_limit=20))]
    assert sizes == [int(32 * np.exp(-10 * second / 20) + 3) for second in range(20)]
