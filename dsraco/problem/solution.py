"""Solutions, their cost, and a feasibility check that shares no code with the solver."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from dsraco.problem.distances import Floats, leg_distances
from dsraco.problem.instance import Instance
from dsraco.problem.validation import plain_number
from dsraco.words import listed

Route = Sequence[int]

# A little wider than the instance's own limits, because the solver adds up in another order.
_LOAD_TOLERANCE = 4e-12
# Adding the same 10,000 legs in another order changes the sum by at most a tenth of this share.
COST_TOLERANCE = 1e-11


@dataclass(frozen=True)
class Solution:
    """Routes of customers 1..n, each without the depot at its ends, and their total distance."""

    routes: tuple[tuple[int, ...], ...]
    cost: float

    @property
    def vehicles(self) -> int:
        return sum(1 for route in self.routes if route)

    @property
    def edges(self) -> tuple[tuple[int, int], ...]:
        """The (from, to) pairs that are driven, with those from and to the depot, node 0."""
        return tuple(edge for route in self.routes if route for edge in pairwise((0, *route, 0)))


def is_shorter(cost: float, other: float) -> bool:
    """Whether `cost` is below `other` by more than the rounding of a sum can explain."""
    return cost < other * (1 - COST_TOLERANCE)


def with_ties(costs: Sequence[float]) -> list[float]:
    """The costs, with those that differ only by rounding set to the lowest among them."""
    tied, level = {}, -math.inf
    for cost in sorted(costs):
        level = tied[cost] = cost if is_shorter(level, cost) else level
    return [tied[cost] for cost in costs]


def route_cost(instance: Instance, route: Route) -> float:
    """The distance from the depot through the route and back."""
    return math.fsum(leg_lengths(instance, [0, *route, 0])) if len(route) else 0.0


def leg_lengths(instance: Instance, walk: Sequence[int]) -> Floats:
    """Each leg of a walk, without building the distance matrix: 200 MB at the largest size."""
    if instance.matrix is not None or instance.coords is None:
        return instance.distances[walk[:-1], walk[1:]]
    return leg_distances(instance.coords[list(walk)], instance.metric)


def route_load(instance: Instance, route: Route) -> float:
    return math.fsum(instance.demands[list(route)])


def route_length(instance: Instance, route: Route) -> float:
    """What the route-length limit applies to: the distance and the service times."""
    return route_cost(instance, route) + instance.service_time * len(route)


def total_cost(instance: Instance, routes: Iterable[Route]) -> float:
    return math.fsum(route_cost(instance, route) for route in routes)


def faults(
    instance: Instance,
    routes: Sequence[Route],
    vehicles: int | None = None,
    stated_cost: float | None = None,
) -> list[str]:
    """What is wrong with the routes, one sentence a fault. A feasible solution has none."""
    visits = Counter(customer for route in routes for customer in route)
    customers = range(1, instance.n + 1)
    if unknown := sorted(c for c in visits if c not in customers):
        return [
            f"The routes visit {listed(map(str, unknown))}, "
            f"but the customers are numbered 1 to {instance.n}."
        ]

    found = []
    if repeated := [c for c in customers if visits[c] > 1]:
        found.append(f"More than one visit goes to {listed(map(instance.describe, repeated))}.")
    if missing := [c for c in customers if not visits[c]]:
        nobody = "The tour never" if instance.is_tsp else "No route"
        found.append(f"{nobody} visits {listed(map(instance.describe, missing))}.")
    for number, route in enumerate(routes, start=1):
        load = route_load(instance, route)
        if load > instance.capacity * (1 + _LOAD_TOLERANCE):
            found.append(
                f"Route {number} carries {load:.15g}, "
                f"above the capacity of {instance.capacity:.15g}."
            )
        limit = instance.max_length
        if limit and (length := route_length(instance, route)) > limit * (1 + _LOAD_TOLERANCE):
            service = ", with its service times" if instance.service_time else ""
            found.append(
                f"Route {number} is {length:.12g} long{service}, above the limit of {limit:.12g}."
            )
    used = sum(1 for route in routes if len(route))
    if instance.is_tsp and used > 1:
        found.append(f"A tour is one route, but there are {used}.")
    elif vehicles is not None and used > vehicles:
        found.append(f"The routes need {used} vehicles, but the limit is {vehicles}.")
    if stated_cost is not None and not _agrees(stated_cost, cost := total_cost(instance, routes)):
        what = "the tour costs" if instance.is_tsp else "the routes cost"
        found.append(f"The stated cost is {stated_cost:.12g}, but {what} {cost:.12g}.")
        if _agrees_if_exact(instance, routes, stated_cost):
            found[-1] += " It matches distances that are not rounded: switch to exact distances."
    return found


def _agrees_if_exact(instance: Instance, routes: Sequence[Route], stated: float) -> bool:
    if not instance.can_be_exact or instance.coords is None:
        return False
    walks = (instance.coords[[0, *route, 0]] for route in routes)
    return _agrees(stated, math.fsum(leg_distances(walk, "EXACT_2D").sum() for walk in walks))


def _agrees(stated: float, cost: float) -> bool:
    """Whether `stated` is the cost, perhaps rounded: to its own decimals, and two at least.

    A cost with many decimals may have been added up in single precision, as some published were.
    """
    decimals = len(f"{plain_number(stated):.15g}".partition(".")[2])
    return math.isclose(stated, cost, rel_tol=5e-7 if decimals > 4 else 1e-9) or (
        stated >= 1e-4 and abs(stated - cost) <= 0.5001 * 10 ** -max(decimals, 2)
    )
