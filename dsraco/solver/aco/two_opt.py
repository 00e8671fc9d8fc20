"""2-opt local search, with neighbour lists and don't-look bits (Bentley, 1992).

A move takes two legs out of a route and joins the two paths the other way, which turns one of
them around. Each route is improved on its own, as a cycle through node 0.
"""

from typing import NamedTuple

import numpy as np

from dsraco.solver.aco.batch import AntBatch, Rows, set_cost
from dsraco.solver.problem_data import INDEX, NODE, ProblemData
from dsraco.solver.runtime.jit import inlined, kernel
from dsraco.solver.runtime.workers import thread_array

LEAST_GAIN = 1e-12  # as a share of the longest distance; less may be a rounding error


class Cycle(NamedTuple):
    """One thread's working memory: the route that is being improved."""

    nodes: np.ndarray  # (n + 1,): the route's nodes in order, and then leftovers
    first_order: np.ndarray  # (n + 1,): the same, as they were before any move
    position: np.ndarray  # (n + 1,): where each of the route's nodes is in `nodes`
    dont_look: np.ndarray  # (n + 1,): set where no move was found, until a leg there changes


def new_cycle(n: int) -> Cycle:
    return Cycle(*(thread_array(n + 1, kind) for kind in (NODE, NODE, NODE, np.bool_)))


@kernel
def improve_ants(batch: AntBatch, rows: Rows, cycle: Cycle, data: ProblemData) -> None:
    """Apply 2-opt to each route of each ant's own solution."""
    for row in range(rows[0], rows[1]):
        tour, starts = batch.tours[row, 0], batch.route_starts[row, 0]
        first, here, cost = 0, NODE(0), 0.0
        for end in range(1, len(tour) + 1):
            if end == len(tour) or starts[end]:
                two_opt(tour[first:end], cycle, data)
                for customer in tour[first:end]:
                    here, cost = customer, cost + data.distance[here, customer]
                first, here, cost = end, NODE(0), cost + data.distance[here, 0]
        set_cost(batch, row, data, cost)


@inlined
def two_opt(route: np.ndarray, cycle: Cycle, data: ProblemData) -> None:
    """Go through the nodes again and again, until every don't-look bit is set."""
    size = len(route) + 1
    for k in range(size):
        node = cycle.nodes[k] = cycle.first_order[k] = route[k - 1] if k else NODE(0)
        cycle.position[node], cycle.dont_look[node] = k, False
    improved = size > 2
    while improved:
        improved = False
        for node in cycle.first_order[:size]:
            if not cycle.dont_look[node]:
                moved = _move(cycle, size, data, node, True) or _move(
                    cycle, size, data, node, False
                )
                cycle.dont_look[node], improved = not moved, improved or moved
    place = _beside(cycle.position[0], size, True)
    for k in range(len(route)):
        route[k], place = cycle.nodes[place], _beside(place, size, True)


@inlined
def _move(cycle: Cycle, size: int, data: ProblemData, a: int, forward: bool) -> bool:
    """Make the first move that gains by joining a to a near node c. False if there is none.

    b is the node after a, and e the one after c; or the ones before them, if not `forward`.
    The legs a–b and c–e give way to a–c and b–e.
    """
    d, at_b = data.distance, _beside(cycle.position[a], size, forward)
    b = cycle.nodes[at_b]
    radius = d[a, b] if forward else d[b, a]
    listed = size > data.neighbours.shape[1] + 1  # a short route is its own list
    for c in data.neighbours[a] if listed else cycle.first_order[:size]:
        if d[a, c] >= radius or c == a:
            if listed:  # the rest are farther still
                break
            continue
        at_c = cycle.position[c]
        if at_c >= size or cycle.nodes[at_c] != c:  # it is on another route
            continue
        at_e = _beside(at_c, size, forward)
        e = cycle.nodes[at_e]
        gain = radius + (d[c, e] if forward else d[e, c]) - d[a, c] - d[b, e]
        first, last = (at_b, INDEX(at_c)) if forward else (INDEX(cycle.position[a]), at_e)
        if not data.symmetric:
            gain -= _cost_of_reversal(cycle, size, d, first, last)
        if gain > LEAST_GAIN * data.longest:
            _reverse(cycle, size, first, last, data.symmetric)
            cycle.dont_look[b] = cycle.dont_look[c] = cycle.dont_look[e] = False
            return True
    return False


@inlined
def _beside(place: int, size: int, forward: bool) -> int:
    """The next position in the cycle, or the previous."""
    if forward:
        return INDEX(np.int64(place) + 1 if np.int64(place) + 1 < size else 0)
    return INDEX(np.int64(place) - 1 if place else size - 1)


@inlined
def _cost_of_reversal(cycle: Cycle, size: int, d: np.ndarray, first: int, last: int) -> float:
    """How much longer a path is when it is driven backwards."""
    extra = 0.0
    while first != last:
        following = _beside(first, size, True)
        i, j = cycle.nodes[first], cycle.nodes[following]
        extra, first = extra + (d[j, i] - d[i, j]), following
    return extra


@inlined
def _reverse(cycle: Cycle, size: int, first: int, last: int, symmetric: bool) -> None:
    """Turn a path around; or the rest of the cycle, if that is shorter and comes to the same."""
    length = (np.int64(last) - np.int64(first)) % size + 1
    if symmetric and 2 * length > size:
        first, last, length = _beside(last, size, True), _beside(first, size, False), size - length
    for _ in range(length // 2):
        i, j = cycle.nodes[first], cycle.nodes[last]
        cycle.nodes[first], cycle.nodes[last] = j, i
        cycle.position[j], cycle.position[i] = first, last
        first, last = _beside(first, size, True), _beside(last, size, False)
