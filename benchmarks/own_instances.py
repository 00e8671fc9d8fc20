"""Rebuilds our own instances and their best-known solutions from instances/recipes.csv.

    pip install -e ".[bench]"
    python -m benchmarks.own_instances

Small instances and the TSPs are solved exactly. The rest get the best of short HGS and PyVRP runs,
which are timed, so a stored solution is kept unless a new one beats it. It takes three minutes.
"""

import csv
import math
from dataclasses import asdict, replace
from functools import cache
from importlib.metadata import version
from itertools import chain, starmap
from pathlib import Path

from benchmarks.peers import Routes, run_hgs, run_pyvrp
from dsraco.paths import INSTANCES
from dsraco.problem.catalogue import OURS, Entry, tsp_entry
from dsraco.problem.generator import generate, generate_tsp
from dsraco.problem.instance import Instance
from dsraco.problem.io.solutions import parse_solution
from dsraco.problem.io.writing import solution_text, vrp_text
from dsraco.problem.solution import Solution, faults, total_cost
from dsraco.solver.proof import optimal_tour

LARGEST_EXACT = 15
SEEDS = (1, 2)
TSPS = ((10, "uniform"), (30, "uniform"), (60, "uniform"), (100, "clustered"), (200, "uniform"))
SECONDS_A_CUSTOMER = 1 / 30


def from_recipes() -> list[tuple[Instance, int]]:
    """Each recipe's instance, and the fleet k in its name."""
    with (INSTANCES / "recipes.csv").open(encoding="utf-8", newline="") as file:
        recipes = list(csv.DictReader(file))
    built = []
    for recipe in recipes:
        instance = generate(
            int(recipe["customers"]),
            recipe["layout"],
            recipe["depot"],
            float(recipe["tightness"]),
            int(recipe["route_size"]),
            int(recipe["seed"]),
        )
        k = instance.min_vehicles
        built.append((replace(instance, name=f"Ours-{recipe['style']}-n{instance.n + 1}-k{k}"), k))
    return built


def tsps() -> list[Instance]:
    return [
        replace(generate_tsp(cities, layout, seed), name=f"Ours-TSP-n{cities}")
        for seed, (cities, layout) in enumerate(TSPS, start=1)
    ]


def optimum(instance: Instance, vehicles: int) -> Routes:
    """Dynamic programming over sets of customers: their best single route, then the best split."""
    d, demands = instance.distances.tolist(), instance.demands.tolist()

    @cache
    def path(start: int, rest: frozenset[int]) -> tuple[float, tuple[int, ...]]:
        """The shortest way from `start` through all of `rest` to the depot."""
        options = ((c, *path(c, rest - {c})) for c in rest)
        return min(
            ((d[start][c] + cost, (c, *tail)) for c, cost, tail in options),
            default=(d[start][0], ()),
        )

    loads: list[frozenset[int]] = [frozenset()]
    for c in range(1, instance.n + 1):
        loads += [
            load | {c} for load in loads if sum(demands[i] for i in load | {c}) <= instance.capacity
        ]
    led_by = {c: [s for s in loads[1:] if min(s) == c] for c in range(1, instance.n + 1)}

    @cache
    def cover(rest: frozenset[int], fleet: int) -> tuple[float, tuple[tuple[int, ...], ...]]:
        if not rest or sum(demands[c] for c in rest) > fleet * instance.capacity:
            return math.inf if rest else 0, ()
        options = (
            (path(0, load), cover(rest - load, min(fleet - 1, len(rest - load))))
            for load in led_by[min(rest)]
            if load <= rest and fleet
        )
        return min(
            ((one[0] + others[0], (one[1], *others[1])) for one, others in options),
            default=(math.inf, ()),
        )

    return cover(frozenset(range(1, instance.n + 1)), vehicles)[1]


def best_known(instance: Instance, vehicles: int, stored: Path) -> tuple[Solution, str]:
    """The best solution with at most `vehicles` routes, and how it was found."""
    if instance.n <= LARGEST_EXACT:
        candidates = [optimum(instance, vehicles)]
        method = "Proven optimal by dynamic programming."
    else:
        seconds = round(instance.n * SECONDS_A_CUSTOMER, 1)
        candidates = [parse_solution(stored.read_bytes())[0]] if stored.exists() else []
        for solve in (run_hgs, run_pyvrp):
            candidates += [solve(instance, vehicles, seconds, seed) for seed in SEEDS]
        method = (
            f"Best of {len(SEEDS)} runs of {seconds} s each by HGS (hygese {version('hygese')}) "
            f"and by PyVRP {version('pyvrp')}; not proven."
        )
    plans = [tuple(tuple(map(int, route)) for route in routes) for routes in candidates]
    feasible = [plan for plan in plans if not faults(instance, plan, vehicles)]
    best = min(feasible, key=lambda plan: (total_cost(instance, plan), len(plan)))
    return Solution(best, total_cost(instance, best)), method


def rebuild(instance: Instance, k: int) -> Entry:
    (OURS / f"{instance.name}.vrp").write_bytes(vrp_text(instance).encode("utf-8"))
    file = OURS / f"{instance.name}.sol"
    # HGS slows down with a very large fleet, and these routes never come near 2k.
    free, method = best_known(instance, instance.n if instance.n <= LARGEST_EXACT else 2 * k, file)
    file.write_bytes(solution_text(instance, free).encode("utf-8"))
    limited = free
    if free.vehicles > k:
        file = OURS / f"{instance.name}.at-most-k.sol"
        limited, _ = best_known(instance, k, file)
        file.write_bytes(solution_text(instance, limited).encode("utf-8"))
    return Entry(
        name=instance.name,
        family="ours",
        customers=instance.n,
        capacity=int(instance.capacity),
        k=k,
        best_at_most_k=int(limited.cost),
        best_free_fleet=int(free.cost),
        fingerprint=instance.fingerprint,
        free_fleet_routes=free.vehicles,
        found_by=method,
    )


def rebuild_tsp(instance: Instance) -> Entry:
    tour = optimal_tour(instance)
    assert tour
    routes = (tour,)
    best = Solution(routes, total_cost(instance, routes))
    (OURS / f"{instance.name}.tsp").write_bytes(vrp_text(instance).encode("utf-8"))
    (OURS / f"{instance.name}.tour").write_bytes(solution_text(instance, best).encode("utf-8"))
    method = "Proven optimal by integer programming."
    cities, cost = instance.n + 1, int(best.cost)
    return tsp_entry(instance.name, "ours", cities, cost, instance.fingerprint, method)


def main() -> None:
    OURS.mkdir(exist_ok=True)
    rows = []
    for entry in chain(starmap(rebuild, from_recipes()), map(rebuild_tsp, tsps())):
        print(f"{entry.name}: {entry.best_free_fleet} with {entry.free_fleet_routes} routes")
        rows.append(asdict(entry))
    with (INSTANCES / "ours.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main()
