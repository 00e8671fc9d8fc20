import json
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from html import escape

import pytest

from dsraco import Params
from dsraco.cli import main
from dsraco.experiments.formats.results import Store
from dsraco.paths import ROOT
from dsraco.problem.io.writing import vrp_text
from dsraco.tuning.files import read_drawn, read_tuning_plan, study_path, tuning_plan_text
from tests.instances import SMALL

FILES = ROOT / "tests" / "experiments" / "files"
PLAN = """version = 1
instances = ["Ours-P-n21-k2", "Ours-A-n32-k5", "Ours-B-n32-k5"]
[tune]
trials = 18
seed = 3
[tune.fixed]
ants = 6
iterations = 20
beta = 0.0
[tune.ranges]
beta = [0, 6]
ants = [2, 12]
swap = [true, false]
"""


def tune(folder, capsys, *options, text=PLAN):
    folder.mkdir(exist_ok=True)
    (folder / "plan.toml").write_text(text, encoding="utf-8")
    assert main(["tune", str(folder / "plan.toml"), "--json", *options]) == 0
    return json.loads(capsys.readouterr().out)


def trials_in(folder):
    files = list(folder.glob("plan-results/study-*.json"))
    return json.loads(files[0].read_bytes())["trials"] if files else []


def test_one_study_on_any_threads_after_a_kill_and_on_two_dask_workers(tmp_path, capsys):
    result = tune(tmp_path / "whole", capsys, "--threads", "2")
    trials = trials_in(tmp_path / "whole")
    assert result["better"] and result["interval"][0] > 0 and result["dropped"] > 0
    assert max(result["importances"], key=result["importances"].get) == "beta"
    winner = Params(**result["params"])
    assert winner.beta == result["tuned"]["beta"] > 1
    assert 500 < winner.ants * winner.iterations * (4 + winner.swap) <= 600

    runs = Store(tmp_path / "whole" / "plan-results" / "results.jsonl").outcomes.values()
    tested = [run for run in runs if run.instance in result["held_back"]]
    assert len(tested) == 60  # the default and the winner, and no trial
    others = {run.params.seed for run in runs if run.instance not in result["held_back"]}
    assert others.isdisjoint(run.params.seed for run in tested)

    (killed := tmp_path / "killed").mkdir()
    shutil.copy(tmp_path / "whole" / "plan.toml", killed)
    command = [sys.executable, "-m", "dsraco", "tune", killed / "plan.toml", "--threads", "1"]
    with subprocess.Popen(command, cwd=ROOT) as process:
        while len(trials_in(killed)) < 8 and process.poll() is None:
            time.sleep(0.005)
        process.kill()
    assert 8 <= len(trials_in(killed)) < 18
    assert (tune(killed, capsys), trials_in(killed)) == (result, trials)

    distributed = pytest.importorskip("distributed")
    options = {"processes": False, "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(2, threads_per_worker=1, host="127.0.0.1", **options) as cluster:
        assert tune(tmp_path / "dask", capsys, "--scheduler", cluster.scheduler_address) == result
        assert all(worker.state.executed_count for worker in cluster.workers.values())


def test_no_better_than_the_default_is_a_result_and_a_users_text_stays_text(tmp_path, capsys):
    name = "</script><img src=x>"
    (tmp_path / "mine.vrp").write_text(vrp_text(replace(SMALL, name=name)), encoding="utf-8")
    text = 'instances = ["Ours-A-n9-k2", "mine.vrp"]\n[tune]\ntrials = 5\n[tune.fixed]\n'
    text += "ants = 3\niterations = 3\nalpha = 0\n[tune.ranges]\nrho = [0.1, 0.9]\n"
    result = tune(tmp_path, capsys, "--report", str(tmp_path / "report.html"), text=text)
    assert (result["better"], result["gain"], result["held_back"]) == (False, 0, [name])
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "no better than the default" in report and "from the best found" in report
    assert escape(name) in report and name not in report
    plan = read_tuning_plan(tmp_path / "plan.toml")
    (tmp_path / "again.toml").write_text(tuning_plan_text(plan), encoding="utf-8")
    assert read_tuning_plan(tmp_path / "again.toml") == plan


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[0, 6]", "[6, 0]", "must be [lowest, highest]"),
        ("[0, 6]", "[-1, 6]", "beta must be from 0 to 1000"),
        ("[0, 6]", "3", "must be [lowest, highest]"),
        ("[2, 12]", "[2.5, 12]", "whole number"),
        ("[true, false]", "[true]", "two or more"),
        ("beta = [", "betta = [", "no parameter 'betta'"),
        ("beta = [0, 6]", "iterations = [5, 9]", "It is the budget"),
        ("beta = [0, 6]", "q0 = [0, 1]", "no effect on DSRACO"),
        (
            "0.0\n[tune.ranges]",
            "0\nreduction = false\n[tune.ranges]\nsr_floor = [1, 5]",
            "no effect",
        ),
        ("trials = 18", "trials = 3", "cannot tell anything"),
        ("iterations = 20", "iterations = 2", "budget is too small"),
        (', "Ours-A-n32-k5", "Ours-B-n32-k5"', "", "at least two"),
        ("seed = 3", 'held_back = ["Ours-P-n21-k2"]', "also held back"),
        ("seed = 3", "sede = 3", "unknown key 'sede'"),
    ],
)
def test_a_bad_plan_is_refused_before_any_work(tmp_path, capsys, old, new, cause):
    (tmp_path / "plan.toml").write_text(PLAN.replace(old, new), encoding="utf-8")
    assert main(["tune", str(tmp_path / "plan.toml")]) == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "plan-results").exists()


def test_study_version_1_resumes_with_its_own_trials(tmp_path, capsys):
    stored = json.loads((FILES / "study-v1.json").read_bytes())
    (tmp_path / "plan.toml").write_text(stored["plan"], encoding="utf-8")
    plan = read_tuning_plan(tmp_path / "plan.toml")
    path = study_path(tmp_path / "plan-results", plan)
    assert path.name == "study-175f21000cc8.json"
    path.parent.mkdir()
    shutil.copy(FILES / "study-v1.json", path)
    tune(tmp_path, capsys, text=stored["plan"].replace("trials = 8", "trials = 9"))
    assert trials_in(tmp_path)[:8] == [
        each | {"gap": pytest.approx(each["gap"])} for each in stored["trials"]
    ]
    assert len(read_drawn(path, plan)) == 9

    path.write_text('{"format": "dsraco-study", "version": 2}', encoding="utf-8")
    assert main(["tune", str(tmp_path / "plan.toml")]) == 2
    assert "update DSRACO" in capsys.readouterr().err


def test_optuna_is_not_imported_until_a_study_starts():
    code = (
        "import sys, dsraco.ui.compare.page, dsraco.commands.tune; print('optuna' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"False"
