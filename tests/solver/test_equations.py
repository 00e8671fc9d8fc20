from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from dsraco import Instance, Params, iterate
from dsraco.solver.aco.batch import new_batch
from dsraco.solver.aco.choice_info import heuristic
from dsraco.solver.aco.measures import broken_pairs_distance
from dsraco.solver.aco.reduction import space_reduction
from dsraco.solver.problem_data import NODE, problem_data
from dsraco.solver.replay.inspector import replay_ant
from dsraco.solver.search import IterationResult
from dsraco.solver.steps import WALK, Elite
from tests.instances import LINE, one_way
from tests.solver.recording import new_run


def updated(run, *solutions):
    """τ after one update with these (walk, cost) pairs as the iteration's best."""
    elites = tuple(
        Elite(np.array(walk, WALK).tobytes(), cost, "ant", 0) for walk, cost in solutions
    )
    result = IterationResult(elites, elites[0].cost, elites[0].cost, 0, 0, ())
    run.incumbent = run.incumbent.better_of(result)
    run.rule.update(run.pheromone, result, run.incumbent, 1)
    return run.pheromone.tau


@pytest.mark.parametrize(
    ("iteration", "sr"),
    [(1, 33), (150, 14), (300, 7), (515, 4), (516, 3), (1500, 3)],  # at 150: 31/e + 3 = 14.4
)
def test_equation_6(iteration, sr):
    assert space_reduction(31, iteration / 1500, Params()) == sr


def test_equation_6_follows_its_parameters():
    assert space_reduction(100, 0.5, Params(sr_decay=2, sr_floor=5)) == 41  # 100/e + 5
    assert next(iterate(LINE, Params(algorithm="aco", iterations=2))).sr == 4
    assert next(iterate(LINE, Params(algorithm="aco", iterations=2, reduction=True))).sr == 3


def test_equation_7_floors_a_zero_distance_at_half_the_shortest():
    twins = Instance("twins", 5, [0, 1, 1], [[0, 0], [0, 400], [0, 400]])
    data = problem_data(twins, None)
    assert heuristic(data, 0, 1) == 1 / 400
    assert heuristic(data, 1, 2) == 1 / 200


def test_equation_8_is_normalised_over_f():
    run = new_run(LINE, alpha=2, beta=2)
    run.pheromone.tau[0, 2] = 2
    first = replay_ant(run, sr=3, ant=0).decisions[0]
    # Weights: 1²·1², 2²·(1/2)², 1²·(1/4)² = 1, 1, 1/16. Customer 4 is cut off.
    assert first.candidates.tolist() == [1, 2, 3]
    assert first.probability == pytest.approx([16 / 33, 16 / 33, 1 / 33])


def test_equation_8_is_exact_where_its_weights_underflow():
    run = new_run(LINE, alpha=3, beta=1)
    run.pheromone.tau[:] = 1e-200
    run.pheromone.tau[0, 4], run.pheromone.tau[0, 2] = 1, 2e-200  # the strong trail lies outside F
    first = replay_ant(run, sr=2, ant=0).decisions[0]
    assert first.probability == pytest.approx([1 / 5, 4 / 5])  # 1 against 2³ · 1/2


def test_the_sampler_draws_as_often_as_equation_8_says():
    run, ants = new_run(LINE, algorithm="aco", beta=1), 30_000
    run.pheromone.tau[0, 3] = 3
    batch = new_batch(ants, 1, 4)
    run.search.prepare(1, 3)
    run.search.build_rows(batch, (0, ants), 0, 0, None)
    counts = Counter(batch.tours[:, 0, 0].tolist())
    expected = ants * np.array([1, 1 / 2, 3 / 4]) / (9 / 4)
    assert set(counts) == {1, 2, 3}
    assert chisquare([counts[1], counts[2], counts[3]], expected).pvalue > 0.01


def test_equation_9_evaporates_once_and_adds_each_elite():
    run = new_run(LINE, rho=0.1, q=10, tau0=2)
    tau = updated(run, ([0, 1, 2, 0, 3, 4, 0], 20), ([0, 2, 1, 0, 3, 0, 4, 0], 28))
    assert tau[1, 2] == tau[2, 1] == pytest.approx(1.8 + 10 / 20 + 10 / 28)
    assert tau[3, 4] == pytest.approx(1.8 + 10 / 20)
    assert tau[0, 4] == pytest.approx(1.8 + 10 / 20 + 2 * 10 / 28)  # out and back
    assert tau[1, 4] == pytest.approx(1.8)


def test_equation_9_lays_one_way_on_asymmetric_distances():
    tau = updated(new_run(one_way(2), rho=0), ([0, 1, 2, 0], 4))
    assert (tau[1, 2], tau[2, 1]) == (1.25, 1)


def test_a_customer_that_does_not_fit_ends_the_route():
    # After 1, the nearest is 2, which does not fit. Customer 3 would, but is not offered.
    instance = Instance("stop", 3, [0, 2, 2, 1], [[0, 0], [10, 0], [20, 0], [40, 0]])
    params = Params(algorithm="aco", reduction=True, sr_decay=1000, sr_floor=1, iterations=1)
    assert next(iterate(instance, params)).best.routes == ((1,), (2, 3))


def test_diversity_counts_the_legs_that_differ():
    def apart(first, second, symmetric=True):
        walks = np.array(first, NODE), np.array(second, NODE)
        return broken_pairs_distance(*walks, symmetric, np.zeros((2, 5), NODE))

    assert apart([0, 1, 2, 0, 3, 4, 0], [0, 4, 3, 0, 1, 2, 0]) == 0
    assert apart([0, 1, 2, 0, 3, 4, 0], [0, 4, 3, 0, 1, 2, 0], symmetric=False) == 0.5
    assert apart([0, 1, 2, 0, 3, 4, 0], [0, 1, 2, 3, 4, 0]) == 2 / 8


@pytest.mark.parametrize(("schedule", "sr"), [("paper", 4), ("linear", 31), ("constant", 3)])
def test_the_schedules_at_three_tenths_of_a_run(schedule, sr):
    assert space_reduction(40, 0.3, Params(sr_schedule=schedule)) == sr  # 40/e³ is 1.99


def test_savings_by_hand():
    eta = new_run(LINE, heuristic="savings").data.eta
    assert (eta[3, 4], eta[1, 4], eta[0, 3]) == (4 + 8 - 4, 1 + 8 - 7, 1 / 4)


def test_line_18_taken_literally_by_hand():
    run = new_run(LINE, update_per_elite=True, rho=0.5, q=20)
    tau = updated(run, ([0, 1, 2, 0, 3, 4, 0], 20), ([0, 1, 0, 2, 0, 3, 4, 0], 40))
    assert (tau[3, 4], tau[1, 4]) == ((1 * 0.5 + 1.5) * 0.5 + 1.5, 0.25)
