"""A Python generator as an algorithm."""

import threading
from dataclasses import asdict, replace
from pathlib import Path
from typing import Literal

import numpy as np
import pytest

from dsraco import InputError, Iteration, Params, iterate, register, solve
from dsraco.experiments.formats.links import Link, query_of, read_link
from dsraco.experiments.sweep import axis_of, settings_of
from dsraco.problem.generator import generate_tsp
from dsraco.problem.solution import total_cost
from dsraco.solver.labels import contrast
from dsraco.solver.own.plugins import load_plugins, read_plugin, reload_plugins
from tests.instances import SMALL
from tests.waiting import until

pytestmark = pytest.mark.usefixtures("registry")
CITIES = generate_tsp(9)
NODES = list(range(9))


def guess(instance, rng, ants=5):
    while True:
        yield [rng.permutation(instance.n + 1) for _ in range(ants)]


def giving(*iterations):
    register("mine", search=lambda instance, rng: iter(iterations))
    return Params(algorithm="mine")


def test_we_work_out_every_cost_and_a_seed_repeats():
    register("mine", search=guess)
    params, rng = Params(algorithm="mine", seed=4, iterations=7), np.random.default_rng(4)
    tours = [rng.permutation(9) for _ in range(35)]
    costs = [CITIES.distances[tour, np.roll(tour, 1)].sum() for tour in tours]
    steps = list(iterate(CITIES, params))
    assert [step.mean for step in steps] == pytest.approx(np.reshape(costs, (7, 5)).mean(axis=1))
    result = solve(CITIES, params)
    assert result.cost == min(costs) == total_cost(CITIES, result.routes)
    assert solve(CITIES, giving(Iteration([NODES], [1.0]))).cost == total_cost(CITIES, [NODES[1:]])


def test_a_cvrp_tour_may_start_anywhere_and_each_0_is_the_depot():
    tour = [node for customer in range(1, SMALL.n + 1) for node in (customer, 0, 0)]
    result = solve(SMALL, giving([tour]))
    assert sorted(result.routes) == [(customer,) for customer in range(1, SMALL.n + 1)]
    with pytest.raises(InputError, match=r"above the capacity.*choose a TSP"):
        solve(SMALL, giving([range(SMALL.n + 1)]))


def test_a_solution_within_the_fleet_beats_a_shorter_one_beyond_it():
    cheap = type(SMALL)(
        "two", 9, [0, 1, 1], metric="EXPLICIT", matrix=[[0, 1, 1], [1, 0, 9], [1, 9, 0]]
    )
    params = giving([[0, 1, 0, 2], [0, 1, 2]])
    assert (solve(cheap, params).cost, solve(cheap, params.changed(vehicles=1)).cost) == (4, 11)


def test_keywords_become_parameters():
    seen = {}

    def mine(
        instance, rng, alpha, ants=20, beta=5, q=100.0, candidates=0, tau0=None, local_search=False,
        gamma=0.9, depth=2, rule: Literal["a", "b"] = "a", text="kept", **others,
    ):  # fmt: skip
        seen.update(locals())
        yield [NODES]

    register("mine", search=mine)
    params = Params(algorithm="mine")
    assert (params.value("ants"), params.beta, params.q, params.candidates) == (20, 5, 100, 0)
    assert params.names[-4:] == ["own.local_search", "own.gamma", "own.depth", "own.rule"]
    assert not params.applies("rho") and replace(params, seed=1) == params
    params = Params(algorithm="mine", ants=3, candidates=4, own={"gamma": 2, "rule": "b"})
    solve(CITIES, params)
    names = [
        "alpha",
        "ants",
        "beta",
        "q",
        "candidates",
        "tau0",
        "local_search",
        "gamma",
        "depth",
        "rule",
        "text",
        "others",
    ]
    assert [seen[name] for name in names] == [1, 3, 5, 100, 4, None, False, 2, 2, "b", "kept", {}]
    assert seen["instance"].name != CITIES.name
    assert Params(**asdict(params)) == params and hash(replace(params)) == hash(params)
    assert params.changed(algorithm="as").own == {}

    query = dict(pair.split("=") for pair in query_of(Link(None, [params])).split("&"))
    assert query["own.gamma"] == "2"
    assert read_link(query).settings == [params]
    swept = settings_of(params, [axis_of("own.depth", "1, 3", params)])
    assert contrast([each.params for each in swept]) == ["depth = 1", "depth = 3"]
    for own, message in (({"gama": 1}, "no keyword 'gama'"), ({"depth": 0.5}, "whole number")):
        with pytest.raises(InputError, match=message):
            Params(algorithm="mine", own=own)


def test_it_races_ant_system_with_its_own_values():
    register("mine", search=lambda instance, rng, ants=7, rho=0.2, q=100.0: iter(()))
    wanted = Params(algorithm="as", ants=7, rho=0.2, iterations=100, seed=3)
    assert Params(algorithm="mine", seed=3).baseline() == wanted


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([NODES[:-1]], "iteration 2 of 'mine', the tour of ant 1 misses city 8"),
        ([NODES, [3, 3, *NODES[:3]]], "ant 2 visits city 3 more than once and misses cities 4, 5"),
        ([[*NODES, -1]], "visits city -1, but the instance has 0 to 8"),
        (NODES, "a list with one tour for each ant"),
        ([], "a list with one tour for each ant"),
        (None, "gave None"),
        (([NODES], [1.0], np.ones((9, 9))), "a list with one tour for each ant"),
        ([[0.5, *NODES]], "whole numbers"),
        (Iteration([NODES], [1, 2]), "lengths .1, 2. for 1 tours"),
        (Iteration([NODES], tau=np.ones(9)), r"shape \(9,\)"),
        (Iteration([NODES], tau={}), "no matrix of numbers"),
        (Iteration([NODES], tau=np.full((9, 9), np.nan)), r"NaN at tau\[0, 1\]"),
    ],
)
def test_what_cannot_be_used_is_named(given, message):
    steps = iterate(CITIES, giving([NODES], given))
    assert next(steps).iteration == 1
    with pytest.raises(InputError, match=message):
        next(steps)


def test_a_wrong_function_is_named():
    for function, message in (
        (lambda instance: None, r"must take the arguments \(instance, rng\)"),
        (lambda instance, rng, gamma: None, "needs a default for gamma"),
        (lambda instance, rng: [NODES], "has to yield"),
        (lambda instance, rng: iter(()), "ended before it yielded"),
        (
            lambda instance, rng: (1 / 0 for _ in NODES),
            "ZeroDivisionError.* test_generator.py, line",
        ),
    ):
        with pytest.raises(InputError, match=message):
            register("mine", search=function)
            solve(CITIES, Params(algorithm="mine"))
    with pytest.raises(InputError, match="takes no base"):
        register("mine", search=guess, base="as")


def test_a_generator_that_hangs_is_interrupted_at_its_line(monkeypatch):
    def mine(instance, rng):
        yield [NODES]
        while rng:
            pass

    monkeypatch.setenv("DSRACO_PATIENCE_SECONDS", "0.5")
    register("mine", search=mine)
    with pytest.raises(InputError, match=r"seems to hang: iteration 2.*test_generator.py, line"):
        solve(CITIES, Params(algorithm="mine"))
    until(lambda: "dsraco-generator" not in [each.name for each in threading.enumerate()])


def test_it_does_no_work_beyond_the_budget_and_is_closed():
    events = []

    def mine(instance, rng):
        try:
            while True:
                events.append("work")
                yield [NODES]
        finally:
            events.append("closed")

    register("mine", search=mine)
    solve(CITIES, Params(algorithm="mine", iterations=2))
    assert events == ["work", "work", "closed"]


def test_an_edit_to_a_plugin_or_to_the_module_beside_it_is_taken_up(tmp_path):
    plugin, module = tmp_path / "plugin.py", tmp_path / "my_own_aco.py"
    plugin.write_text("import dsraco, my_own_aco\ndsraco.register('mine', search=my_own_aco.f)")

    def iterations_after(count):
        Path(module).write_text(f"def f(instance, rng):\n    yield from [[range(9)]] * {count}")
        reload_plugins() or load_plugins([read_plugin(plugin)])
        return solve(CITIES, Params(algorithm="mine")).iterations

    assert (iterations_after(2), iterations_after(3)) == (2, 3)
    with pytest.raises(InputError, match=r"my_own_aco\.py has a syntax error in line 2"):
        iterations_after("")
    assert iterations_after(4) == 4
    assert not reload_plugins()
