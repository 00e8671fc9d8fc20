"""The claims of the lessons on CVRP and DSRACO, on their own settings, with seeds 1 to 10."""

import math
import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from dsraco import InputError, Params
from dsraco.experiments.plan import Plan, Setting
from dsraco.paths import ROOT
from dsraco.practice.kinds import KINDS
from dsraco.problem.catalogue import reference_cost
from dsraco.solver.replay.inspector import replay_ant
from dsraco.ui.learn import lessons
from dsraco.ui.learn.lessons import lesson_files, read_lesson
from dsraco.ui.learn.steps import steps_in
from tests.comparisons import performed
from tests.lessons import OURS, SEEDS, answer, best, lesson, measure
from tests.solver.recording import Recording, new_run

OLD_LESSON = Path(__file__).parent / "files" / "lesson-v1.md"


@pytest.mark.lessons
def test_routing():
    (costs,) = best("routing")
    taught = lesson("routing")
    assert answer("routing") == "Under fifty iterations"
    assert (math.factorial(taught.instance.n), taught.settings[0].colony_size(8)) == (40_320, 5)
    assert set(costs[:, 48]) == {367} == {reference_cost(taught.instance)}


@pytest.mark.lessons
def test_one_ant():
    taught = lesson("one-ant")
    assert answer("one-ant") == "Four times as likely"
    for seed in SEEDS:
        run = new_run(taught.instance, **taught.settings[0].non_defaults(), seed=seed)
        decisions = [d for ant in range(20) for d in replay_ant(run, 13, ant).decisions]
        for each in decisions:
            ratios = (each.eta / each.eta[0]) ** 2
            assert each.probability / each.probability[0] == pytest.approx(ratios)
        assert 0.3 < np.mean([each.choice != each.candidates[0] for each in decisions]) < 0.7
        assert not all(each.fits for each in decisions)
    etas = decisions[0].eta  # the student is asked to find such a pair in the table
    assert np.isclose(np.divide.outer(etas[:6], etas[:6]), 2, atol=0.25).any()


@pytest.mark.lessons
def test_pheromone():
    taught = lesson("pheromone")
    assert answer("pheromone") == "After about fifty iterations"
    for seed in SEEDS:
        tau = Recording(taught.instance, replace(taught.settings[0], seed=seed)).tau
        assert tau[7].min() < taught.settings[0].tau0 / 2 < tau[6].min()  # halved in seven
        lead = {iteration: tau[iteration].max() / tau[iteration].min() for iteration in tau}
        assert (lead[10] < 1.2, lead[50] > 3, lead[100] > 500) == (True, True, True)
    lasting = Recording(taught.instance, replace(taught.settings[0], rho=0)).tau[100]
    assert lasting.max() / lasting.min() < 1.5


@pytest.mark.lessons
def test_space_reduction():
    none, paper, one = (costs[:, -1] for costs in best("space-reduction"))
    assert answer("space-reduction") == "SR = 1 from the start"
    assert (one > np.maximum(none, paper)).all()
    assert 0.98 * paper.mean() < none.mean() < paper.mean()
    assert not measure("space-reduction", lambda step: step.diversity)[2].any()
    sizes = measure("space-reduction", lambda step: step.sr)
    weighed = [np.minimum.outer(sr[0], np.arange(1, 45)).sum() for sr in sizes]
    assert weighed[1] < weighed[0] / 3
    assert sizes[1][0, [19, 99]].tolist() == [19, 3]


@pytest.mark.lessons
def test_operators():
    (improved,) = measure("operators", lambda step: step.improved)
    shares = improved.mean(axis=1)
    assert answer("operators") == "Less than one time in ten"
    assert ((shares[:, :3] > 0.01) & (shares[:, :3] < 0.1)).all()
    assert (shares[:, 3] < 0.01).all()
    (promoted,) = measure("operators", lambda step: any(e.origin != "ant" for e in step.elites))
    assert promoted.any(axis=1).all()


@pytest.mark.lessons
def test_elites_and_stagnation():
    three, everyone = best("elites")
    narrow, wide = measure("elites", lambda step: step.diversity)
    assert answer("elites") == "Where only three deposit"
    assert (three[:, -1] < everyone[:, -1]).all()
    assert (narrow[:, -50:].mean(axis=1) < wide[:, -50:].mean(axis=1)).all()
    assert (narrow[:, -50:].mean(axis=1) < narrow[:, 0] / 2).all()
    assert (three[:, 299] == three[:, -1]).sum() > 5


@pytest.mark.lessons
def test_other_methods():
    taught = lesson("other-methods")
    assert answer("other-methods") == "The ants"
    with_two_opt = Params(algorithm="mmas", local_search="2-opt", iterations=60)
    settings = [Setting(str(k), each) for k, each in enumerate([*taught.settings, with_two_opt])]
    ants, genetic, annealing, long, two_opt = performed(
        Plan([taught.instance], settings, SEEDS)
    ).mean_gaps
    assert [round(gap, 1) for gap in (ants, genetic, long)] == [1.4, 3.5, 0.2]
    assert round(annealing) == 11 and two_opt < 0.1


def test_every_comparison_has_equal_budgets():
    for taught in map(lesson, OURS):
        budgets = [
            params.iteration_limit
            * params.entry.search.iteration_solutions(taught.instance, params)
            for params in taught.settings
        ]
        if taught.name == "other-methods":
            assert budgets.pop() == 100 * budgets[0] == 1_000_000
        assert budgets == pytest.approx(budgets[:1] * len(budgets), rel=0.005), taught.name
        assert taught.name != "evidence" or budgets[0] == 450_000


def test_a_lesson_opens_with_few_words_and_has_short_sentences():
    for taught in map(lesson, OURS):
        opening = taught.steps[0].text
        assert len(opening.split()) <= 60 and "$" not in opening, taught.name
        for step in taught.steps:
            words = re.sub(r"\$+[^$]+\$+", "x", step.text).replace("**", "")
            sentences = re.split(r"[.?:]\s", words)
            assert max(len(each.split()) for each in sentences) <= 22, (taught.name, step.title)


def test_each_kind_of_practice_follows_a_lesson_and_links_back_to_its_formula():
    for name, kind in KINDS.items():
        taught, step = lesson(kind.taught_in[0]), kind.taught_in[1]
        assert name in taught.practice
        assert "$" in taught.steps[step - 1].text, name


def test_a_lesson_without_steps_still_opens():
    old = read_lesson("old", OLD_LESSON)
    assert [step.title for step in old.steps] == ["", "Try it", "What happened"]
    assert (old.steps[1].picture, old.by_hand) == ("builder", old.instance)
    for line in OLD_LESSON.read_text(encoding="utf-8").partition("\n+++\n")[2].splitlines():
        assert line.startswith("## ") or any(line in step.text for step in old.steps)


def test_a_comment_in_a_lessons_code_is_no_heading():
    steps = steps_in("A\n```\n## comment\n```\n## $x_{1}$\nB\n## What happened { at = 2 }\nC")
    assert [step.title for step in steps] == ["", "$x_{1}$", "What happened"]
    assert steps[-1].view == {"at": 2}


def test_old_links_name_lessons_that_still_exist():
    assert [name for name in lesson_files() if name in OURS] == OURS


def test_the_manuals_lesson_19_opens_and_fails_no_test(tmp_path, monkeypatch):
    manual = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    folder = shutil.copytree(lessons.FOLDER, tmp_path / "lessons")
    text = re.search(r"```markdown\n(.*?)```", manual, re.S)[1]
    (folder / "19-evaporation.md").write_text(text, encoding="utf-8")
    monkeypatch.setattr(lessons, "FOLDER", folder)
    assert [params.rho for params in lesson("evaporation").settings] == [0.05, 0.5]
    test_old_links_name_lessons_that_still_exist()
    test_every_comparison_has_equal_budgets()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("## What happened", "## Why", "'## What happened'"),
        ("## Try it", "## Try it { at = }", "Write the heading like this"),
        ("## Try it", "## Try it { at = 0 }", "`at` must be"),
        ("## Try it", "## Try it { tab = 1 }", "but not tab"),
        ("## Try it", '## Try it { panel = "map" }', "`panel` must be"),
        ("## Try it", '## Try it { example = "x" }', "no practice on 'x'"),
        ("## Try it", '## Try it { example = "as", seed = inf }', "seed must be"),
        ("## Try it", '## Try it { layers = "trails" }', "`layers` must be a list"),
        ("speed = 0.5", 'speed = "fast"', "`speed` must be"),
        ("speed = 0.5", 'practice = "sr"', "`practice` must be a list"),
        ("speed = 0.5", 'practice = ["x"]', "no practice on 'x'"),
        ("answer = 1", "answer = 9", "`answer`"),
        ("title =", "name =", "no 'title'"),
        ("iterations = 100", "iterations = 0", "iterations must be"),
        ("speed = 0.5", "speed = ", "line"),
        ("speed = 0.5", "wall = { alpha = 1 }", "one or two lists"),
        ("speed = 0.5", "wall = { alpha = [1, -1] }", "alpha must be"),
        ("speed = 0.5", 'controls = ["xi"]', "'xi', which its algorithm"),
        ("speed = 0.5", 'controls = ["rho"]\nseeds = 3', "both `controls` and `seeds`"),
        ('"distance"', '"math"', "not a function of solver/plain"),
    ],
)
def test_a_broken_lesson_names_its_file_and_fault(tmp_path, old, new, cause):
    text = OLD_LESSON.read_text(encoding="utf-8").replace(old, new)
    (tmp_path / "mine.md").write_text(text, encoding="utf-8-sig", newline="\r\n")
    with pytest.raises(InputError, match=f"mine.md: .*{cause}"):
        read_lesson("mine", tmp_path / "mine.md")


@pytest.mark.lessons
def test_tuning():
    taught = lesson("tuning")
    assert answer("tuning") == "On average it is worse than the default"
    settings = [Setting(*each) for each in zip(taught.labels, taught.settings, strict=True)]
    plan = Plan([taught.instance, *taught.others], settings, range(1, taught.seeds + 1))
    own, *others = performed(plan).gaps
    assert own.round().tolist() == [11, 6]
    default, tuned = np.mean(others, axis=0)
    assert default < 9 < 11 < tuned
    assert 1.8 < others[-1][1] / others[-1][0] < 2.4
