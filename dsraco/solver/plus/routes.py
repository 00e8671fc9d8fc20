"""A solution as linked lists, where every change can be taken back.

Route r is a circular list through a depot node of its own, numbered n + 1 + r. There is one list
for each vehicle, and most of them stay empty when the fleet is free.
"""

from typing import NamedTuple

import numpy as np

from dsraco.solver.problem_data import NODE, ProblemData, excess, is_limited
from dsraco.solver.runtime.jit import inlined

# An absent customer, one in no route, is its own predecessor with a leg of −PROHIBITIVE. So
# inserting beside it costs too much to be chosen, and the hottest loop needs no test for it.
PROHIBITIVE = 1e200

_TOTALS = np.dtype(
    [
        ("distance", "f8"),
        ("overload", "f8"),  # summed over the routes, with excess length by `as_load`
        (
            "overloaded",
            "i8",
        ),  # how many limits are broken; exact, where `overload` collects rounding
        ("routes_opened", "i8"),  # no route beyond these is in use
        ("changes", "i8"),  # entries in the undo log
    ],
    align=True,
)


class LinkedRoutes(NamedTuple):
    after: np.ndarray  # (nodes,)
    before: np.ndarray  # (nodes,)
    route: np.ndarray  # (nodes,)
    locations: np.ndarray  # (nodes,): `location` as a table
    leg: np.ndarray  # (nodes,): the distance to the next node
    load: np.ndarray  # (fleet,)
    length: np.ndarray  # (fleet,): with service times; kept only under a route-length limit
    size: np.ndarray  # (fleet,)
    undo_log: np.ndarray  # (changes, 2): a customer, and the node it followed (0 if absent)
    totals: np.ndarray  # one record of _TOTALS


def new_routes(data: ProblemData, changes: int) -> LinkedRoutes:
    nodes = len(data.demand) + data.fleet
    after, before, route, locations = np.zeros((4, nodes), NODE)
    locations[: len(data.demand)] = np.arange(len(data.demand))
    load, length, size = np.zeros(data.fleet), np.zeros(data.fleet), np.zeros(data.fleet, np.int64)
    undo_log, totals = np.zeros((changes, 2), NODE), np.zeros(9, _TOTALS)[4:5]  # padded
    return LinkedRoutes(
        after, before, route, locations, np.zeros(nodes), load, length, size, undo_log, totals
    )


@inlined
def depot_of(data: ProblemData, route: int) -> int:
    return NODE(len(data.demand) + route)


@inlined
def location(data: ProblemData, node: int) -> int:
    """A node's row in the distance matrix: 0 for every route's depot."""
    return NODE(node if node < len(data.demand) else 0)


@inlined
def clear(routes: LinkedRoutes, data: ProblemData) -> None:
    for customer in range(len(data.demand)):
        routes.before[customer], routes.leg[customer] = customer, -PROHIBITIVE
    for route in range(data.fleet):
        depot = depot_of(data, route)
        routes.after[depot] = routes.before[depot] = depot
        routes.route[depot], routes.leg[depot] = route, 0.0
        routes.load[route], routes.length[route], routes.size[route] = 0.0, 0.0, 0
    totals = routes.totals[0]
    totals.distance = totals.overload = 0.0
    totals.overloaded = totals.routes_opened = totals.changes = 0


@inlined
def _add_load(
    routes: LinkedRoutes, data: ProblemData, route: int, demand: float, count: int
) -> None:
    totals, old = routes.totals[0], excess(data, routes.load[route])
    routes.load[route] += demand
    routes.size[route] += count
    new = excess(data, routes.load[route])
    totals.overload += max(new, 0.0) - max(old, 0.0)
    totals.overloaded += int(new > 0) - int(old > 0)


@inlined
def as_load(data: ProblemData, length: float) -> float:
    """An excess length as the overload that is the same share of its limit, so one price serves."""
    return length * (data.capacity / data.max_length)


@inlined
def _add_length(routes: LinkedRoutes, data: ProblemData, route: int, extra: float) -> None:
    totals, old = routes.totals[0], routes.length[route] - data.max_length
    routes.length[route] += extra
    new = routes.length[route] - data.max_length
    totals.overload += as_load(data, max(new, 0.0) - max(old, 0.0))
    totals.overloaded += int(new > 0) - int(old > 0)


@inlined
def _unlink(routes: LinkedRoutes, data: ProblemData, customer: int) -> None:
    left, right = routes.before[customer], routes.after[customer]
    leg = data.distance[routes.locations[left], routes.locations[right]]
    change = leg - routes.leg[left] - routes.leg[customer]
    routes.totals[0].distance += change
    if is_limited(data):
        _add_length(routes, data, routes.route[customer], change - data.service)
    routes.after[left], routes.before[right], routes.leg[left] = right, left, leg
    _add_load(routes, data, routes.route[customer], -data.demand[customer], -1)
    routes.before[customer], routes.leg[customer] = customer, -PROHIBITIVE


@inlined
def link(routes: LinkedRoutes, data: ProblemData, customer: int, left: int) -> None:
    """Put an absent customer after `left`, with no entry in the undo log."""
    right, route, totals = routes.after[left], routes.route[left], routes.totals[0]
    into = data.distance[routes.locations[left], customer]
    onward = data.distance[customer, routes.locations[right]]
    detour = into + onward - routes.leg[left]
    totals.distance += detour
    if is_limited(data):
        _add_length(routes, data, route, detour + data.service)
    totals.routes_opened = max(totals.routes_opened, route + 1)
    routes.after[left] = routes.before[right] = customer
    routes.before[customer], routes.after[customer], routes.route[customer] = left, right, route
    routes.leg[left], routes.leg[customer] = into, onward
    _add_load(routes, data, route, data.demand[customer], 1)


@inlined
def _log_change(routes: LinkedRoutes, customer: int, left: int) -> None:
    entry = np.uint64(routes.totals[0].changes)
    routes.undo_log[entry, 0], routes.undo_log[entry, 1] = customer, left
    routes.totals[0].changes += 1


@inlined
def remove(routes: LinkedRoutes, data: ProblemData, customer: int) -> None:
    _log_change(routes, customer, routes.before[customer])
    _unlink(routes, data, customer)


@inlined
def insert(routes: LinkedRoutes, data: ProblemData, customer: int, left: int) -> None:
    _log_change(routes, customer, 0)
    link(routes, data, customer, left)


@inlined
def undo(routes: LinkedRoutes, data: ProblemData, mark: int) -> None:
    """Take back every change since the undo log had `mark` entries."""
    for entry in range(routes.totals[0].changes - 1, mark - 1, -1):
        customer, left = routes.undo_log[np.uint64(entry), 0], routes.undo_log[np.uint64(entry), 1]
        if left:
            link(routes, data, customer, left)
        else:
            _unlink(routes, data, customer)
    routes.totals[0].changes = mark
