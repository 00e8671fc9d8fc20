"""The best move between a customer's route and the routes near it.

Most moves overload a route. So a first pass, which has no branches and reads no distances, lists
those whose loads fit, and only they are priced.
"""

from typing import NamedTuple

import numpy as np

from dsraco.solver.plus.moves import HEADS, RELOCATE, SWAP, TAILS, Move, move, replacement
from dsraco.solver.plus.routes import ROUNDING, Routes, depot_of, detour, turned, violation
from dsraco.solver.problem_data import INDEX, NODE, ProblemData, excess
from dsraco.solver.runtime.jit import inlined

_TINY = 1e-9  # a smaller relative change is rounding
_DEPOT_RANK = 30  # the depot is near a customer if it is no further than this neighbour


class Shortlist(NamedTuple):
    """The nodes to pair a customer with, and those of them with which each kind of move fits."""

    partners: np.ndarray
    relocations: np.ndarray  # 2 × partner, plus 1 if the partner moves and not the customer
    swaps: np.ndarray
    joins: np.ndarray  # 4 × partner, plus 2 and 1 if the customer and the partner keep their tails


def new_shortlist(n: int) -> Shortlist:
    return Shortlist(np.zeros(2 * n + 3, NODE), *np.zeros((3, 8 * n + 12), np.uint32))


@inlined
def list_partners(
    routes: Routes, data: ProblemData, found: Shortlist, u: int, near: int, all_depots: bool
) -> int:
    """List those of u's `near` nearest customers that are on other routes. Returns their count.

    If the depot is near too, or with `all_depots`, every other route's depot node is added. An
    overloaded route takes only partners with room.
    """
    own, partners, count = routes.nodes[u].route, found.partners, 0
    is_overloaded = excess(data, routes.table[own].load) > 0
    fullest = data.capacity * (1 - _TINY) if is_overloaded else data.capacity
    last = data.nearest.shape[1] - 1
    reach = data.distance[u, data.nearest[u, min(_DEPOT_RANK, last)]]
    depots = all_depots or data.distance[u, 0] <= reach
    for rank in range(min(near, last) + 1):
        v = data.nearest[u, INDEX(rank)]
        partners[INDEX(count)], other = v, routes.nodes[v].route
        count += (other != own) & (routes.table[other].load <= fullest)
    for route in range(routes.totals[0].opened if depots else 0):
        partners[INDEX(count)], entry = depot_of(routes, route), routes.table[INDEX(route)]
        count += (route != own) & (entry.size > 0) & (entry.load <= fullest)
    return count


@inlined
def _shortlist(
    routes: Routes, data: ProblemData, found: Shortlist, u: int, partners: int
) -> tuple[int, int, int]:
    """List the moves after which both loads fit or, if u's does not, are more even than now."""
    load, demand = routes.table[routes.nodes[u].route].load, data.demand[u]
    head, tail = routes.nodes[u].load, load - routes.nodes[u].load_before
    overloaded, relocations, swaps, joins = excess(data, load) > 0, 0, 0, 0
    for k in range(partners):
        v = found.partners[INDEX(k)]
        node = routes.nodes[v]
        other_load, is_customer = routes.table[node.route].load, node.place > 0
        half, theirs = (load + other_load) / 2, data.demand[node.place]
        spread = (load - half) * (1 - _TINY) if overloaded else -excess(data, half)
        other_head, other_tail = node.load - half, other_load - node.load_before - half
        found.relocations[INDEX(relocations)] = 2 * v
        relocations += abs(load - demand - half) <= spread
        found.relocations[INDEX(relocations)] = 2 * v + 1
        relocations += (abs(load + theirs - half) <= spread) & is_customer
        found.swaps[INDEX(swaps)] = v
        swaps += (abs(load - demand + theirs - half) <= spread) & is_customer
        for ends in range(4):
            found.joins[INDEX(joins)] = 4 * v + ends
            over_half = (tail if ends & 2 else head) + (other_tail if ends & 1 else other_head)
            joins += abs(over_half) <= spread
    return relocations, swaps, joins


@inlined
def _score(
    routes: Routes,
    data: ProblemData,
    pair: tuple[int, int],
    load: float,
    size: int,
    distances: tuple[float, float],
) -> float:
    """The score of a move that gives the first of two routes this load and size.

    Between feasible routes it is the change in distance. Otherwise it is that change for each
    unit of violation that the move removes, as in AILS (Máximo and Nascimento, 2021).
    """
    one, other = routes.table[pair[0]], routes.table[pair[1]]
    cost = distances[0] + distances[1] - one.distance - other.distance
    after = violation(data, load, distances[0], size)
    other_load, other_size = one.load + other.load - load, one.size + other.size - size
    after += violation(data, other_load, distances[1], other_size)
    before = one.violation + other.violation
    if not before:
        return np.inf if after else cost
    # A violation is the difference of two larger numbers, and has their rounding errors.
    repairs = after < before * (1 - _TINY) - ROUNDING * data.capacity
    return cost / (before - after) if repairs else np.inf


@inlined
def _relocation(routes: Routes, data: ProblemData, customer: int, beside: int) -> Move:
    node, target = routes.nodes[customer], routes.nodes[beside]
    one, other = routes.table[node.route], routes.table[target.route]
    ahead = detour(routes, data, customer, target.before)
    behind = detour(routes, data, customer, beside)
    distances = one.distance - node.saving, other.distance + min(ahead, behind)
    load = one.load - data.demand[customer]
    score = _score(routes, data, (node.route, target.route), load, one.size - 1, distances)
    return move(score, RELOCATE, customer, target.before if ahead < behind else beside)


@inlined
def _swap(routes: Routes, data: ProblemData, u: int, v: int, to_beat: float) -> Move:
    pair = routes.nodes[u].route, routes.nodes[v].route
    one, other = routes.table[pair[0]], routes.table[pair[1]]
    load = one.load - data.demand[u] + data.demand[v]
    theirs = other.distance + replacement(routes, data, u, v)[0]
    # Finding v's edge is the slow part, so first see whether the move could win if it were free.
    ours = one.distance - routes.nodes[u].saving
    score = _score(routes, data, pair, load, one.size, (ours, theirs))
    if score < to_beat:
        ours = one.distance + replacement(routes, data, v, u)[0]
        score = _score(routes, data, pair, load, one.size, (ours, theirs))
    return move(score, SWAP, u, v)


@inlined
def joining(routes: Routes, u: int, v: int, ends: int) -> Move:
    """The 2-opt* move that makes u and v neighbours. `ends` is as in `Shortlist.joins`."""
    a, b = routes.nodes[u].before if ends & 2 else u, routes.nodes[v].before if ends & 1 else v
    return move(0.0, HEADS if ends in (0, 3) else TAILS, a, b)


@inlined
def _join(routes: Routes, data: ProblemData, u: int, v: int, ends: int) -> Move:
    _, kind, edge_a, edge_b = joining(routes, u, v, ends)
    a, b, d = routes.nodes[edge_a], routes.nodes[edge_b], data.distance
    one, other = routes.table[a.route], routes.table[b.route]
    tail_a, tail_b = one.distance - a.driven - a.leg, other.distance - b.driven - b.leg
    if kind == TAILS:
        load, size = a.load + other.load - b.load, a.position + other.size - b.position
        first = a.driven + d[a.place, b.next_place] + tail_b
        second = b.driven + d[b.place, a.next_place] + tail_a
    else:  # b's head and a's tail are driven backwards
        load, size = a.load + b.load, a.position + b.position
        first = a.driven + d[a.place, b.place] + b.driven + b.turning
        second = tail_a + d[a.next_place, b.next_place] + tail_b
        if not data.symmetric:
            second += turned(a.turning + d[a.next_place, a.place] - a.leg, one.turning)
    score = _score(routes, data, (a.route, b.route), load, size, (first, second))
    return move(score, kind, edge_a, edge_b)


@inlined
def _better(best: Move, other: Move) -> Move:
    return other if other.score < best.score else best


@inlined
def best_between(
    routes: Routes, data: ProblemData, found: Shortlist, u: int, partners: int, best: Move
) -> Move:
    """The best move of u with one of `found.partners`, if it beats `best`."""
    relocations, swaps, joins = _shortlist(routes, data, found, u, partners)
    for k in range(relocations):
        v, comes = NODE(found.relocations[INDEX(k)] // 2), found.relocations[INDEX(k)] % 2
        best = _better(best, _relocation(routes, data, v if comes else u, u if comes else v))
    for k in range(joins):
        code = found.joins[INDEX(k)]
        best = _better(best, _join(routes, data, u, NODE(code // 4), code % 4))
    for k in range(swaps):
        best = _better(best, _swap(routes, data, u, NODE(found.swaps[INDEX(k)]), best.score))
    return best
