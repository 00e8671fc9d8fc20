"""Recreate: put each loose customer back at the cheapest place beside a near neighbour."""

import numpy as np

from dsraco.solver.network import INDEX, NODE, Network
from dsraco.solver.plus.routes import NEVER, Routes, depot_of, insert
from dsraco.solver.plus.tuning import Tuning
from dsraco.solver.runtime.jit import inlined
from dsraco.solver.streams import below

_TAG = np.uint64(2**16 - 1)


@inlined
def put_in_order(
    network: Network, stream: np.ndarray, loose: np.ndarray, count: int, keys: np.ndarray
) -> None:
    """At random, largest demand first, farthest first or nearest first, at odds of 4:4:2:1."""
    order = below(stream, 11)
    for k in range(count):
        customer = loose[k]
        if order < 4:
            place = below(stream, k + 1)
            loose[k], loose[place] = loose[place], customer
            continue
        away = network.distance[0, customer]
        key = -network.demand[customer] if order < 8 else -away if order < 10 else away
        place = INDEX(k)
        while place > 0 and keys[place - INDEX(1)] > key:
            keys[place], loose[place] = keys[place - INDEX(1)], loose[place - INDEX(1)]
            place -= INDEX(1)
        keys[place], loose[place] = key, customer


@inlined
def _tagged(cost: float, node: int) -> float:
    """The cost with a node in its last bits, so that `min` finds both without a branch."""
    return np.uint64(np.float64(cost).view(np.uint64) & ~_TAG | np.uint64(node)).view(np.float64)


@inlined
def _beside(routes: Routes, into: np.ndarray, onward: np.ndarray, node: int, fine: float) -> float:
    """The cheaper of the places just before and just after `node`, tagged with the node ahead."""
    left, right, at = routes.before[node], routes.after[node], routes.sites[node]
    ahead = fine + into[routes.sites[left]] + onward[at] - routes.leg[left]
    behind = fine + into[at] + onward[routes.sites[right]] - routes.leg[node]
    return min(_tagged(ahead, left), _tagged(behind, node))


@inlined
def _fine(routes: Routes, route: int, room: float, demand: float, penalty: float) -> float:
    return penalty * min(max(routes.load[route] - room, 0.0), demand)


@inlined
def reinsert(
    routes: Routes,
    network: Network,
    inward: np.ndarray,
    tuning: Tuning,
    stream: np.ndarray,
    penalty: float,
    customer: int,
    ruined: np.ndarray,
) -> None:
    """Insert where distance plus `penalty` a unit of overload grows least.

    `inward` is the transposed distance matrix, so that both directions read along one row.
    The work does not grow with n: only near neighbours and some route ends are tried.
    """
    into, onward, demand = inward[customer], network.distance[customer], network.demand[customer]
    nearest, room, cheapest = network.nearest[customer], network.capacity - demand, NEVER
    blink = below(stream, tuning.blink)
    for rank in range(min(tuning.near + 1, len(nearest))):
        neighbour = nearest[INDEX(0 if rank == blink else rank)]
        fine = _fine(routes, routes.route[neighbour], room, demand, penalty)
        cheapest = min(cheapest, _beside(routes, into, onward, neighbour, fine))
    # A long leg to or from the depot can pass close by without either end being a neighbour.
    rings = routes.totals[0].rings
    for k in range(len(ruined) + tuning.ends):
        route = ruined[k] if k < len(ruined) else NODE(below(stream, rings))
        fine = _fine(routes, route, room, demand, penalty)
        cheapest = min(cheapest, _beside(routes, into, onward, depot_of(network, route), fine))
    place = NODE(np.float64(cheapest).view(np.uint64) & _TAG)
    if into[0] + onward[0] < cheapest:
        for route in range(network.fleet):
            if not routes.size[route]:
                place = depot_of(network, route)
                break
    insert(routes, network, customer, place)
