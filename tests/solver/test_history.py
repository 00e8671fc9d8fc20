import numpy as np
import pytest

from dsraco import Params
from dsraco.problem.generator import generate
from dsraco.solver import plain
from dsraco.solver.replay import checkpoints
from dsraco.solver.replay import history as module
from dsraco.solver.replay.inspector import replay_ant
from dsraco.solver.steps import routes_of
from tests.instances import BUILT_IN_NAMES, SMALL, one_way
from tests.solver.recording import Recording


@pytest.mark.parametrize("algorithm", BUILT_IN_NAMES)
@pytest.mark.parametrize("instance", [SMALL, one_way(10)])
def test_rebuilt_pheromone_equals_the_live_matrix(algorithm, instance):
    run = Recording(instance, Params(algorithm=algorithm, iterations=70))
    for iteration in (70, 1, 33, 32, 31, 5, 69):
        rebuilt = run.history.run_at(iteration)
        assert rebuilt.iteration == iteration
        assert np.array_equal(rebuilt.pheromone.tau, run.tau[iteration])


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize(
    "values", [{}, {"algorithm": "aco"}, {"alpha": 2.5, "rounds": 3}, {"split": "optimal"}]
)
def test_the_inspector_replays_the_ants_that_the_run_built(seed, values):
    params = Params(seed=seed, iterations=60, ants=8, elites=100, **values)  # all are elites
    run = Recording(SMALL, params)
    for step in (run.steps[k] for k in (0, 1, 17, 40, 59)):
        before = run.history.run_at(step.iteration - 1)
        replays = [replay_ant(before, step.sr, ant) for ant in range(8)]
        replayed = [(k, m.origin, m.cost, m.walk) for k in range(8) for m in replays[k].variants]
        built = [(e.ant, e.origin, e.cost, e.nodes.tolist()) for e in step.elites]
        assert sorted(replayed) == sorted(built)

        tau = run.tau.get(step.iteration - 1, np.ones((15, 15)))
        unvisited, walk = set(range(1, 15)), [0]
        for decision in replays[3].decisions:
            assert decision.here == walk[-1]
            candidates = plain.candidates(SMALL, walk[-1], unvisited, step.sr)
            p = plain.probabilities(
                tau, plain.heuristic(SMALL, params), walk[-1], candidates, params
            )
            assert decision.candidates.tolist() == candidates
            assert decision.probability == pytest.approx(p, abs=1e-12)
            assert decision.choice == candidates[np.searchsorted(np.cumsum(p), decision.draw)]
            walk.append(decision.choice if decision.fits else 0)
            unvisited.discard(walk[-1])
        assert sum(routes_of([*walk, 0]), ()) == sum(routes_of(replays[3].variants[0].walk), ())


def test_checkpoints_hold_a_kept_population():
    run = Recording(SMALL, Params(kept_population=True, ants=8, elites=100, iterations=70))
    for step in (run.steps[k] for k in (69, 2, 33, 32)):
        before = run.history.run_at(step.iteration - 1)
        replays = [replay_ant(before, step.sr, ant) for ant in range(8)]
        replayed = [(k, m.origin, m.walk) for k in range(8) for m in replays[k].variants]
        assert sorted(replayed) == sorted((e.ant, e.origin, e.nodes.tolist()) for e in step.elites)
        assert all(each.variants[0].cost <= each.built.cost for each in replays)
        assert before.advance().elites == step.elites


def test_a_long_run_is_thinned_and_can_still_be_inspected(monkeypatch):
    monkeypatch.setattr(module, "MOST_STEPS", 100)
    monkeypatch.setattr(checkpoints, "CHECKPOINT_BYTES", 10 * 8 * 15**2)
    run = Recording(SMALL, Params(iterations=2001, ants=3))
    kept = [step.iteration for step in run.history.steps]
    assert len(kept) <= 101
    assert kept[:25] == list(range(1, 26))
    assert kept[-1] == 2001
    assert len(run.history.checkpoints) <= 10
    rebuilt = run.history.run_at(1777)
    assert rebuilt.iteration == 1777
    assert np.array_equal(rebuilt.pheromone.tau, run.tau[1777])


def test_pheromone_that_cannot_be_rebuilt_is_dated_truthfully(monkeypatch):
    monkeypatch.setattr(module, "MOST_STEPS", 40)
    run = Recording(SMALL, Params(algorithm="dsraco-plus", iterations=90))
    rebuilt = run.history.run_at(80)
    assert rebuilt.iteration == 64
    assert np.array_equal(rebuilt.pheromone.tau, run.tau[64])


def test_a_replay_under_a_fleet_limit_keeps_the_same_incumbent():
    instance = generate(20, route_size=3, tightness=0.95)
    run = Recording(instance, Params(iterations=60, ants=3, vehicles=instance.min_vehicles))
    assert {step.feasible for step in run.steps} == {False, True}
    for step in run.steps[::7]:
        assert run.history.run_at(step.iteration).incumbent.solution == step.best
