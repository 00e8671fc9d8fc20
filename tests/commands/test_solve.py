import json
import subprocess
import sys

import pytest

from dsraco import Params, read_instance, solve
from dsraco.cli import main
from dsraco.commands import solve as solve_command
from dsraco.paths import ROOT
from dsraco.problem.io.solutions import parse_solution
from dsraco.solver.parameters import PARAMETERS

NAME = "Ours-B-n16-k3"


def test_json_is_the_librarys_result(capsys):
    assert main(["solve", NAME, "--json", "--seed", "3", "--iterations", "9", "--ants", "5"]) == 0
    report = json.loads(capsys.readouterr().out)
    result = solve(read_instance(NAME), Params(seed=3, iterations=9, ants=5))
    assert (report["cost"], report["iterations"]) == (result.cost, 9)
    assert report["routes"] == list(map(list, result.routes))


def test_changes_in_mid_run_have_a_flag(capsys):
    flags = ["--changes", "3:beta=0,local-search=2-opt", "--changes", "5:swap=off 99:xi=0.5"]
    assert main(["solve", NAME, "--json", "--iterations", "9", "--ants", "2", *flags]) == 0
    out, err = capsys.readouterr()
    changes = {3: {"beta": 0, "local_search": "2-opt"}, 5: {"swap": False}}
    result = solve(read_instance(NAME), Params(iterations=9, ants=2, changes=changes))
    assert json.loads(out)["routes"] == list(map(list, result.routes))
    assert "--xi has no effect" in err and "later changes have no effect" in err


def test_plain_output_is_a_sol_file(tmp_path, capsys):
    (tmp_path / "t.csv").write_text("x;y;demand\n0;0;0\n3;4;1,5\n6;8;1,5\n", encoding="utf-8")
    assert main(["solve", str(tmp_path / "t.csv"), "--capacity", "3", "--iterations", "2"]) == 0
    routes, cost = parse_solution(capsys.readouterr().out.encode())
    assert (sorted(routes[0]), cost) == ([1, 2], 20)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere.vrp"], "neither a file nor a name"),
        (["A-n32-k5"], "DSRACO_OFFLINE"),
        ([NAME, "--ants", "0"], "ants must be"),
        ([NAME, "--changes", "beta=1"], "as in 31:beta=0.5"),
        ([NAME, "--threads", "0"], "threads must be"),
        ([NAME, "--vehicles", "1"], "too small"),
        ([NAME, "--time-limit", "nan"], "time_limit must be"),
    ],
)
def test_bad_input_exits_2_with_one_message(arguments, cause, capsys):
    assert main(["solve", *arguments]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("dsraco: ")) == ("", 1)
    assert cause in err


def test_no_solution_within_the_fleet_exits_1(tmp_path, capsys):
    (tmp_path / "t.csv").write_text("x,y,demand\n0,0,0\n1,1,6\n2,2,6\n3,3,6\n", encoding="utf-8")
    assert main(["solve", str(tmp_path / "t.csv"), "--capacity", "10", "--vehicles", "2"]) == 1
    assert "No solution with at most 2 vehicles" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["solve", "experiment", "instances"])
def test_a_commands_help_can_be_printed(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert f"usage: dsraco {command}" in capsys.readouterr().out


def test_help_loads_neither_numba_nor_streamlit():
    command = [sys.executable, "-X", "importtime", "-m", "dsraco", "--help"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "dsraco.cli" in imported
    assert not imported & {"numba", "numpy", "streamlit"}


@pytest.mark.parametrize(
    ("arguments", "address"),
    [([], "localhost"), (["--host"], "0.0.0.0"), (["--host", "::1"], "::1")],
)
def test_the_app_listens_on_localhost_unless_told(monkeypatch, arguments, address):
    commands = []
    monkeypatch.setattr("sys.argv", [])
    monkeypatch.setattr("runpy.run_module", lambda *_, **__: commands.append(sys.argv))
    monkeypatch.setattr("dsraco.ui.server.warmup.start", lambda: None)
    assert main(["app", *arguments]) == 0
    assert [command[3:] for command in commands] == [[f"--server.address={address}"]]


def test_every_parameter_has_a_flag_and_is_in_the_manual(monkeypatch, capsys):
    manual, seen = (ROOT / "docs" / "interface.md").read_text(encoding="utf-8"), []
    monkeypatch.setattr(
        solve_command, "iterate", lambda _, params, **__: seen.append(params) or 1 / 0
    )
    for name, parameter in PARAMETERS.items():
        flag = name.replace("_", "-")
        if parameter.is_switch:
            value, arguments = False, [f"--no-{flag}"]
        else:
            value = parameter.limits[1] if parameter.limits else (parameter.choices or ["aco"])[-1]
            arguments = [f"--{flag}", str(value)]
        main(["solve", NAME, *arguments])
        assert seen.pop() == Params(**{name: value})
        assert f"`{name}`" in manual


def test_a_flag_that_does_not_apply_is_pointed_out(capsys):
    assert main(["solve", NAME, "--algorithm", "dsraco-plus", "--iterations", "1", "--swap"]) == 0
    assert "--swap has no effect on dsraco-plus" in capsys.readouterr().err
