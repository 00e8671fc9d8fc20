"""A user's whole algorithm on the command line, from the starter files to a tuned keyword."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dsraco import InputError, Params, read_instance, solve
from dsraco.cli import main
from dsraco.diagnosis import running
from dsraco.experiments.formats.links import read_link
from dsraco.experiments.formats.results import Store
from dsraco.experiments.formats.runfile import read_run_file
from dsraco.paths import ROOT, STARTERS
from tests import student

pytestmark = pytest.mark.usefixtures("registry")
FILES = Path(__file__).parents[1] / "experiments" / "files"
EXAMPLE = str(ROOT / "examples" / "ant_system.py")
ARGUMENTS = "{matrix} {seed} {iterations} {ants} {alpha} {beta} {rho}"
TSP = "Ours-TSP-n30"
C_LIKE = [
    """double total = 0;
    for (int j : left) total += POW(tau[here][j], alpha) / POW(d[here][j], beta);
    double draw = DRAW * total;
    for (int j : left) if ((draw -= POW(tau[here][j], alpha) / POW(d[here][j], beta)) < 0) return j;
    for (int j : left) return j;
    return -1;""",
    "double sum = 0; for (int k = 0; k < N; k++) sum += d[tour[k]][tour[(k + 1) % N]]; return sum;",
    "for (int i = 0; i < M; i++) for (int j = 0; j < M; j++) tau[i][j] *= 1 - rho;",
    """for (int k = 0; k < N; k++) {
        int a = tour[k], b = tour[(k + 1) % N];
        tau[b][a] = tau[a][b] += 1 / length;
    }""",
]


def c_like(**words):
    return [re.sub(r"\b[A-Z]+\b", lambda found: words[found[0]], each) for each in C_LIKE]


# For each starter: how to compile it, its command, and a student's four answers.
SOLVED = {
    "aco.py": (
        [],
        f'"{sys.executable}" aco.py',
        [
            "return random.choices(left, [tau[here][j]**alpha/d[here][j]**beta for j in left])[0]",
            "return sum(d[tour[k - 1]][tour[k]] for k in range(len(tour)))",
            "tau[:] = [[(1 - rho) * value for value in row] for row in tau]",
            "for a, b in zip(tour, tour[1:] + tour): tau[a][b] = tau[b][a] = tau[a][b] + 1/length",
        ],
    ),
    "aco.cpp": (
        ["g++", "-o", "aco", "aco.cpp"],
        "./aco",
        c_like(POW="std::pow", DRAW="uniform()", N="int(tour.size())", M="int(tau.size())"),
    ),
    "Aco.java": (
        ["javac", "Aco.java"],
        "java Aco",
        c_like(POW="Math.pow", DRAW="random.nextDouble()", N="tour.length", M="tau.length"),
    ),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(running, "_CLOCK_TICK", 0)


@pytest.mark.parametrize("name", SOLVED)
def test_a_starter_names_its_first_blank_and_is_clean_when_they_are_filled(name, capsys):
    compiler, command, answers = SOLVED[name]
    if compiler and not shutil.which(compiler[0]):
        pytest.skip(f"needs {compiler[0]}")

    def diagnose(source):
        Path(name).write_text(source, encoding="utf-8")
        assert not compiler or subprocess.run(compiler).returncode == 0
        return main(["diagnose", "--program", f"mine={command} {ARGUMENTS}", "--json"])

    blank = (STARTERS / name).read_text(encoding="utf-8")
    assert diagnose(blank) == 2
    assert "TODO 1" in capsys.readouterr().err
    filled = re.sub(r'(?:raise|throw) .*"TODO (\d).*', lambda x: answers[int(x[1]) - 1], blank)
    assert diagnose(filled) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["faults"], printed["notes"], printed["measured"]["q"]) == ([], [], 1)


def test_the_exit_code_and_the_json_of_a_fault_a_plugin_and_a_saved_output(capsys):
    assert main(["diagnose", "--program", f"mine={student.command('twice')}", "--json"]) == 1
    printed = json.loads(capsys.readouterr().out)
    assert list(printed) == ["faults", "notes", "measured"]
    assert [list(fault) for fault in printed["faults"]] == [["topic", "message"]]
    assert main(["diagnose", "--plugin", EXAMPLE]) == 2
    assert "Choose one of mine, my-ant-system" in capsys.readouterr().err
    assert main(["diagnose", "--plugin", EXAMPLE, "--algorithm", "my-ant-system"]) == 0
    assert capsys.readouterr().out.endswith("We found no mistake in my-ant-system.\n")

    Path("out.txt").write_bytes(student.printed("twice", read_instance(TSP), "1 9 5 1 2 0.1"))
    assert main(["diagnose", "out.txt"]) == 0
    assert "we cannot tell whether evaporation runs twice" in capsys.readouterr().out
    assert main(["diagnose", "out.txt", "--instance", TSP, "--rho", "0.1"]) == 1
    assert "FAULT evaporation" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give --program"),
        (["none.txt"], "Cannot read none.txt"),
        (["notes.txt"], "printed no `tour` line"),
        (["notes.txt", "--algorithm", "as"], "not both"),
        (["--algorithm", "as", "--rho", "0.1"], "--rho is for a saved output"),
    ],
)
def test_what_cannot_be_judged_exits_2(arguments, message, capsys):
    Path("notes.txt").write_text("Best length: 7542\n")
    assert main(["diagnose", *arguments, "--json"]) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert message in json.loads(printed.out)["notes"][0]


def test_solve_prints_the_best_so_far_of_a_program_that_crashes(capsys):
    Path("aco.py").write_text("print('tour', *range(30)); print('next'); 1 / 0")
    options = ["--program", f'mine="{sys.executable}" aco.py', "--algorithm", "mine", "--json"]
    assert main(["solve", TSP, *options]) == 2
    printed = capsys.readouterr()
    assert json.loads(printed.out)["routes"] == [list(range(1, 30))]
    assert "ZeroDivisionError" in printed.err


def test_a_keyword_is_set_compared_and_tuned(capsys):
    options = ["--plugin", EXAMPLE, "--algorithm", "my-ant-system", "--iterations", "3", "--json"]
    assert main(["solve", TSP, *options, "--own", "bonus=50"]) == 0
    params = Params(algorithm="my-ant-system", iterations=3, own={"bonus": 50})
    assert json.loads(capsys.readouterr().out)["cost"] == solve(read_instance(TSP), params).cost
    assert main(["solve", TSP, *options, "--own", "bonos=5"]) == 2
    assert "It has bonus" in capsys.readouterr().err

    Path("tune.toml").write_text(
        'instances = ["Ours-TSP-n10", "Ours-TSP-n30"]\n[tune]\ntrials = 5\n[tune.fixed]\n'
        'algorithm = "my-ant-system"\niterations = 2\nants = 2\n[tune.ranges]\nown.bonus = [0, 9]\n'
    )
    assert main(["tune", "tune.toml", "--plugin", EXAMPLE, "--json", "--report", "r.html"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert Params(**result["params"]).value("own.bonus") == result["tuned"]["own.bonus"]
    assert "own.bonus = [0.0, 9.0]" in Path("r.html").read_text(encoding="utf-8")


def test_the_stored_samples_open_and_outlast_the_loss_of_a_keyword(registry, capsys):
    opened = read_run_file((FILES / "run-v1-recording.json").read_bytes())
    assert (opened.params.value("own.turn"), len(opened.recording.tau.up_to(9))) == (2, 3)
    shutil.copytree(FILES, "stored")
    Path("out").mkdir()
    shutil.copy(FILES / "results-v1-own-search.jsonl", "out/results.jsonl")
    plugin, plan = Path("stored/own_search.py"), Path("stored/plan-v1-own-search.toml")
    arguments = ["experiment", str(plan), "--plugin", str(plugin), "--out", "out"]
    assert main(arguments) == 0
    assert "All 2 runs are stored" in capsys.readouterr().err
    assert read_link({"algorithm": "turning", "own.turn": "2"}).settings[0].own == {"turn": 2}
    plugin.write_text(plugin.read_text().replace("turn=1", "").replace(" turn)", " 1)"))
    plan.write_text(plan.read_text().replace("own.turn = 2", ""))
    assert main(arguments) == 0
    assert "The source of 'turning' has changed" in capsys.readouterr().err


def test_a_program_runs_in_an_experiment_here_and_on_dask():
    distributed = pytest.importorskip("distributed")
    Path("plan.toml").write_text(
        f'instances = ["{TSP}"]\nseeds = 2\n[[settings]]\nalgorithm = "mine"\niterations = 3\n'
    )
    arguments = ["experiment", "plan.toml", "--program", f"mine={student.command('plain')}"]
    assert main([*arguments, "--out", "here"]) == 0
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 2}
    with distributed.LocalCluster(n_workers=1, **options) as cluster:
        assert main([*arguments, "--out", "there", "--scheduler", cluster.scheduler_address]) == 0
    here, there = (Store(Path(each, "results.jsonl")).outcomes for each in ("here", "there"))
    assert len(here) == 2
    assert {key: run.routes for key, run in there.items()} == {k: x.routes for k, x in here.items()}


def test_no_link_plan_or_run_file_brings_a_command(capsys):
    command = f"mine={sys.executable} -c \"open('ran', 'w')\""
    for query in ({"program": command}, {"algorithm": command}, {"own.program": command}):
        with pytest.raises(InputError):
            read_link(query)
    Path("plan.toml").write_text(f"instances = ['{TSP}']\nprogram = {json.dumps(command)}\n")
    assert main(["experiment", "plan.toml"]) == 2
    content = json.loads((FILES / "run-v1-recording.json").read_bytes())
    content["params"] |= {"algorithm": command, "program": command}
    history = read_run_file(json.dumps(content).encode())
    with pytest.raises(InputError, match="holds no code"):
        solve(history.instance, history.params)
    assert not Path("ran").exists()
