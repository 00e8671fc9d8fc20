"""DSRACO+, HGS and PyVRP side by side, at equal time on one thread each.

    python -m benchmarks.versus X_FOLDER [--out RUNS.csv]

Each run is added to the CSV file as it ends, and a run that is already there is not repeated.
`python -m benchmarks.summary RUNS.csv` prints the table again.
"""

import argparse
import csv
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from benchmarks.peers import Routes, run_hgs, run_pyvrp
from benchmarks.suites import Case, augerat, checked_cost, with_solutions
from benchmarks.summary import Run, read_runs, table
from dsraco.problem.instance import Instance
from dsraco.solver.params import Params
from dsraco.solver.run import iterate, load_kernels, solve
from dsraco.solver.runtime.cpu import cores

SEEDS = range(1001, 1011)  # none of them was used in tuning
X_SEEDS = SEEDS[:5]


class Job(NamedTuple):
    suite: str
    solver: str
    case: Case
    seconds: float
    seed: int
    stop_at_best: bool = False


def plus(vehicles: int | None, seconds: float, seed: int) -> Params:
    return Params(algorithm="dsraco-plus", vehicles=vehicles, time_limit=seconds, seed=seed)


def run_ours(instance: Instance, vehicles: int | None, seconds: float, seed: int) -> Routes:
    return solve(instance, plus(vehicles, seconds, seed)).routes


def run_to_best(case: Case, seconds: float, seed: int) -> Routes:
    """The solver never sees the best known cost. We stop watching when it gets there."""
    for step in iterate(case.instance, plus(case.vehicles, seconds, seed)):
        if step.feasible and step.best.cost <= case.best:
            break
    return step.best.routes


SOLVERS = {"DSRACO+": run_ours, "HGS": run_hgs, "PyVRP": run_pyvrp}


def perform(job: Job) -> Run:
    case = job.case._replace(instance=replace(job.case.instance))  # with no distances yet
    began = time.perf_counter()
    if job.stop_at_best:
        routes = run_to_best(case, job.seconds, job.seed)
    else:
        routes = SOLVERS[job.solver](case.instance, case.vehicles, job.seconds, job.seed)
    spent = round(time.perf_counter() - began, 3)
    cost = checked_cost(case, routes)
    return Run(job.suite, job.solver, case.instance.name, job.seed, cost, case.best, spent)


def jobs(x_folder: Path) -> Iterator[Job]:
    free, limited, large = augerat(), augerat(limited=True), with_solutions(x_folder)
    for seed in SEEDS:
        yield from (Job("Augerat, 1 s", s, case, 1, seed) for case in free for s in SOLVERS)
        if seed in X_SEEDS:
            yield from (Job("X, 10 s", s, case, 10, seed) for case in large for s in SOLVERS)
        for suite, cases in (("Augerat, 10 s", free), ("Augerat, 10 s, k vehicles", limited)):
            yield from (Job(suite, "DSRACO+", case, 10, seed, True) for case in cases)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("x", type=Path, help="a folder of X instances with their .sol files")
    parser.add_argument("--out", type=Path, default=Path("versus.csv"))
    args = parser.parse_args()
    if not args.out.exists():
        args.out.write_text(",".join(Run._fields) + "\n", encoding="utf-8")
    done = {run[:4] for run in read_runs(args.out)}
    left = [j for j in jobs(args.x) if (*j[:2], j.case.instance.name, j.seed) not in done]
    load_kernels("dsraco-plus")
    with (
        ProcessPoolExecutor(cores(), initializer=load_kernels, initargs=("dsraco-plus",)) as pool,
        args.out.open("a", buffering=1, encoding="utf-8", newline="") as file,
    ):
        csv.writer(file, lineterminator="\n").writerows(pool.map(perform, left))
    print(table(read_runs(args.out)))


if __name__ == "__main__":
    main()
