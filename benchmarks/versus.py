"""DSRACO+, our baselines and their peers side by side, at equal time on one core each.

    python -m benchmarks.versus X_FOLDER LARGE_FOLDER --ails AILSII.jar --filo2 FILO2
                                --focused FACO --lkh LKH

Each run is added to a CSV file as it ends, and a run that is already there is not repeated.
`python -m benchmarks.summary RUNS.csv` prints the table again.
"""

import argparse
import csv
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import Queue
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.peers import (
    Routes,
    run_ails,
    run_filo2,
    run_focused_aco,
    run_hgs,
    run_lkh,
    run_pyvrp,
)
from benchmarks.suites import (
    FIRST_SEED,
    LARGE_TSPS,
    Case,
    augerat,
    checked_cost,
    small_tsps,
    tsplib,
    with_solutions,
)
from benchmarks.summary import LARGE_TSP_SUITE, StoredRun, read_runs, table
from dsraco.solver.params import Params
from dsraco.solver.run import iterate, load_kernels
from dsraco.solver.runtime.machine import cores

_PLUS = Params(algorithm="dsraco-plus")
_SIMPLER = {name: Params(algorithm=name) for name in ("nearest", "hill-climbing", "sa", "ga")}
_SIMPLER["mmas, 2-opt"] = Params(algorithm="mmas", local_search="2-opt", iterations=10**6)
OURS = {"DSRACO+": _PLUS, "DSRACO+, α = 0": _PLUS.changed(alpha=0), **_SIMPLER}
LIBRARIES = {"HGS": run_hgs, "PyVRP": run_pyvrp}
SOLVERS = [*OURS, "AILS-II", "FILO2", "Focused ACO", "LKH", *LIBRARIES]
_ON_X = ["DSRACO+", "DSRACO+, α = 0", "AILS-II", "FILO2", *LIBRARIES]
SUITES = {
    "Augerat, 1 s": ["DSRACO+", *LIBRARIES, *_SIMPLER],
    "Augerat, 10 s, k vehicles": ["DSRACO+"],
    "X, 15 s": _ON_X,
    "X, 60 s": _ON_X,
    "Large, 15 s": ["DSRACO+", "AILS-II", "FILO2"],
    "Small TSPs, 1 s": ["DSRACO+", *_SIMPLER],
    LARGE_TSP_SUITE: ["DSRACO+", "DSRACO+, α = 0", "Focused ACO", "LKH"],
}


class Job(NamedTuple):
    suite: str
    solver: str
    case: Case
    seconds: float
    seed: int
    program: Path | None


def run_ours(job: Job) -> Routes:
    """The solver never sees the best known cost. On small instances, we stop it there."""
    instance, best, vehicles, _ = job.case
    params = OURS[job.solver].changed(vehicles=vehicles, time_limit=job.seconds, seed=job.seed)
    for step in iterate(replace(instance), params):  # a copy, with no distances yet
        if job.suite.startswith(("Augerat", "Small")) and step.feasible and step.best.cost <= best:
            break
    return step.best.routes


def perform(job: Job) -> StoredRun:
    case, began, spent, reported = job.case, time.perf_counter(), None, None
    routes: Routes = ()
    if job.program and case.file and job.solver == "AILS-II":
        reported = run_ails(job.program, case.file, job.seconds)
    elif job.program and job.solver == "Focused ACO":
        reported, spent = run_focused_aco(job.program, case.instance, job.seconds, job.seed)
    elif job.program and job.solver == "LKH":
        routes = run_lkh(job.program, case.instance, job.seconds, job.seed)
    elif job.program and case.file:
        routes, spent = run_filo2(job.program, case.file, job.seconds, job.seed)
    elif job.solver in OURS:
        routes = run_ours(job)
    else:
        routes = LIBRARIES[job.solver](replace(case.instance), case.vehicles, job.seconds, job.seed)
    spent = round(spent or time.perf_counter() - began, 3)
    cost = reported or checked_cost(case, routes)
    return StoredRun(job.suite, job.solver, case.instance.name, job.seed, cost, case.best, spent)


def jobs(args: argparse.Namespace) -> Iterator[Job]:
    """The solvers take turns on each instance, so that a change in the machine's speed hits all."""
    programs = {"AILS-II": args.ails, "FILO2": args.filo2}
    programs |= {"Focused ACO": args.focused, "LKH": args.lkh}
    for suite in args.suites:
        family, limit, *fleet = suite.split(", ")
        if family == "Augerat":
            cases = augerat(limited=bool(fleet))
        elif family.endswith("TSPs"):
            cases = small_tsps() if family == "Small TSPs" else tsplib(LARGE_TSPS)
        else:
            cases = with_solutions(args.x if family == "X" else args.large)
        for seed in range(FIRST_SEED, FIRST_SEED + args.seeds):
            for case in cases:
                for solver in SUITES[suite]:
                    if solver in args.solvers and programs.get(solver, True):
                        seconds = float(limit.removesuffix(" s"))
                        yield Job(suite, solver, case, seconds, seed, programs.get(solver))


def take_a_core(free: "Queue[int]") -> None:
    """Java's compiler and garbage collector would otherwise use a second one."""
    psutil.Process().cpu_affinity([free.get()])
    load_ours()


def load_ours() -> None:
    for params in OURS.values():
        load_kernels(params.algorithm)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("x", type=Path, help="a folder of X instances with their .sol files")
    parser.add_argument("large", type=Path, help="and one of larger instances")
    parser.add_argument("--ails", type=Path, help="AILS-II's jar")
    parser.add_argument("--filo2", type=Path, help="FILO2's program")
    parser.add_argument("--focused", type=Path, help="Focused ACO's program")
    parser.add_argument("--lkh", type=Path, help="LKH's program")
    parser.add_argument("--suites", nargs="+", choices=SUITES, default=SUITES)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--out", type=Path, default=Path("versus.csv"))
    args = parser.parse_args()
    if not args.out.exists():
        args.out.write_text(",".join(StoredRun._fields) + "\n", encoding="utf-8")
    done = {run[:4] for run in read_runs(args.out)}
    left = [j for j in jobs(args) if (*j[:2], j.case.instance.name, j.seed) not in done]
    load_ours()
    free: Queue[int] = Queue()
    for core in psutil.Process().cpu_affinity():
        free.put(core)
    with (
        ProcessPoolExecutor(cores(), initializer=take_a_core, initargs=(free,)) as pool,
        args.out.open("a", buffering=1, encoding="utf-8", newline="") as file,
    ):
        csv.writer(file, lineterminator="\n").writerows(pool.map(perform, left))
    print(table(read_runs(args.out)))


if __name__ == "__main__":
    main()
