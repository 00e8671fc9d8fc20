"""What a second thread is worth to DSRACO+: two threads against one with 1.7 times as long.

    python -m benchmarks.threads FOLDER_OF_X_INSTANCES

One run goes at a time, so that the single thread has the machine to itself.
"""

import sys
from pathlib import Path

import numpy as np
from scipy.stats import sem

from benchmarks.suites import FIRST_SEED, Case, checked_cost, with_solutions
from dsraco.solver.params import Params
from dsraco.solver.run import load_kernels, solve

SEEDS = range(FIRST_SEED, FIRST_SEED + 4)
SECONDS, LONGER = 4, 1.7


def gap(case: Case, threads: int, seconds: float, seed: int) -> float:
    params = Params(algorithm="dsraco-plus", time_limit=seconds, seed=seed)
    return case.gap(checked_cost(case, solve(case.instance, params, threads=threads).routes))


def main() -> None:
    cases = with_solutions(Path(sys.argv[1]))
    load_kernels("dsraco-plus")
    pairs = [
        (gap(case, 2, SECONDS, seed), gap(case, 1, LONGER * SECONDS, seed))
        for seed in SEEDS
        for case in cases
    ]
    two, one = np.array(pairs).T
    print(f"Two threads for {SECONDS:g} s: {two.mean():.3f}%")
    print(f"One thread for {LONGER * SECONDS:g} s: {one.mean():.3f}%")
    print(f"Difference: {np.mean(two - one):+.3f}, with a standard error of {sem(two - one):.3f}")


if __name__ == "__main__":
    main()
