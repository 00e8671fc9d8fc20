"""An ant follows the trails through its own solution, and adds the edges that it lacks."""

import numpy as np

from dsraco.solver.plus.between import joining
from dsraco.solver.plus.constants import Constants
from dsraco.solver.plus.moves import RELOCATE, REVERSE, Move, apply_move, move
from dsraco.solver.plus.routes import ACTIVE, VISITED, Routes, add_to, no_route
from dsraco.solver.plus.trails import Trails
from dsraco.solver.problem_data import NODE, ProblemData
from dsraco.solver.runtime.jit import inlined
from dsraco.solver.runtime.streams import below, uniform

_LONGEST = 200  # customers that an ant passes in one step


@inlined
def _is_open(routes: Routes, customer: int) -> bool:
    is_present = routes.nodes[customer].route != no_route(routes)
    return is_present & (not routes.member[customer, VISITED])


@inlined
def choose_next(routes: Routes, trails: Trails, stream: np.ndarray, u: int) -> int:
    """Eq. 8 over u's SR best edges to unvisited customers; 0 if there is none."""
    # `is_open` counts as 0 or 1 here, because a branch on it would be slower.
    customers, weights, total, count, ranks = trails.customers[u], trails.weights[u], 0.0, 0, 0
    while count < trails.sr and ranks < len(customers):
        is_open = _is_open(routes, customers[ranks])
        total, count, ranks = total + weights[ranks] * is_open, count + is_open, ranks + 1
    total *= uniform(stream)
    for rank in range(ranks):
        total -= weights[rank] * _is_open(routes, customers[rank])
        if total < 0:
            return customers[rank]
    return NODE(0)


@inlined
def adding_edge(
    routes: Routes, data: ProblemData, constants: Constants, stream: np.ndarray, u: int, v: int
) -> Move:
    """A move that makes u and v neighbours, and keeps the edge by which the ant came to u.

    v brings a part of its route along if the loads stay near the capacity, or else comes alone.
    """
    a, b = routes.nodes[u], routes.nodes[v]
    behind, ahead = routes.member[a.last_place, VISITED], routes.member[a.next_place, VISITED]
    backwards = data.symmetric and (ahead if ahead != behind else below(stream, 2) == 1)
    if a.route != b.route:
        load, other_load = routes.table[a.route].load, routes.table[b.route].load
        with_tail = not data.symmetric or below(stream, 2) == 1
        joined = load - a.load_before if backwards else a.load
        joined += other_load - b.load_before if with_tail else b.load
        if max(joined, load + other_load - joined) < constants.overfull * data.capacity:
            return joining(routes, u, v, 2 * backwards + with_tail)
    elif data.symmetric and uniform(stream) < constants.reversals:
        return move(0.0, REVERSE, a.before if backwards else u, b.before if backwards else v)
    return move(0.0, RELOCATE, v, a.before if backwards else u)


@inlined
def _loose_end(routes: Routes) -> int:
    """The last unvisited customer that has lost a neighbour; 0 if there is none."""
    for k in range(routes.sets[ACTIVE, 0], 0, -1):
        if not routes.member[routes.sets[ACTIVE, k], VISITED]:
            return routes.sets[ACTIVE, k]
    return NODE(0)


@inlined
def follow_trails(
    routes: Routes,
    data: ProblemData,
    constants: Constants,
    trails: Trails,
    stream: np.ndarray,
    u: int,
    edges: int,
) -> None:
    """Go on from u until `edges` edges are new. A full vehicle starts again from a loose end."""
    load = 0.0
    for _ in range(_LONGEST):
        add_to(routes, VISITED, u)
        load += data.demand[u]
        v = choose_next(routes, trails, stream, u) if load <= data.capacity else NODE(0)
        if not v:
            v, load = _loose_end(routes), 0.0
        elif v not in (routes.nodes[u].next_place, routes.nodes[u].last_place):
            _, kind, a, b = adding_edge(routes, data, constants, stream, u, v)
            apply_move(routes, data, kind, a, b)
            edges -= 1
        if not v or edges <= 0:
            return
        u = v
