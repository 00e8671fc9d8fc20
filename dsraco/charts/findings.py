"""What an experiment or a study found. The page, the command line and the report all show this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dsraco.charts import across as across_figures
from dsraco.charts import comparison
from dsraco.charts import tuning as tuning_figures
from dsraco.charts.style import Figure
from dsraco.experiments.across import TARGET_GAPS, Across, plural
from dsraco.experiments.outcome import Outcome
from dsraco.experiments.plan import Plan, Setting
from dsraco.experiments.planfile import plan_text
from dsraco.experiments.statistics import Sample, budget_note, compare
from dsraco.experiments.stored_params import every_value
from dsraco.experiments.tables import Row, samples
from dsraco.experiments.tuning.planfile import tuning_plan_text
from dsraco.experiments.tuning.study import HeldBackTest, Study
from dsraco.problem.instance import Instance
from dsraco.solver.labels import value_text
from dsraco.solver.params import NAMES, PARAMETERS

_MOST_CURVES = 6


class Chart(NamedTuple):
    name: str  # for its file
    title: str
    caption: str
    figure: Figure
    is_small: bool = False  # small ones stand side by side

    @property
    def height(self) -> int:
        """In pixels."""
        return self.figure["layout"].get("height", 200 if self.is_small else 270)


class Table(NamedTuple):
    name: str
    title: str
    rows: list[Row]


class Verdict(NamedTuple):
    text: str
    kind: str = "info"  # or "success" or "warning"


@dataclass(frozen=True)
class Findings:
    question: str
    setup: list[str]  # sentences on the instances, the seeds and the budget
    settings: Table
    verdicts: list[Verdict]
    charts: list[Chart]
    tables: list[Table]
    plan: str
    command: str


def of_experiment(
    plan: Plan, done: Mapping[str, Outcome], against: str = "evaluations"
) -> Findings:
    """`against` is the x-axis of the curves. It needs a finished run of each setting."""
    found = samples(plan, done)
    summary = [{"instance": each.instance} | each.summary(each.reference) for each in found]
    tables = [Table("summary", "Each instance and setting", summary)]
    if len(plan.instances) > 1:
        across = Across(plan, done)
        charts = across_charts(across, against)
        tables.insert(0, Table("gaps", "Mean gap on each instance", across.gap_rows()))
        verdicts = []
        if len(plan.settings) > 1:
            if len(across.rows) == len(plan.instances) or all(t.key in done for t in plan.tasks):
                verdicts = [Verdict(across.verdict(), "success" if across.is_real else "info")]
            ranks = Table("ranks", "Mean ranks", across.rank_rows())
            tables[:0] = [ranks, Table("pairs", "Each pair of settings", across.pair_rows())]
        place = f"across {len(plan.instances)} instances"
    else:
        charts, place = _one_instance_charts(found, against), f"on {plan.instances[0].name}"
        verdicts = pair_verdicts(found)
    is_comparison = len(plan.settings) > 1
    setup = [f"Instances: {_listed(plan.instances)}."]
    setup.append(
        f"Each setting ran with {plural(len(plan.seeds), 'seed')} on each instance, and "
        + (f"with {plan.budget}." if plan.budget else "with its own iterations or time limit.")
    )
    if missing := sum(task.key not in done for task in plan.tasks):
        verdicts.append(
            Verdict(f"{missing:,} of the plan's runs are not done; Run does the rest.", "warning")
        )
    return Findings(
        f"Which setting is better {place}?" if is_comparison else f"How does it do {place}?",
        setup,
        _settings_table(plan.settings, own_budgets=plan.budget is None),
        verdicts + budget_verdict(found),
        charts,
        tables,
        plan_text(plan),
        "dsraco experiment plan.toml --report report.html",
    )


def of_study(study: Study, done: Mapping[str, Outcome]) -> Findings:
    """Of a study that has ended."""
    plan, test = study.plan, HeldBackTest(study, done)
    dropped, test_plan = sum(trial.dropped for trial in study.trials), plan.test(study.winner)
    setup = [f"Tuned on: {_listed(plan.instances)}.", f"Held back: {_listed(plan.held_back)}."]
    setup.append(
        f"Optuna's TPE sampler drew {len(study.trials)} trials with seed {plan.seed}. Each had "
        f"{len(plan.tasks(plan.fixed))} runs, unless Wilcoxon's test showed it to be behind the "
        f"best sooner, as it did for {dropped}. On those runs the winner's mean gap was "
        f"{study.best.gap:.2f}% against {study.default_gap:.2f}%, which flatters it, since they "
        f"chose it.{study.baseline_text()}"
    )
    title, figure = "Mean gap on the held-back instances, %", across_figures.gap_map(test.across)
    charts = [trials_chart(study), *_parameter_charts(study)]
    charts.append(Chart("held-back", title, "★ marks the better setting.", figure))
    return Findings(
        f"Which setting of {plan.fixed.entry.label} should I use?",
        setup,
        _settings_table(test_plan.settings, own_budgets=True),
        [
            Verdict(test.verdict(), "success" if test.is_better else "info"),
            Verdict(f"The tuned setting has {study.winner_text()}."),
            *budget_verdict(samples(test_plan, done)),
        ],
        charts,
        [
            Table("parameters", "The parameters", study.parameter_rows()),
            Table("held-back", "Mean gap on the held-back instances", test.across.gap_rows()),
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
        title = f"{PARAMETERS[each.name].symbol}: good at {study.good_region(each)}"
        figure = tuning_figures.slice_of(study, each)
        charts.append(Chart(f"trials-{each.name}", title, "", figure, is_small=True))
    return charts


def across_charts(across: Across, against: str, with_ranks: bool = True) -> list[Chart]:
    caption = "★ marks an instance's best setting."
    caption += " On an instance with *, gaps are from the best found here." * bool(
        across.from_best_found
    )
    charts = [
        Chart("gaps", "Mean gap to the best known, %", caption, across_figures.gap_map(across))
    ]
    if with_ranks and len(across.labels) > 1:
        caption = "A thick bar joins settings that these runs cannot tell apart."
        charts.append(Chart("ranks", "Mean ranks", caption, across_figures.rank_diagram(across)))
    gaps = ", ".join(f"{gap}%" for gap in TARGET_GAPS)
    caption = f"Each run has six targets: gaps of {gaps}. Higher and further left is better."
    figure = across_figures.targets_reached(across, against)
    return [*charts, Chart("targets", "Targets reached", caption, figure)]


def pair_verdicts(found: Sequence[Sample]) -> list[Verdict]:
    """On one instance. Of many settings, as in a sweep, only the leader's pairs."""
    leader = min(found, key=lambda each: sum(each.costs) / len(each.costs) if each.runs else 1e300)
    only = leader.label if len(found) > _MOST_CURVES else None
    tests = compare({each.label: each.costs for each in found}, only)
    if tests and not any(test.enough for test in tests):
        return [
            Verdict("There are too few runs to tell the settings apart. Use ten seeds or more.")
        ]
    return [Verdict(test.sentence(), "success" if test.real else "info") for test in tests]


def budget_verdict(found: Sequence[Sample]) -> list[Verdict]:
    note, is_fair = budget_note(found)
    return [Verdict(note, "info" if is_fair else "warning")] if note else []


def _one_instance_charts(found: Sequence[Sample], against: str) -> list[Chart]:
    caption = "Pairs are compared by the Mann–Whitney test, with Holm's correction."
    charts = [
        Chart("final-distances", "Final distance of each run", caption, comparison.boxes(found))
    ]
    if len(found) <= _MOST_CURVES:
        caption = "The median, and the middle half of the runs."
        charts.append(
            Chart("convergence", "Convergence", caption, comparison.bands(found, against))
        )
    return charts


def _settings_table(settings: Sequence[Setting], own_budgets: bool) -> Table:
    """A row for each parameter that applies to any of the settings."""
    hidden = ("seed",) if own_budgets else ("seed", "iterations", "time_limit")
    used = {name for each in settings for name in every_value(each.params)}
    rows = [
        {"parameter": PARAMETERS[name].label}
        | {
            f"“{each.label}”": value_text(name, each.params.value(name))
            if each.params.applies(name) and PARAMETERS[name].matters(each.params)
            else "–"
            for each in settings
        }
        for name in NAMES
        if name in used and name not in hidden
    ]
    return Table("settings", "Settings", rows)


def _listed(instances: Sequence[Instance]) -> str:
    return ", ".join(instance.name for instance in instances)
