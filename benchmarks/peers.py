"""The peers, on one thread each. The product never uses them.

HGS and PyVRP come with the `bench` extra. AILS-II and FILO2 are programs that you build yourself.
"""

import re
import subprocess
import time
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.problem.io.sol import parse_solution

Routes = Iterable[Iterable[int]]
_PILOT = 4000  # iterations of FILO2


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


def run_filo2(program: Path, file: Path, seconds: float, seed: int) -> tuple[Routes, float]:
    """FILO2 has no time limit, so two short runs first show how many iterations fill the time.

    Returns the routes, and the seconds that the real run took.
    """
    with TemporaryDirectory() as folder:

        def timed(iterations: int) -> float:
            options = ["--outpath", folder, "--seed", seed, "--coreopt-iterations", iterations]
            began = time.perf_counter()
            subprocess.run([program, file, *map(str, options)], check=True, capture_output=True)
            return time.perf_counter() - began

        set_up, pilot = timed(1), timed(_PILOT)
        spent = timed(max(1, round(_PILOT * (seconds - set_up) / (pilot - set_up))))
        return parse_solution(next(Path(folder).glob("*.sol")).read_bytes())[0], spent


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
