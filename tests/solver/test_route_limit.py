"""Route-length limits and service times, in every algorithm and in all that is stored."""

from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

from dsraco import InputError, Instance, Params, iterate, read_instance, solve
from dsraco.charts import details
from dsraco.experiments.formats.runfile import read_run_file, run_file
from dsraco.problem import catalogue
from dsraco.problem.generator import generate, generate_tsp
from dsraco.problem.io.reading import parse_instance
from dsraco.problem.io.writing import solution_csv, vrp_text
from dsraco.problem.solution import Solution, faults, total_cost
from dsraco.solver import plain, plain_classics
from dsraco.solver.runtime.clock import Clock
from tests.instances import BUILT_IN_NAMES, LINE, SMALL, one_way
from tests.solver.recording import Recording

LIMITED = replace(SMALL, capacity=200, max_length=170, service_time=12)
ONE_WAY = replace(one_way(9), max_length=190, service_time=3)
SHORT_LINE = replace(LINE, capacity=4, max_length=18, service_time=1)


def test_the_checker_counts_service_toward_the_limit_but_not_the_cost():
    assert faults(SHORT_LINE, [(1, 2), (3, 4)], stated_cost=20) == []  # exactly at the limit
    assert faults(SHORT_LINE, [(1,), (2, 3, 4)]) == [
        "Route 2 is 19 long, with its service times, above the limit of 18."
    ]


def test_a_customer_out_of_reach_is_refused_by_name():
    with pytest.raises(InputError, match=r"customer 4 \(Far\) and back, with.* takes 17, above"):
        replace(SHORT_LINE, max_length=16.5, labels=("", "", "", "", "Far"))
    with pytest.raises(InputError, match="A TSP is one tour"):
        replace(generate_tsp(4), max_length=9999)


@pytest.mark.parametrize("algorithm", BUILT_IN_NAMES)
@pytest.mark.parametrize("instance", [LIMITED, ONE_WAY, SHORT_LINE])
@pytest.mark.parametrize(
    "values", [{}, {"split": "optimal", "local_search": "2-opt", "kept_population": True}]
)
def test_every_elite_of_every_algorithm_keeps_to_the_limit(algorithm, instance, values):
    for step in iterate(instance, Params(algorithm=algorithm, iterations=12, **values)):
        for elite in step.elites:
            assert faults(instance, elite.routes, stated_cost=elite.cost) == []
    unlimited = solve(replace(LIMITED, max_length=None), Params(algorithm=algorithm, iterations=3))
    assert faults(LIMITED, unlimited.routes)  # so the limit does bind


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("vehicles", [None, 4])
def test_dsraco_plus_and_the_optimal_split_agree_with_brute_force(seed, vehicles):
    instance = replace(generate(5, seed=seed), max_length=150, service_time=15)
    costs = []
    for tour, cuts in product(permutations(range(1, 6)), product([False, True], repeat=4)):
        routes = np.split(tour, np.flatnonzero(cuts) + 1)
        if not faults(instance, [route.tolist() for route in routes], vehicles):
            costs.append(total_cost(instance, [route.tolist() for route in routes]))
    for values in ({"algorithm": "dsraco-plus"}, {"split": "optimal"}):
        assert solve(instance, Params(iterations=20, vehicles=vehicles, **values)).cost == min(
            costs
        )


@pytest.mark.parametrize("instance", [LIMITED, ONE_WAY])
def test_the_kernels_equal_the_plain_implementations(instance):
    paper, classic = (Params(algorithm=name, ants=6, iterations=6) for name in ("dsraco", "acs"))
    for params, states in (
        (paper, plain.run(instance, paper)),
        (classic, plain_classics.run(instance, classic, plain_classics.ant_colony_system)),
    ):
        run = Recording(instance, params)
        for step, state in zip(run.steps, states, strict=True):
            assert list(map(list, step.best.routes)) == state.best
            np.testing.assert_allclose(run.tau[step.iteration], state.tau, rtol=1e-12)


@pytest.mark.parametrize("algorithm", ["dsraco", "mmas"])
def test_the_inspector_says_when_the_limit_sends_an_ant_home(algorithm):
    run = Recording(LIMITED, Params(algorithm=algorithm, iterations=2))
    decisions = details.ant(run.history, run.steps[1], 0, Clock())["decisions"]
    first = next(k for k, each in enumerate(decisions) if not each["fits"])
    walk = [0, *(each["choice"] for each in decisions[:first])]
    length = LIMITED.distances[walk[:-1], walk[1:]].sum() + 12 * first
    assert decisions[first]["length"] == length
    assert f"would be {length:g} so far + " in decisions[first]["outcome"]
    assert "12 of service" in decisions[first]["outcome"]


def test_files_keep_the_limit():
    assert parse_instance(vrp_text(LIMITED).encode(), "x.vrp") == LIMITED
    assert Instance.from_dict(LIMITED.to_dict()) == LIMITED != replace(LIMITED, service_time=11)
    history = Recording(LIMITED, Params(iterations=2)).history
    assert read_run_file(run_file(history)).instance.max_length == 170
    with pytest.raises(InputError, match="above the limit of 170"):
        read_run_file(run_file(history).replace(b'"service_time":12', b'"service_time":30'))
    table = solution_csv(SHORT_LINE, Solution(((3, 4),), 16)).decode("utf-8-sig").splitlines()
    assert [row.split(",")[8] for row in table] == ["length with service", "0", "5", "10", "18"]


def test_a_limit_makes_another_problem_with_no_best_known_cost():
    instance = read_instance("Ours-A-n9-k2", max_length=300, service_time=5)
    assert (catalogue.reference_cost(instance), catalogue.name_of(instance)) == (None, None)
    idle = read_instance("Ours-A-n9-k2", service_time=5)
    assert (catalogue.reference_cost(idle), "no effect" in idle.notes[0]) == (367, True)
