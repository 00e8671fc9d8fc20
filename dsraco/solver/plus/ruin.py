"""Ruin: remove strings of customers from routes that pass near each other.

This is the removal of SISR (Christiaens and Vanden Berghe, 2020).
"""

import numpy as np

from dsraco.solver.plus.routes import LinkedRoutes, location, remove
from dsraco.solver.plus.tuning import Tuning
from dsraco.solver.problem_data import NODE, ProblemData
from dsraco.solver.runtime.jit import inlined
from dsraco.solver.runtime.streams import below, uniform

MOST_STRINGS = 64
_REACH = 150  # a route further down the seed's neighbour list than this is not near


@inlined
def ruin(
    routes: LinkedRoutes,
    data: ProblemData,
    tuning: Tuning,
    stream: np.ndarray,
    seed_customer: int,
    absent: np.ndarray,
    ruined: np.ndarray,
) -> tuple[int, int]:
    """Remove strings around a customer. Returns the counts in `absent` and in `ruined`."""
    n = len(data.demand) - 1
    longest = min(tuning.string, n / routes.totals[0].routes_opened)
    strings = int(1 + uniform(stream) * (4 * tuning.removed / (1 + longest) - 1))
    count = done = 0
    for rank in range(min(n, _REACH)):
        customer = data.nearest[seed_customer, rank]
        route = routes.route[customer]
        skip = routes.before[customer] == customer
        for k in range(0 if data.tsp else done):  # a tour is one route, and gives every string
            skip |= ruined[k] == route
        if skip:
            continue
        length = int(1 + uniform(stream) * min(routes.size[route], longest))
        kept = 0
        if 1 < length < routes.size[route] and uniform(stream) < tuning.gapped:
            kept = 1 + below(stream, routes.size[route] - length)
        count = _remove_string(routes, data, stream, customer, length, kept, absent, count)
        ruined[done] = route
        done += 1
        if done == strings:
            break
    return count, done


@inlined
def _remove_string(
    routes: LinkedRoutes,
    data: ProblemData,
    stream: np.ndarray,
    customer: int,
    length: int,
    kept: int,
    absent: np.ndarray,
    count: int,
) -> int:
    """Remove `length` customers from a stretch through `customer`, leaving `kept` within it.

    The stretch may run through the depot, from the route's end to its start.
    """
    node = customer
    for _ in range(below(stream, length + kept)):
        node = routes.before[node]
    gap = 1 + below(stream, length - 1) if kept else length
    for k in range(length + kept):
        node = NODE(node if location(data, node) else routes.after[node])
        following = routes.after[node]
        if not gap <= k < gap + kept:
            remove(routes, data, node)
            absent[np.uint64(count)] = node
            count += 1
        node = following
    return count
