"""The instances of the solver benchmarks, and a check that shares no code with any solver."""

import math
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from dsraco.problem import catalogue
from dsraco.problem.instance import Instance
from dsraco.problem.io.solutions import parse_solution
from dsraco.problem.loading import read_instance

FIRST_SEED = 910_001  # no seed from here on was used in tuning
# The public instances that DSRACO+ or a baseline was tuned on. All others are held out.
TUNED_ON = {
    *("A-n61-k9", "A-n63-k9", "A-n63-k10", "A-n64-k9", "A-n65-k9", "A-n69-k9", "A-n80-k10"),
    *("B-n50-k8", "B-n51-k7", "B-n66-k9", "B-n68-k9"),
    *("P-n55-k15", "P-n60-k10", "P-n70-k10", "P-n76-k4", "P-n76-k5", "P-n101-k4"),
    *("X-n153-k22", "X-n251-k28", "X-n401-k29", "X-n701-k44", "X-n1001-k43"),
    *("ch130", "pr144", "d198", "kroB200", "fl417", "d493", "rat575", "p654", "d657", "u724"),
    *("pcb1173", "d1291", "rl1323", "nrw1379", "fl1400", "fl1577", "d1655", "u2152"),
    *("p43", "ft70", "kro124p", "ftv170", "rbg358", "rbg403", "rbg443"),
}
LARGE_TSPS = (
    *("pr439", "rat783", "pr1002", "vm1748", "u1817", "rl1889"),
    *("d2103", "pr2392", "pcb3038", "fl3795", "fnl4461"),
)


class Case(NamedTuple):
    instance: Instance
    best: float
    vehicles: int | None = None
    file: Path | None = None  # for the peers that are programs

    def gap(self, cost: float) -> float:
        return 100 * (cost / self.best - 1)


def augerat(limited: bool = False) -> list[Case]:
    return [
        Case(
            catalogue.load(e.name), *((e.best_at_most_k, e.k) if limited else (e.best_free_fleet,))
        )
        for e in catalogue.entries("Augerat").values()
    ]


def tsplib(names: Iterable[str]) -> list[Case]:
    return [Case(catalogue.load(name), catalogue.entries()[name].best_free_fleet) for name in names]


def small_tsps() -> list[Case]:
    """TSPLIB's of up to 200 cities, with the asymmetric ones."""
    return tsplib(e.name for e in catalogue.entries("TSPLIB").values() if e.customers < 200)


def with_solutions(folder: Path) -> list[Case]:
    """Each .vrp of a folder, against the cost in the .sol beside it."""
    cases = [
        Case(read_instance(path), _cost_in(path.with_suffix(".sol")), file=path)
        for path in folder.glob("*.vrp")
    ]
    return sorted(cases, key=lambda case: case.instance.n)


def _cost_in(path: Path) -> float:
    return parse_solution(path.read_bytes())[1] or 0


def checked_cost(case: Case, found: Iterable[Iterable[int]]) -> float:
    """The cost, from the coordinates if it can, or infinity if the routes are not feasible."""
    instance, routes = case.instance, [list(route) for route in found]
    if (
        sorted(c for route in routes for c in route) != list(range(1, instance.n + 1))
        or any(sum(instance.demands[route]) > instance.capacity for route in routes)
        or len(routes) > (1 if instance.is_tsp else case.vehicles or instance.n)
    ):
        return math.inf
    legs = (leg for route in routes for leg in pairwise([0, *route, 0]))
    if instance.coords is None or instance.metric != "EUC_2D":
        return float(sum(instance.distances[leg] for leg in legs))
    points = instance.coords.tolist()
    return sum(math.floor(math.dist(points[i], points[j]) + 0.5) for i, j in legs)
