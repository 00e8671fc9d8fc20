import itertools
import json
import math

import numpy as np
import pytest

from dsraco import Instance, Params, read_instance
from dsraco.analysis.comparison import Comparison
from dsraco.analysis.reference import BEST_FOUND, BEST_KNOWN, OPTIMUM, REFERENCES
from dsraco.cli import main
from dsraco.experiments.outcome import perform
from dsraco.experiments.plan import Plan, Setting
from dsraco.paths import cache_folder
from dsraco.problem.generator import generate, generate_tsp
from dsraco.problem.io.writing import vrp_text
from dsraco.problem.solution import route_cost
from dsraco.solver import proof
from dsraco.solver.proof import optimal_tour
from tests.instances import SMALL, TOWNS, one_way_tsp


def held_karp(instance):
    """The optimal cost, by dynamic programming over the sets of visited cities."""
    d, cities = instance.distances.tolist(), range(1, instance.n + 1)
    paths = {(frozenset([c]), c): d[0][c] for c in cities}
    for size in range(2, instance.n + 1):
        paths = {
            (seen, last): min(paths[seen - {last}, c] + d[c][last] for c in seen - {last})
            for seen in map(frozenset, itertools.combinations(cities, size))
            for last in seen
        }
    return min(cost + d[last][0] for (_, last), cost in paths.items())


def small_tsp(seed):
    rng, cities = np.random.default_rng(seed), 12 - seed % 11
    clusters = rng.random((cities, 2)) + 9 * rng.integers(0, 2, (cities, 2))
    matrix = rng.integers(0, 30, (cities, cities))
    return [
        Instance.tsp("clusters", clusters * 10.0 ** rng.integers(-6, 9), "EXACT_2D"),
        Instance.tsp("ties", rng.integers(0, 4, (cities, 2))),
        Instance.tsp("matrix", None, "EXPLICIT", matrix + matrix.T),
        one_way_tsp(cities, seed),
    ][seed % 4]


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.parametrize("first_edges", [1, 4])
def test_the_proof_agrees_with_dynamic_programming(seed, first_edges, monkeypatch):
    monkeypatch.setattr(proof, "_FIRST_EDGES", first_edges)  # with 1, it has to take in more
    instance = small_tsp(seed)
    tour = optimal_tour(instance)
    assert sorted(tour) == list(range(1, instance.n + 1))
    assert route_cost(instance, tour) == pytest.approx(held_karp(instance), rel=1e-12, abs=0)


def test_there_is_no_proof_without_time_or_beside_a_huge_leg():
    assert optimal_tour(TOWNS, seconds=0) is None
    matrix = one_way_tsp(9).distances.copy()
    matrix[2, 3] = 9e14
    instance = Instance.tsp("closed road", None, "EXPLICIT", matrix)
    REFERENCES.find(instance, None)
    assert REFERENCES.of(instance) == (held_karp(instance), BEST_FOUND)


def test_only_a_proof_or_the_catalogue_gives_an_optimum():
    tsps = TOWNS, read_instance("Ours-TSP-n30")
    for instance in (TOWNS, SMALL):
        assert REFERENCES.lacks(instance, None) and REFERENCES.of(instance) is None
        REFERENCES.find(instance, None)
    kinds = [REFERENCES.of(each).kind for each in (*tsps, SMALL, read_instance("Ours-A-n32-k5"))]
    assert kinds == [OPTIMUM, OPTIMUM, BEST_FOUND, BEST_KNOWN]
    assert REFERENCES.of(SMALL, SMALL.min_vehicles) is None  # a fleet limit has its own


def test_a_run_replaces_a_reference_that_it_beats_but_is_none_by_itself():
    REFERENCES.offer(SMALL, None, 1e6)
    assert REFERENCES.of(SMALL) is None
    REFERENCES.find(SMALL, None)
    found = REFERENCES.of(SMALL).cost
    assert found < 1e6
    for cost in (found - 2, found - 1):
        REFERENCES.offer(SMALL, None, cost)
    assert REFERENCES.of(SMALL) == (found - 2, BEST_FOUND)


def test_a_proof_that_was_stopped_is_taken_up_without_another_search():
    def stop():
        raise KeyboardInterrupt

    instance = generate_tsp(75)
    with pytest.raises(KeyboardInterrupt):
        REFERENCES.find(instance, None, proving=stop)
    assert REFERENCES.lacks(instance, None) and REFERENCES.of(instance).kind == BEST_FOUND
    REFERENCES.find(instance, None, searching=stop)
    assert REFERENCES.of(instance).kind == OPTIMUM and not REFERENCES.lacks(instance, None)


def test_a_fleet_that_fits_no_solution_has_no_reference_and_is_searched_once():
    instance = Instance("unpackable", 3, [0, 2, 2, 2], [[0, 0], [1, 0], [2, 0], [3, 0]])
    REFERENCES.find(instance, 2)
    assert (REFERENCES.of(instance, 2), REFERENCES.lacks(instance, 2)) == (None, False)


def test_a_comparison_measures_from_the_reference():
    plan = Plan([TOWNS, SMALL], [Setting("weak", Params(algorithm="nearest", iterations=1))], [1])
    for instance in plan.instances:
        REFERENCES.find(instance, None)
    done = {task.key: perform(task) for task in plan.tasks}
    assert Comparison(plan, done).mean_gaps == [0]
    comparison = Comparison(plan, done, reference_of=REFERENCES.of)
    assert [sample.kind for sample in comparison.samples] == [OPTIMUM, BEST_FOUND]
    assert (comparison.gaps > 0).all()


def test_solve_shows_the_gap_and_searches_only_once(tmp_path, capsys):
    def said(instance, *flags):
        REFERENCES.__init__()  # as in a new process
        (path := tmp_path / "own.vrp").write_text(vrp_text(instance), encoding="utf-8")
        assert main(["solve", str(path), "--algorithm", "nearest", *flags]) == 0
        return capsys.readouterr()

    small = generate_tsp(9)
    assert "%" not in said(small, "--no-reference").err
    first = said(small).err
    assert "Finding a reference" in first and f"the optimum, {held_karp(small):.0f}" in first
    output = said(small, "--json")
    report = json.loads(output.out)
    assert "Finding" not in output.err and report["reference_kind"] == "optimum"
    assert report["gap_percent"] == pytest.approx(100 * (report["cost"] / held_karp(small) - 1))

    (cached,) = (cache_folder() / "references").iterdir()
    cached.write_text(json.dumps([1e9, BEST_FOUND]))
    assert "+0.00% from the best found" in said(small).err
    assert json.loads(cached.read_text()) == [report["cost"], BEST_FOUND]
    cached.write_text(json.dumps([math.nan, "?"]))
    assert "from the optimum" in said(small).err
    assert "from the best found" in said(generate(12)).err
