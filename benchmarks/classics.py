"""The five classic algorithms beside ACOTSP, Stützle's reference program: quality, and time a tour.

    python -m benchmarks.classics PATH_OF_ACOTSP FOLDER_OF_TSPLIB_FILES
    python -m benchmarks.classics       # print the table of the stored runs

Both programs run at their defaults on one thread, in turn, and build the same number of tours.
It takes about 10 minutes.
"""

import argparse
import csv
import re
import resource
import subprocess
import tempfile
import time
from itertools import groupby, product
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from dsraco.problem.loading import read_instance
from dsraco.report.table_text import rows_markdown
from dsraco.solver.params import Params
from dsraco.solver.run import load_kernels, solve

STORED = Path(__file__).parent / "runs" / "classics.csv"
ALGORITHMS = ("as", "eas", "ras", "mmas", "acs")
CASES = {  # the local search, and the tours of a run
    "eil51": ("none", 51_000),
    "berlin52": ("none", 52_000),
    "kroA100": ("none", 100_000),
    "d198": ("none", 198_000),
    "lin318": ("2-opt", 10_000),
}


class Pair(NamedTuple):
    """One run of each program."""

    instance: str
    algorithm: str
    seed: int
    cost: float
    microseconds: float  # of CPU time, for each tour
    peer_cost: float
    peer_microseconds: float


def ours(file: Path, algorithm: str, seed: int) -> tuple[float, float]:
    (local_search, tours), instance = CASES[file.stem], read_instance(file)
    params = Params(algorithm=algorithm, local_search=local_search, seed=seed)
    params = params.changed(iterations=tours // params.colony_size(instance.n))
    load_kernels(algorithm)
    began = time.process_time()
    return solve(instance, params).cost, round(1e6 * (time.process_time() - began) / tours, 2)


def acotsp(program: Path, file: Path, algorithm: str, seed: int) -> tuple[float, float]:
    local_search, tours = CASES[file.stem]
    command = [str(program.resolve()), "-i", str(file.resolve()), f"--{algorithm}"]
    command += ["--seed", str(seed)]
    command += ["-r", "1", "-s", str(tours), "-t", "0.001", "-l", str(int(local_search != "none"))]
    began = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    with tempfile.TemporaryDirectory() as folder:  # it writes its reports where it runs
        printed = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - began
    (cost,) = re.findall(r"Best Solution in try 0 is (\d+)", printed.stdout)
    return float(cost), round(1e6 * seconds / tours, 2)


def read_pairs(path: Path = STORED) -> list[Pair]:
    with path.open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return [Pair(name, kind, int(seed), *map(float, rest)) for name, kind, seed, *rest in rows]


def table(pairs: list[Pair]) -> str:
    """In each cell: our mean, how far that is above ACOTSP's, and our time as a share of its."""
    rows: dict[str, dict[str, str]] = {}
    for (name, algorithm), group in groupby(pairs, key=lambda pair: pair[:2]):
        cost, spent, peer_cost, peer_spent = map(fmean, list(zip(*group, strict=True))[3:])
        label = name if CASES[name][0] == "none" else f"{name}, 2-opt"
        cell = f"{cost:,.0f} ({100 * (cost / peer_cost - 1):+.2f}%), {spent / peer_spent:.2f}×"
        rows.setdefault(name, {"Instance": label})[f"`{algorithm}`"] = cell
    return rows_markdown(list(rows.values()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("acotsp", type=Path, nargs="?")
    parser.add_argument("tsplib", type=Path, nargs="?", default=Path())
    parser.add_argument("--seeds", type=int, nargs="+", default=range(1, 11))
    parser.add_argument("--instances", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--out", type=Path, default=STORED)
    args = parser.parse_args()
    if args.acotsp:
        pairs: list[tuple[object, ...]] = [Pair._fields]
        for name, algorithm, seed in product(args.instances, ALGORITHMS, args.seeds):
            run = args.tsplib / f"{name}.tsp", algorithm, seed
            pairs.append((name, algorithm, seed, *ours(*run), *acotsp(args.acotsp, *run)))
        with args.out.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(pairs)
    print(table(read_pairs(args.out)))


if __name__ == "__main__":
    main()
