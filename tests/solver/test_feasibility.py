import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dsraco import InputError, Instance, NoSolutionError, Params, iterate, solve
from dsraco.problem.generator import generate
from dsraco.problem.solution import faults
from dsraco.solver import plain
from tests.instances import BUILT_IN_NAMES, SMALL, one_way
from tests.solver.recording import Recording


@st.composite
def instances(draw):
    n = draw(st.sampled_from([1, 2, 3, 3, 6, 11]))
    if draw(st.integers(0, 4)) == 0:
        return one_way(n, draw(st.integers(0, 99)))
    scale = draw(st.sampled_from([0, 1e-9, 1, 1, 30, 1e12]))  # few places, so many are shared
    point = st.tuples(st.integers(0, 3), st.integers(0, 3))
    coords = scale * np.array(draw(st.lists(point, min_size=n + 1, max_size=n + 1)), float)
    demands = draw(st.lists(st.sampled_from([0, 0.1, 0.2, 0.3, 0.7]), min_size=n, max_size=n))
    return Instance(
        "any", 0.7, [0, *demands], coords, draw(st.sampled_from(["EUC_2D", "EXACT_2D"]))
    )


extremes = st.builds(
    dict,
    alpha=st.sampled_from([0, 1, 7.5, 1000]),
    beta=st.sampled_from([0, 2, 1000]),
    rho=st.sampled_from([0, 0.1, 1]),
    q=st.sampled_from([1e-12, 1, 1e12]),
    tau0=st.sampled_from([1e-12, 1, 1e12]),
    ants=st.sampled_from([None, 1, 2]),
    elites=st.sampled_from([1, 3, 100]),
    sr_floor=st.sampled_from([1, 3]),
    split=st.sampled_from(["greedy", "optimal"]),
    seed=st.integers(0, 2**53 - 1),
)


@pytest.mark.parametrize("algorithm", BUILT_IN_NAMES)
@settings(max_examples=120)
@given(instances(), extremes, st.sampled_from([None, 0, 1]))
def test_every_solution_is_feasible_and_costs_what_it_says(algorithm, instance, values, spare):
    vehicles = None if spare is None else instance.min_vehicles + spare
    params = Params(algorithm=algorithm, iterations=12, vehicles=vehicles, **values)
    checked = set()
    for step in iterate(instance, params):
        assert math.isfinite(step.mean)
        assert step.feasible == (len(step.best.routes) <= (vehicles or instance.n))
        for solution in {step.best, *(each.solution() for each in step.elites[:3])} - checked:
            checked.add(solution)
            assert sorted(sum(solution.routes, ())) == list(range(1, instance.n + 1))
            assert all(len(route) > 0 for route in solution.routes)
            assert (
                max(sum(instance.demands[list(r)]) for r in solution.routes)
                <= instance.capacity + 1e-9
            )
            assert solution.cost == pytest.approx(plain.distance(instance, solution.routes))


def test_a_long_run_does_not_let_the_pheromone_underflow():
    run = Recording(SMALL, Params(iterations=1200, ants=2, rho=0.5, alpha=3))
    assert 0 < run.tau[1200].min() < 1e-280
    assert not faults(SMALL, run.steps[-1].elites[0].routes)


@pytest.mark.parametrize("values", [{}, {"split": "optimal"}, {"algorithm": "dsraco-plus"}])
def test_a_fleet_limit_is_kept_where_it_costs_distance(values):
    # Alone, each heavy customer shares a trip with nobody; two vehicles must cross the map.
    coords = [[0, 0], [100, 0], [101, 0], [-100, 0], [-101, 0]]
    instance = Instance("tight", 10, [0, 6, 6, 4, 4], coords)
    free, limited = (
        solve(instance, Params(iterations=20, vehicles=k, **values)) for k in (None, 2)
    )
    assert (len(free.routes), free.cost) == (3, 604)
    assert (len(limited.routes), limited.cost) == (2, 804)


@pytest.mark.parametrize("algorithm", BUILT_IN_NAMES)
def test_a_fleet_that_cannot_be_packed_is_said_plainly(algorithm):
    instance = Instance("bins", 10, [0, 6, 6, 6], [[0, 0], [10, 0], [20, 0], [30, 0]])
    with pytest.raises(NoSolutionError, match="at most 2 vehicles") as error:
        solve(instance, Params(algorithm=algorithm, iterations=5, vehicles=2))
    assert ("try dsraco-plus" in str(error.value)) == (algorithm != "dsraco-plus")


def test_a_fleet_below_the_total_demand_is_refused_before_the_first_step():
    with pytest.raises(InputError, match="too small"):
        iterate(generate(20), Params(vehicles=1))
