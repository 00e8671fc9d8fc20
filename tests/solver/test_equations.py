from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from dsraco import Instance, Params, iterate
from dsraco.solver.census import legs_apart
from dsraco.solver.families import new_bench, new_families, raise_families, rules_of
from dsraco.solver.inspection import replay_ant
from dsraco.solver.network import NODE, network_of
from dsraco.solver.reduction import space_reduction
from dsraco.solver.steps import WALK, Elite
from dsraco.solver.trails import Trails, visibility
from tests.instances import LINE, one_way


def trails_of(instance=LINE, **settings):
    return Trails(network_of(instance, None), Params(**settings))


def elite(walk, cost):
    return Elite(np.array(walk, WALK).tobytes(), cost, "ant", 0)


@pytest.mark.parametrize(
    ("iteration", "sr"),
    [(1, 33), (150, 14), (300, 7), (515, 4), (516, 3), (1500, 3)],  # at 150: 31/e + 3 = 14.4
)
def test_equation_6(iteration, sr):
    assert space_reduction(31, iteration / 1500, Params()) == sr


def test_equation_6_follows_its_parameters():
    assert space_reduction(100, 0.5, Params(sr_decay=2, sr_floor=5)) == 41  # 100/e + 5
    assert space_reduction(100, 0.5, Params(algorithm="aco")) == 100
    assert space_reduction(100, 0.5, Params(algorithm="aco", reduction=True)) == 3


def test_equation_7_floors_a_zero_distance_at_half_the_shortest():
    twins = Instance("twins", 5, [0, 1, 1], [[0, 0], [0, 400], [0, 400]])
    network = network_of(twins, None)
    assert visibility(network, 0, 1) == 1 / 400
    assert visibility(network, 1, 2) == 1 / 200


def test_equation_8_is_normalised_over_f():
    trails = trails_of(alpha=2, beta=2)
    trails.tau[0, 2] = 2
    first = replay_ant(trails, iteration=1, sr=3, ant=0).decisions[0]
    # Weights: 1²·1², 2²·(1/2)², 1²·(1/4)² = 1, 1, 1/16. Customer 4 is cut off.
    assert first.candidates.tolist() == [1, 2, 3]
    assert first.probability == pytest.approx([16 / 33, 16 / 33, 1 / 33])


def test_equation_8_is_exact_where_its_weights_underflow():
    trails = trails_of(alpha=3, beta=1)
    trails.tau[:] = 1e-200
    trails.tau[0, 4], trails.tau[0, 2] = 1, 2e-200  # the strong trail lies outside F
    first = replay_ant(trails, iteration=1, sr=2, ant=0).decisions[0]
    assert first.probability == pytest.approx([1 / 5, 4 / 5])  # 1 against 2³ · 1/2


def test_the_sampler_draws_as_often_as_equation_8_says():
    trails, ants = trails_of(algorithm="aco", beta=1), 30_000
    trails.tau[0, 3] = 3
    families, network = new_families(ants, 1, 4), trails.network
    rules = rules_of(trails.params)
    raise_families(families, (0, ants), 0, new_bench(network), network, trails.scent(), rules, 1, 3)
    counts = Counter(families.tours[:, 0, 0].tolist())
    expected = ants * np.array([1, 1 / 2, 3 / 4]) / (9 / 4)
    assert set(counts) == {1, 2, 3}
    assert chisquare([counts[1], counts[2], counts[3]], expected).pvalue > 0.01


def test_equation_9_evaporates_once_and_adds_each_elite():
    trails = trails_of(rho=0.1, q=10, tau0=2)
    trails.update([elite([0, 1, 2, 0, 3, 4, 0], 20), elite([0, 2, 1, 0, 3, 0, 4, 0], 28)])
    assert trails.tau[1, 2] == trails.tau[2, 1] == pytest.approx(1.8 + 10 / 20 + 10 / 28)
    assert trails.tau[3, 4] == pytest.approx(1.8 + 10 / 20)
    assert trails.tau[0, 4] == pytest.approx(1.8 + 10 / 20 + 2 * 10 / 28)  # out and back
    assert trails.tau[1, 4] == pytest.approx(1.8)


def test_equation_9_lays_one_way_on_asymmetric_distances():
    trails = trails_of(one_way(2), rho=0)
    trails.update([elite([0, 1, 2, 0], 4)])
    assert (trails.tau[1, 2], trails.tau[2, 1]) == (1.25, 1)


def test_a_customer_that_does_not_fit_ends_the_route():
    # After 1, the nearest is 2, which does not fit. Customer 3 would, but is not offered.
    instance = Instance("stop", 3, [0, 2, 2, 1], [[0, 0], [10, 0], [20, 0], [40, 0]])
    params = Params(algorithm="aco", reduction=True, sr_decay=1000, sr_floor=1, iterations=1)
    assert next(iterate(instance, params)).best.routes == ((1,), (2, 3))


def test_diversity_counts_the_legs_that_differ():
    def apart(first, second, symmetric=True):
        walks = np.array(first, NODE), np.array(second, NODE)
        return legs_apart(*walks, symmetric, np.zeros((2, 5), NODE))

    assert apart([0, 1, 2, 0, 3, 4, 0], [0, 4, 3, 0, 1, 2, 0]) == 0
    assert apart([0, 1, 2, 0, 3, 4, 0], [0, 4, 3, 0, 1, 2, 0], symmetric=False) == 0.5
    assert apart([0, 1, 2, 0, 3, 4, 0], [0, 1, 2, 3, 4, 0]) == 2 / 8
