"""Ant System and its successors, against arithmetic by hand and against the plain version."""

import numpy as np
import pytest

from dsraco import InputError, Instance, Params, iterate, read_instance, register, solve
from dsraco.problem.generator import generate, generate_tsp
from dsraco.problem.solution import faults
from dsraco.solver import plain_classics
from dsraco.solver.aco import classic_colony
from dsraco.solver.replay.inspector import replay_ant
from dsraco.solver.replay.update_record import record_update
from dsraco.solver.search import IterationResult
from dsraco.solver.steps import WALK, Elite
from tests.instances import CLASSICS, SMALL, TOWNS, one_way, one_way_tsp
from tests.solver.recording import Recording, new_run

PLAIN = {
    "as": plain_classics.ant_system,
    "eas": plain_classics.elitist,
    "ras": plain_classics.rank_based,
    "mmas": plain_classics.max_min,
    "acs": plain_classics.ant_colony_system,
}
# A 3 by 4 rectangle. Its three tours are 14, 16 and 18 long, and the nearest-neighbour tour is 14.
RECTANGLE = Instance.tsp("rectangle", [[0, 0], [3, 0], [3, 4], [0, 4]])
AROUND, SHORT_CROSS, LONG_CROSS = (
    ([0, 1, 2, 3, 0], 14),
    ([0, 1, 3, 2, 0], 16),
    ([0, 2, 1, 3, 0], 18),
)


def after(algorithm, *iterations, **values):
    """τ on a short side, a long side and a diagonal, after iterations that built these tours."""
    run = new_run(RECTANGLE, algorithm=algorithm, **values)
    for number, tours in enumerate(iterations, start=1):
        ants = [Elite(np.array(walk, WALK).tobytes(), cost, "ant", 0) for walk, cost in tours]
        delta_tau = np.zeros((4, 4))
        for walk, cost in tours:
            delta_tau[walk[:-1], walk[1:]] += 1 / cost
        elites = tuple(ants[: run.rule.needs().top_k])
        result = IterationResult(elites, ants[0].cost, 0, 0, 0, (), delta_tau + delta_tau.T)
        run.incumbent = run.incumbent.better_of(result)
        run.rule.update(run.pheromone, result, run.incumbent, number)
    tau = run.pheromone.tau
    assert (tau == tau.T).all()
    return pytest.approx([tau[0, 1], tau[0, 3], tau[0, 2]])


@pytest.mark.parametrize(
    ("algorithm", "tau0"),
    [("as", 1 / 7), ("eas", 1 / 7), ("ras", 1 / 1.4), ("mmas", 1 / 0.28), ("acs", 1 / 56)],
)
def test_the_first_trail_by_hand(algorithm, tau0):
    assert after(algorithm) == [tau0] * 3
    assert after(algorithm, tau0=0.25) == [0.25] * 3


def test_ant_system_by_hand():
    left = 0.5 / 7
    assert after("as", [AROUND, SHORT_CROSS]) == [
        left + 1 / 14 + 1 / 16,
        left + 1 / 14,
        left + 1 / 16,
    ]


def test_elitist_by_hand():
    """The second iteration's tour is worse, so the first one's gets e = 4 ants' worth again."""
    side, diagonal = 0.5 / 7 + 5 / 14, 0.5 / 7
    assert after("eas", [AROUND], [LONG_CROSS]) == [
        0.5 * side + 4 / 14,
        0.5 * side + 1 / 18 + 4 / 14,
        0.5 * diagonal + 1 / 18,
    ]


def test_rank_based_by_hand():
    """With w = 3, rank 1 lays 2/L, rank 2 lays 1/L, rank 3 nothing, and the best so far 3/L."""
    left = 0.9 / 1.4
    assert after("ras", [AROUND, SHORT_CROSS, LONG_CROSS], ranks=3) == [
        left + 2 / 14 + 1 / 16 + 3 / 14,
        left + 2 / 14 + 3 / 14,
        left + 1 / 16,
    ]


def test_max_min_by_hand():
    """With ρ = 0.5 and a best of 16, τ_max is 1/8, which cuts 1/14 + 1/16 short."""
    p = 0.05**0.25
    assert after("mmas", [SHORT_CROSS, LONG_CROSS], rho=0.5) == [
        1 / 8,
        (1 - p) / (1.5 * p) / 8,  # τ_min, above the 1/14 that evaporation leaves
        1 / 8,
    ]
    with_search = after("mmas", *[[AROUND]] * 5, rho=0.5, local_search="2-opt")
    assert with_search == [1 / 7, 1 / 7, 1 / 7 / 8]


def test_the_best_since_a_restart_deposits_every_25th_time():
    limits = {"rho": 1, "tau_min": 0.001, "tau_max": 1}
    assert after("mmas", [AROUND], *[[LONG_CROSS]] * 23, **limits) == [0.001, 1 / 18, 1 / 18]
    assert after("mmas", [AROUND], *[[LONG_CROSS]] * 24, **limits) == [1 / 14, 1 / 14, 0.001]


def test_a_restart_by_hand():
    stuck, reset = [1 / 7, 1 / 7, 0.01], [1 / 7] * 3
    values = {"rho": 0.5, "tau_min": 0.01}
    assert after("mmas", *[[AROUND]] * 251, **values) == stuck
    assert after("mmas", *[[AROUND]] * 252, **values) == reset
    assert after("mmas", *[[AROUND]] * 252, **values, restarts=False) == stuck


def test_ant_colony_system_by_hand():
    once = 0.9 / 56 + 0.1 / 14
    assert after("acs", [AROUND], [LONG_CROSS]) == [0.9 * once + 0.1 / 14] * 2 + [1 / 56]


def test_the_local_update_by_hand():
    """Two greedy ants both go around, so each side is crossed twice."""
    run = new_run(RECTANGLE, algorithm="acs", ants=2, q0=1, xi=0.5, tau0=1)
    run.pheromone.tau[:] = 9
    run.pheromone.tau[[0, 2, 1, 3], [2, 0, 3, 1]] = 0.1
    run.search.build(1, 3)
    assert run.pheromone.tau[0, 1:].tolist() == [3, 0.1, 3]  # 9, then 5, then 3


def test_the_branching_factor_by_hand():
    run = new_run(RECTANGLE, algorithm="as")
    run.pheromone.tau[:] = [[0, 9, 1, 9], [9, 0, 9, 1], [1, 9, 0, 9], [9, 1, 9, 0]]
    assert run.pheromone.branching() == (1, (1, 9))
    run.pheromone.tau[0, 1] = 1.39  # the cut-off is 1 + 0.05 × 8
    assert run.pheromone.branching()[0] == 7 / 8


@pytest.mark.parametrize("algorithm", CLASSICS)
@pytest.mark.parametrize(
    ("instance", "settings"),
    [
        (TOWNS, {}),
        (TOWNS, {"candidates": 3, "alpha": 1.5, "beta": 1}),
        (TOWNS, {"reduction": True, "sr_schedule": "linear"}),
        (generate_tsp(40), {"local_search": "2-opt", "ants": 3, "iterations": 4}),
        (one_way_tsp(24), {"local_search": "2-opt", "ants": 3}),
        (SMALL, {"candidates": 4}),
        (SMALL, {"heuristic": "savings", "local_search": "2-opt", "reduction": True}),
        (generate(60, route_size=30), {"local_search": "2-opt", "ants": 2, "iterations": 2}),
        (one_way(9), {}),
    ],
)
def test_the_kernels_equal_the_plain_implementation(algorithm, instance, settings):
    params = Params(**{"algorithm": algorithm, "ants": 7, "iterations": 8, "seed": 7} | settings)
    assert_equals_plain(instance, params)


@pytest.mark.parametrize("local_search", ["none", "2-opt"])
def test_max_min_equals_the_plain_implementation_through_restarts(local_search):
    values = {"ants": 2, "iterations": 290, "rho": 0.5, "local_search": local_search}
    wait = 20 if local_search == "none" else 255  # long enough for the whole deposit schedule
    params = Params(algorithm="mmas", restart_after=wait, **values)
    assert assert_equals_plain(generate_tsp(12), params).restarts > 0


def assert_equals_plain(instance, params):
    run, plain = (
        Recording(instance, params),
        plain_classics.run(instance, params, PLAIN[params.algorithm]),
    )
    for step, colony in zip(run.steps, plain, strict=True):
        elites = [list(map(list, elite.routes)) for elite in step.elites]
        assert elites == colony.ants[: len(elites)]
        assert list(map(list, step.best.routes)) == colony.best
        assert step.mean == pytest.approx(np.mean(list(map(colony.length, colony.ants))))
        np.testing.assert_allclose(run.tau[step.iteration], colony.tau, rtol=1e-12)
        assert step.branching == pytest.approx(plain_classics.branching_factor(colony))
    return step


@pytest.mark.parametrize(
    ("algorithm", "alone", "with_search"),
    [
        ("as", (26, 0.5, 0), (25, 0.5, 0)),
        ("eas", (26, 0.5, 0), (25, 0.5, 0)),
        ("ras", (26, 0.1, 0), (25, 0.5, 0)),
        ("mmas", (26, 0.02, 0), (25, 0.2, 0)),
        ("acs", (10, 0.1, 0.9), (10, 0.1, 0.98)),
    ],
)
def test_the_textbook_defaults(algorithm, alone, with_search):
    first = Params(algorithm=algorithm)
    for params, expected in ((first, alone), (first.changed(local_search="2-opt"), with_search)):
        assert (params.colony_size(25), params.rho, params.q0) == expected
        assert (params.alpha, params.beta, params.candidates) == (1, 2, 20)
        assert not params.uses("reduction")
    assert Params(algorithm=algorithm, rho=0.1, local_search="2-opt").rho == 0.1


def test_limits_that_cross_are_refused():
    with pytest.raises(InputError, match="tau_min must be at most tau_max"):
        Params(algorithm="mmas", tau_min=2, tau_max=1)


@pytest.mark.parametrize("algorithm", CLASSICS)
@pytest.mark.parametrize(
    "values",
    [
        {"rho": 0},
        {"rho": 1, "alpha": 1000, "beta": 1000},
        {"tau0": 1e12, "alpha": 50, "candidates": 1},
        {"ants": 1, "ranks": 1, "elitist_weight": 0, "q0": 1, "xi": 1, "tau_min": 5},
        {"local_search": "2-opt", "heuristic": "savings", "reduction": True, "sr_floor": 1},
    ],
)
def test_extreme_settings_and_instances_give_feasible_solutions(algorithm, values):
    one_place = Instance.tsp("one place", [[1, 1]] * 5)
    for instance in (generate_tsp(2), generate_tsp(3), one_place, generate(1), TOWNS, one_way(6)):
        params = Params(algorithm=algorithm, iterations=4, **values)
        run = Recording(instance, params)
        best = run.steps[-1].best
        assert faults(instance, best.routes, stated_cost=best.cost) == []
        assert np.isfinite(run.tau[4]).all()
        replay = replay_ant(run.history.run_at(3), run.steps[3].sr, 0)
        assert all(np.isfinite(each.probability).all() for each in replay.decisions)


@pytest.mark.parametrize("algorithm", CLASSICS)
@pytest.mark.parametrize("instance", [TOWNS, SMALL])
def test_the_inspector_replays_each_ant_that_the_run_built(algorithm, instance, monkeypatch):
    monkeypatch.setattr(classic_colony, "IN_STEP", 4)  # so that there are two groups
    run = Recording(instance, Params(algorithm=algorithm, ants=7, iterations=30, candidates=5))
    step, before = run.steps[20], run.history.run_at(20)
    replays = [replay_ant(before, step.sr, ant) for ant in range(7)]
    assert (before.pheromone.tau == run.tau[20]).all()
    assert all(each.built == each.variants[0] for each in replays)
    assert replays[step.elites[0].ant].built.walk == step.elites[0].nodes.tolist()
    assert np.mean([each.built.cost for each in replays]) == pytest.approx(step.mean)

    decisions = [decision for each in replays for decision in each.decisions]
    assert {each.how for each in decisions} >= {"drawn", "none left"}
    for each in decisions:
        weights = each.tau * each.eta**2
        assert each.probability == pytest.approx(weights / weights.sum())
        assert 10**each.log_total == pytest.approx(weights.sum())
        assert each.how == "none left" or (each.how == "exploited") == (each.q < before.params.q0)
        place = np.searchsorted(np.cumsum(each.probability), each.draw)
        assert each.choice == each.candidates[place if each.how == "drawn" else weights.argmax()]
        old, tau0, new = each.local_update
        assert new == pytest.approx((1 - before.params.xi) * old + before.params.xi * tau0)


@pytest.mark.parametrize(
    ("algorithm", "names"),
    [
        ("as", "Evaporation, Deposit"),
        ("eas", "Evaporation, Deposit, Deposit"),
        ("ras", "Evaporation, Deposit, Deposit"),
        ("mmas", "Evaporation, Deposit, Limits"),
        ("acs", "Local update, Global update"),
    ],
)
def test_an_update_is_traced_term_by_term(algorithm, names):
    run = Recording(TOWNS, Params(algorithm=algorithm, iterations=10))
    edge = run.steps[8].best.edges[3]
    *terms, last = record_update(run.history, run.history.run_at(8), edge).terms
    assert ", ".join(term.name for term in terms) == names
    assert all(term.formula.count("{}") == len(term.numbers) for term in terms)
    assert run.tau[8][edge] in terms[0].numbers
    assert last.numbers == (run.tau[9][edge],)


def test_going_back_passes_through_restarts():
    params = Params(algorithm="mmas", rho=0.4, restart_after=15, iterations=200)
    run = Recording(TOWNS, params)
    assert run.steps[-1].restarts > 1
    for step in run.steps[::-9]:
        rebuilt = run.history.run_at(step.iteration)
        assert (rebuilt.pheromone.tau == run.tau[step.iteration]).all()
        assert rebuilt.rule.restarts == step.restarts


@pytest.mark.parametrize("algorithm", CLASSICS)
def test_a_fleet_limit_is_met(algorithm):
    params = Params(algorithm=algorithm, vehicles=SMALL.min_vehicles, iterations=200)
    assert len(solve(SMALL, params).routes) == SMALL.min_vehicles


def test_space_reduction_takes_the_candidate_lists_place():
    params = Params(algorithm="mmas", iterations=5, reduction=True, sr_schedule="constant")
    assert {step.sr for step in iterate(TOWNS, params)} == {3}
    decisions = replay_ant(new_run(TOWNS, **params.non_defaults()), 3, 0).decisions
    assert [len(each.candidates) for each in decisions] == [3] * 23 + [2, 1]


def test_fixed_seeds_keep_their_results():
    """Share links and stored results depend on it."""
    costs = [
        solve(read_instance(name), Params(algorithm=algorithm, iterations=30, **values)).cost
        for name, values in (("Ours-TSP-n60", {}), ("Ours-A-n45-k7", {"local_search": "2-opt"}))
        for algorithm in CLASSICS
    ]
    assert costs == [6344, 6032, 6363, 8135, 6299, 933, 935, 921, 942, 999]


def test_max_min_restarts_on_a_cvrp():
    *_, last = iterate(read_instance("Ours-P-n13-k4"), Params(algorithm="mmas"))
    assert last.restarts > 0


def test_a_users_rule_on_acs_is_shown_the_trail_after_the_local_updates(registry):
    given = {}

    def grow(tau, colony):
        given[colony.iteration] = tau.copy()
        tau *= 1.5

    register("mine", base="acs", update=grow)
    run = Recording(TOWNS, Params(algorithm="mine", iterations=6))
    edge = run.steps[4].elites[0].solution().edges[0]
    local, rule, _ = record_update(run.history, run.history.run_at(4), edge).terms
    assert (local.name, rule.numbers) == ("Local update", (given[5][edge],))
