"""The claims of the lessons on the TSP, with seeds 1 to 10. tests/js/ has the double bridge's."""

import math

import numpy as np
import pytest

from dsraco import Params
from dsraco.problem.catalogue import reference_cost
from dsraco.solver.replay.inspector import replay_ant
from tests.lessons import SEEDS, answer, best, lesson, measure, steps_of
from tests.solver.recording import Recording

pytestmark = pytest.mark.lessons


def gaps(name, setting=0, **changes):
    """(seed, iteration): the percentage above the optimum, for a setting or a variant of it."""
    taught = lesson(name)
    runs = steps_of(taught.instance, taught.settings[setting].changed(**changes))
    costs = np.array([[step.best.cost for step in steps] for steps in runs])
    return 100 * (costs / reference_cost(taught.instance) - 1)


def branching(name):
    return measure(name, lambda step: step.branching)


def test_ant_system():
    taught, found = lesson("ant-system"), gaps("ant-system")
    assert answer("ant-system") == "Within 5%"
    assert math.factorial(taught.instance.n) / 2 > 1e30
    assert taught.settings[0].colony_size(taught.instance.n) * found.shape[1] == 3000
    assert 35 < found[:, 0].mean() < 45
    assert (found[:, -1] < 5).all()
    assert gaps("ant-system", alpha=0)[:, -1].mean() > 15


def test_stagnation():
    taught, frozen, (narrow,) = lesson("stagnation"), gaps("stagnation"), branching("stagnation")
    pause = taught.options["pause_at"]
    assert answer("stagnation") == "Trust pheromone less: α = 1"
    assert 1 < narrow[:, pause - 1].mean() < narrow[:, 9].mean() < 1.2
    assert (frozen[:, pause - 1] == frozen[:, -1]).sum() > 5

    def after(**values):
        changes = {pause + 1: values}
        runs = steps_of(taught.instance, taught.settings[0].changed(changes=changes))
        return gaps("stagnation", changes=changes)[:, -1], np.array([r[-1].branching for r in runs])

    rescued, wide = after(alpha=1)
    assert (rescued < frozen[:, -1]).all() and (wide > narrow[:, -1]).all()
    blind, widest = after(alpha=0)
    assert (blind == frozen[:, pause - 1]).all() and (widest > wide).all()
    forgetful, still_narrow = after(rho=0.9)
    assert (rescued < forgetful).all() and still_narrow.mean() < 1.2


def test_alpha_against_beta():
    taught = lesson("alpha-beta")
    alphas, betas = ([float(point) for point in axis.points] for axis in taught.axes)
    assert answer("alpha-beta") == "α = 1: follow it a little"

    def cell(alpha, beta, iterations=None):
        """The last step of each seed's run."""
        params = taught.settings[0].changed(alpha=alpha, beta=beta)
        params = params.changed(iterations=iterations) if iterations else params
        return [steps[-1] for steps in steps_of(taught.instance, params)]

    def costs(*values):
        return np.array([step.best.cost for step in cell(*values)])

    assert (costs(1, 2) < np.minimum(costs(0, 2), costs(5, 2))).all()
    assert all(step.diversity > 0.7 for a in (0, 0.5) for b in (0, 1) for step in cell(a, b))
    for alpha in alphas[-2:]:
        assert all(np.median([s.diversity for s in cell(alpha, beta)]) < 0.15 for beta in betas)
        assert (costs(alpha, 0) > 1.5 * reference_cost(taught.instance)).all()
    for alpha in alphas:
        assert (np.diff([costs(alpha, beta, 1).mean() for beta in betas]) < 0).all()
        assert costs(alpha, 5).mean() < 1.07 * reference_cost(taught.instance)


def test_elitist_and_rank():
    plain, elitist, ranked = (gaps("elitist-and-rank", k) for k in range(3))
    factors = [each[:, -1] for each in branching("elitist-and-rank")]
    assert answer("elitist-and-rank") == "Ant System"
    assert (plain[:, -1] > np.maximum(elitist, ranked)[:, -1]).all()
    assert (elitist[:, 29] < np.minimum(plain, ranked)[:, 29]).all()
    assert plain[:, -1].mean() > 6
    assert max(elitist[:, -1].mean(), ranked[:, -1].mean()) < 3
    assert ranked[:, -1].mean() < elitist[:, -1].mean() + 0.5
    assert 1.8 < factors[0].mean() < 2.3
    assert (np.maximum(factors[1], factors[2]) < 1.2).all()


def test_max_min():
    taught, off = lesson("max-min"), {"tau_min": 1e-100, "restarts": False}
    assert answer("max-min") == "It resets all trails"
    for steps in steps_of(taught.instance, taught.settings[0]):
        k = next(k for k, step in enumerate(steps) if step.restarts)
        assert steps[k].trail_range == (steps[k].trail_limits[1],) * 2
        assert steps[k - 1].trail_range[0] == steps[k - 1].trail_limits[0]
        assert steps[k - 250].best == steps[k].best
        assert np.mean([step.diversity for step in steps[k - 50 : k]]) > 0.03
    unlimited = steps_of(taught.instance, taught.settings[0].changed(**off))
    assert sum(steps[-1].diversity == 0 for steps in unlimited) > 5
    assert gaps("max-min")[:, -1].mean() < gaps("max-min", **off)[:, -1].mean()


def test_colony_system():
    taught, found = lesson("colony-system"), gaps("colony-system")
    assert answer("colony-system") == "It goes down"
    assert found[:, -1].mean() < gaps("colony-system", xi=0)[:, -1].mean()
    with_it, without = (
        np.mean([[step.diversity for step in steps] for steps in steps_of(taught.instance, params)])
        for params in (taught.settings[0], taught.settings[0].changed(xi=0))
    )
    assert without < with_it
    assert (found[:, 49] < 15).all()
    nine_iterations = steps_of(taught.instance, Params(algorithm="mmas", iterations=9))  # 540 tours
    optimum = reference_cost(taught.instance)
    assert all(steps[-1].best.cost > 1.25 * optimum for steps in nine_iterations)
    for seed in SEEDS:
        run = Recording(taught.instance, taught.settings[0].changed(seed=seed, iterations=50))
        last = run.steps[-1]
        decisions = replay_ant(run.history.run_at(49), last.sr, last.elites[0].ant).decisions
        assert seed > 1 or {"exploited", "drawn"} <= {each.how for each in decisions}
        assert all(each.local_update[2] <= each.local_update[0] * (1 + 1e-12) for each in decisions)


def test_local_search():
    alone, polished = gaps("local-search"), gaps("local-search", 1)
    assert answer("local-search") == "Usually over 100 iterations"
    assert 4 < polished[:, 0].mean() < 6.5
    assert (polished[:, 0] < alone[:, -1]).sum() > 5
    assert (polished[:, -1] < gaps("local-search", iterations=1000)[:, -1]).all()
    assert (polished[:, -1] < 1).all()
    assert (gaps("local-search", 1, alpha=0)[:, -1] > 2).all()


def test_own_aco():
    taught = lesson("own-aco")
    assert answer("own-aco") == "About as well as the right one"
    assert 1 - taught.settings[2].rho == pytest.approx(0.5**20, rel=0.05)
    for costs in best("own-aco"):
        assert 1.015 < costs[:, -1].mean() / reference_cost(taught.instance) < 1.025
