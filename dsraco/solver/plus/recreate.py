"""Recreate: put each absent customer back at the cheapest place beside a near neighbour."""

import numpy as np

from dsraco.solver.plus.routes import PROHIBITIVE, LinkedRoutes, as_load, depot_of, insert
from dsraco.solver.plus.tuning import Tuning
from dsraco.solver.problem_data import INDEX, NODE, ProblemData, excess, is_limited
from dsraco.solver.runtime.jit import inlined
from dsraco.solver.runtime.streams import below

_TAG = np.uint64(2**16 - 1)


@inlined
def sort_absent(
    data: ProblemData, stream: np.ndarray, absent: np.ndarray, count: int, keys: np.ndarray
) -> None:
    """At random, largest demand first, farthest first or nearest first, at odds of 4:4:2:1."""
    order = below(stream, 11)
    for k in range(count):
        customer = absent[k]
        if order < 4:
            place = below(stream, k + 1)
            absent[k], absent[place] = absent[place], customer
            continue
        away = data.distance[0, customer]
        key = -data.demand[customer] if order < 8 else -away if order < 10 else away
        place = INDEX(k)
        while place > 0 and keys[place - INDEX(1)] > key:
            keys[place], absent[place] = keys[place - INDEX(1)], absent[place - INDEX(1)]
            place -= INDEX(1)
        keys[place], absent[place] = key, customer


@inlined
def _tagged(cost: float, node: int) -> float:
    """The cost with a node in its last bits, so that `min` finds both without a branch."""
    return np.uint64(np.float64(cost).view(np.uint64) & ~_TAG | np.uint64(node)).view(np.float64)


@inlined
def _cheaper_side(
    routes: LinkedRoutes,
    data: ProblemData,
    into: np.ndarray,
    customer: int,
    node: int,
    route: int,
    penalty: float,
) -> float:
    """The cheaper of the places just before and just after `node`, with its left node."""
    onward, demand = data.distance[customer], data.demand[customer]
    left, right, at = routes.before[node], routes.after[node], routes.locations[node]
    surcharge = penalty * min(max(routes.load[route] + excess(data, demand), 0.0), demand)
    ahead = surcharge + into[routes.locations[left]] + onward[at] - routes.leg[left]
    behind = surcharge + into[at] + onward[routes.locations[right]] - routes.leg[node]
    if is_limited(data):
        over = routes.length[route] - data.max_length
        ahead += penalty * _excess_length(data, over, ahead - surcharge)
        behind += penalty * _excess_length(data, over, behind - surcharge)
    return min(_tagged(ahead, left), _tagged(behind, node))


@inlined
def _excess_length(data: ProblemData, over: float, detour: float) -> float:
    """What one more customer adds to the excess of a route that is `over` the length limit."""
    return as_load(data, max(over + detour + data.service, 0.0) - max(over, 0.0))


@inlined
def reinsert(
    routes: LinkedRoutes,
    data: ProblemData,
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
    into, onward = inward[customer], data.distance[customer]
    nearest, cheapest = data.nearest[customer], PROHIBITIVE
    blink = below(stream, tuning.blink)
    for rank in range(min(tuning.near + 1, len(nearest))):
        node = nearest[INDEX(0 if rank == blink else rank)]
        cost = _cheaper_side(routes, data, into, customer, node, routes.route[node], penalty)
        cheapest = min(cheapest, cost)
    # A long leg to or from the depot can pass close by without either end being a neighbour.
    in_use = routes.totals[0].routes_opened
    for k in range(len(ruined) + tuning.ends):
        route = ruined[k] if k < len(ruined) else NODE(below(stream, in_use))
        cost = _cheaper_side(routes, data, into, customer, depot_of(data, route), route, penalty)
        cheapest = min(cheapest, cost)
    place = NODE(np.float64(cheapest).view(np.uint64) & _TAG)
    if into[0] + onward[0] < cheapest:
        for route in range(data.fleet):
            if not routes.size[route]:
                place = depot_of(data, route)
                break
    insert(routes, data, customer, place)
