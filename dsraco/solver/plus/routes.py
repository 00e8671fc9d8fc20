"""A solution as linked lists, where every change can be taken back.

Route r is a ring through a depot node of its own, numbered n + 1 + r. There are as many
rings as vehicles; most of them stay empty when the fleet is free.
"""

from typing import NamedTuple

import numpy as np

from dsraco.solver.network import NODE, Network
from dsraco.solver.runtime.jit import inlined

# A loose customer, one in no route, is its own predecessor with a leg of −NEVER. Inserting
# beside it then costs too much to be chosen, and the hottest loop needs no test for it.
NEVER = 1e200

_TOTALS = np.dtype(
    [
        ("distance", "f8"),
        ("overload", "f8"),  # summed over the routes
        ("overloaded", "i8"),  # how many routes; exact, where `overload` collects rounding
        ("rings", "i8"),  # no route beyond these is in use
        ("changes", "i8"),  # entries in the journal
    ],
    align=True,
)


class Routes(NamedTuple):
    after: np.ndarray  # (nodes,)
    before: np.ndarray  # (nodes,)
    route: np.ndarray  # (nodes,)
    sites: np.ndarray  # (nodes,): `site` as a table
    leg: np.ndarray  # (nodes,): the distance to the next node
    load: np.ndarray  # (fleet,)
    size: np.ndarray  # (fleet,)
    journal: np.ndarray  # (changes, 2): a customer, and the node it followed (0 if loose)
    totals: np.ndarray  # one record of _TOTALS


def new_routes(network: Network, changes: int) -> Routes:
    nodes = len(network.demand) + network.fleet
    after, before, route, sites = np.zeros((4, nodes), NODE)
    sites[: len(network.demand)] = np.arange(len(network.demand))
    load, size = np.zeros(network.fleet), np.zeros(network.fleet, np.int64)
    journal, totals = np.zeros((changes, 2), NODE), np.zeros(9, _TOTALS)[4:5]
    return Routes(after, before, route, sites, np.zeros(nodes), load, size, journal, totals)


@inlined
def depot_of(network: Network, route: int) -> int:
    return NODE(len(network.demand) + route)


@inlined
def site(network: Network, node: int) -> int:
    """A node's row in the distance matrix: 0 for every route's depot."""
    return NODE(node if node < len(network.demand) else 0)


@inlined
def clear(routes: Routes, network: Network) -> None:
    for customer in range(len(network.demand)):
        routes.before[customer], routes.leg[customer] = customer, -NEVER
    for route in range(network.fleet):
        depot = depot_of(network, route)
        routes.after[depot] = routes.before[depot] = depot
        routes.route[depot], routes.leg[depot] = route, 0.0
        routes.load[route], routes.size[route] = 0.0, 0
    totals = routes.totals[0]
    totals.distance = totals.overload = 0.0
    totals.overloaded = totals.rings = totals.changes = 0


@inlined
def _add_load(routes: Routes, network: Network, route: int, demand: float, count: int) -> None:
    totals, old = routes.totals[0], routes.load[route] - network.capacity
    routes.load[route] += demand
    routes.size[route] += count
    new = routes.load[route] - network.capacity
    totals.overload += max(new, 0.0) - max(old, 0.0)
    totals.overloaded += int(new > 0) - int(old > 0)


@inlined
def _unlink(routes: Routes, network: Network, customer: int) -> None:
    left, right = routes.before[customer], routes.after[customer]
    leg = network.distance[routes.sites[left], routes.sites[right]]
    routes.totals[0].distance += leg - routes.leg[left] - routes.leg[customer]
    routes.after[left], routes.before[right], routes.leg[left] = right, left, leg
    _add_load(routes, network, routes.route[customer], -network.demand[customer], -1)
    routes.before[customer], routes.leg[customer] = customer, -NEVER


@inlined
def link(routes: Routes, network: Network, customer: int, left: int) -> None:
    """Put a loose customer after `left`, with no entry in the journal."""
    right, route, totals = routes.after[left], routes.route[left], routes.totals[0]
    into = network.distance[routes.sites[left], customer]
    onward = network.distance[customer, routes.sites[right]]
    totals.distance += into + onward - routes.leg[left]
    totals.rings = max(totals.rings, route + 1)
    routes.after[left] = routes.before[right] = customer
    routes.before[customer], routes.after[customer], routes.route[customer] = left, right, route
    routes.leg[left], routes.leg[customer] = into, onward
    _add_load(routes, network, route, network.demand[customer], 1)


@inlined
def _note(routes: Routes, customer: int, left: int) -> None:
    entry = np.uint64(routes.totals[0].changes)
    routes.journal[entry, 0], routes.journal[entry, 1] = customer, left
    routes.totals[0].changes += 1


@inlined
def remove(routes: Routes, network: Network, customer: int) -> None:
    _note(routes, customer, routes.before[customer])
    _unlink(routes, network, customer)


@inlined
def insert(routes: Routes, network: Network, customer: int, left: int) -> None:
    _note(routes, customer, 0)
    link(routes, network, customer, left)


@inlined
def undo(routes: Routes, network: Network, mark: int) -> None:
    """Take back every change since the journal had `mark` entries."""
    for entry in range(routes.totals[0].changes - 1, mark - 1, -1):
        customer, left = routes.journal[np.uint64(entry), 0], routes.journal[np.uint64(entry), 1]
        if left:
            link(routes, network, customer, left)
        else:
            _unlink(routes, network, customer)
    routes.totals[0].changes = mark
