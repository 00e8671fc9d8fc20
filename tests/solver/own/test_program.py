"""A program as an algorithm: what it is given, and each way in which it can go wrong."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from dsraco import InputError, Params, iterate, read_instance, solve
from dsraco.experiments.budget import Budget
from dsraco.experiments.engine import Stopped
from dsraco.experiments.outcome import perform
from dsraco.experiments.plan import Plan, Setting
from dsraco.problem.generator import generate_tsp
from dsraco.solver.own.plugins import load_plugins, reload_plugins
from dsraco.solver.own.program import read_program
from dsraco.solver.run import steps_of
from tests.instances import SMALL
from tests.waiting import until

pytestmark = pytest.mark.usefixtures("registry")
CITIES = generate_tsp(6)
START = """import os, subprocess, sys, time
open("pids", "a").write(f"{os.getpid()} ")
print("a last word", file=sys.stderr)
for _ in range(3):
    print("tour 0 1 2 3 4 5\\nnext")
"""
CHILD = """
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"], {})
with open("pids", "a") as file:
    file.write(f"{{child.pid}} ")
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)


def program(source, arguments="", **values):
    Path("aco.py").write_text(source, encoding="utf-8")
    load_plugins([read_program(f'mine="{sys.executable}" -S aco.py {arguments}')])
    return Params(algorithm="mine", **values)


def left_behind():
    alive = []
    for pid in map(int, Path("pids").read_text().split()):
        try:
            alive += [pid] if psutil.Process(pid).status() != psutil.STATUS_ZOMBIE else []
        except psutil.NoSuchProcess:
            continue
    return alive


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("1 / 0", r"crashed in iteration 4 \(exit code 1\)[^$]*ZeroDivisionError"),
        ("sys.stdout.flush(); os.abort()", "crashed in iteration 4"),
        ("time.sleep(300)", "seems to hang: iteration 4"),
        ("while True: pass", "seems to hang: iteration 4"),
        ("sys.stdout.flush(); os.close(1); time.sleep(300)", "seems to hang"),
        ("while True: print('working'); time.sleep(0.01)", "seems to hang"),
        ("while True: print('debug ' * 9999)", "printed too much: over 50 MB in iteration 4"),
        ("while True: print('7 ' * 9999, end='')", "printed too much"),
        ("while True: print('tour 0 1 2 3 4 5')", "printed too much: over 100,000 tours"),
        ("print('tour 0 1 2', end='')", "middle of a line, in iteration 4: 'tour 0 1 2'"),
        (CHILD.format("") + "sys.exit(3)", r"crashed in iteration 4 \(exit code 3\)"),
        (CHILD.format("start_new_session=True") + "time.sleep(300)", "seems to hang"),
    ],
)
def test_a_fault_is_named_keeps_the_iterations_and_leaves_no_process(rest, message, monkeypatch):
    steps = []
    if "hang" in message:  # the first iterations of most of these come only with the interrupt
        monkeypatch.setenv("DSRACO_PATIENCE_SECONDS", "1")
    with pytest.raises(InputError, match=message) as raised:
        steps.extend(iterate(CITIES, program(START + rest)))
    assert len(steps) == 3
    assert "a last word" in str(raised.value)
    assert left_behind() == []


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such signal")
def test_a_hang_keeps_the_iterations_in_a_background_job(monkeypatch):
    monkeypatch.setenv("DSRACO_PATIENCE_SECONDS", "1")
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)  # as a script's `&` leaves it
    try:
        with pytest.raises(InputError, match="seems to hang: iteration 4"):
            solve(CITIES, program(START + "time.sleep(300)"))
    finally:
        signal.signal(signal.SIGINT, before)


def test_a_flood_of_errors_leaves_only_its_last_lines():
    rest = "for k in range(200_000): print('line', k, 'x' * 50, file=sys.stderr)\nsys.exit(1)"
    with pytest.raises(InputError, match="line 199999") as raised:
        solve(CITIES, program(START + rest))
    assert len(str(raised.value)) < 600


@pytest.mark.parametrize("how", ["", "start_new_session=True"])
def test_children_end_with_a_program_that_ends_well(how):
    assert solve(CITIES, program(START + CHILD.format(how))).iterations == 3
    assert len(Path("pids").read_text().split()) == 2
    assert left_behind() == []


def test_the_budget_a_time_limit_and_stop_each_end_a_program():
    endless = START + "while True: print('tour 0 1 2 3 4 5\\nnext')"
    assert solve(CITIES, program(endless, iterations=50)).iterations == 50
    stuck = START + "sys.stdout.flush(); time.sleep(300)"
    assert solve(CITIES, program(stuck, time_limit=1.5)).iterations == 3
    steps = []

    def stop():
        if len(steps) == 3:
            raise Stopped

    with pytest.raises(Stopped):
        steps.extend(steps_of(CITIES, program(stuck), yield_turn=stop))
    assert left_behind() == []


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such signal")
def test_a_program_ends_when_dsraco_is_terminated():
    Path("aco.py").write_text(START + "time.sleep(300)", encoding="utf-8")
    command = [sys.executable, "-m", "dsraco", "solve", "Ours-TSP-n30", "--algorithm", "mine"]
    with subprocess.Popen([*command, "--program", f'mine="{sys.executable}" aco.py']) as ours:
        until(lambda: Path("pids").exists() and Path("pids").read_text())
        time.sleep(0.2)
        ours.terminate()
    assert left_behind() == []


def test_it_gets_its_files_and_values_with_no_shell_and_no_name():
    source = """import json, sys
texts = [open(sys.argv[1]).read(), open(sys.argv[2]).read()]
json.dump([*texts, *sys.argv[3:]], open("given", "w"))
for customer in range(1, int(texts[1].split()[0])):
    print("tour" if customer == 1 else "", customer, 0, end="")
print("\\nnext")
"""
    arguments = "{instance} {matrix} {seed} -b={beta} {rho} {ants} '; touch x' $HOME * > y"
    params = program(source, arguments, seed=2**40 + 5, beta=3)
    assert [name for name in params.names if params.has_effect(name)] == [
        *("algorithm", "ants", "iterations", "beta", "rho", "vehicles", "seed", "time_limit")
    ]
    assert solve(SMALL, params).cost == 2 * SMALL.distances[0].sum()
    vrp, matrix, *words = json.loads(Path("given").read_text())
    assert words == ["5", "-b=3", "0.5", "20", "; touch x", "$HOME", "*", ">", "y"]
    assert [
        list(map(float, row.split())) for row in matrix.splitlines()[1:]
    ] == SMALL.distances.tolist()
    Path("given.vrp").write_text(vrp)
    assert read_instance("given.vrp").fingerprint == SMALL.fingerprint
    assert SMALL.name not in vrp
    assert {path.name for path in Path().iterdir()} <= {"aco.py", "given", "given.vrp", "cache"}


def test_a_budget_of_cpu_time_counts_the_programs_own():
    source = """import time
while True:
    until = time.process_time() + 0.05
    while time.process_time() < until: pass
    print("tour 0 1 2 3 4 5\\nnext", flush=True)
"""
    settings = [Setting("mine", program(source))]
    (task,) = Plan([CITIES], settings, [1], Budget("cpu_seconds", 0.5)).tasks
    outcome = perform(task)
    assert 2 <= outcome.iterations <= 11
    assert outcome.cpu_seconds >= 0.5
    with pytest.raises(InputError, match="how many ants"):
        Plan([CITIES], settings, [1], Budget("evaluations", 500))


def test_an_edit_gives_a_program_another_source():
    before = program(START).entry.source
    assert not reload_plugins()
    Path("aco.py").write_text(START + "# edited", encoding="utf-8")
    assert reload_plugins()
    assert Params(algorithm="mine").entry.source != before


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("java Aco {matrix}", "needs a name and a command"),
        ("java Aco --seed={seed}", "needs a name and a command"),
        ("as=java Aco", "built-in"),
        ("mine=java 'Aco", "quote that is not closed"),
        ("mine=java Aco {matix}", r"has \{matix\}. Known: \{instance\} \{matrix\}"),
        ("mine=no-such-program", "cannot be started: no-such-program"),
    ],
)
def test_a_wrong_command_is_named(text, message):
    with pytest.raises(InputError, match=message):
        load_plugins([read_program(text)])
        solve(CITIES, Params(algorithm="mine"))
