import json
import os
import subprocess
import sys
import time

import pytest

from dsraco import InputError, solve
from dsraco.cli import main
from dsraco.experiments import engine
from dsraco.experiments.formats.planfile import read_plan
from dsraco.experiments.formats.results import Store
from dsraco.paths import ROOT
from dsraco.problem.io.writing import vrp_text
from tests.instances import SMALL

PLAN = """
instances = ["Ours-A-n32-k5", "mine.vrp"]
seeds = 10
[[settings]]
iterations = 60
[[settings]]
iterations = 60
algorithm = "aco"
"""
SAME_ROUTES = """
instances = ["t.csv"]
seeds = 20
[[settings]]
algorithm = "aco"
iterations = 1
beta = 1000
[[settings]]
iterations = 30
"""


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "mine.vrp").write_text(vrp_text(SMALL), encoding="utf-8")
    (tmp_path / "plan.toml").write_text(PLAN, encoding="utf-8")
    return tmp_path / "plan.toml"


def lines(path):
    return path.read_bytes().splitlines()[1:] if path.exists() else []


def assert_equal_to_single_runs(plan, done):
    assert len(done) == len(plan.tasks)
    for task in plan.tasks:
        assert done[task.key].routes == solve(task.instance, task.params).routes


def test_a_killed_experiment_resumes_with_nothing_lost_or_repeated(plan, capsys):
    results = plan.parent / "plan-results" / "results.jsonl"
    command = [sys.executable, "-m", "dsraco", "experiment", plan, "--threads", "1"]
    with subprocess.Popen(command, cwd=ROOT) as process:
        while len(lines(results)) < 5 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    before = lines(results)
    assert 5 <= len(before) < 40
    with results.open("ab") as file:
        file.write(b'{"instance": "half a li')

    assert main(["experiment", str(plan)]) == 0
    after = lines(results)
    assert (len(after), after[: len(before)]) == (40, before)
    assert_equal_to_single_runs(read_plan(plan), Store(results).outcomes)
    assert len(lines(results.with_name("runs.csv"))) == 40
    output = capsys.readouterr().out
    assert all(each in output for each in ("Ours-A-n32-k5: ", "too few instances", "5.0 times"))


def test_dask_gives_the_same_costs_while_losing_a_worker(plan, tmp_path):
    distributed = pytest.importorskip("distributed")
    whole = read_plan(plan)
    (tmp_path / "mine.vrp").unlink()  # workers need no files
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        command += ["--nthreads", "1", "--host", "127.0.0.1", "--no-dashboard"]
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        workers = [subprocess.Popen(command, cwd=tmp_path, env=environment) for _ in range(2)]
        try:
            cluster.wait_for_workers(2, timeout=120)
            done = []
            with engine.dask_workers(address, pytest.fail) as remote:
                for outcome in engine.outcomes(whole.tasks, remote):
                    done.append(outcome)
                    if len(done) == 6:
                        assert all(each.processing for each in cluster.scheduler.workers.values())
                        workers[0].kill()
            assert len(cluster.scheduler.workers) == 1
            assert len(done) == 40
            assert_equal_to_single_runs(whole, {outcome.key: outcome for outcome in done})

            plan.write_text(PLAN.replace(', "mine.vrp"', "").replace("10", "1"), encoding="utf-8")
            assert main(["experiment", str(plan), "--scheduler", address]) == 0
            assert len(lines(tmp_path / "plan-results" / "results.jsonl")) == 2
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("my notes\n", "not a DSRACO results file"),
        (json.dumps({"format": "dsraco-results", "version": 2}) + "\n", "update DSRACO"),
        (json.dumps({"format": "dsraco-results", "version": 1}) + "\n{}\n", "Line 2"),
    ],
)
def test_a_results_file_that_cannot_be_read_is_left_alone(tmp_path, content, cause):
    (tmp_path / "results.jsonl").write_text(content, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        Store(tmp_path / "results.jsonl")
    assert (tmp_path / "results.jsonl").read_text(encoding="utf-8") == content


def test_settings_that_find_the_same_routes_on_unrounded_distances_tie(tmp_path, capsys):
    rows = "x,y,demand,capacity\n0,0,0,9\n1,7,1,\n12,12,1,\n17,4,1,\n14,-6,1,\n3,-9,1,\n"
    (tmp_path / "t.csv").write_text(rows, encoding="utf-8")
    (tmp_path / "plan.toml").write_text(SAME_ROUTES, encoding="utf-8")
    assert main(["experiment", str(tmp_path / "plan.toml")]) == 0
    runs = Store(tmp_path / "plan-results" / "results.jsonl").outcomes.values()
    assert {min(run.routes[0], run.routes[0][::-1]) for run in runs} == {(1, 2, 3, 4, 5)}
    assert len({run.cost for run in runs}) == 2  # driven one way round, or the other
    assert "no real difference" in capsys.readouterr().out


def test_a_scheduler_without_workers_is_reported_and_the_run_goes_on_when_one_comes(plan):
    distributed = pytest.importorskip("distributed")
    options = {"processes": False, "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", **options) as cluster:
        warnings = []

        def start_a_worker(warning):
            warnings.append(warning)
            cluster.scale(1)

        with engine.dask_workers(cluster.scheduler_address, start_a_worker) as remote:
            assert len(list(engine.outcomes(read_plan(plan).tasks[:1], remote))) == 1
    assert len(warnings) == 1
    assert "has no workers" in warnings[0]


def test_a_pipe_without_greek_gets_the_letters_spelt_out(tmp_path):
    text = 'instances = ["Ours-A-n9-k2"]\nseeds = 1\n[[settings]]\niterations = 1\nlabel = "é Ж"\n'
    text += "[[settings]]\niterations = 1\nalpha = 2\nbeta = 3\ntau0 = 4\n"
    (tmp_path / "plan.toml").write_text(text, encoding="utf-8")
    command = [sys.executable, "-m", "dsraco", "experiment", tmp_path / "plan.toml"]
    output = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "alpha = 2, beta = 3, tau0 = 4" in output.decode("cp1252")
    assert "é \\u0416" in output.decode("cp1252")
