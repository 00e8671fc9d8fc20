"""Speed and memory of the solver and the experiment engine, as ratios within one run.

    python -m benchmarks.speed

It needs Augerat's instances. The yardstick is the plain Python of `solver/plain.py`.
"""

import time
from dataclasses import replace
from statistics import median

import psutil

from dsraco.experiments import engine
from dsraco.experiments.plan import Plan, Setting
from dsraco.problem.generator import generate, generate_tsp
from dsraco.problem.loading import read_instance
from dsraco.solver import plain
from dsraco.solver.algorithms import BUILT_IN
from dsraco.solver.estimate import estimated_seconds
from dsraco.solver.params import Params
from dsraco.solver.plus.budget import COUNTED_ANNEALERS, tries_an_iteration
from dsraco.solver.presets import CLASSROOM, PRESETS
from dsraco.solver.run import iterate, load_kernels, solve

REPEATS = 3


def paper() -> None:
    for name in ("A-n32-k5", "A-n80-k10"):
        instance, short = read_instance(name), Params(iterations=15)
        began = time.perf_counter()
        list(plain.run(instance, short))
        ratio = (time.perf_counter() - began) / solve(instance, short).seconds
        rounds = [[solve(instance, threads=k).seconds for k in (1, 2)] for _ in range(REPEATS)]
        one, two = map(median, zip(*rounds, strict=True))
        print(
            f"{name}: one thread {one:.2f} s ({ratio:.0f}× plain Python); "
            f"two threads {two:.2f} s (a further {one / two:.2f}×); "
            f"estimated {estimated_seconds(instance, Params()):.2f} s"
        )


def experiment() -> None:
    quick = PRESETS[CLASSROOM].params
    settings = [Setting("ACO", replace(quick, algorithm="aco")), Setting("DSRACO", quick)]
    plan = Plan([read_instance("Ours-A-n32-k5")], settings, range(1, 11))

    def seconds(threads: int) -> float:
        began = time.perf_counter()
        with engine.local_workers(threads) as workers:
            list(engine.outcomes(plan.tasks, workers))
        return time.perf_counter() - began

    one, two = map(median, zip(*([seconds(1), seconds(2)] for _ in range(REPEATS)), strict=True))
    print(f"ACO against DSRACO, 10 seeds: one core {one:.2f} s; two {two:.2f} s ({one / two:.2f}×)")


def plus() -> None:
    rates, params = {}, Params(algorithm="dsraco-plus", iterations=100)
    steps = iterate(generate_tsp(5000), params.changed(iterations=10))
    sizes = [(step.seconds, psutil.Process().memory_info().rss / 1e6) for step in steps]
    largest = max(size for _, size in sizes)
    print(f"DSRACO+, 5,000 cities: first solution {sizes[0][0]:.3f} s; {largest:.0f} MB")
    for n in (100, 1000):
        first, peak = None, 0.0
        for step in iterate(generate(n, route_size=15), params):
            first = first or step.seconds
            peak = max(peak, psutil.Process().memory_info().rss / 1e6)
        rates[n] = COUNTED_ANNEALERS * tries_an_iteration(n) * step.iteration / step.seconds
        print(f"DSRACO+, {n} customers: first solution {first:.3f} s; ", end="")
        print(f"{rates[n]:,.0f} tries a second; {peak:.0f} MB")
    print(f"Tries a second fall by {rates[100] / rates[1000]:.2f}×")
    for n, limit in ((100, 0.1), (1000, 0.2), (1000, 1), (5000, 3)):
        for algorithm in ("dsraco-plus", "dsraco"):
            result = solve(generate(n), Params(algorithm=algorithm, time_limit=limit))
            print(f"{algorithm}, {n} customers, limit {limit} s: took {result.seconds:.3f} s")


def main() -> None:
    for algorithm in BUILT_IN:
        load_kernels(algorithm.name)
    paper()
    experiment()
    plus()


if __name__ == "__main__":
    main()
