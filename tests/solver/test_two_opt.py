import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsraco import Instance, Params, iterate
from dsraco.problem.generator import generate, generate_tsp
from dsraco.problem.solution import total_cost
from dsraco.solver import plain_two_opt
from dsraco.solver.aco.batch import new_batch
from dsraco.solver.aco.two_opt import improve_ants, new_cycle
from dsraco.solver.problem_data import problem_data
from dsraco.solver.replay.inspector import replay_ant
from dsraco.solver.steps import routes_of
from tests.instances import one_way_tsp
from tests.solver.recording import new_run


def improved(instance, tour):
    batch = new_batch(1, 1, instance.n)
    batch.tours[0, 0], batch.route_starts[0, 0, 0] = tour, True
    improve_ants(batch, (0, 1), new_cycle(instance.n), problem_data(instance))
    return batch.tours[0, 0].tolist(), batch.costs[0, 0]


def test_a_crossing_is_undone():
    rectangle = Instance.tsp("rectangle", [[0, 0], [3, 0], [3, 4], [0, 4]])
    assert improved(rectangle, [2, 1, 3]) in (([1, 2, 3], 14), ([3, 2, 1], 14))


@given(st.integers(2, 32), st.integers(0, 1000), st.booleans())
def test_it_equals_the_plain_version_and_never_lengthens_a_tour(cities, seed, symmetric):
    instance = generate_tsp(cities, seed=seed) if symmetric else one_way_tsp(cities, seed)
    start = (np.random.RandomState(seed).permutation(cities - 1) + 1).tolist()
    tour, cost = improved(instance, start)
    assert tour == plain_two_opt.two_opt(instance, start)
    assert sorted(tour) == sorted(start)
    assert cost == total_cost(instance, [tour]) <= total_cost(instance, [start])


@given(st.integers(4, 20), st.integers(0, 1000))
def test_a_tour_that_it_leaves_alone_has_no_shorter_reversal(cities, seed):
    """Don't-look bits can miss a move, so it is applied until nothing changes."""
    instance, before = generate_tsp(cities, seed=seed), None
    tour, cost = improved(instance, range(1, cities))
    while cost != before:
        before, (tour, cost) = cost, improved(instance, tour)
    for j in range(cities):
        for i in range(j):
            assert total_cost(instance, [tour[:i] + tour[i:j][::-1] + tour[j:]]) >= cost


@pytest.mark.parametrize("algorithm", ["dsraco", "mmas"])
def test_on_a_cvrp_it_works_within_routes(algorithm):
    instance, values = (
        generate(40, route_size=10),
        {"algorithm": algorithm, "local_search": "2-opt"},
    )
    replay = replay_ant(new_run(instance, **values), 40, 0)
    before, after = (routes_of(each.walk) for each in (replay.built, replay.variants[0]))
    assert list(map(set, before)) == list(map(set, after))
    assert total_cost(instance, after) == replay.variants[0].cost < replay.built.cost
    assert "ant" not in {each.origin for each in next(iterate(instance, Params(**values))).elites}
