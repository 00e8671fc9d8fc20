"""Ruin and recreate: take out customers that lie near each other, and put them back one by one.

The strings are those of SISR (Christiaens and Vanden Berghe, 2020). Loads are ignored here, since
the repair that follows moves customers along whole chains of routes.
"""

import numpy as np

from dsraco.solver.plus.constants import Constants
from dsraco.solver.plus.moves import put_in
from dsraco.solver.plus.routes import (
    CHANGED,
    Routes,
    activate,
    add_to,
    depot_of,
    detour,
    members,
    no_route,
    refresh,
)
from dsraco.solver.problem_data import INDEX, NODE, ProblemData
from dsraco.solver.runtime.jit import helper, inlined
from dsraco.solver.runtime.streams import below

_REACH = 128  # a customer further down a neighbour list than this is not near


@inlined
def mark_absent(routes: Routes, customer: int, absent: np.ndarray, count: int) -> int:
    """Add a customer to the first `count` of `absent`, unless it is absent. Returns their count."""
    node = routes.nodes[customer]
    if node.route == no_route(routes):
        return count
    add_to(routes, CHANGED, node.route)
    node.route, absent[count] = no_route(routes), customer
    return count + 1


@inlined
def ruin(
    routes: Routes,
    data: ProblemData,
    constants: Constants,
    stream: np.ndarray,
    centre: int,
    size: int,
    absent: np.ndarray,
) -> int:
    """Mark up to `size` customers around `centre`, a string from each route. Returns how many."""
    count = 0
    for rank in range(min(_REACH, data.nearest.shape[1])):
        node = routes.nodes[data.nearest[centre, rank]]
        route = node.route
        if route == no_route(routes) or routes.member[route, CHANGED]:
            continue
        stops = routes.table[route].size
        length = 1 + below(stream, min(stops, size - count, constants.string))
        first = node.position - 1 + stops - below(stream, length)
        for k in range(first, first + length):  # a string may run on through the depot
            count = mark_absent(routes, routes.sequence[route, 1 + k % stops], absent, count)
        if count >= size:
            break
    return count


@inlined
def _edge_for(routes: Routes, data: ProblemData, customer: int, near: int) -> int:
    """The cheapest edge beside one of the `near` nearest customers, or beside a nearer depot."""
    cheapest, best, left, v = np.inf, NODE(0), near, NODE(0)
    for rank in range(min(_REACH, data.nearest.shape[1])):
        v = data.nearest[customer, INDEX(rank)]
        if routes.nodes[v].route != no_route(routes):
            for edge in (v, routes.nodes[v].before):
                cost = detour(routes, data, customer, edge)
                cheapest, best = min(cost, cheapest), edge if cost < cheapest else best
            left -= 1
            if not left:
                break
    if not best or data.distance[customer, 0] < data.distance[customer, v]:
        totals = routes.totals[0]
        for route in range(totals.opened):
            depot = depot_of(routes, route)
            if routes.table[route].size or totals.used < totals.fleet:
                for edge in (depot, routes.nodes[depot].before):
                    cost = detour(routes, data, customer, edge)
                    cheapest, best = min(cost, cheapest), edge if cost < cheapest else best
    return best


@helper
def recreate(
    routes: Routes, data: ProblemData, stream: np.ndarray, absent: np.ndarray, near: int
) -> None:
    """Take the marked customers out of their routes, and insert them in a random order."""
    for route in routes.sets[CHANGED, members(routes, CHANGED)]:
        row, entry, size = routes.sequence[route], routes.table[route], 0
        for position in range(1, entry.size + 1):
            customer = row[INDEX(size + 1)] = row[INDEX(position)]
            size += routes.nodes[customer].route != no_route(routes)
        entry.size = size
        refresh(routes, data, route, 1)
    for left in range(len(absent), 0, -1):
        k = below(stream, left)
        customer, absent[k] = absent[k], absent[left - 1]
        edge = routes.nodes[_edge_for(routes, data, customer, near)]
        put_in(routes, edge.route, edge.position + 1, customer)
        activate(routes, customer)
        refresh(routes, data, edge.route, edge.position + 1)
    routes.totals[0].tried += len(absent)
