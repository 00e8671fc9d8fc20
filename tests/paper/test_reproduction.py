from dataclasses import replace
from pathlib import Path

import pytest

from dsraco import cli, read_instance, solve
from dsraco.analysis.comparison import Comparison
from dsraco.experiments.outcome import perform
from dsraco.experiments.plan import Plan, Setting
from dsraco.paper.claims import claims
from dsraco.paper.instances import names_in
from dsraco.paper.parts import EQUAL_TIME, NO_REDUCTION, PARTS, samples_of
from dsraco.paper.reproduction import Reproduction
from dsraco.paper.stored import save_part
from dsraco.problem.io.writing import vrp_text


def test_the_command_line_offers_every_part():
    assert set(cli.PARTS) == set(PARTS)


def test_the_printed_figures_add_up_to_the_papers_own_totals(reproduction):
    totals = {row["method"]: row for row in reproduction.totals()}["printed DSRACO"]
    assert [totals[f"BKS in {part}"] for part in ("A", "B", "P", "all")] == [12, 13, 13, 38]
    assert totals["mean gap %"] == pytest.approx(0.61, abs=0.005)


SEEDS = {
    **dict.fromkeys(("paper", "closest", "kept", "plus", "elites", "closest-elites"), 30),
    **dict.fromkeys(("mechanisms", "closest-mechanisms"), 10),
    **dict.fromkeys(("large", "closest-large"), 5),
    **dict.fromkeys(("readings", "population"), 3),
}


def test_the_stored_runs_cover_the_protocol(reproduction):
    assert reproduction.parts.keys() == SEEDS.keys()
    for part, samples in reproduction.parts.items():
        assert samples.keys() - {EQUAL_TIME} == PARTS[part].settings.keys()
        for found in samples.values():
            assert list(found) == names_in(PARTS[part].instances)
            assert {len(each.runs) for each in found.values()} == {SEEDS[part]}
    assert [len(judged) for judged in claims(reproduction).values()] == [10, 10]


@pytest.mark.parametrize("part", ["paper", "closest", "kept", "plus", "mechanisms", "elites"])
def test_stored_runs_are_what_the_solver_gives_today(public, reproduction, part):
    """Of each setting, the worst run on a small instance: any run might reach the best cost."""
    for found in reproduction.parts[part].values():
        name = next(iter(found))
        run = max(found[name].runs, key=lambda run: run.cost)
        assert solve(read_instance(public / "augerat" / f"{name}.vrp"), run.params).cost == run.cost


def test_tables_of_version_1_still_open():
    found = Reproduction(Path(__file__).parent / "files" / "tables-v1")
    runs = found.ours["DSRACO"]["P-n19-k2"].runs
    assert [run.params.seed for run in runs] == [1, 2, 3, 4, 5]
    assert found.instances() == ["P-n16-k8", "P-n19-k2"]


def shorten(monkeypatch, part, iterations):
    for label, params in PARTS[part].settings.items():
        monkeypatch.setitem(PARTS[part].settings, label, params.changed(iterations=iterations))


def test_reproduce_writes_the_tables_and_the_claims(public, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("DSRACO_INSTANCES", str(public / "augerat"))
    for part in ("paper", "elites"):
        shorten(monkeypatch, part, 2)
    command = ["reproduce", "--sets", "p", "--out", str(tmp_path), "--parts"]
    assert cli.main([*command, "paper", "elites", "--seeds", "1"]) == 0
    tables = Reproduction(tmp_path).tables()
    assert [len(tables[title]) for title in list(tables)[:2]] == [3, 23]
    assert "claims" not in capsys.readouterr().out  # one seed gives no interval
    assert cli.main([*command, "paper", "--seeds", "5"]) == 0
    printed_now = capsys.readouterr().out
    assert "## Table 5: set P" in printed_now and "DSRACO beats ACO" in printed_now
    assert "It finds" not in printed_now  # that takes the paper's 30 seeds


@pytest.mark.parametrize("part", ["large", "closest-large"])
def test_a_run_at_equal_time_is_the_start_of_a_longer_one_and_repeats(part, tmp_path):
    """The instance is ours, under a name that the reproduction knows."""
    instance = replace(read_instance("Ours-A-n32-k5"), name="A-n32-k5")
    settings = [Setting(k, each.changed(ants=20)) for k, each in PARTS[part].settings.items()]
    plan = Plan([instance], settings, [1, 2])
    seconds = {"DSRACO": 0.02, NO_REDUCTION: 3.0}
    done = {x.key: replace(perform(x), cpu_seconds=seconds[x.label]) for x in plan.tasks}
    save_part(tmp_path, part, samples_of(Comparison(plan, done)), "")
    stored = Reproduction(tmp_path).parts[part]
    short, whole = (stored[label]["A-n32-k5"] for label in (EQUAL_TIME, NO_REDUCTION))
    assert short.mean > whole.mean
    for run in short.runs:
        assert (run.params.iterations, run.cpu_seconds) == (10, 0.02)
        assert solve(instance, run.params.changed(ants=20)).cost == run.cost


def test_a_missing_large_instance_is_named(tmp_path, monkeypatch, capsys):
    (tmp_path / "X-n200-k36.vrp").write_text(vrp_text(read_instance("Ours-A-n9-k2")))
    monkeypatch.setenv("DSRACO_INSTANCES", str(tmp_path))
    assert cli.main(["reproduce", "--parts", "large", "--out", str(tmp_path)]) == 2
    assert "a true copy of X-n200-k36.vrp" in capsys.readouterr().err
