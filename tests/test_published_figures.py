"""The headline figures in the README and the manual are those of the stored runs."""

import re
from statistics import fmean

import numpy as np

from benchmarks import classics, summary
from dsraco.analysis.sample import gap
from dsraco.paper import intervals
from dsraco.paper.claims import claims
from dsraco.paper.instances import bks, printed
from dsraco.paths import ROOT
from dsraco.solver.presets import CLOSEST

README = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
MANUAL = (ROOT / "docs" / "performance.md").read_text(encoding="utf-8")
REPRODUCTION = (ROOT / "docs" / "reproduction.md").read_text(encoding="utf-8")
SOLVERS = (
    r"DSRACO\+?|plain ACO|closest reading|the paper prints|AILS-II|FILO2|HGS|PyVRP|Focused ACO"
)


def owners(figure, text=README):
    """For each place where a figure stands, the last solver that was named before it."""
    before = text.split(f" {figure}")[:-1]
    return [re.findall(SOLVERS, part)[-1] for part in before]


def test_a_figure_belongs_to_the_solver_before_it():
    assert owners("2%", "DSRACO+ ends 1% above, and HGS 2%.") == ["HGS"]
    assert owners("2%", "HGS ends 1% above, and DSRACO+ 2%.") == ["DSRACO+"]
    assert owners("2%", "HGS ends 12% above.") == []


def cells(text):
    rows = (line for line in text.splitlines() if line.startswith("|") and "---" not in line)
    return {tuple(cell.strip() for cell in row.split("|")) for row in rows}


def test_dsraco_plus_against_its_peers():
    runs = summary.read_runs(summary.STORED)
    shown = cells(MANUAL.partition("against its peers")[2].partition("`summary`")[0])
    assert len(shown) > 10 and shown <= cells(summary.table(runs))
    for suite, figure_of, solvers in (
        ("X, 15 s", summary.mean_gap, ("DSRACO+", "AILS-II", "FILO2")),
        (summary.LARGE_TSP_SUITE, summary.mean_gap, ("DSRACO+", "Focused ACO")),
        ("Augerat, 1 s", summary.hits, ("DSRACO+", "HGS")),
    ):
        for solver in solvers:
            assert owners(figure_of([r for r in runs if r[:2] == (suite, solver)])) == [solver]


def test_the_classics_against_acotsp():
    found = re.findall(r"\((\S+)%\), (\S+)×", classics.table(classics.read_pairs()))
    lengths, times = ([float(text) for text in column] for column in zip(*found, strict=True))
    assert f"from {-min(lengths):.2f}% below its to {max(lengths):.2f}% above" in MANUAL
    assert f"{min(times):.2f} to {max(times):.2f} of its CPU time" in MANUAL


def mean_gap(samples):
    return "{:.2f} ± {:.2f}%".format(*intervals.mean_gap(np.array([x.gaps for x in samples])))


def test_the_verdict_on_each_claim(reproduction):
    judged = claims(reproduction)
    rows = {
        ("", row[0].text, *(f"{each.verdict}: {each.figure}" for each in row), "")
        for row in zip(*judged.values(), strict=True)
    }
    table = REPRODUCTION.partition("Which claims hold")[2].partition("##")[0]
    assert cells(table) == rows | {("", "The paper's claim", *judged, "")}
    figures = {each.text: each.figure for each in judged["As we read it"]}
    for words, text, sign in (
        ("Elites gain", "Elites help", "+"),
        ("the operators", "The operators help", "+"),
        ("space reduction loses", "Space reduction (SR) helps", "−"),
    ):
        assert f"{words} {figures[text].removeprefix(sign)}" in README


def test_the_gaps_at_the_papers_settings(reproduction):
    ours = reproduction.ours
    assert owners(mean_gap(ours["DSRACO"].values())) == ["DSRACO"]
    assert owners(mean_gap(ours["ACO"].values())) == ["plain ACO"]


def test_the_closest_reading_is_judged_where_it_was_not_chosen(reproduction):
    chosen_on = next(iter(reproduction.parts["population"].values()))
    others = [name for name in reproduction.instances() if name not in chosen_on]
    assert f"the {len(others)} instances" in README
    ours = mean_gap([reproduction.ours[CLOSEST][name] for name in others])
    assert owners(ours) == ["closest reading"] and ours in REPRODUCTION
    in_print = fmean(gap(printed()[name]["dsraco_mean"], bks(name)) for name in others)
    assert owners(f"{in_print:.2f}%") == ["the paper prints"]
