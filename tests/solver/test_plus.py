import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, milp

from dsraco import Instance, Params, iterate, read_instance, solve
from dsraco.problem.catalogue import reference_cost
from dsraco.problem.generator import generate
from dsraco.solver import plain
from dsraco.solver.plus import chain as kernels
from dsraco.solver.plus import routes as linked
from dsraco.solver.plus.partition import recombine
from dsraco.solver.plus.pool import add_routes, new_pool
from dsraco.solver.plus.rewire import add_edge
from dsraco.solver.plus.search import chain_input
from dsraco.solver.plus.tuning import TUNING
from dsraco.solver.problem_data import NODE
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.steps import routes_of, walk_of
from tests.instances import SMALL, one_way
from tests.solver.brute_force import every_cut
from tests.solver.recording import new_run


def plus(**values):
    return Params(algorithm="dsraco-plus", **values)


def loaded(instance, routes):
    run = new_run(instance, algorithm="dsraco-plus")
    data, shared = run.data, chain_input(run.pheromone, run.params, TUNING)
    chain = kernels.new_chain(data, TUNING)
    kernels.load_walk(chain, shared, np.array(walk_of(routes), NODE))
    return chain, shared


def routes_in(chain, data):
    walk = np.zeros(2 * len(data.demand), NODE)
    length, _, _ = kernels.read_walk(data, chain.routes.after, walk)
    return routes_of(walk[:length].tolist())


@pytest.mark.parametrize(
    "name", ["Ours-P-n13-k4", "Ours-B-n16-k3", "Ours-A-n32-k5", "Ours-B-n61-k9"]
)
def test_it_reaches_the_best_known_cost(name):
    instance = read_instance(name)
    assert solve(instance, plus(iterations=100)).cost == reference_cost(instance)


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


@given(st.permutations(range(1, 10)), st.integers(0, 5), st.booleans())
def test_a_laid_leg_joins_two_customers_and_can_be_undone(order, seed, symmetric):
    instance = generate(9, seed=seed) if symmetric else one_way(9, seed)
    before = ((1, 2, 3, 4, 5), (6, 7, 8), (9,))
    chain, shared = loaded(instance, before)
    kernels.seed_chain(chain.ant.stream, seed, 0)
    a, b = order[:2]
    add_edge(chain.routes, shared.data, chain.ant.stream, a, b, chain.absent)
    after = routes_in(chain, shared.data)
    assert {(a, b), (b, a)} & set(itertools.pairwise(walk_of(after)))
    assert sorted(sum(after, ())) == list(range(1, 10))
    assert chain.routes.totals["distance"][0] == plain.distance(instance, after)
    linked.undo(chain.routes, shared.data, 0)
    assert routes_in(chain, shared.data) == before


@pytest.mark.parametrize("instance", [generate(80, tightness=1), one_way(30)])
def test_the_running_totals_stay_true_through_a_search(instance):
    chain, shared = loaded(instance, plain.split(instance, range(1, instance.n + 1)))
    for _ in range(20):
        kernels.rewire_with_ants(chain, shared, 10, 5, 30.0)
        kernels.anneal(chain, shared, 200, 30.0, 30.0)
        routes, totals = routes_in(chain, shared.data), chain.routes.totals[0]
        excess = [max(0, sum(instance.demands[list(r)]) - instance.capacity) for r in routes]
        assert totals["distance"] == plain.distance(instance, routes)
        assert totals["overload"] == pytest.approx(sum(excess), abs=1e-6)
        assert totals["overloaded"] == np.count_nonzero(excess)


@pytest.mark.parametrize("seed", range(3))
def test_set_partitioning_equals_an_integer_program(seed):
    rng, pool, costs = np.random.RandomState(seed), new_pool(), []
    for _ in range(300):
        routes = plain.split(SMALL, rng.permutation(14) + 1)
        chain, shared = loaded(SMALL, routes)
        costs.append(plain.distance(SMALL, routes))
        add_routes(pool, shared.data, chain.routes.after[None], np.zeros(1))
    slots = np.flatnonzero(pool.values == 0)
    serves = [[c in pool.customers[j, : pool.sizes[j]] for j in slots] for c in range(1, 15)]
    exact = milp(pool.costs[slots], constraints=LinearConstraint(serves, 1, 1), integrality=1)
    found = recombine(pool, shared.data, TUNING, np.zeros(15), float(min(costs)))
    assert sorted(np.concatenate(found)) == list(range(1, 15))
    assert plain.distance(SMALL, found) == pytest.approx(exact.fun)
    assert exact.fun < min(costs)


def test_sr_follows_the_clock_when_only_a_time_limit_is_set(monkeypatch):
    turns = []
    monkeypatch.setattr(Clock, "yield_turn", lambda self: turns.append(1))
    monkeypatch.setattr(Clock, "seconds", property(lambda self: len(turns)))
    sizes = [step.sr for step in iterate(generate(50), plus(time_limit=20))]
    assert sizes == [int(50 * np.exp(-10 * second / 20) + 3) for second in range(20)]
