"""A user's own ACO: how often a diagnosis is right, and what it costs to run a program here.

python -m benchmarks.own_aco accuracy [--seeds 20] [--first-seed 2001] [--cases FILE.tsv]
python -m benchmarks.own_aco speed

A line of FILE.tsv has a name, the topic of its mistake or "none", and a command. Without the file,
the programs are those of tests/student.py.
"""

import argparse
import subprocess
import tempfile
import time
from collections import deque
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import psutil

from dsraco import Params, diagnose, iterate
from dsraco.problem.generator import generate_tsp
from dsraco.problem.io.writing import matrix_text
from dsraco.solver.own.plugins import load_plugins
from dsraco.solver.own.program import read_program
from dsraco.solver.replay.history import History
from dsraco.solver.run import steps_of
from dsraco.solver.runtime.machine import cores
from tests import student

_MEMORY_ITERATIONS = (1000, 3000, 10_000)


def load(command: str) -> list[str]:
    """Make a command the algorithm "mine". Returns its words."""
    load_plugins([program := read_program(f"mine={command}")])
    return list(program.words)


def topics_found(command: str, seed: int) -> set[str]:
    load(command)
    return {fault.topic for fault in diagnose("mine", seed=seed).faults}


def accuracy(cases: list[list[str]], seeds: range) -> None:
    print("| Program | Topic | Named | Accused under another topic |\n| --- | --- | --- | --- |")
    with ProcessPoolExecutor(2 * cores()) as pool:  # a diagnosis waits for part of its time
        results = [pool.map(topics_found, [command] * len(seeds), seeds) for *_, command in cases]
        for (name, topic, _), result in zip(cases, results, strict=True):
            found = list(result)
            named = "" if topic == "none" else f"{sum(topic in x for x in found)} of {len(seeds)}"
            others = sum(bool(each - {topic}) for each in found)
            print(f"| {name} | {topic} | {named} | {others} |", flush=True)


def speed() -> None:
    load(student.command("plain"))
    began = time.perf_counter()
    diagnose("mine")
    print(f"A diagnosis of a plain Python Ant System: {time.perf_counter() - began:.1f} s\n")
    print("| Ants | τ | Alone, s | Run here, s | Our CPU time, as a share of its time alone |")
    print("| --- | --- | --- | --- | --- |")
    for ants in (10, 20, 100):
        for switch, digits in (("plain", "6 digits"), ("all-digits", "17 digits")):
            alone, here, ours = _share(switch, ants, 2000 // ants)
            print(f"| {ants} | {digits} | {alone:.2f} | {here:.2f} | {ours / alone:.2f} |")
    _memory()


def _share(switch: str, ants: int, iterations: int) -> tuple[float, float, float]:
    instance, words = generate_tsp(100, seed=5), load(student.command(switch))
    params = Params(algorithm="mine", ants=ants, iterations=iterations)
    deque(iterate(instance, params.changed(iterations=1)), 0)  # this loads the kernels
    with tempfile.TemporaryDirectory() as folder:
        (matrix := Path(folder, "matrix.txt")).write_text(matrix_text(instance), encoding="utf-8")
        command = [word.format(matrix=matrix, **params.every_value()) for word in words]
        began = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        alone = time.perf_counter() - began
    began, cpu = time.perf_counter(), time.process_time()
    deque(steps_of(instance, params, observe=History(instance, params).record), 0)
    return alone, time.perf_counter() - began, time.process_time() - cpu


def _memory() -> None:
    """As in the app, which keeps a run's past."""
    load(student.command("max-min"))
    params = Params(algorithm="mine", ants=2, iterations=_MEMORY_ITERATIONS[-1], rho=0.02)
    instance, process = generate_tsp(100, seed=5), psutil.Process()
    history = History(instance, params)
    print("\n| Iterations | Kept of the run, MB | The process, MB |\n| --- | --- | --- |")
    for step in steps_of(instance, params, observe=history.record):
        if step.iteration in _MEMORY_ITERATIONS:
            sizes = history.size() / 1e6, process.memory_info().rss / 1e6
            print(f"| {step.iteration:,} | {sizes[0]:.0f} | {sizes[1]:.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=("accuracy", "speed"))
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=2001)
    parser.add_argument("--cases", type=Path)
    args = parser.parse_args()
    if args.part == "speed":
        speed()
        return
    topics = {**student.MISTAKES, "none": student.CORRECT}
    cases = [[name, topic, student.command(name)] for topic in topics for name in topics[topic]]
    if args.cases:
        cases = [line.split("\t") for line in args.cases.read_text(encoding="utf-8").splitlines()]
    accuracy(cases, range(args.first_seed, args.first_seed + args.seeds))


if __name__ == "__main__":
    main()
