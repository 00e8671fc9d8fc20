import itertools
import re
from functools import partial

import numpy as np
import pytest

from dsraco import InputError, Instance, Params, iterate, register, solve
from dsraco.charts import details
from dsraco.experiments.formats.runfile import read_run_file, run_file
from dsraco.solver import plain
from dsraco.solver.aco import colony as colony_module
from dsraco.solver.replay import checkpoints
from dsraco.solver.replay.history import History
from dsraco.solver.run import load_kernels, steps_of
from dsraco.solver.runtime.clock import Clock
from tests.instances import COLONY_NAMES, SMALL, one_way
from tests.solver.recording import Recording

pytestmark = pytest.mark.usefixtures("registry")


def elites(instance=SMALL, **values):
    return [step.elites for step in iterate(instance, Params(iterations=25, seed=3, **values))]


def best_only(tau, colony):
    tau *= 1 - colony.params.rho
    for a, b in colony.best.edges:
        tau[a, b] += 100 / colony.best.cost
        tau[b, a] = tau[a, b]


@pytest.mark.parametrize(
    ("base", "rule", "same"),
    [
        ("aco", {"update": lambda tau, colony: None}, {"alpha": 0}),
        ("aco", {"heuristic": lambda i: np.ones((i.n + 1, i.n + 1))}, {"beta": 0}),
        ("dsraco", {"schedule": lambda n, progress: n}, {"reduction": False}),
        ("dsraco", {"heuristic": lambda instance: 1 / instance.distances}, {}),
        ("aco", {"schedule": lambda n, p: n * np.exp(-10 * p) + 3}, {"reduction": True}),
        ("dsraco-plus", {"heuristic": lambda instance: 1 / instance.distances}, {}),
    ],
)
@pytest.mark.parametrize("instance", [SMALL, one_way(12)])
def test_a_rule_that_states_a_built_in_one_gives_its_run(base, rule, same, instance):
    register("mine", base=base, **rule)
    assert elites(instance, algorithm="mine") == elites(instance, algorithm=base, **same)
    assert not same or elites(instance, algorithm="mine") != elites(instance, algorithm=base)


def test_one_over_d_may_be_infinite_where_customers_share_a_place():
    twins = Instance("twins", 2, [0, 1, 1, 1], [[0, 0], [9, 9], [9, 9], [4, 7]])
    register("mine", base="aco", heuristic=lambda instance: 1 / instance.distances)
    assert elites(twins, algorithm="mine") == elites(twins, algorithm="aco")


def test_the_colony_holds_every_solution_best_first_and_equation_9_can_be_written_from_it():
    seen = []

    def equation_9(tau, colony):
        seen.append(colony)
        depositors = [each.routes for each in colony.ants[: colony.params.elites]]
        tau[:] = plain.update_pheromone(SMALL, tau, depositors, colony.params)

    register("mine", base="dsraco", update=equation_9)
    assert elites(algorithm="mine", ants=7) == elites(ants=7)
    assert [colony.iteration for colony in seen] == list(range(1, 26))
    for k, told in enumerate(seen):  # read afterwards, so later iterations must not change them
        costs = [each.cost for each in told.ants]
        assert costs == sorted(plain.distance(SMALL, each.routes) for each in told.ants)
        assert len(costs) == 7 * 5
        assert told.best.cost == min(earlier.ants[0].cost for earlier in seen[: k + 1])


def test_a_heuristic_is_called_once_and_does_not_see_the_name():
    names = []
    register("mine", base="aco", heuristic=lambda i: names.append(i.name) or i.distances)
    run = Recording(SMALL, Params(algorithm="mine", iterations=9))
    assert details.ant(run.history, run.steps[4], None, Clock())["eta"] == "Heuristic η"
    assert names == ["Unnamed"]


def divide(tau, colony):
    tau *= 0.9
    tau[0, 1] = 1 / (colony.iteration - 2) ** 2


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"update": divide}, r"ZeroDivisionError.*test_user_rules.py, line \d+: tau\[0, 1\] = 1 /"),
        ({"update": partial(divide)}, r"raised ZeroDivisionError.*line \d+"),
        ({"update": lambda tau, _: tau.fill(np.nan)}, r"left NaN at tau\[0, 1\] in iteration 1"),
        ({"update": lambda tau, _: tau.fill(-2)}, "a negative value, -2,"),
        ({"update": lambda tau, _: tau.fill(np.inf)}, "infinity"),
        ({"update": lambda tau, _: tau[1:] * 0.9}, r"shape \(14, 15\), but has to edit tau in"),
        ({"update": lambda tau, _: exit(3)}, "raised SystemExit"),
        ({"update": lambda tau: None}, r"must take the arguments \(tau, colony\)"),
        ({"update": 3}, "must be a function"),
        ({"heuristic": lambda i: np.ones((i.n, i.n))}, r"\(14, 14\); the shape must be \(15, 15\)"),
        ({"heuristic": lambda i: None}, "returned None"),
        ({"heuristic": lambda i: "near"}, "not a matrix"),
        ({"heuristic": lambda i: -i.distances}, r"negative value.*eta\[0, 1\].*line \d+"),
        ({"heuristic": lambda i: np.sqrt(-i.distances)}, "NaN"),
        ({"schedule": lambda n, progress: np.nan}, "returned NaN"),
        ({"schedule": lambda n, progress: -1}, "not negative"),
        ({"schedule": lambda n, progress: [3]}, "one number"),
    ],
)
def test_a_faulty_rule_is_named_with_its_cause(rule, message):
    with pytest.raises(InputError, match=f"^The {next(iter(rule))}.* of 'mine' ") as raised:
        register("mine", base="aco", **rule)
        solve(SMALL, Params(algorithm="mine", iterations=3))
    # The message may quote a line of the table above, which holds the pattern itself.
    assert re.search(
        message, re.sub(r': \(?\{?"(update|heuristic|schedule)".*', "", str(raised.value))
    )


def test_a_decorated_rule_is_traced_to_its_own_file():
    register("mine", base="aco", update=np.errstate(all="ignore")(divide))
    with pytest.raises(InputError, match=r"test_user_rules.py, line \d+: tau"):
        solve(SMALL, Params(algorithm="mine", iterations=3))


def test_an_iteration_that_a_time_limit_cut_short_is_not_blamed_on_the_rule(monkeypatch):
    turns = []
    load_kernels("aco")
    monkeypatch.setattr(colony_module, "BATCH_NANOSECONDS", 1)
    monkeypatch.setattr(checkpoints, "CHECKPOINT_BYTES", 1)
    monkeypatch.setattr(Clock, "yield_turn", lambda self: turns.append(1))
    monkeypatch.setattr(Clock, "seconds", property(lambda self: len(turns)))
    register("mine", base="aco", update=best_only)
    history = Recording(SMALL, Params(algorithm="mine", ants=10, time_limit=32)).history
    assert (history.last.iteration, history.run_at(7).iteration, history.rule_repeats) == (
        7,
        6,
        True,
    )


@pytest.mark.parametrize(
    ("name", "base", "message"),
    [("aco", "aco", "built-in"), ("a,b", "aco", "cannot name"), ("mine", "ants", "base must be")],
)
def test_a_bad_registration_is_refused(name, base, message):
    with pytest.raises(InputError, match=message):
        register(name, base=base, update=best_only)


def test_zeros_in_tau_eta_and_sr_still_give_solutions():
    rules = {"update": lambda tau, _: tau.fill(0), "heuristic": lambda i: 0 * i.distances}
    register("mine", base="dsraco", schedule=lambda n, p: n * (1 - p), **rules)
    steps = list(iterate(SMALL, Params(algorithm="mine", iterations=4)))
    assert [step.sr for step in steps] == [10, 7, 3, 1]
    assert all(np.isfinite(step.mean) for step in steps)


@pytest.fixture
def few_checkpoints(monkeypatch):
    monkeypatch.setattr(checkpoints, "CHECKPOINT_BYTES", 4 * 8 * 15**2)


@pytest.mark.parametrize("base", COLONY_NAMES)
def test_a_rule_can_be_rewound_traced_and_reopened(base, few_checkpoints):
    register("mine", base=base, update=best_only)
    run = Recording(SMALL, Params(algorithm="mine", iterations=30))
    reopened = read_run_file(run_file(run.history))
    reopened.restore_checkpoints(Clock())
    for history in (run.history, reopened):
        assert np.array_equal(history.run_at(21).pheromone.tau, run.tau[21])
        before, *_, after = details.leg(history, run.steps[12], 0, 3, Clock())["terms"]
        assert run.tau[12][0, 3] in before["numbers"]  # on acs, that term is the local update
        assert after["numbers"] == (run.tau[13][0, 3],)


def test_pheromone_that_a_rule_with_state_cannot_repeat_is_never_shown(few_checkpoints):
    calls = itertools.count(1)
    register("mine", base="aco", update=lambda tau, _: tau.fill(next(calls)))  # same ants anyway
    run = Recording(SMALL, Params(algorithm="mine", iterations=30))
    shown = [run.history.run_at(iteration) for iteration in range(8, 31)]
    assert {each.iteration for each in shown} == {8, 16, 24}
    assert all(np.array_equal(each.pheromone.tau, run.tau[each.iteration]) for each in shown)
    assert "keeps state" in details.ant(run.history, run.steps[12], None, Clock())["missing"]
    assert "decisions" in details.ant(run.history, run.steps[16], None, Clock())


def test_rewinding_does_not_call_the_rule_of_a_run_under_way(few_checkpoints):
    calls = []
    register("mine", base="aco", update=lambda tau, colony: calls.append(colony.iteration))
    params = Params(algorithm="mine", iterations=30)
    history = History(SMALL, params)
    for step in steps_of(SMALL, params, observe=history.record):
        history.run_at(step.iteration - 1)
    assert calls == list(range(1, 31))


def test_ants_of_a_run_file_are_not_shown_once_the_heuristic_has_changed():
    register("mine", base="dsraco", heuristic=lambda i: 1 / i.distances)
    stored = run_file(Recording(SMALL, Params(algorithm="mine", iterations=5)).history)
    register("mine", base="dsraco", heuristic=lambda i: i.distances)
    history = read_run_file(stored)
    assert "have changed" in details.ant(history, history.steps[0], 0, Clock())["missing"]
