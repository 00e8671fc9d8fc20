"""DSRACO+, HGS and PyVRP side by side, at equal time on one thread each.

python -m benchmarks.versus FOLDER_OF_X_INSTANCES
"""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from benchmarks.peers import Routes, run_hgs, run_pyvrp
from benchmarks.suites import TUNED_ON, Case, augerat, checked_cost, with_solutions
from dsraco.experiments.tables import Row, rows_markdown
from dsraco.problem.instance import Instance
from dsraco.solver.crew import cores
from dsraco.solver.params import Params
from dsraco.solver.run import iterate, load_kernels, solve


def plus(vehicles: int | None, seconds: float, seed: int) -> Params:
    return Params(algorithm="dsraco-plus", vehicles=vehicles, time_limit=seconds, seed=seed)


def run_ours(instance: Instance, vehicles: int | None, seconds: float, seed: int) -> Routes:
    return solve(instance, plus(vehicles, seconds, seed)).routes


SOLVERS = {"DSRACO+": run_ours, "HGS": run_hgs, "PyVRP": run_pyvrp}


def timed(solver: str, case: Case, seconds: float, seed: int) -> tuple[float, float]:
    """The gap, and the seconds that the call took."""
    instance, began = replace(case.instance), time.perf_counter()
    routes = SOLVERS[solver](instance, case.vehicles, seconds, seed)
    spent = time.perf_counter() - began
    return case.gap(checked_cost(case, routes)), spent


def reaches(case: Case, seed: int) -> bool:
    """Whether 10 s reach the best known cost. The solver never sees it; we stop watching."""
    for step in iterate(case.instance, plus(case.vehicles, 10, seed)):
        if step.feasible and step.best.cost <= case.best:
            break
    return checked_cost(case, step.best.routes) <= case.best


def side_by_side(
    pool: ProcessPoolExecutor, cases: list[Case], seconds: float, seeds: range
) -> None:
    jobs = [(solver, case, seconds, seed) for seed in seeds for case in cases for solver in SOLVERS]
    runs = list(zip(jobs, pool.map(timed, *zip(*jobs, strict=True)), strict=True))
    rows: list[Row] = []
    for solver in SOLVERS:
        own = [(case.instance.name, *result) for (s, case, *_), result in runs if s == solver]
        held = [gap for name, gap, _ in own if name not in TUNED_ON]
        rows.append(
            {
                "solver": solver,
                "at best known": f"{sum(gap <= 0 for _, gap, _ in own)} of {len(own)}",
                "mean gap %": f"{fmean(gap for _, gap, _ in own):.3f}",
                "held out: at best": f"{sum(gap <= 0 for gap in held)} of {len(held)}",
                "held out: gap %": f"{fmean(held):.3f}",
                "longest run, s": f"{max(spent for *_, spent in own):.3f}",
            }
        )
        missed = {name: round(gap, 2) for name, gap, _ in own if gap > 0}
        print(f"{solver} missed: {missed if len(missed) <= 15 else len(missed)}")
    print(rows_markdown(rows), end="\n\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("x", type=Path, help="a folder of X instances with their .sol files")
    parser.add_argument("--first-seed", type=int, default=11, help="tuning used 1, 2 and 100-109")
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + 3)
    load_kernels(True)
    with ProcessPoolExecutor(cores(), initializer=load_kernels, initargs=(True,)) as pool:
        print("Augerat, 1 s")
        side_by_side(pool, augerat(), 1, seeds)
        print("X, 10 s")
        side_by_side(pool, with_solutions(args.x), 10, seeds[:1])
        for limited in (False, True):
            cases = augerat(limited)
            hits = [list(pool.map(reaches, cases, [seed] * len(cases))) for seed in seeds]
            print(
                f"Augerat, 10 s, fleet {'limited to k' if limited else 'free'}: "
                f"{[sum(each) for each in hits]} of {len(cases)} by seed, "
                f"{sum(map(any, zip(*hits, strict=True)))} in the best of three"
            )


if __name__ == "__main__":
    main()
