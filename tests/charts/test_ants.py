"""The ants that the player animates are the solver's own."""

import json
from itertools import pairwise

import numpy as np
import pytest

from dsraco import Params, read_instance, register
from dsraco.charts.ants import ants_of, opening_iterations
from dsraco.experiments.plan import Setting
from dsraco.solver.presets import CLOSEST, PRESETS
from dsraco.solver.replay.inspector import replay_ant
from dsraco.solver.run import steps_of
from dsraco.solver.runtime.clock import Clock
from tests.instances import SMALL
from tests.solver.recording import Recording

TSP = read_instance("Ours-TSP-n10")
COLONIES = ["dsraco", "aco", "as", "eas", "ras", "mmas", "acs"]


def shown(run, iteration, followed=()):
    return json.loads(json.dumps(ants_of(run.history, iteration, Clock(), followed)))


@pytest.mark.parametrize("instance", [SMALL, TSP])
@pytest.mark.parametrize("algorithm", COLONIES)
def test_each_path_is_the_tour_that_the_live_run_built_for_that_ant(instance, algorithm):
    params, built = Params(algorithm=algorithm, ants=60, iterations=40), {}

    def keep(run, step):
        batch = run.search._batch
        built[step.iteration] = batch.tours[:, 0].copy(), batch.route_starts[:, 0].copy()

    list(steps_of(instance, params, observe=keep))
    run = Recording(instance, params)
    for iteration in (1, 2, 37):
        ants, (tours, starts) = shown(run, iteration)["ants"], built[iteration]
        assert len({ant["number"] for ant in ants}) == 50
        for ant in ants:
            stops = zip(tours[ant["number"]].tolist(), starts[ant["number"]], strict=True)
            walk = [node for stop, first in stops for node in ([0, stop] if first else [stop])]
            begin = walk.index(ant["walk"][0])  # on a TSP, an ant may start anywhere
            assert ant["walk"] == walk[begin:] + walk[: begin + 1]


@pytest.mark.parametrize(
    "params",
    [
        PRESETS[CLOSEST].params,
        Params(algorithm="mmas", local_search="2-opt"),
        Params(algorithm="acs", ants=130),
    ],
)
def test_a_path_is_the_ants_own_decisions_and_not_what_improved_them(params):
    run = Recording(SMALL, params.changed(iterations=6))
    before = run.history.run_at(4)
    for ant in shown(run, 5, followed=None)["ants"]:
        decisions = replay_ant(before, run.steps[4].sr, ant["number"]).decisions
        assert ant["walk"] == [0, *(each.choice * each.fits for each in decisions), 0]
        assert ant["candidates"] == [each.candidates.tolist() for each in decisions]


def test_the_elites_are_chosen_and_their_legs_alone_gain_after_evaporation():
    run = Recording(SMALL, Params(iterations=60, rho=0.25))
    found, elites = shown(run, 9), run.steps[8].elites
    assert [each["walk"] for each in found["chosen"]] == [e.nodes.tolist() for e in elites]
    assert {each.ant for each in elites} <= {ant["number"] for ant in found["ants"]}
    laid = {frozenset(leg) for each in found["chosen"] for leg in pairwise(each["walk"])}
    before, after = run.tau[8], run.tau[9]
    for i, j, *strengths in found["trails"]:
        leads = np.array([1, 0.75, 0]) * (before[i, j] - before.min())
        leads[2] = after[i, j] - after.min()
        assert strengths == pytest.approx(leads / before.max(), abs=1e-5)
        assert (strengths[2] > strengths[1] + 1e-5) == ({i, j} in laid)
    assert found["captions"]["fade"] == "Every leg loses 25% of its pheromone."


@pytest.mark.parametrize(
    ("algorithm", "phase", "words"),
    [
        ("as", "lay", "Every ant lays"),
        ("eas", "lay", "the best so far lays much more"),
        ("ras", "choose", "best are chosen"),
        ("mmas", "choose", "Only the iteration's best"),
        ("acs", "fade", "Trails that the ants crossed"),
        ("own", "lay", "Your rule"),
    ],
)
def test_the_captions_follow_the_update_rule(algorithm, phase, words, registry):
    register("own", base="as", update=lambda tau, colony: tau.fill(colony.iteration))
    run = Recording(TSP, Params(algorithm=algorithm, iterations=5))
    assert words in shown(run, 3)["captions"][phase]


def test_an_algorithm_without_a_colony_has_no_ants_and_no_opening():
    plus = Params(algorithm="dsraco-plus", iterations=2)
    assert "has no ants that build new tours" in shown(Recording(SMALL, plus), 1)["missing"]
    assert opening_iterations(SMALL, [Setting("", plus)]) == []
    assert opening_iterations(SMALL, [Setting("", plus), Setting("", Params())]) == [1, 2, 300]
    assert opening_iterations(SMALL, [Setting("", Params(iterations=1))]) == [1]
