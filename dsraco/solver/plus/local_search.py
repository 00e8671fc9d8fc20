"""What follows each change: repair the routes that break a limit, then shorten the solution."""

import numpy as np

from dsraco.solver.plus.between import Shortlist, best_between, list_partners
from dsraco.solver.plus.constants import Constants
from dsraco.solver.plus.moves import NONE, Move, apply_move, move
from dsraco.solver.plus.routes import (
    ACTIVE,
    BETWEEN,
    CHANGED,
    Routes,
    empty_route,
    members,
    take_from,
)
from dsraco.solver.plus.within import improve_within, least_gain
from dsraco.solver.problem_data import INDEX, ProblemData
from dsraco.solver.runtime.jit import helper, inlined


@inlined
def _route_to_repair(routes: Routes) -> int:
    """The changed route with the least violation that is not known to be stuck, or −1."""
    chosen, least = -1, np.inf
    for route in routes.sets[CHANGED, members(routes, CHANGED)]:
        entry = routes.table[route]
        if (entry.violation > 0) & (entry.violation < least) & (entry.stuck != entry.version):
            chosen, least = route, entry.violation
    return chosen


@inlined
def _best_repair(
    routes: Routes, data: ProblemData, constants: Constants, found: Shortlist, route: int
) -> Move:
    """Try the route's active customers; failing that, all and every route; then a new route."""
    best = move(np.inf, NONE, 0, 0)
    for stage in range(3):
        spare = empty_route(routes) if stage == 2 else 0
        for position in range(1, routes.table[route].size + 1):
            u = routes.sequence[route, INDEX(position)]
            if stage or routes.member[u, ACTIVE]:
                count = list_partners(routes, data, found, u, constants.near, stage > 0)
                found.partners[count] = spare
                best = best_between(routes, data, found, u, count + 1 if spare else count, best)
        if best.kind:
            break
    return best


@helper
def local_search(
    routes: Routes, data: ProblemData, constants: Constants, found: Shortlist, insist: bool
) -> None:
    """Repair and shorten. Unless `insist` is set, give up at a route that cannot be repaired."""
    improve_within(routes, data)
    while routes.totals[0].violated:
        route = _route_to_repair(routes)
        if route < 0:
            break
        best = _best_repair(routes, data, constants, found, route)
        if best.kind:
            apply_move(routes, data, best.kind, best.a, best.b)
            improve_within(routes, data)
        elif insist:
            routes.table[route].stuck = routes.table[route].version
        else:
            return
    while routes.sets[BETWEEN, 0]:
        u = take_from(routes, BETWEEN)
        if routes.table[routes.nodes[u].route].violation:
            continue
        count = list_partners(routes, data, found, u, constants.near, False)
        to_beat = move(-least_gain(routes, data), NONE, 0, 0)
        best = best_between(routes, data, found, u, count, to_beat)
        if best.kind:
            apply_move(routes, data, best.kind, best.a, best.b)
            improve_within(routes, data)
