"""What each part of DSRACO+ adds: the same runs with one part switched off.

python -m benchmarks.ablation FOLDER_OF_X_INSTANCES
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import sem

from benchmarks.suites import Case, augerat, checked_cost, with_solutions
from dsraco.experiments.tables import Row, rows_markdown
from dsraco.solver.params import Params
from dsraco.solver.plus.search import PlusSearch
from dsraco.solver.plus.tuning import TUNING, Tuning
from dsraco.solver.run import Run, data_for, load_kernels
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.runtime.cpu import cores

SEEDS = range(21, 27)
X_SEEDS, X_SECONDS = 3, 15
VARIANTS: dict[str, tuple[dict[str, Any], Tuning]] = {
    "nothing": ({}, TUNING),
    "pheromone (α = 0)": ({"alpha": 0}, TUNING),
    "following the trails": ({}, Tuning(following=0.0)),
    "ruin and recreate": ({}, Tuning(following=1.0)),
    "the colony (one ant)": ({"ants": 1}, TUNING),
    "lean ants": ({}, Tuning(lean_ants=False)),
    "annealing (only gains are kept)": ({}, Tuning(hot=1e-9, cold=1e-9)),
    "space reduction": ({"reduction": False}, TUNING),
}


def run(variant: str, case: Case, seconds: float, seed: int) -> tuple[float, float]:
    """The gap, and the seconds until the best known cost or the limit."""
    values, tuning = VARIANTS[variant]
    params = Params(algorithm="dsraco-plus", time_limit=seconds, seed=seed, **values)
    clock = Clock(seconds)
    solver = Run(data_for(case.instance, params), params, clock)
    needs, workers = solver.rule.needs(), solver.workers
    solver.search = PlusSearch(solver.pheromone, (), params, needs, workers, clock, tuning=tuning)
    while (step := solver.advance()).progress < 1 and step.best.cost > case.best:
        pass
    return case.gap(checked_cost(case, step.best.routes)), step.seconds


def main() -> None:
    small = [(case, 1, seed) for seed in SEEDS for case in augerat()]
    cases = with_solutions(Path(sys.argv[1]))
    large = [(case, X_SECONDS, seed) for seed in SEEDS[:X_SEEDS] for case in cases]
    load_kernels("dsraco-plus")
    rows: list[Row] = []
    whole = None
    with ProcessPoolExecutor(cores(), initializer=load_kernels, initargs=("dsraco-plus",)) as pool:
        for variant in VARIANTS:
            jobs = [(variant, *job) for job in small + large]
            gaps, seconds = np.array(list(pool.map(run, *zip(*jobs, strict=True)))).T
            times, x = 1000 * seconds[: len(small)], gaps[len(small) :]
            whole = whole or (times, x)
            rows.append(
                {
                    "switched off": variant,
                    f"Augerat misses of {len(small)}": int((gaps[: len(small)] > 0).sum()),
                    "ms to best known": f"{times.mean():.0f} ± {sem(times - whole[0]):.0f}",
                    "X gap %": f"{x.mean():.2f} ± {sem(x - whole[1]):.2f}",
                }
            )
            print(rows[-1], file=sys.stderr, flush=True)
    print(rows_markdown(rows))


if __name__ == "__main__":
    main()
