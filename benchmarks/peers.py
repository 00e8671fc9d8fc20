"""The peers, on one thread each. The product never uses them.

HGS and PyVRP come with the `bench` extra. The others are programs that you build yourself.
"""

import re
import subprocess
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.problem.io.solutions import parse_solution, parse_tour
from dsraco.problem.io.writing import vrp_text

Routes = Iterable[Iterable[int]]
_FILO2_PILOT, _FOCUSED_PILOT = 4000, 400  # iterations


def run_ails(jar: Path, file: Path, seconds: float) -> float:
    """AILS-II takes no seed and prints no routes, so this is the best cost that it reports in time.

    Its clock leaves out Java's start and its own set-up. It reads that clock in whole seconds, and
    would run for one more if it were given a whole number.
    """
    command = ["java", "-Xms2000m", "-Xmx4000m", "-jar", str(jar), "-file", str(file)]
    command += ["-rounded", "true", "-stoppingCriterion", "Time", "-limit", str(seconds - 0.001)]
    printed = subprocess.run(command, check=True, capture_output=True, errors="replace").stdout
    found = re.findall(r"solution quality: (\S+) .* time: (\S+)", printed)
    return min((float(cost) for cost, at in found if float(at) <= seconds), default=float("inf"))


def _fill_time(
    command: Callable[[int], list[object]], pilot: int, seconds: float
) -> tuple[str, float]:
    """For a program with no time limit: two short runs show how many iterations fill the time.

    Returns what the last run printed, and the seconds that it took.
    """

    def timed(iterations: int) -> tuple[str, float]:
        began, words = time.perf_counter(), list(map(str, command(iterations)))
        printed = subprocess.run(words, check=True, capture_output=True, errors="replace").stdout
        return printed, time.perf_counter() - began

    (_, set_up), (_, short) = timed(1), timed(pilot)
    printed, spent, iterations = "", short, pilot
    while not printed or spent < 0.97 * seconds:  # it never gets much less time than we do
        iterations = max(1, round(iterations * (1.03 * seconds - set_up) / (spent - set_up)))
        printed, spent = timed(iterations)
    return printed, spent


def run_filo2(program: Path, file: Path, seconds: float, seed: int) -> tuple[Routes, float]:
    with TemporaryDirectory() as folder:
        words = [program, file, "--outpath", folder, "--seed", seed, "--coreopt-iterations"]
        _, spent = _fill_time(lambda count: [*words, count], _FILO2_PILOT, seconds)
        return parse_solution(next(Path(folder).glob("*.sol")).read_bytes())[0], spent


def run_focused_aco(
    program: Path, instance: Instance, seconds: float, seed: int
) -> tuple[float, float]:
    """It prints no tour, so this is the cost that it reports, and the seconds that it took."""
    with TemporaryDirectory() as folder:
        words = [program, "-p", _tsp_file(instance, folder), "--seed", seed, "--threads", 1]
        words += ["--results-dir", folder, "--picture=false", "-i"]
        printed, spent = _fill_time(lambda count: [*words, count], _FOCUSED_PILOT, seconds)
        return float(re.findall(r"final cost: (\S+)", printed)[-1]), spent


def run_lkh(program: Path, instance: Instance, seconds: float, seed: int) -> Routes:
    """If its set-up takes all the time, it has no tour. It then gets twice as long."""
    with TemporaryDirectory() as folder:
        tour, parameters = Path(folder, "best.tour"), Path(folder, "run.par")
        values = {"PROBLEM_FILE": _tsp_file(instance, folder), "TOUR_FILE": tour, "SEED": seed}
        values |= {"RUNS": 1, "MAX_TRIALS": 10**9, "TIME_LIMIT": seconds}
        parameters.write_text("".join(f"{k} = {v}\n" for k, v in values.items()), encoding="utf-8")
        subprocess.run([program, parameters], check=True, capture_output=True, input=b"")
        if not tour.exists():
            return run_lkh(program, instance, 2 * seconds, seed)
        return parse_tour(tour.read_bytes(), instance)[0]


def _tsp_file(instance: Instance, folder: str) -> Path:
    path = Path(folder, "instance.tsp")
    path.write_text(vrp_text(instance), encoding="utf-8")
    return path


def run_hgs(instance: Instance, vehicles: int | None, seconds: float, seed: int) -> Routes:
    import hygese

    solver = hygese.Solver(hygese.AlgorithmParameters(timeLimit=seconds, seed=seed), verbose=False)
    problem = {
        "x_coordinates": instance.positions[:, 0].copy(),
        "y_coordinates": instance.positions[:, 1].copy(),
        "distance_matrix": instance.distances.copy(),
        "demands": instance.demands.copy(),
        "vehicle_capacity": instance.capacity,
    }
    if vehicles:  # otherwise HGS picks a generous fleet itself
        problem["num_vehicles"] = vehicles
    return solver.solve_cvrp(problem).routes


def run_pyvrp(instance: Instance, vehicles: int | None, seconds: float, seed: int) -> Routes:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    distances: Any = instance.distances.astype(np.int64)
    problem = pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in instance.positions],
        clients=[
            pyvrp.Client(c, delivery=[int(instance.demands[c])]) for c in range(1, instance.n + 1)
        ],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[
            pyvrp.VehicleType(vehicles or instance.n, capacity=[int(instance.capacity)])
        ],
        distance_matrices=[distances],
        duration_matrices=[np.zeros_like(distances)],
    )
    best = pyvrp.solve(problem, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    return [[stop.idx + 1 for stop in route if stop.is_client()] for route in best.routes()]
