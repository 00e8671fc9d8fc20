"""Between the paper's two representations (§3.2): a giant tour, and routes.

A split marks in `opens` (n,) the positions of `tour` (n,) that start a route.
"""

from typing import NamedTuple

import numpy as np

from dsraco.solver.network import INDEX, NODE, Network
from dsraco.solver.runtime.jit import inlined, kernel


class Labels(NamedTuple):
    """Working memory of the optimal split. Row r is for r routes; row 0 for any number."""

    cost: np.ndarray  # (2, n + 1): the cheapest way to serve the first k customers
    start: np.ndarray  # (rows, n + 1): where its last route starts


def new_labels(network: Network) -> Labels:
    n = len(network.demand) - 1
    rows = network.fleet + 1 if network.fleet < n else 1
    return Labels(np.zeros((2, n + 1)), np.zeros((rows, n + 1), NODE))


@inlined
def greedy_split(network: Network, tour: np.ndarray, opens: np.ndarray) -> float:
    """Start a new route wherever the next customer does not fit. Returns the distance."""
    here, load, cost = NODE(0), 0.0, 0.0
    for k in range(len(tour)):
        customer = tour[k]
        load += network.demand[customer]
        opens[k] = load > network.capacity
        if opens[k]:
            cost += network.distance[here, 0]
            here, load = NODE(0), network.demand[customer]
        cost += network.distance[here, customer]
        here = customer
    opens[0] = True
    return cost + network.distance[here, 0]


@kernel
def optimal_split(network: Network, tour: np.ndarray, opens: np.ndarray, labels: Labels) -> float:
    """The cheapest cut of the tour (Prins, 2004), within the fleet if any cut is."""
    n, cost = len(tour), labels.cost[0]
    _clear(cost)
    cost[0] = 0.0
    _add_route(network, tour, cost, cost, labels.start[0])
    if _mark(opens, labels.start, 0) <= network.fleet:
        return cost[n]
    greedy = greedy_split(network, tour, opens)  # no cut has fewer routes than this one
    if count_routes(opens) > network.fleet:
        return greedy
    _clear(cost)
    cost[0], cheapest, routes = 0.0, np.inf, 0
    for row in range(1, network.fleet + 1):
        before, after = labels.cost[(row - 1) % 2], labels.cost[row % 2]
        _clear(after)
        _add_route(network, tour, before, after, labels.start[row])
        if after[n] < cheapest:
            cheapest, routes = after[n], row
    _mark(opens, labels.start, routes)
    return cheapest


@inlined
def _clear(cost: np.ndarray) -> None:
    for k in range(len(cost)):
        cost[k] = np.inf


@inlined
def _add_route(
    network: Network, tour: np.ndarray, before: np.ndarray, after: np.ndarray, start: np.ndarray
) -> None:
    """Bellman's step: extend each label in `before` by every route that fits."""
    for first in range(len(tour)):
        if before[first] == np.inf:
            continue
        here, load, cost = NODE(0), 0.0, before[first]
        for last in range(first, len(tour)):
            customer = tour[INDEX(last)]
            load += network.demand[customer]
            if load > network.capacity:
                break
            cost += network.distance[here, customer]
            here, end = customer, INDEX(last + 1)
            closed = cost + network.distance[here, 0]
            start[end] = first if closed < after[end] else start[end]
            after[end] = min(closed, after[end])


@inlined
def _mark(opens: np.ndarray, start: np.ndarray, row: int) -> int:
    """Follow the labels back from the end of the tour, and count the routes."""
    for k in range(len(opens)):
        opens[k] = False
    end, routes = len(opens), 0
    while end > 0:
        end = start[max(row - routes, 0), end]
        opens[end], routes = True, routes + 1
    return routes


@inlined
def count_routes(opens: np.ndarray) -> int:
    routes = 0
    for k in range(len(opens)):
        routes += opens[k]
    return routes


@inlined
def rank_of(network: Network, tour: np.ndarray, opens: np.ndarray, cost: float) -> float:
    """What solutions are sorted by: the distance, unless there are too many routes.

    Those come after all others, and the less load the extra routes carry the better, which
    leads the colony towards the limit.
    """
    if network.fleet >= len(tour):
        return cost
    routes, extra = 0, 0.0
    for k in range(len(tour)):
        routes += opens[k]
        if routes > network.fleet:
            extra += network.demand[tour[k]]
    if routes <= network.fleet:
        return cost
    dearest = 2 * len(tour) * max(network.longest, network.shortest)
    return cost + dearest * (1 + extra / network.capacity)


@kernel
def write_walk(tour: np.ndarray, opens: np.ndarray, walk: np.ndarray) -> int:
    """Write the routes into `walk` (2n + 1,) as 0 4 2 0 3 1 0, and return that length."""
    length = 0
    for k in range(len(tour)):
        walk[INDEX(length)] = 0
        length += opens[k]
        walk[INDEX(length)] = tour[k]
        length += 1
    walk[length] = 0
    return length + 1
