"""HGS and PyVRP, on one thread each. From the `bench` extra; the product never uses them."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from dsraco.problem.instance import Instance

Routes = Iterable[Iterable[int]]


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
