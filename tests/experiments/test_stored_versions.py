"""What users have stored opens in every later release. Never change or remove these samples."""

import pickle
import shutil
from dataclasses import fields, replace
from operator import attrgetter
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from dsraco import InputError, Params, iterate, solve
from dsraco.cli import main
from dsraco.experiments.engine import _perform_remotely, pending
from dsraco.experiments.formats.links import read_link
from dsraco.experiments.formats.planfile import read_plan
from dsraco.experiments.formats.results import Store
from dsraco.experiments.formats.runfile import read_run_file
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.steps import Curves, Step

STEP_FIELDS = [
    *("iteration", "sr", "best", "feasible", "iteration_best", "mean", "seconds", "progress"),
    *("diversity", "improved", "elites", "checksum", "branching", "trail_range", "trail_limits"),
    "restarts",
]
FILES = Path(__file__).parent / "files"


def test_run_file_version_1():
    history = read_run_file((FILES / "run-v1.json").read_bytes())
    assert history.params == Params(iterations=3, beta=3, seed=5)
    assert history.instance.labels[1] == "Bakery"
    assert [step.iteration for step in history.steps] == [1, 2, 3]
    assert history.last.best.routes == solve(history.instance, history.params).routes


def test_plan_and_results_version_1(tmp_path):
    plan = read_plan(FILES / "plan-v1.toml")
    store = Store(Path(shutil.copy(FILES / "results-v1.jsonl", tmp_path)))
    assert len(plan.tasks) == 8
    assert pending(plan.tasks, store.outcomes) == []
    for task in plan.tasks:
        assert store.outcomes[task.key].cost == solve(task.instance, task.params).cost


def test_run_file_version_1_of_a_tsp():
    history = read_run_file((FILES / "run-v1-tsp.json").read_bytes())
    assert history.instance.is_tsp
    stored = attrgetter(*(name for name in STEP_FIELDS if name != "seconds"))
    again = iterate(history.instance, history.params)
    assert list(map(stored, history.steps)) == list(map(stored, again))
    assert history.last.restarts == 1


def test_pickles_of_earlier_releases_keep_their_meaning():
    assert [field.name for field in fields(Step)][: len(STEP_FIELDS)] == STEP_FIELDS
    curves = Curves()
    curves.__setstate__({"points": [(1, 90.0, 8), (4, 70.0, 3)], "iterations": 9})
    for each in (curves, pickle.loads(pickle.dumps(curves))):
        assert (each.column("iteration"), each.column("best")) == ([1, 4, 9], [90, 70, 70])


def test_run_file_version_1_with_a_route_limit():
    history = read_run_file((FILES / "run-v1-route-limit.json").read_bytes())
    assert (history.instance.max_length, history.instance.service_time) == (18, 1)
    assert history.last.best.routes == solve(history.instance, history.params).routes


@pytest.mark.parametrize(
    ("name", "count"),
    [("links-v1.tsv", 4), ("links-v1-classics.tsv", 3), ("links-v1-changes.tsv", 2)],
)
def test_links_version_1(name, count):
    lines = (FILES / name).read_text(encoding="utf-8").splitlines()
    assert len(lines) == count
    for query, costs in (line.split("\t") for line in lines):
        link = read_link(dict(parse_qsl(query)))
        assert " ".join(f"{solve(link.instance, p).cost:.3f}" for p in link.settings) == costs


def test_run_file_plan_and_results_version_1_with_changes(tmp_path):
    history = read_run_file((FILES / "run-v1-changes.json").read_bytes())
    changes = {2: {"beta": 0.5, "swap": False}, 4: {"local_search": "2-opt"}}
    assert history.params == Params(ants=3, iterations=4, changes=changes)
    assert history.run_at(3).advance().elites == history.last.elites
    task = read_plan(FILES / "plan-v1-changes.toml").tasks[0]
    store = Store(Path(shutil.copy(FILES / "results-v1-changes.jsonl", tmp_path)))
    assert task.params == history.params == store.outcomes[task.key].params
    assert store.outcomes[task.key].routes == history.last.best.routes
    assert task.key != replace(task, params=task.params.baseline()).key


def test_plan_and_results_version_1_with_a_budget(tmp_path):
    (task,) = read_plan(FILES / "plan-v1-budget.toml").tasks
    run = Store(Path(shutil.copy(FILES / "results-v1-effort.jsonl", tmp_path))).outcomes[task.key]
    assert run.counts_cpu and run.evaluations == 15 * run.iterations
    assert all(point.evaluations == 15 * point.iteration for point in run.curve)


@pytest.mark.parametrize(
    ("revision", "live_total"), [(1, 714.7651820276498), (2, 554.5663909774436)]
)
def test_a_run_of_dsraco_plus_replays_with_the_pheromone_that_it_had(revision, live_total):
    history = read_run_file((FILES / f"run-v1-plus-{revision}.json").read_bytes())
    history.restore_checkpoints(Clock())
    run = history.run_at(4)
    assert run.iteration == 4
    assert run.pheromone.tau.sum() == pytest.approx(live_total)


@pytest.mark.parametrize("old", [1, 2])
def test_results_of_an_older_dsraco_plus_are_kept_and_named_but_not_used(old, tmp_path, capsys):
    plan = tmp_path / "plan.toml"
    shutil.copy(FILES / "plan-v1-plus.toml", plan)
    (folder := tmp_path / "out").mkdir()
    results = Path(shutil.copy(FILES / f"results-v1-plus-{old}.jsonl", folder / "results.jsonl"))
    assert main(["experiment", str(plan), "--out", str(folder)]) == 0
    said = capsys.readouterr().err
    assert "runs of 'dsraco-plus' are from another version of DSRACO+" in said
    assert "2 of 4 runs to do" in said
    revisions = [run.revision for run in Store(results).outcomes.values()]
    assert sorted(revisions) == [1, 1, old, old, 3, 3]


def test_results_of_dsraco_plus_revision_3_are_what_its_seeds_give(tmp_path):
    store = Store(Path(shutil.copy(FILES / "results-v1-plus-3.jsonl", tmp_path)))
    for task in read_plan(FILES / "plan-v1-plus.toml").tasks:
        assert store.outcomes[task.key].routes == solve(task.instance, task.params).routes


def test_a_worker_with_another_revision_refuses_the_run():
    task = read_plan(FILES / "plan-v1-plus.toml").tasks[-1]
    with pytest.raises(InputError, match="A worker has another version of DSRACO"):
        _perform_remotely(task, (), 1)
