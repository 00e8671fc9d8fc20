"""The baselines against plain versions, which make the same random draws and add up every cost."""

import math
from dataclasses import replace

import numpy as np
import pytest

import dsraco
from dsraco import Params, iterate, solve
from dsraco.solver import plain
from dsraco.solver.baselines import genetic
from dsraco.solver.baselines.moves import (
    REVERSE,
    SHIFT,
    SWAP,
    new_current,
    random_move,
    start_at_random,
)
from dsraco.solver.problem_data import NODE
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.runtime.jit import as_python, interpreting
from dsraco.solver.runtime.streams import below, uniform
from dsraco.solver.steps import routes_of
from tests.instances import SMALL, TOWNS, one_way, one_way_tsp
from tests.solver.brute_force import every_cut
from tests.solver.recording import new_run

NAMES = ["nearest", "hill-climbing", "sa", "ga"]
INSTANCES = [TOWNS, SMALL, one_way(9), one_way_tsp(12)]


def cost_of(instance, routes):
    routes = [route for route in routes if route]
    fits = all(instance.demands[list(route)].sum() <= instance.capacity for route in routes)
    return plain.distance(instance, routes) if fits else math.inf


def plain_nearest(instance, first):
    left = [node for node in range(not instance.is_tsp, instance.n + 1) if node != first]
    walk = [first] if instance.is_tsp or not first else [0, first]
    load = instance.demands[first]
    while left:
        fitting = [node for node in left if load + instance.demands[node] <= instance.capacity]
        walk.append(min(fitting, key=instance.distances[walk[-1]].__getitem__, default=0))
        load = load + instance.demands[walk[-1]] if fitting else 0
        left = [node for node in left if node != walk[-1]]
    return sum(instance.distances[walk, walk[1:] + walk[:1]])


@pytest.mark.parametrize("instance", INSTANCES)
def test_nearest_neighbour_starts_at_the_first_node_and_then_at_each_other(instance):
    steps = iterate(instance, Params(algorithm="nearest", iterations=instance.n + 1))
    costs = [step.iteration_best for step in steps]
    expected = [plain_nearest(instance, first) for first in range(instance.n + 1)]
    assert (costs[0], sorted(costs)) == (expected[0], sorted(expected))


def moved(walk, move):
    kind, i, j, k = move
    if kind == REVERSE:
        return walk[:i] + walk[i:j][::-1] + walk[j:]
    if kind == SHIFT:
        return walk[:i] + walk[j:k] + walk[i:j] + walk[k:]
    if kind == SWAP:
        return [*walk[:i], walk[j], *walk[i + 1 : j], walk[i], *walk[j + 1 :]]
    return walk


def plain_moves(instance, run, temperatures, patience=math.inf):
    """The cost at the end of each round. A temperature of 0 is hill climbing."""
    now, stream, walk, failures = new_current(instance.n), run.search.stream, None, 0
    for temperature in temperatures:
        for _ in range(run.params.moves):
            if walk is None or failures >= patience:
                as_python(start_at_random)(now, run.data, stream)
                walk, failures = now.walk[: now.state[0].length].tolist(), 0
                continue
            luck = 1 - uniform(stream) if temperature else None
            now.walk[: len(walk)], now.position[walk] = walk, range(len(walk))
            new = moved(walk, as_python(random_move)(now, run.data, stream))
            rise = cost_of(instance, routes_of(new)) - cost_of(instance, routes_of(walk))
            failures = 0 if rise < 0 else failures + 1
            if rise <= 0 or (temperature and luck < math.exp(-rise / temperature)):
                walk = new
        yield cost_of(instance, routes_of(walk))


@pytest.mark.parametrize("instance", INSTANCES)
def test_hill_climbing_equals_a_plain_version(instance):
    values = {"algorithm": "hill-climbing", "iterations": 8, "moves": 100, "patience": 30}
    with interpreting():
        expected = list(plain_moves(instance, new_run(instance, **values), [0] * 8, 30))
    assert [step.mean for step in iterate(instance, Params(**values))] == expected
    assert expected != sorted(expected, reverse=True)  # it has restarted


@pytest.mark.parametrize("instance", INSTANCES)
def test_annealing_equals_a_plain_version(instance):
    values = {"algorithm": "sa", "iterations": 8, "moves": 100, "temperature": 3, "cooling": 0.7}
    run = new_run(instance, **values)
    temperatures = [3 * run.data.spacing * 0.7**k for k in range(8)]
    with interpreting():
        expected = list(plain_moves(instance, run, temperatures))
    assert [step.mean for step in iterate(instance, Params(**values))] == expected


def order_crossover(mother, father, i, j):
    start, end = min(i, j), max(i, j) + 1
    others = [c for c in father[end:] + father[:end] if c not in mother[start:end]]
    behind = len(mother) - end
    return others[behind:] + mother[start:end] + others[:behind]


def plain_generations(instance, run, count):
    """The mean cost of each generation. Only the first tours and mutation are ours."""
    stream, n = run.search.stream, instance.n

    def cost(tour):
        if instance.is_tsp:
            return cost_of(instance, [tour])
        return min(cost_of(instance, routes) for routes in every_cut(instance, tour))

    def changed(operator, tour, *arguments):
        tour = np.array(tour, NODE)
        as_python(operator)(tour, *arguments, run.data, stream)
        assert sorted(tour) == list(range(1, n + 1))
        return tour.tolist()

    def winner():
        return min([parents[below(stream, 6)] for _ in range(3)], key=cost)

    def child():
        tour = winner()
        if uniform(stream) < 0.8:
            tour = order_crossover(tour, winner(), below(stream, n), below(stream, n))
        return changed(genetic._mutate, tour) if uniform(stream) < 0.5 else tour

    parents = [changed(genetic._first_tour, [0] * n, run.search.breeding) for _ in range(6)]
    yield np.mean([cost(tour) for tour in parents])
    for _ in range(count - 1):
        children = [child() for _ in range(6)]
        worst = sorted(range(6), key=lambda k: cost(children[k]))[::-1]
        children[worst[0]], children[worst[1]] = sorted(parents, key=cost)[:2]
        parents = children
        yield np.mean([cost(tour) for tour in parents])


@pytest.mark.parametrize("instance", [TOWNS, one_way(6), one_way_tsp(12)])
def test_the_genetic_algorithm_equals_a_plain_version(instance):
    values = {"algorithm": "ga", "iterations": 8, "population": 6}
    with interpreting():
        expected = list(plain_generations(instance, new_run(instance, **values), 8))
    assert [step.mean for step in iterate(instance, Params(**values))] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "each"), [("nearest", 1), ("hill-climbing", 70), ("sa", 70), ("ga", 9)]
)
def test_each_tried_solution_is_one_evaluation(name, each):
    run = new_run(SMALL, algorithm=name, iterations=3, moves=70, population=9)
    assert [run.advance() and run.search.evaluations for _ in range(3)] == [
        each,
        2 * each,
        3 * each,
    ]
    assert run.search.iteration_solutions(SMALL, run.params) == each


@pytest.mark.parametrize("name", NAMES)
def test_with_only_a_time_limit_it_goes_on_to_the_end(name, monkeypatch):
    turns = []
    monkeypatch.setattr(Clock, "yield_turn", lambda self: turns.append(1))
    monkeypatch.setattr(Clock, "seconds", property(lambda self: len(turns)))
    solve(SMALL, Params(algorithm=name, iterations=1))  # loading the kernels takes turns too
    turns.clear()
    *_, last = iterate(SMALL, Params(algorithm=name, time_limit=300))
    assert (last.seconds, last.progress) == (300, 1)


def test_annealing_cools_with_the_clock(monkeypatch):
    search = new_run(TOWNS, algorithm="sa", time_limit=10).search
    hot = search.temperature()
    monkeypatch.setattr(Clock, "share_spent", 1.0)
    assert search.temperature() == pytest.approx(0.03 * hot)


@pytest.mark.parametrize("name", [*NAMES, "SA"])
def test_a_users_algorithm_keeps_a_baselines_name_and_keywords(registry, name):
    def search(instance, rng, temperature=-5.0, population="few"):
        assert (temperature, population) == (-7.0, "few")
        yield [list(range(instance.n + 1))]

    ours = solve(TOWNS, Params(algorithm=f"built-in-{name.lower()}", iterations=2))
    dsraco.register(name, search=search)
    params = Params(algorithm=name, own={"temperature": -7.0})
    assert solve(TOWNS, params).routes == (tuple(range(1, TOWNS.n + 1)),)
    moved_aside = Params(algorithm=f"built-in-{name}", iterations=2)
    assert solve(TOWNS, moved_aside).routes == ours.routes


def test_a_users_rule_keeps_a_baselines_name(registry):
    dsraco.register("ga", base="as", heuristic=lambda instance: np.ones_like(instance.distances))
    params = Params(algorithm="as", iterations=2, beta=0)
    assert solve(TOWNS, replace(params, algorithm="ga")).routes == solve(TOWNS, params).routes
