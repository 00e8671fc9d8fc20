"""One `Comparison`, whatever shows it. tests/browser/test_findings.py has the page's part."""

import csv
import math
from dataclasses import replace

import pytest

from dsraco import InputError, Params, read_instance
from dsraco.analysis.comparison import Comparison
from dsraco.analysis.sample import gap
from dsraco.analysis.verdicts import size_warning
from dsraco.cli import main
from dsraco.experiments.formats.planfile import plan_text, read_plan
from dsraco.experiments.plan import Plan, Setting
from dsraco.experiments.sweep import READY_MADE, settings_of, sweeps_for
from dsraco.paths import ROOT
from dsraco.problem.generator import generate_tsp
from dsraco.report.tables import curve_rows, gap_rows, run_rows
from dsraco.tuning.plan import TuningPlan
from dsraco.tuning.ranges import range_of
from dsraco.tuning.study import HeldBackTest, Study, Trial
from dsraco.ui.compare.batches import usual_seeds
from tests.comparisons import with_costs
from tests.instances import BUILT_IN_NAMES, SMALL

KNOWN = read_instance("Ours-A-n9-k2")  # its optimum is 367
TWO = [Setting("A", Params(beta=1)), Setting("B", Params(beta=2))]


@pytest.mark.parametrize("sweep", READY_MADE)
def test_every_ready_made_sweep_can_give_a_verdict_with_its_default_seeds(sweep):
    bases = (Params(algorithm=name) for name in BUILT_IN_NAMES)
    settings = settings_of(next(p for p in bases if sweep in sweeps_for(p)), READY_MADE[sweep][1])
    plan = Plan([KNOWN], settings, range(usual_seeds(1, len(settings))))
    costs = [[400 + 20 * k + seed for k in range(len(settings))] for seed in plan.seeds]
    verdicts = Comparison(plan, with_costs(plan, costs)).verdicts
    assert size_warning(plan) == ""
    assert verdicts[0].kind == "success"
    assert len(settings) <= 4 or verdicts[0].text.endswith("better than all the others.")


def test_a_plan_that_is_too_small_says_what_it_needs_before_it_runs(tmp_path, capsys):
    settings = settings_of(Params(ants=1, iterations=1), READY_MADE["alpha-beta"][1])
    (tmp_path / "plan.toml").write_text(plan_text(Plan([KNOWN], settings, range(7))), "utf-8")
    assert main(["experiment", str(tmp_path / "plan.toml")]) == 0
    printed = capsys.readouterr()
    assert printed.err.startswith("A verdict on 16 settings needs at least 8 seeds.\n")
    assert "That takes 8 seeds or more." in printed.out
    assert size_warning(Plan([KNOWN], settings, range(8))) == ""
    assert "at least 6 different" in size_warning(Plan([KNOWN, SMALL] * 3, TWO, [1]))


def test_a_run_without_a_solution_has_the_same_gap_everywhere():
    tuning = TuningPlan([SMALL], [KNOWN], Params(), [range_of("beta", [1, 3])], 5, 1)
    study = Study(tuning, trials=[Trial({"beta": 1.0}, 0, 16, False)])
    plan = tuning.test(study.winner)
    done = with_costs(plan, [[367, 367]] * 27 + [[None, 367]] * 3)
    found, test = Comparison(plan, done), HeldBackTest(study, done)
    default = found.summaries[0]
    assert (default["no_solution"], default["mean"], default["success_percent"]) == (3, 367, 90)
    assert default["gap_percent"] == gap_rows(found)[0]["default, gap %"] == test.default_gap == 10
    assert (run_rows(found)[-2]["cost"], run_rows(found)[-2]["gap_percent"]) == (math.inf, 100)
    assert found.tests[0][1].better == "tuned"
    assert found.verdicts[1].text in test.verdict()


def test_finding_no_solution_never_lowers_a_gap():
    plan = Plan([KNOWN], TWO, [1, 2])
    found = Comparison(plan, with_costs(plan, [[3 * 367, 3 * 367], [2.5 * 367, None]]))
    assert found.mean_gaps == [175, 200]


def test_without_a_best_known_cost_all_settings_are_measured_from_the_best_found():
    plan = Plan([generate_tsp(5)], TWO, [1])
    found = Comparison(plan, with_costs(plan, [110, 100]))
    assert [(row["gap_percent"], row["success_percent"]) for row in found.summaries] == [
        (10, 0),
        (0, 100),
    ]
    assert any("from the best found" in verdict.text for verdict in found.verdicts)


def test_a_distance_above_a_best_of_zero_is_no_tie():
    assert (gap(500, 0), gap(0, 0)) == (100, 0)


def test_rows_say_their_instance_and_whether_its_best_is_known():
    plan = Plan([KNOWN, generate_tsp(5)], TWO[:1], [1])
    found = Comparison(plan, with_costs(plan, [400, 500]))
    assert [row["best_known"] for row in found.summaries] == [367, None]
    assert [row["instance"] for row in curve_rows(found)] == [each.name for each in plan.instances]


def test_a_table_that_the_plan_no_longer_has_does_not_stay(tmp_path):
    settings = [Setting(str(k), Params(ants=1, iterations=1, beta=k)) for k in range(5)]
    for count, has_tests in ((2, True), (5, False)):
        (tmp_path / "a.toml").write_text(
            plan_text(Plan([KNOWN], settings[:count], range(5))), "utf-8"
        )
        assert main(["experiment", str(tmp_path / "a.toml")]) == 0
        assert (tmp_path / "a-results" / "tests.csv").exists() == has_tests


def test_nothing_is_tested_while_runs_are_under_way():
    plan = Plan([KNOWN], TWO, range(6))
    found = Comparison(plan, with_costs(plan, [[400, 500]] * 6), is_running=True)
    assert (len(found.summaries), found.tests, len(found.verdicts)) == (2, [], 1)


def test_a_plan_of_version_1_may_have_a_target(tmp_path):
    sample = ROOT / "tests" / "experiments" / "files" / "plan-v1-target.toml"
    plan = read_plan(sample)
    assert (plan.target_gap, plan_text(plan)) == (15, sample.read_text("utf-8"))
    assert main(["experiment", str(sample), "--out", str(tmp_path)]) == 0
    runs, (summary,) = (
        list(csv.DictReader((tmp_path / name).read_text("utf-8-sig").splitlines()))
        for name in ("runs.csv", "summary.csv")
    )
    hits = sum(float(run["gap_percent"]) <= 15 for run in runs)
    assert 0 < hits == len(runs) * float(summary["success_percent"]) / 100 < len(runs)
    with pytest.raises(InputError, match="target_gap must be from 0"):
        replace(plan, target_gap="5%")
