import shutil
from pathlib import Path

import pytest

from dsraco import InputError, Params
from dsraco.analysis.comparison import Comparison
from dsraco.experiments.budget import Budget
from dsraco.experiments.formats.planfile import plan_text, read_plan
from dsraco.experiments.formats.results import Store
from dsraco.experiments.outcome import perform
from dsraco.experiments.plan import Plan, Setting
from dsraco.report.table_text import rows_latex
from dsraco.solver.run import steps_of
from tests.comparisons import performed
from tests.instances import SMALL

FILES = Path(__file__).parent / "files"
SETTINGS = [
    Setting("plain", Params(algorithm="aco", ants=10, iterations=7)),
    Setting("rounds", Params(ants=10, iterations=7, rounds=3, neighbours=2, swap=False)),
    Setting("plus", Params(algorithm="dsraco-plus", iterations=1)),
]


def test_evaluations_are_counted_and_unequal_budgets_are_named():
    found = performed(Plan([SMALL], SETTINGS, [1]))
    plain, rounds, plus = (each.runs[0].evaluations for each in found.samples)
    assert (plain, rounds) == (70, 70 * (1 + 3 * 2 * 3))
    assert 4000 <= plus < 4060  # its last step may overrun
    assert f"“plus” had {plus / 70:.1f} times the evaluations of “plain”" in found.verdicts[-1].text


def test_a_budget_of_evaluations_is_kept_by_every_setting():
    found = performed(Plan([SMALL], SETTINGS, [1], Budget("evaluations", 8000)))
    assert [each.runs[0].evaluations for each in found.samples] == [
        8000,
        42 * 190,
        pytest.approx(8030, abs=30),
    ]
    assert found.verdicts[-1].text.startswith("The budgets are equal in evaluations")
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
    for old, new in zip(Comparison(plan, stored).samples, performed(plan).samples, strict=True):
        assert old.runs[0].evaluations == new.runs[0].evaluations
        assert old.runs[0].curve[0].evaluations == new.runs[0].curve[0].evaluations


def test_latex_keeps_a_users_text_as_text():
    lines = rows_latex([{"a_b": "[x] 5% & \\input{y} β\n~", "n": 1.234}]).decode().splitlines()
    assert lines[0] == r"\begin{tabular}{lr}"
    assert lines[4] == (
        r"{[x] 5\% \& \textbackslash{}input\{y\} $\beta$ \textasciitilde{}} & 1.23 \\"
    )
