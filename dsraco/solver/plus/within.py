"""Moves within one route: 2-opt, and the relocation of a customer."""

from dsraco.problem.solution import COST_TOLERANCE
from dsraco.solver.plus.moves import NONE, RELOCATE, REVERSE, Move, apply_move, move
from dsraco.solver.plus.routes import WITHIN, Routes, depot_of, detour, take_from, turned
from dsraco.solver.problem_data import INDEX, ProblemData
from dsraco.solver.runtime.jit import helper, inlined

_NEAR = 10  # customers with which each is paired


@inlined
def least_gain(routes: Routes, data: ProblemData) -> float:
    """A smaller gain may be rounding, and taking it could go round in circles."""
    return COST_TOLERANCE * (routes.totals[0].distance + data.shortest)


@inlined
def _reversal(routes: Routes, data: ProblemData, edge: int, other_edge: int) -> float:
    """The change in distance when the stretch between two edges of one route turns around."""
    a, b, d = routes.nodes[edge], routes.nodes[other_edge], data.distance
    if not data.symmetric and a.position > b.position:
        a, b = b, a
    change = d[a.place, b.place] + d[a.next_place, b.next_place] - a.leg - b.leg
    if data.symmetric:
        return change
    return change + turned(routes.nodes[a.next_place].turning, b.turning)


@inlined
def _first_gain(routes: Routes, data: ProblemData, u: int, v: int, least: float) -> Move:
    """A move that makes u and v neighbours and shortens their route, if there is one."""
    node, other = routes.nodes[u], routes.nodes[v]
    for a, b in ((u, v), (node.before, other.before)):
        if _reversal(routes, data, a, b) < -least:
            return move(0.0, REVERSE, a, b)
        if (b != u) & (b != node.before) & (detour(routes, data, u, b) < node.saving - least):
            return move(0.0, RELOCATE, u, b)
        movable = (other.place > 0) & (a != v) & (a != other.before)
        if movable & (detour(routes, data, other.place, a) < other.saving - least):
            return move(0.0, RELOCATE, v, a)
    return move(0.0, NONE, 0, 0)


@helper
def improve_within(routes: Routes, data: ProblemData) -> None:
    """Shorten routes around the customers that have a new neighbour, until no move does."""
    least = least_gain(routes, data)
    while routes.sets[WITHIN, 0]:
        u = take_from(routes, WITHIN)
        node = routes.nodes[u]
        reach = max(node.leg, routes.nodes[node.before].leg, node.saving)
        depot = depot_of(routes, node.route)
        first = -1 if data.distance[u, 0] < reach else 0  # −1 stands for the depot
        for rank in range(first, min(_NEAR + 1, len(data.demand) - 1)):
            v = data.nearest[u, INDEX(rank)] if rank >= 0 else depot
            if data.distance[u, routes.nodes[v].place] >= reach:
                break
            if (routes.nodes[v].route == node.route) & (v != u):
                _, kind, a, b = _first_gain(routes, data, u, v, least)
                if kind:
                    apply_move(routes, data, kind, a, b)
                    break
