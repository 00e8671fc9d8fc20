"""Changes of parameters in mid-run."""

import pickle
from dataclasses import asdict, replace

import numpy as np
import pytest

from dsraco import InputError, Params, iterate, register
from dsraco.charts import details
from dsraco.experiments.budget import Budget
from dsraco.experiments.outcome import perform
from dsraco.experiments.plan import Task
from dsraco.problem.generator import generate
from dsraco.solver import plain, plain_classics
from dsraco.solver.changes import CHANGEABLE, changes_from_text
from dsraco.solver.labels import contrast
from dsraco.solver.replay import history as history_module
from dsraco.solver.replay.history import History
from dsraco.solver.run import steps_of
from dsraco.solver.runtime.clock import Clock
from tests.instances import CLASSICS, SMALL, TOWNS
from tests.solver.recording import Recording

COLONIES = ["dsraco", "aco", *CLASSICS]
OTHER_VALUES = {
    **{"alpha": 3, "beta": 0.5, "rho": 0.7, "q": 900, "elites": 1, "elitist_weight": 200},
    **{"ranks": 2, "q0": 0.3, "xi": 0, "local_search": "2-opt", "sr_schedule": "constant"},
    **{"sr_decay": 1, "sr_floor": 8, "rounds": 3, "neighbours": 2, "split": "optimal"},
    **{"candidates": 2, "restart_after": 1, "tau_min": 0.02, "tau_max": 1e-4},
}
TIGHT = generate(20, route_size=3, tightness=0.95)


def timeless(steps):
    return [replace(step, seconds=0) for step in steps]


def run_of(params, instance=SMALL):
    return timeless(iterate(instance, params))


def other_value(params, name):
    return OTHER_VALUES[name] if name in OTHER_VALUES else not params.uses(name)


def random_changes(params, rng, iterations):
    names = [name for name in CHANGEABLE if params.applies(name) and "tau_" not in name]
    return {
        int(first): {str(name): other_value(params, name) for name in rng.choice(names, 3)}
        for first in rng.choice(np.arange(2, iterations), 3)
    }


@pytest.mark.parametrize("algorithm", COLONIES)
def test_each_change_takes_effect_from_its_iteration_and_not_before(algorithm):
    params = Params(algorithm=algorithm, iterations=16, ants=8, sr_decay=3)
    usual = run_of(params)
    idle = ["restarts"] if params.uses("swap") else ["restarts", "rounds", "neighbours"]
    for name in filter(params.has_effect, CHANGEABLE):
        value = other_value(params, name)
        changed = run_of(replace(params, changes={6: {name: value}}))
        assert changed[:5] == usual[:5], name
        assert changed[5:] != usual[5:] or name in idle, name
        if params.value(name) is not None:
            same = {6: {name: params.count(name, SMALL.n)}}
            assert run_of(replace(params, changes=same)) == usual, name
        at_first = Params(algorithm=algorithm, changes={1: {name: value}})
        assert at_first == Params(algorithm=algorithm, **{name: value})


@pytest.mark.parametrize("algorithm", ["dsraco", "aco"])
def test_the_paper_with_changes_equals_the_plain_implementation(algorithm):
    changes = {3: {"beta": 0.5, "swap": False, "elites": 5}, 4: {"elitism": True, "rho": 0.5}}
    changes[7] = {"reduction": True, "sr_schedule": "linear", "local_search": "2-opt", "q": 50}
    params = Params(algorithm=algorithm, ants=8, iterations=10, changes=changes)
    run = Recording(SMALL, params)
    for step, state in zip(run.steps, plain.run(SMALL, params), strict=True):
        assert (step.sr, list(map(list, step.best.routes))) == (state.sr, state.best)
        np.testing.assert_allclose(run.tau[step.iteration], state.tau, rtol=1e-12)


def test_a_classic_with_changes_equals_the_plain_implementation():
    changes = {3: {"alpha": 2, "xi": 0}, 5: {"rho": 0.4, "q0": 0.2, "xi": 0.3}}
    params = Params(algorithm="acs", iterations=8, changes=changes)
    run = Recording(TOWNS, params)
    for colony in plain_classics.run(TOWNS, params, plain_classics.ant_colony_system):
        np.testing.assert_allclose(run.tau[colony.iteration], colony.tau, rtol=1e-12)


def test_local_search_in_mid_run_leaves_the_other_values_as_they_were():
    params = Params(algorithm="eas", changes={5: {"local_search": "2-opt"}})
    later = params.at(5)
    assert (later.colony_size(40), later.count("elitist_weight", 40)) == (41, 41)
    assert Params(algorithm="eas", local_search="2-opt").colony_size(40) == 25


@pytest.mark.parametrize("algorithm", COLONIES)
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_rewinding_and_branching_across_random_changes_are_exact(algorithm, seed, monkeypatch):
    rng = np.random.default_rng([seed, COLONIES.index(algorithm)])
    instance, fleet = [(SMALL, None), (TOWNS, None), (TIGHT, TIGHT.min_vehicles)][seed - 1]
    if seed == 2:
        monkeypatch.setattr(history_module, "MOST_STEPS", 40)  # so that the steps are thinned
    usual = Params(algorithm=algorithm, iterations=70, ants=6, seed=seed, vehicles=fleet)
    usual = usual.changed(kept_population=seed == 3)
    params = replace(usual, changes=random_changes(usual, rng, 70))
    whole, shared = Recording(instance, params), min(params.changes) - 1

    branch = History(instance, params)
    state = branch.take_past_of(Recording(instance, usual).history, shared, Clock())
    assert shared - 1 <= state.iteration <= shared
    rest = steps_of(instance, params, observe=branch.record, checkpoint=state)
    assert timeless(rest) == timeless(whole.steps[state.iteration :])
    branch.close()
    assert timeless(branch.steps) == timeless(whole.history.steps)
    for history in (whole.history, branch):
        for iteration in (70, *(first + step for first in params.changes for step in (0, -1, 1))):
            assert np.array_equal(history.run_at(iteration).pheromone.tau, whole.tau[iteration])


def test_the_inspector_has_the_values_in_force():
    params = Params(algorithm="acs", iterations=9, changes={5: {"beta": 0.5, "q0": 0, "rho": 0.7}})
    run = Recording(TOWNS, params)
    for iteration, values in ((4, (2, 0.9, 0.1)), (5, (0.5, 0, 0.7))):
        step = run.steps[iteration - 1]
        ant = details.ant(run.history, step, None, Clock())
        i, j = step.best.edges[0]
        update = details.leg(run.history, step, i, j, Clock())["terms"][1]
        assert (ant["beta"], ant["q0"], update["numbers"][0]) == values
        assert ant["family"][0]["cost"] == step.iteration_best


def test_a_users_rule_is_told_the_values_in_force(registry):
    seen = []
    register("mine", base="ras", update=lambda tau, colony: seen.append(colony.params.rho))
    steps = run_of(Params(algorithm="mine", iterations=3, changes={3: {"rho": 0.9, "ranks": 3}}))
    assert seen == [0.1, 0.1, 0.9]
    assert [len(step.elites) for step in steps] == [5, 5, 2]


def test_a_budget_counts_the_evaluations_of_each_stage():
    params = Params(algorithm="aco", ants=10, changes={11: {"swap": True}, 900: {"shift": True}})
    budgeted = Budget("evaluations", 315).applied(SMALL, params)
    assert budgeted.iterations == 20
    assert perform(Task(SMALL, "", budgeted)).evaluations == 300


def test_params_with_changes_are_plain_values():
    given = {"60": {"rho": 0.2, "alpha": 2}, 31: {"beta": 0.5}}
    params = Params(changes=given)
    given[31]["beta"] = 9
    assert params.changes == {31: {"beta": 0.5}, 60: {"alpha": 2, "rho": 0.2}}
    typed = Params(changes=changes_from_text("31:beta=0.5 60:alpha=2,rho=0.2"))
    assert len({params, typed, Params(**asdict(params)), pickle.loads(pickle.dumps(params))}) == 1
    assert contrast([params.baseline(), params]) == [
        "no change",
        "β = 0.5 from iteration 31, α = 2 and ρ = 0.2 from iteration 60",
    ]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"changes": [31]}, "must map iterations"),
        ({"changes": {31: 0.5}}, "must map iterations"),
        ({"changes": {0: {"beta": 1}}}, "iteration of a change must be"),
        ({"changes": {2.5: {"beta": 1}}}, "iteration of a change must be"),
        ({"changes": {9: {"beta": -1}}}, "iteration 9: beta must be"),
        ({"changes": {9: {"swap": None}}}, "swap must be true or false"),
        ({"changes": {9: {"bta": 1}}}, "'bta' is no parameter"),
        ({"changes": {9: {"ants": 5}}}, "ants needs a new run"),
        ({"changes": {9: {"tau_min": 2}}, "tau_max": 1}, "at most tau_max"),
        ({"changes": {9: {"beta": 1}}, "algorithm": "dsraco-plus"}, "keeps a state of its own"),
    ],
)
def test_a_wrong_change_is_refused_with_its_cause(values, cause):
    with pytest.raises(InputError, match=cause):
        Params(**values)
