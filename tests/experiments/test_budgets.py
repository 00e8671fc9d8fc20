import shutil
from pathlib import Path

import pytest

from dsraco import InputError, Params
from dsraco.experiments.budget import Budget
from dsraco.experiments.outcome import perform
from dsraco.experiments.plan import Plan, Setting
from dsraco.experiments.planfile import plan_text, read_plan
from dsraco.experiments.statistics import budget_note
from dsraco.experiments.store import Store
from dsraco.experiments.tables import rows_latex, samples
from dsraco.solver.run import steps_of
from tests.instances import SMALL

FILES = Path(__file__).parent / "files"
SETTINGS = [
    Setting("plain", Params(algorithm="aco", ants=10, iterations=7)),
    Setting("rounds", Params(ants=10, iterations=7, rounds=3, neighbours=2, swap=False)),
    Setting("plus", Params(algorithm="dsraco-plus", iterations=1)),
]


def found_by(plan):
    return samples(plan, {task.key: perform(task) for task in plan.tasks})


def test_evaluations_are_counted_and_unequal_budgets_are_named():
    found = found_by(Plan([SMALL], SETTINGS, [1]))
    plain, rounds, plus = (each.runs[0].evaluations for each in found)
    assert (plain, rounds) == (70, 70 * (1 + 3 * 2 * 3))
    assert 4000 <= plus < 4060  # its last step may overrun
    assert f"“plus” had {plus / 70:.1f} times the evaluations of “plain”" in budget_note(found)[0]


def test_a_budget_of_evaluations_is_kept_by_every_setting():
    found = found_by(Plan([SMALL], SETTINGS, [1], Budget("evaluations", 8000)))
    assert [each.runs[0].evaluations for each in found] == [
        8000,
        42 * 190,
        pytest.approx(8030, abs=30),
    ]
    assert budget_note(found)[0].startswith("The budgets are equal in evaluations")
    with pytest.raises(InputError, match="evaluates 4,000 solutions"):
        Plan([SMALL], SETTINGS, [1], Budget("evaluations", 3999))


def test_under_a_cpu_budget_sr_follows_the_clock_and_the_run_has_its_own_key(tmp_path):
    plan = Plan([SMALL], SETTINGS[1:2], [1], Budget("cpu_seconds", 0.05))
    (task,) = plan.tasks
    *_, last = steps_of(SMALL, task.params, counts_cpu=True)
    assert (last.sr, last.progress) == (3, 1)
    assert task.key != Plan([SMALL], [Setting("", task.params)], [1]).tasks[0].key
    Store(tmp_path / "results.jsonl").add(outcome := perform(task))
    assert outcome.cpu_seconds >= 0.05
    assert Store(tmp_path / "results.jsonl").outcomes == {task.key: outcome}
    (tmp_path / "plan.toml").write_text(plan_text(plan), encoding="utf-8")
    assert read_plan(tmp_path / "plan.toml").budget == plan.budget


def test_runs_that_were_stored_without_a_count_get_the_true_one(tmp_path):
    plan = read_plan(FILES / "plan-v1.toml")
    stored = Store(Path(shutil.copy(FILES / "results-v1.jsonl", tmp_path))).outcomes
    for old, new in zip(samples(plan, stored), found_by(plan), strict=True):
        assert old.runs[0].evaluations == new.runs[0].evaluations
        assert old.runs[0].curve[0].evaluations == new.runs[0].curve[0].evaluations


def test_latex_keeps_a_users_text_as_text():
    lines = rows_latex([{"a_b": "[x] 5% & \\input{y} β\n~", "n": 1.234}]).splitlines()
    assert lines[0] == r"\begin{tabular}{lr}"
    assert lines[4] == (
        r"{[x] 5\% \& \textbackslash{}input\{y\} $\beta$ \textasciitilde{}} & 1.23 \\"
    )
