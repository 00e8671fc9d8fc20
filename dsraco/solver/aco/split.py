"""Between the paper's two representations (§3.2): a tour, and routes.

A split marks in `route_starts` (n,) the positions of `tour` (n,) that start a route. Eq. 1, the
total distance, is added up on the way.
"""

from typing import NamedTuple

import numpy as np

from dsraco.solver.problem_data import INDEX, NODE, ProblemData, fits, is_limited
from dsraco.solver.runtime.jit import inlined, kernel


class SplitLabels(NamedTuple):
    """Working memory of the optimal split."""

    cost: np.ndarray  # (2, n + 1): the cheapest way to serve the first k; the rows alternate
    start: np.ndarray  # (rows, n + 1): where its last route starts, with r routes in row r


def new_split_labels(data: ProblemData) -> SplitLabels:
    n = len(data.demand) - 1
    rows = data.fleet + 1 if data.fleet < n else 1
    return SplitLabels(np.zeros((2, n + 1)), np.zeros((rows, n + 1), NODE))


@inlined
def greedy_split(data: ProblemData, tour: np.ndarray, route_starts: np.ndarray) -> float:
    """Start a new route wherever the next customer does not fit. Returns the distance."""
    here, load, cost, driven, first = NODE(0), 0.0, 0.0, 0.0, 0
    for k in range(len(tour)):
        customer = tour[k]
        load += data.demand[customer]
        if is_limited(data):
            driven += data.distance[here, customer]
        route_starts[k] = not fits(data, load, driven, k + 1 - first, customer)
        if route_starts[k]:
            cost += data.distance[here, 0]
            here, load = NODE(0), data.demand[customer]
            if is_limited(data):
                driven, first = data.distance[0, customer], k
        cost += data.distance[here, customer]
        here = customer
    route_starts[0] = True
    return cost + data.distance[here, 0]


@kernel
def optimal_split(
    data: ProblemData, tour: np.ndarray, route_starts: np.ndarray, labels: SplitLabels
) -> float:
    """The cheapest cut of the tour (Prins, 2004), within the fleet if any cut is."""
    n, cost = len(tour), labels.cost[0]
    _clear(cost)
    cost[0] = 0.0
    _add_route(data, tour, cost, cost, labels.start[0])
    if _mark_route_starts(route_starts, labels.start, 0) <= data.fleet:
        return cost[n]
    greedy = greedy_split(data, tour, route_starts)  # no cut has fewer routes than this one
    if count_routes(route_starts) > data.fleet:
        return greedy
    _clear(cost)
    cost[0], cheapest, routes = 0.0, np.inf, 0
    for row in range(1, data.fleet + 1):
        before, after = labels.cost[(row - 1) % 2], labels.cost[row % 2]
        _clear(after)
        _add_route(data, tour, before, after, labels.start[row])
        if after[n] < cheapest:
            cheapest, routes = after[n], row
    _mark_route_starts(route_starts, labels.start, routes)
    return cheapest


@inlined
def _clear(cost: np.ndarray) -> None:
    for k in range(len(cost)):
        cost[k] = np.inf


@inlined
def _add_route(
    data: ProblemData, tour: np.ndarray, before: np.ndarray, after: np.ndarray, start: np.ndarray
) -> None:
    """Bellman's step: extend each label in `before` by every route that fits."""
    for first in range(len(tour)):
        if before[first] == np.inf:
            continue
        here, load, cost, driven = NODE(0), 0.0, before[first], 0.0
        for last in range(first, len(tour)):
            customer = tour[INDEX(last)]
            load += data.demand[customer]
            if is_limited(data):
                driven += data.distance[here, customer]
            if not fits(data, load, driven, last + 1 - first, customer):
                break
            cost += data.distance[here, customer]
            here, end = customer, INDEX(last + 1)
            closed = cost + data.distance[here, 0]
            start[end] = first if closed < after[end] else start[end]
            after[end] = min(closed, after[end])


@inlined
def _mark_route_starts(route_starts: np.ndarray, start: np.ndarray, row: int) -> int:
    """Follow the labels back from the end of the tour, and count the routes."""
    for k in range(len(route_starts)):
        route_starts[k] = False
    end, routes = len(route_starts), 0
    while end > 0:
        end = start[max(row - routes, 0), end]
        route_starts[end], routes = True, routes + 1
    return routes


@inlined
def count_routes(route_starts: np.ndarray) -> int:
    routes = 0
    for k in range(len(route_starts)):
        routes += route_starts[k]
    return routes


@inlined
def penalised_cost(
    data: ProblemData, tour: np.ndarray, route_starts: np.ndarray, cost: float
) -> float:
    """What solutions are sorted by: the distance, unless there are too many routes.

    Those come after all others, and the less load the extra routes carry the better, which
    leads the colony towards the limit.
    """
    if data.fleet >= len(tour):
        return cost
    routes, extra = 0, 0.0
    for k in range(len(tour)):
        routes += route_starts[k]
        if routes > data.fleet:
            extra += data.demand[tour[k]]
    return cost + fleet_penalty(data, extra) if routes > data.fleet else cost


@inlined
def fleet_penalty(data: ProblemData, extra_load: float) -> float:
    """More than any solution's distance."""
    upper_bound = 2 * (len(data.demand) - 1) * max(data.longest, data.shortest)
    return upper_bound * (1 + extra_load / data.capacity)


@kernel
def write_walk(tour: np.ndarray, route_starts: np.ndarray, walk: np.ndarray) -> int:
    """Write the routes into `walk` (2n + 1,) as 0 4 2 0 3 1 0, and return that length."""
    length = 0
    for k in range(len(tour)):
        walk[INDEX(length)] = 0
        length += route_starts[k]
        walk[INDEX(length)] = tour[k]
        length += 1
    walk[length] = 0
    return length + 1
