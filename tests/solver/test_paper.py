import dataclasses
import inspect
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import dsraco
from dsraco import InputError, Params, iterate, read_instance, solve
from dsraco.problem.generator import generate
from dsraco.solver import plain
from dsraco.solver.aco import colony
from dsraco.solver.runtime.clock import Clock
from tests.instances import BUILT_IN_NAMES, SMALL, TOWNS, one_way
from tests.solver.recording import Recording


def comparable(steps):
    return [dataclasses.replace(step, seconds=0) for step in steps]


@pytest.mark.parametrize(
    ("instance", "settings"),
    [
        (SMALL, {}),
        (SMALL, {"algorithm": "aco", "q": 300}),
        (SMALL, {"alpha": 1.7, "beta": 0.6, "rho": 0.5, "tau0": 0.001, "elites": 5, "sr_decay": 2}),
        (SMALL, {"rounds": 3, "neighbours": 2, "shift": False}),
        (SMALL, {"elitism": False, "reduction": False}),
        (SMALL, {"kept_population": True, "free_first_choice": True}),
        (SMALL, {"kept_population": True, "rounds": 2, "local_search": "2-opt"}),
        (SMALL, {"update_per_elite": True, "heuristic": "savings", "sr_schedule": "linear"}),
        (TOWNS, {"sr_schedule": "constant", "heuristic": "savings", "free_first_choice": True}),
        (one_way(9), {"q": 500}),
        (generate(70, "clustered"), {"ants": 3, "iterations": 3}),  # past the 64-bit set
        (generate(170), {"ants": 2, "iterations": 2}),  # with no bit set
    ],
)
def test_the_kernels_equal_the_plain_implementation(instance, settings):
    params = Params(**{"ants": 12, "iterations": 12, "seed": 7} | settings)
    run = Recording(instance, params)
    for step, state in zip(run.steps, plain.run(instance, params), strict=True):
        assert step.sr == state.sr
        assert [list(map(list, elite.routes)) for elite in step.elites] == state.elites
        assert list(map(list, step.best.routes)) == state.best
        assert step.mean == pytest.approx(
            np.mean([plain.distance(instance, a) for a in state.ants])
        )
        np.testing.assert_allclose(run.tau[step.iteration], state.tau, rtol=1e-12)
    assert step.best.cost == min(each.iteration_best for each in run.steps)


def test_operator_counts_are_the_share_of_ants_improved():
    params = Params(ants=200, iterations=1)
    (step,) = iterate(SMALL, params)
    tau, eta, costs = np.ones((15, 15)), plain.heuristic(SMALL, params), []
    for random in (plain.Random(1, 1, ant) for ant in range(200)):
        ant = plain.build_ant(SMALL, tau, eta, step.sr, params, random)
        variants = [ant, *plain.neighbours(SMALL, ant, params, random)]
        costs.append([plain.distance(SMALL, each) for each in variants])
    costs = np.array(costs)
    assert step.improved == pytest.approx((costs[:, 1:] < costs[:, :1]).mean(axis=0))


@pytest.mark.parametrize(
    "values",
    [{"algorithm": name} for name in BUILT_IN_NAMES]
    + [{"kept_population": True}, {"algorithm": "mmas", "local_search": "2-opt"}],
    ids=str,
)
def test_a_seed_gives_the_same_run_on_any_number_of_threads(values, monkeypatch):
    monkeypatch.setattr(colony, "THREAD_NANOSECONDS", 1000)  # so that small colonies are shared too
    instance, params = generate(60), Params(iterations=25, seed=4, **values)
    one, *more = (comparable(iterate(instance, params, threads=k)) for k in (1, 2, 5))
    assert more == [one, one]
    assert comparable(iterate(instance, dataclasses.replace(params, seed=5))) != one


def test_the_size_of_a_batch_changes_no_solution(monkeypatch):
    params = Params(algorithm="aco", iterations=10)
    whole = [step.elites for step in iterate(SMALL, params)]
    monkeypatch.setattr(colony, "BATCH_NANOSECONDS", 3000)
    assert [step.elites for step in iterate(SMALL, params)] == whole


def test_runs_side_by_side_do_not_disturb_each_other():
    def routes(seed):
        return solve(SMALL, Params(iterations=100, seed=seed), threads=2).routes

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(routes, range(6))) == list(map(routes, range(6)))


def test_fixed_seeds_keep_their_results():
    """Share links and stored results depend on it."""
    instance = read_instance("Ours-A-n45-k7")
    assert solve(instance, Params(iterations=200)).cost == 920
    assert solve(instance, Params(iterations=200, algorithm="aco")).cost == 950


def test_iterate_is_a_lazy_generator_of_immutable_steps():
    steps = iterate(SMALL, Params(iterations=10_000_000))
    assert inspect.isgenerator(steps)
    first, second = next(steps), next(steps)
    assert (first.iteration, second.iteration) == (1, 2)
    assert hash(first) != hash(second)  # hashable, so immutable all the way down
    with pytest.raises(dataclasses.FrozenInstanceError):
        first.sr = 1


@pytest.mark.parametrize("algorithm", ["dsraco", "dsraco-plus"])
def test_a_time_limit_ends_the_run_at_the_first_look_past_it(monkeypatch, algorithm):
    turns = []
    monkeypatch.setattr(Clock, "yield_turn", lambda self: turns.append(1))
    monkeypatch.setattr(Clock, "seconds", property(lambda self: len(turns) / 100))
    *_, last = iterate(generate(400), Params(algorithm=algorithm, time_limit=0.05))
    assert (len(turns), last.progress) == (5, 1)
    assert algorithm != "dsraco" or last.iteration == 1  # it cut into the first iteration


@pytest.mark.parametrize(
    "settings",
    [
        {"algorithm": "ants"},
        {"ants": 0},
        {"ants": 2.5},
        {"iterations": True},
        {"alpha": float("nan")},
        {"beta": "2"},
        {"rho": 1.1},
        {"q": 0},
        {"seed": -1},
        {"seed": None},
        {"swap": 1},
        {"time_limit": float("inf")},
        {"split": "best"},
    ],
)
def test_a_bad_parameter_is_refused_by_name(settings):
    with pytest.raises(InputError, match=f"^{next(iter(settings))} must be"):
        Params(**settings)


def test_the_defaults_are_table_2():
    params = Params()
    assert (params.colony_size(31), params.iteration_limit) == (320, 1500)
    assert (params.alpha, params.beta, params.rho, params.elites) == (1, 2, 0.1, 3)


def test_the_public_names_stay():
    names = "DsracoError InputError NoSolutionError Instance Solution read_instance"
    names += " Params Result Step iterate solve register plot_routes plot_convergence plot_sr"
    for name in names.split():
        assert getattr(dsraco, name).__name__ == name


def test_dsraco_beats_aco_on_augerat_instances(public):
    for name in ("A-n33-k5", "B-n35-k5", "P-n40-k5"):
        instance = read_instance(public / "augerat" / f"{name}.vrp")
        dsraco_cost, aco_cost = (
            solve(instance, Params(algorithm=a)).cost for a in ("dsraco", "aco")
        )
        assert dsraco_cost < aco_cost


def test_a_result_is_plain_data():
    result = solve(SMALL, Params(iterations=2))
    assert list(dataclasses.asdict(result)) == ["cost", "routes", "iterations", "seconds"]
    assert dsraco.Solution(((1, 2), (3,)), 0).edges == ((0, 1), (1, 2), (2, 0), (0, 3), (3, 0))
