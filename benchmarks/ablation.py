"""What each part of DSRACO+ adds: the same runs with one part switched off.

    python -m benchmarks.ablation FOLDER_OF_X_INSTANCES

The first row is the whole solver. Each other row is the change from it, run by run, with its
standard error. The variants take turns, so that a change in the machine's speed hits all.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import sem

from benchmarks.suites import FIRST_SEED, Case, augerat, checked_cost, with_solutions
from dsraco.analysis.sample import Record
from dsraco.report.table_text import rows_markdown
from dsraco.solver.params import Params
from dsraco.solver.plus.constants import Constants, constants_for
from dsraco.solver.plus.search import PlusSearch
from dsraco.solver.run import Run, data_for, load_kernels
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.runtime.machine import cores
from dsraco.solver.search import SearchContext

SEEDS = range(FIRST_SEED, FIRST_SEED + 6)
X_SEEDS, X_SECONDS = 4, 5
VARIANTS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {  # parameters, and constants
    "nothing": ({}, {}),
    "pheromone (α = 0)": ({"alpha": 0}, {}),
    "following the trails": ({}, {"following": 0.0, "swing": 0.0}),
    "ruin and recreate": ({}, {"following": 1.0, "swing": 0.0}),
    "the colony (one ant)": ({"ants": 1}, {}),
    "annealing (only gains are kept)": ({}, {"hot": 1e-9, "cold": 1e-9}),
    "space reduction": ({"reduction": False}, {}),
    "restarts": ({}, Constants()._asdict()),
}


def run(variant: str, case: Case, seconds: float, seed: int) -> tuple[float, float]:
    """The gap, and the seconds until the best known cost or the limit."""
    values, changed = VARIANTS[variant]
    constants = constants_for(case.instance.n, is_tsp=False)._replace(**changed)
    params = Params(algorithm="dsraco-plus", time_limit=seconds, seed=seed, **values)
    clock = Clock(seconds)
    solver = Run(data_for(case.instance, params), params, clock)
    context = SearchContext(
        params, solver.pheromone, (), solver.rule.needs(), solver.workers, clock
    )
    solver.search = PlusSearch(context, constants)
    while (step := solver.advance()).progress < 1 and step.best.cost > case.best:
        pass
    return case.gap(checked_cost(case, step.best.routes)), step.seconds


def change(values: np.ndarray, whole: np.ndarray, digits: int) -> str:
    if np.array_equal(values, whole):
        return f"{whole.mean():.{digits}f}"
    return f"{np.mean(values - whole):+.{digits}f} ± {sem(values - whole):.{digits}f}"


def main() -> None:
    small = [(case, 1, seed) for seed in SEEDS for case in augerat()]
    cases = with_solutions(Path(sys.argv[1]))
    large = [(case, X_SECONDS, seed) for seed in SEEDS[:X_SEEDS] for case in cases]
    jobs = [(variant, *job) for job in small + large for variant in VARIANTS]
    load_kernels("dsraco-plus")
    with ProcessPoolExecutor(cores(), initializer=load_kernels, initargs=("dsraco-plus",)) as pool:
        results = np.array(list(pool.map(run, *zip(*jobs, strict=True))))
    gaps, seconds = results.reshape(-1, len(VARIANTS), 2).T
    misses = (gaps[:, : len(small)] > 0).sum(axis=1)
    times, x = 1000 * seconds[:, : len(small)], gaps[:, len(small) :]
    rows: list[Record] = [
        {
            "Switched off": variant,
            f"Augerat: misses of {len(small)}": int(misses[k]),
            "Augerat: ms a run": change(times[k], times[0], 0),
            "X: gap, %": change(x[k], x[0], 3),
        }
        for k, variant in enumerate(VARIANTS)
    ]
    print(rows_markdown(rows))


if __name__ == "__main__":
    main()
