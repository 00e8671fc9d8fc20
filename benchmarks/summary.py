"""The table of a file of runs that `benchmarks.versus` wrote.

    python -m benchmarks.summary [RUNS.csv]

The instances are fixed and the seeds are the sample. So each figure is taken seed by seed, and ±
is the 95% t interval of its mean, where there is more than one seed.
"""

import csv
import sys
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.suites import TUNED_ON
from dsraco.experiments.statistics import mean_interval
from dsraco.experiments.tables import rows_markdown

STORED = Path(__file__).parent / "runs" / "versus.csv"


class Run(NamedTuple):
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


def read_runs(path: Path) -> list[Run]:
    with path.open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return [Run(a, b, c, int(seed), *map(float, rest)) for a, b, c, seed, *rest in rows]


def percent(runs: list[Run], value: Callable[[Run], float], digits: int) -> str:
    seeds = sorted({run.seed for run in runs})
    means = [fmean(value(run) for run in runs if run.seed == seed) for seed in seeds]
    interval = f" ± {mean_interval(means):.{digits}f}" if len(means) > 1 else ""
    return f"{fmean(means):.{digits}f}{interval}%"


def figures(runs: list[Run]) -> tuple[str, str]:
    """The share of the runs that reach the best known cost, and their mean gap."""
    digits = 3 if runs[0].suite.startswith("Augerat") else 2
    hits = percent(runs, lambda run: 100 * (run.gap <= 0), 1)
    return hits, percent(runs, lambda run: run.gap, digits)


def table(runs: list[Run]) -> str:
    groups: dict[tuple[str, str], list[Run]] = defaultdict(list)
    for run in runs:
        groups[run.suite, run.solver].append(run)
    header = "Suite", "Solver", "Runs", "Seconds", "At the best known", "Gap", "Gap, held out"
    rows = []
    for names, group in sorted(groups.items(), key=lambda item: item[0][0]):
        held_out = figures([run for run in group if run.instance not in TUNED_ON])[1]
        seconds = f"{fmean(run.seconds for run in group):.2f}"
        cells = *names, len(group), seconds, *figures(group), held_out
        rows.append(dict(zip(header, cells, strict=True)))
    return rows_markdown(rows)


if __name__ == "__main__":
    print(table(read_runs(Path(sys.argv[1]) if len(sys.argv) > 1 else STORED)))
