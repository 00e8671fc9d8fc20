"""The tables of a comparison. They only lay out what it holds."""

from statistics import fmean
from typing import NamedTuple

from dsraco.analysis.comparison import Comparison
from dsraco.analysis.ranking import Ranking
from dsraco.analysis.sample import Record
from dsraco.experiments.plan import Plan
from dsraco.solver.labels import changes_text, value_text
from dsraco.solver.parameters import label_of
from dsraco.solver.params import names_of

OPTIONAL_TABLES = ("gaps", "ranks", "pairs", "tests")  # `tables_of` gives these for some plans only


class Table(NamedTuple):
    name: str  # for its files
    title: str
    rows: list[Record]


def tables_of(comparison: Comparison) -> list[Table]:
    """The most telling comes first. One without rows is left out."""
    target = comparison.plan.target_gap or 0
    tables = _rank_tables(comparison, comparison.ranking) if comparison.ranking else []
    if len(comparison.plan.instances) > 1:
        tables.append(Table("gaps", "Mean gap on each instance", gap_rows(comparison)))
    title = f"Each instance and setting; a success is a gap of at most {target:g}%"
    tables.append(Table("summary", title, comparison.summaries))
    if any(test.enough for _, test in comparison.tests):
        tables.append(Table("tests", "Each pair on each instance", pair_test_rows(comparison)))
    return [table for table in tables if table.rows]


def run_rows(comparison: Comparison) -> list[Record]:
    """Seed by seed, as the plan does them."""
    rows: list[Record] = [
        {
            "instance": sample.instance,
            "setting": sample.label,
            "seed": run.params.seed,
            "cost": run.cost,
            "gap_percent": round(gap, 4),
            "vehicles": len(run.routes) or None,
            "iterations": run.iterations,
            "seconds": run.seconds,
            "cpu_seconds": run.cpu_seconds,
            "evaluations": run.evaluations,
        }
        for sample in comparison.samples
        for run, gap in zip(sample.runs, sample.gaps, strict=True)
    ]
    places = {seed: place for place, seed in enumerate(comparison.plan.seeds)}
    return sorted(rows, key=lambda row: places[row["seed"]])


def curve_rows(comparison: Comparison) -> list[Record]:
    return [
        {
            "setting": sample.label,
            "seed": run.params.seed,
            **point._asdict(),
            "instance": sample.instance,
        }
        for sample in comparison.samples
        for run in sample.runs
        for point in run.curve
    ]


def pair_test_rows(comparison: Comparison) -> list[Record]:
    return [{"instance": instance} | test._asdict() for instance, test in comparison.tests]


def gap_rows(comparison: Comparison) -> list[Record]:
    return [
        {"instance": name, "measured from": row[0].reference}
        | {f"{sample.label}, gap %": sample.mean_gap for sample in row}
        for name, row in zip(comparison.row_names, comparison.rows, strict=True)
    ]


def settings_table(plan: Plan) -> Table:
    """A row for each parameter that applies to any of the settings."""
    hidden = ("seed", "iterations", "time_limit") if plan.budget else ("seed",)
    columns = {f"“{each.label}”": each.params for each in plan.settings}
    rows = [
        {"parameter": label_of(name)}
        | {
            label: value_text(name, params.value(name)) if params.has_effect(name) else "–"
            for label, params in columns.items()
        }
        for name in names_of(columns.values())
        if name not in hidden and any(params.applies(name) for params in columns.values())
    ]
    if any(params.changes for params in columns.values()):
        changes = {label: changes_text(params.changes) for label, params in columns.items()}
        rows.append({"parameter": "Changes in mid-run"} | changes)
    return Table("settings", "Settings", rows)


def _rank_tables(comparison: Comparison, ranking: Ranking) -> list[Table]:
    labels, gaps = comparison.labels, comparison.gaps

    def spent(k: int, effort: str) -> float:
        return fmean(row[k].mean_spent(effort) for row in comparison.rows)

    ranks = [
        {
            "setting": labels[k],
            "mean rank": ranking.mean_ranks[k],
            "mean gap %": comparison.mean_gaps[k],
            "best on": int((gaps[:, k] == gaps.min(axis=1)).sum()),
            "evaluations a run": round(spent(k, "evaluations")),
            "CPU seconds a run": spent(k, "cpu_seconds"),
        }
        for k in ranking.order
    ]
    pairs = [
        {"setting": labels[a], "against": labels[b], "p": f"{p:.3g}"}
        | {"they differ": ranking.differs(a, b)}
        for (a, b), p in ranking.pairs.items()
    ]
    return [Table("ranks", "Mean ranks", ranks), Table("pairs", "Each pair of settings", pairs)]
