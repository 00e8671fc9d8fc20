import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsraco import Instance
from dsraco.solver import plain
from dsraco.solver.aco import operators, split
from dsraco.solver.problem_data import NODE, problem_data
from dsraco.solver.runtime.streams import key_stream, new_stream
from tests.instances import LINE, one_way
from tests.solver.brute_force import every_cut


@pytest.mark.parametrize(
    ("operator", "expected"),
    [
        (operators.swap, [1, 6, 3, 4, 5, 2, 7]),
        (operators.reverse, [1, 6, 5, 4, 3, 2, 7]),
        (operators.shift, [1, 3, 4, 5, 6, 2, 7]),
    ],
)
def test_an_operator_between_the_second_and_sixth_customer(operator, expected):
    tour = np.arange(1, 8, dtype=NODE)
    operator(tour, 1, 5)
    assert tour.tolist() == expected


def test_random_sort_shuffles_from_five_to_half_of_the_positions():
    stream, moved, touched = new_stream(), [], np.zeros(30)
    for ant in range(3000):
        key_stream(stream, 1, 1, ant)
        tour = np.arange(30, dtype=NODE)
        operators.random_sort(tour, stream, np.zeros(30, NODE))
        assert sorted(tour) == list(range(30))
        moved.append((tour != np.arange(30)).sum())
        touched += tour != np.arange(30)
    assert max(moved) == 15
    assert np.mean(moved) == pytest.approx(9, abs=0.2)  # 10 drawn, of which one stays, on average
    assert touched.min() > 0.85 * touched.mean()


def cut_with(kind, instance, tour, vehicles=None):
    data = problem_data(instance, vehicles)
    tour, route_starts = np.array(tour, NODE), np.zeros(len(tour), bool)
    if kind == "greedy":
        cost = split.greedy_split(data, tour, route_starts)
    else:
        cost = split.optimal_split(data, tour, route_starts, split.new_split_labels(data))
    return cost, [part.tolist() for part in np.split(tour, np.flatnonzero(route_starts)[1:])]


def test_the_optimal_split_leaves_a_vehicle_half_empty_when_that_is_shorter():
    assert cut_with("greedy", LINE, [1, 3, 4, 2]) == (8 + 16, [[1, 3], [4, 2]])
    assert cut_with("optimal", LINE, [1, 3, 4, 2]) == (2 + 16 + 4, [[1], [3, 4], [2]])
    assert cut_with("optimal", LINE, [1, 3, 4, 2], vehicles=2) == (24, [[1, 3], [4, 2]])


@given(st.permutations(range(1, 9)), st.integers(0, 99), st.sampled_from([None, 2, 3, 4]))
def test_the_optimal_split_equals_brute_force(tour, seed, vehicles):
    instance = one_way(8, seed)
    cuts = [c for c in every_cut(instance, tour) if len(c) <= (vehicles or 8)]
    cost, routes = cut_with("optimal", instance, tour, vehicles)
    assert cost == plain.distance(instance, routes)
    if cuts:
        assert routes in cuts
        assert cost == min(plain.distance(instance, each) for each in cuts)
    else:
        assert routes == plain.split(instance, tour)


def test_decimal_demands_that_add_up_to_the_capacity_fit():
    instance = Instance("tenths", 0.3, [0, 0.1, 0.2], [[0, 0], [50, 0], [60, 0]])
    assert cut_with("greedy", instance, [1, 2])[1] == [[1, 2]]
