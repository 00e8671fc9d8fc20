"""What is shown of a comparison or a study, on the page, in the report and by the commands."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dsraco.analysis.comparison import Comparison
from dsraco.analysis.verdicts import Verdict, on_budgets
from dsraco.charts import comparison as figures
from dsraco.charts import tuning as tuning_figures
from dsraco.charts.style import Figure
from dsraco.experiments.formats.planfile import plan_text
from dsraco.experiments.plan import Plan
from dsraco.problem.instance import Instance
from dsraco.report.tables import Table, gap_rows, settings_table, tables_of
from dsraco.solver.parameters import symbol_of
from dsraco.tuning.files import tuning_plan_text
from dsraco.tuning.study import HeldBackTest, Study
from dsraco.words import plural

_MOST_CURVES = 6


class Chart(NamedTuple):
    name: str  # for its file
    title: str
    caption: str
    figure: Figure
    in_a_row: int = 1  # how many such charts stand side by side

    @property
    def height(self) -> int:
        """In pixels."""
        return self.figure["layout"].get("height", 200 if self.in_a_row > 2 else 300)


class Findings(NamedTuple):
    question: str
    setup: list[str]  # sentences on the instances, the seeds and the budget
    settings: Table
    verdicts: list[Verdict]
    charts: list[Chart]
    tables: list[Table]
    plan: str
    command: str
    wall: dict[str, Any] | None = None  # a sweep's `wall_picture`


def of_comparison(comparison: Comparison, effort: str = "evaluations") -> Findings:
    plan, count = comparison.plan, len(comparison.plan.instances)
    place = f"across {count} instances" if count > 1 else f"on {plan.instances[0].name}"
    budget = plan.budget or "its own iterations or time limit"
    seeds = f"Each setting ran with {plural(len(plan.seeds), 'seed')} on each instance"
    return Findings(
        f"{'Which setting is better' if len(plan.settings) > 1 else 'How does it do'} {place}?",
        [f"Instances: {_names(plan.instances)}.", f"{seeds}, and with {budget}."],
        settings_table(plan),
        comparison.verdicts,
        charts_of(comparison, effort),
        tables_of(comparison),
        plan_text(plan),
        "dsraco experiment plan.toml --report report.html",
    )


def charts_of(comparison: Comparison, effort: str = "evaluations") -> list[Chart]:
    """`effort` is the x-axis of the curves."""
    plan, charts = comparison.plan, []
    if len(plan.instances) > 1:
        charts += [gaps_chart(comparison)] if comparison.rows else []
    elif plan.axes:
        caption = "Mean final distance."
        charts.append(Chart("sweep", "The sweep", caption, figures.sweep(comparison)))
    elif has_curves(plan):
        caption, bands = "The median, and the middle half.", figures.bands(comparison, effort)
        charts.append(Chart("convergence", "Convergence", caption, bands, in_a_row=2))
        charts.append(distances_chart(comparison)._replace(in_a_row=2))
    else:
        charts.append(distances_chart(comparison))
    if comparison.ranking:
        caption = "A thick bar joins settings that these runs cannot tell apart."
        diagram = figures.rank_diagram(comparison.labels, comparison.ranking)
        charts.append(Chart("ranks", "Mean ranks", caption, diagram))
    if comparison.rows and has_curves(plan):
        gaps = ", ".join(f"{gap:g}%" for gap in comparison.target_gaps)
        caption = f"Each run's targets are these gaps: {gaps}. Higher and further left is better."
        reached = figures.targets_reached(comparison, effort)
        charts.append(Chart("targets", "Targets reached", caption, reached))
    return charts


def has_curves(plan: Plan) -> bool:
    return len(plan.settings) <= _MOST_CURVES or len(plan.instances) > 1


def distances_chart(comparison: Comparison) -> Chart:
    return Chart("final-distances", "Final distance of each run", "", figures.boxes(comparison))


def gaps_chart(comparison: Comparison, title: str = "Mean gap, %") -> Chart:
    caption = "★ marks an instance's best setting."
    if not all(row[0].is_known for row in comparison.rows):
        caption += " On an instance with *, gaps are from the best found."
    return Chart("gaps", title, caption, figures.gap_map(comparison))


def of_study(test: HeldBackTest) -> Findings:
    study, plan, held_back = test.study, test.study.plan, test.comparison
    setup = [f"Tuned on: {_names(plan.instances)}.", f"Held back: {_names(plan.held_back)}."]
    setup.append(
        f"Optuna's TPE sampler drew {len(study.trials)} trials with seed {plan.seed}. Each had "
        f"{plan.trial(plan.fixed).run_count} runs, unless Wilcoxon's test showed it to be behind "
        f"the best sooner, as it did for {study.dropped}. On those runs the winner's mean gap was "
        f"{study.best.gap:.2f}% against {study.default_gap:.2f}%. That looks too good, because "
        f"those runs chose it.{study.baseline_text()}"
    )
    title = "Mean gap on the held-back instances"
    return Findings(
        f"Which setting of {plan.fixed.entry.label} should I use?",
        setup,
        settings_table(held_back.plan),
        [
            Verdict(test.verdict(), "success" if test.is_better else "info"),
            Verdict(f"The tuned setting has {study.best.text()}."),
            *on_budgets(held_back.rows),
        ],
        [trials_chart(study), *_parameter_charts(study), gaps_chart(held_back, f"{title}, %")],
        [
            Table("parameters", "The parameters", study.parameter_rows()),
            Table("held-back", title, gap_rows(held_back)),
            Table("trials", "The trials", study.trial_rows()),
        ],
        tuning_plan_text(plan),
        "dsraco tune plan.toml --report report.html",
    )


def trials_chart(study: Study) -> Chart:
    caption = "On the instances that it is tuned on. A dropped trial's gap is an estimate."
    return Chart("trials", "Trials", caption + study.baseline_text(), tuning_figures.trials(study))


def _parameter_charts(study: Study) -> list[Chart]:
    charts = []
    if study.importances and len(study.plan.ranges) > 1:
        caption = "By how much their values set the best fifth of the trials apart (PED-ANOVA)."
        figure = tuning_figures.importances(study)
        charts.append(Chart("importance", "Which parameters mattered", caption, figure))
    for each in study.plan.ranges:
        title = f"{symbol_of(each.name)}: good at {study.good_region(each)}"
        figure = tuning_figures.slice_of(study, each)
        charts.append(Chart(f"trials-{each.name}", title, "", figure, in_a_row=3))
    return charts


def _names(instances: Sequence[Instance]) -> str:
    return ", ".join(instance.name for instance in instances)
