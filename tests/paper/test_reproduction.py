import pytest

from dsraco import Params, cli, read_instance, solve
from dsraco.paper.claims import READINGS, claims
from dsraco.paper.instances import printed
from dsraco.paper.parts import PARTS
from dsraco.paper.reproduction import Reproduction


def test_the_command_line_offers_every_part():
    assert set(cli.PARTS) == set(PARTS)


def test_the_printed_figures_add_up_to_the_papers_own_totals():
    totals = {row["method"]: row for row in Reproduction().totals()}["printed DSRACO"]
    assert [totals[f"BKS in {part}"] for part in ("A", "B", "P", "all")] == [12, 13, 13, 38]
    assert totals["mean gap %"] == pytest.approx(0.61, abs=0.005)


def test_the_stored_runs_cover_the_study():
    stored = Reproduction()
    assert stored.instances() == list(printed())
    for label in ("ACO", "DSRACO", "DSRACO+"):
        assert min(len(each.runs) for each in stored.ours[label].values()) >= 3
    assert {len(s.runs) for found in stored.parts["elites"].values() for s in found.values()} == {
        10
    }
    assert [list(claims(stored, each))[2].verdict for each in READINGS.values()] == ["Holds"] * 2


def test_stored_runs_are_what_the_solver_gives_today(public):
    stored = Reproduction()
    instance = read_instance(public / "augerat" / "B-n31-k5.vrp")
    for label, params in (PARTS["paper"].settings | PARTS["closest"].settings).items():
        first = stored.ours[label]["B-n31-k5"].runs[0]
        assert (first.params.seed, first.cost) == (1, solve(instance, params).cost)
    assert stored.ours["DSRACO"]["A-n80-k10"].mean < stored.ours["ACO"]["A-n80-k10"].mean


def test_reproduce_writes_the_tables(public, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("DSRACO_INSTANCES", str(public / "augerat"))
    for part in ("paper", "elites"):
        for label, params in PARTS[part].settings.items():
            short = Params(**params.non_defaults(), iterations=2)
            monkeypatch.setitem(PARTS[part].settings, label, short)
    options = ["--seeds", "2", "--sets", "p", "--parts", "paper", "elites", "--out", str(tmp_path)]
    assert cli.main(["reproduce", *options]) == 0
    tables = Reproduction(tmp_path).tables()
    assert [len(tables[title]) for title in list(tables)[:2]] == [3, 23]
    assert "## Table 5: set P" in capsys.readouterr().out
