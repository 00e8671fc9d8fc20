import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dsraco import InputError, Params, read_instance, solve
from dsraco.cli import main
from dsraco.experiments.formats.links import read_link
from dsraco.experiments.formats.results import Store
from dsraco.experiments.formats.runfile import read_run_file
from dsraco.paths import ROOT

pytestmark = pytest.mark.usefixtures("registry")
FILES = Path(__file__).parents[1] / "experiments" / "files"
PLUGIN = """import dsraco

def mine(tau, colony):
    print("chatter")
    tau *= 0.5
    for a, b in colony.best.edges:
        tau[a, b] += 1

dsraco.register("mine", base="aco", update=mine)
"""
PLAN = """instances = ["Ours-B-n16-k3"]
seeds = 2
[[settings]]
iterations = 3
[[settings]]
algorithm = "mine"
iterations = 3
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rules.py").write_text(PLUGIN, encoding="utf-8")
    Path("plan.toml").write_text(PLAN, encoding="utf-8")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_solve_with_a_plugin_prints_only_its_result(encoding, capsys):
    Path("rules.py").write_text(PLUGIN, encoding=encoding, newline="\r\n")
    options = ["--plugin", "rules.py", "--algorithm", "mine", "--iterations", "3", "--json"]
    assert main(["solve", "Ours-B-n16-k3", *options]) == 0
    cost = json.loads(capsys.readouterr().out)["cost"]
    assert (
        cost == solve(read_instance("Ours-B-n16-k3"), Params(algorithm="mine", iterations=3)).cost
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tau *= 0.5", "tau *= rho", "'rho' is not defined. See rules.py, line 5: tau *= rho"),
        ("tau *= 0.5", "tau *= ", "syntax error in line 5"),
        ("import dsraco", "import dsraco, nothing", "'nothing'. See rules.py, line 1"),
        ('base="aco"', 'base="ACO"', "not 'ACO'. See rules.py, line 9"),
        ("dsraco.register", "# ", "registers nothing"),
        ('"mine"', '"other"', "other, not 'mine'"),
    ],
)
def test_a_faulty_plugin_exits_2_and_names_the_line(old, new, message, capsys):
    Path("rules.py").write_text(PLUGIN.replace(old, new), encoding="utf-8")
    assert main(["solve", "Ours-B-n16-k3", "--plugin", "rules.py", "--algorithm", "mine"]) == 2
    assert message in capsys.readouterr().err


def test_stored_runs_are_repeated_when_the_source_changes_and_kept_without_it(registry, capsys):
    def experiment(*options):
        assert main(["experiment", "plan.toml", *options]) == 0
        return capsys.readouterr().err

    experiment("--plugin", "rules.py")
    assert "All 4 runs are stored" in experiment("--plugin", "rules.py")
    Path("rules.py").write_text(PLUGIN.replace("0.5", "0.6"), encoding="utf-8")
    said = experiment("--plugin", "rules.py")
    assert "The source of 'mine' has changed" in said
    assert "2 of 4 runs to do" in said
    del registry["mine"]
    Path("plan.toml").write_text(PLAN.replace("mine", "dsraco"), encoding="utf-8")
    assert "stored already" in experiment()
    assert len(Path("plan-results/results.jsonl").read_bytes().splitlines()) == 7


def test_a_dask_worker_needs_no_copy_of_the_plugin(tmp_path, capsys):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        command += ["--nthreads", "1", "--host", "127.0.0.1", "--no-dashboard"]
        with subprocess.Popen(
            command, cwd=ROOT, env=os.environ | {"PYTHONPATH": str(ROOT)}
        ) as worker:
            try:
                arguments = [
                    "experiment",
                    "plan.toml",
                    "--plugin",
                    "rules.py",
                    "--scheduler",
                    address,
                ]
                assert main(arguments) == 0
                for run in Store(Path("plan-results/results.jsonl")).outcomes.values():
                    assert run.routes == solve(read_instance(run.instance), run.params).routes
                Path("rules.py").write_text(PLUGIN.replace("0.5", "rho"), encoding="utf-8")
                assert main(arguments) == 2
                assert "rules.py, line 5" in capsys.readouterr().err
            finally:
                worker.kill()


def test_a_link_and_a_run_file_name_a_rule_but_never_load_one():
    with pytest.raises(InputError, match="loaded with --plugin"):
        read_link({"algorithm": "rules.py"})
    with pytest.raises(InputError, match="unknown key"):
        read_link({"plugin": "rules.py"})
    with pytest.raises(InputError, match=r"not 'sample'.*--plugin"):
        read_run_file((FILES / "run-v1-own-rule.json").read_bytes())


def test_the_stored_samples_of_a_users_rule_open(capsys):
    shutil.copytree(FILES, "stored")
    Path("out").mkdir()
    shutil.copy(FILES / "results-v1-own-rule.jsonl", "out/results.jsonl")
    arguments = ["stored/plan-v1-own-rule.toml", "--plugin", "stored/own_rule.py", "--out", "out"]
    assert main(["experiment", *arguments]) == 0
    assert "All 2 runs are stored" in capsys.readouterr().err
    assert read_run_file((FILES / "run-v1-own-rule.json").read_bytes()).run_at(3).iteration == 3
