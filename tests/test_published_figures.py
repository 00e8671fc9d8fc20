"""The headline figures in the README and the manual are those of the stored runs."""

from statistics import fmean

from benchmarks import classics, summary
from dsraco.experiments.reproduction import Reproduction, gap_to_bks
from dsraco.experiments.statistics import mean_interval
from dsraco.paths import ROOT
from dsraco.solver.presets import CLOSEST

README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_dsraco_plus_against_its_peers():
    runs = summary.read_runs(summary.STORED)
    assert summary.table(runs) in (ROOT / "docs" / "performance.md").read_text(encoding="utf-8")
    headlines = [("X, 15 s", solver, 1) for solver in ("DSRACO+", "AILS-II", "FILO2")]
    headlines += [("Augerat, 1 s", solver, 0) for solver in ("DSRACO+", "HGS")]
    for suite, solver, figure in headlines:
        assert (
            summary.figures([run for run in runs if run[:2] == (suite, solver)])[figure] in README
        )


def test_the_classics_against_acotsp():
    manual = (ROOT / "docs" / "performance.md").read_text(encoding="utf-8")
    assert classics.table(classics.read_pairs()) in manual


def test_the_gaps_at_the_papers_settings():
    for found in map(Reproduction().ours.get, ("DSRACO", "ACO", CLOSEST)):
        gaps = [[gap_to_bks(name, run.cost) for run in runs] for name, runs in found.items()]
        by_seed = [fmean(column) for column in zip(*gaps, strict=True)]
        assert f"{fmean(by_seed):.2f} ± {mean_interval(by_seed):.2f}%" in README
