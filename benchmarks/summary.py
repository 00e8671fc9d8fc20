"""The table of a file of runs that `benchmarks.versus` wrote.

    python -m benchmarks.summary [RUNS.csv]

The instances are fixed and the seeds are the sample. So each figure is taken seed by seed, and ±
is the 95% t interval of its mean, where there is more than one seed.
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.suites import TUNED_ON
from dsraco.analysis.significance import mean_interval
from dsraco.report.table_text import rows_markdown

STORED = Path(__file__).parent / "runs" / "versus.csv"
LARGE_TSP_SUITE = "Large TSPs, 8 s"


class StoredRun(NamedTuple):
    suite: str
    solver: str
    instance: str
    seed: int
    cost: float  # infinite if the routes were not feasible
    best_known: float
    seconds: float

    @property
    def gap(self) -> float:
        return 100 * (self.cost / self.best_known - 1)


def read_runs(path: Path) -> list[StoredRun]:
    with path.open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return [StoredRun(a, b, c, int(seed), *map(float, rest)) for a, b, c, seed, *rest in rows]


def hits(runs: list[StoredRun]) -> str:
    """How many of the runs reach the best known cost."""
    return f"{sum(run.gap <= 0 for run in runs)} of {len(runs)}"


def mean_gap(runs: list[StoredRun]) -> str:
    digits = 3 if runs[0].suite.startswith("Augerat") else 2
    seeds = sorted({run.seed for run in runs})
    means = [fmean(run.gap for run in runs if run.seed == seed) for seed in seeds]
    interval = f" ± {mean_interval(means):.{digits}f}" if len(means) > 1 else ""
    return f"{fmean(means):.{digits}f}{interval}%"


def by_instance(runs: list[StoredRun]) -> str:
    """The mean gap of each solver on each instance of one suite."""
    gaps: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        gaps[run.solver][run.instance].append(run.gap)
    names = list(gaps[runs[0].solver])
    return rows_markdown(
        [
            {"Gap, %": solver} | {name: f"{fmean(own[name]):.2f}" for name in names}
            for solver, own in gaps.items()
        ]
    )


def table(runs: list[StoredRun]) -> str:
    groups: dict[tuple[str, str], list[StoredRun]] = defaultdict(list)
    for run in runs:
        groups[run.suite, run.solver].append(run)
    header = "Suite", "Solver", "Seconds", "At the best known", "Gap", "Gap, held out"
    rows = []
    for names, group in sorted(groups.items(), key=lambda item: item[0][0]):
        held_out = mean_gap([run for run in group if run.instance not in TUNED_ON])
        seconds = f"{fmean(run.seconds for run in group):.2f}"
        cells = *names, seconds, hits(group), mean_gap(group), held_out
        rows.append(dict(zip(header, cells, strict=True)))
    return rows_markdown(rows)


if __name__ == "__main__":
    stored = read_runs(Path(sys.argv[1]) if len(sys.argv) > 1 else STORED)
    print(table(stored))
    if large := [run for run in stored if run.suite == LARGE_TSP_SUITE]:
        print(f"\n{by_instance(large)}")
