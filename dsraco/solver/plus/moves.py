"""The five ways in which a solution is changed."""

from typing import NamedTuple

from dsraco.solver.plus.routes import Routes, cheapest_edge, refresh
from dsraco.solver.problem_data import INDEX, NODE, ProblemData
from dsraco.solver.runtime.jit import helper, inlined

NONE = 0
RELOCATE = 1  # customer a goes into edge b
SWAP = 2  # customers a and b change routes, each to its cheapest edge there: SWAP* (Vidal, 2022)
TAILS = 3  # two routes are cut at edges a and b, and exchange what follows: 2-opt*
HEADS = 4  # or the two parts before the cuts make one route, and the two after them the other
REVERSE = 5  # the stretch between edges a and b of one route turns around: 2-opt


class Move(NamedTuple):
    score: float  # the lower the better
    kind: int
    a: int
    b: int


@inlined
def move(score: float, kind: int, a: int, b: int) -> Move:
    """A Move with the same types wherever it is made."""
    return Move(score, NODE(kind), NODE(a), NODE(b))


@inlined
def replacement(routes: Routes, data: ProblemData, new: int, old: int) -> tuple[float, int]:
    """How much longer `old`'s route gets with `new` instead, and the edge that `new` takes."""
    node = routes.nodes[old]
    cost, edge = cheapest_edge(routes, data, new, node.route)
    in_place = routes.inward[new, node.last_place] + data.distance[new, node.next_place]
    in_place -= routes.nodes[node.before].leg + node.leg
    elsewhere = (edge != old) & (edge != node.before) & (cost - node.saving < in_place)
    return (cost - node.saving if elsewhere else in_place), (edge if elsewhere else NODE(old))


@inlined
def take_out(routes: Routes, route: int, position: int) -> None:
    row, entry = routes.sequence[route], routes.table[route]
    for k in range(position, entry.size):
        row[INDEX(k)] = row[INDEX(k + 1)]
    entry.size -= 1


@inlined
def put_in(routes: Routes, route: int, position: int, customer: int) -> None:
    row, entry = routes.sequence[route], routes.table[route]
    for k in range(entry.size, position - 1, -1):
        row[INDEX(k + 1)] = row[INDEX(k)]
    row[position] = customer
    entry.size += 1


@inlined
def _reverse(routes: Routes, route: int, first: int, last: int) -> None:
    row = routes.sequence[route]
    for k in range((last - first + 1) // 2):
        row[INDEX(first + k)], row[INDEX(last - k)] = row[INDEX(last - k)], row[INDEX(first + k)]


@inlined
def _exchange_tails(routes: Routes, one: int, i: int, other: int, j: int) -> None:
    """What follows position i of one route changes places with what follows j of the other."""
    a, b = routes.sequence[one], routes.sequence[other]
    tail_a, tail_b = routes.table[one].size - i, routes.table[other].size - j
    for k in range(1, max(tail_a, tail_b) + 1):
        at_a, at_b = INDEX(i + k), INDEX(j + k)
        a[at_a], b[at_b] = b[at_b], a[at_a]
    routes.table[one].size, routes.table[other].size = i + tail_b, j + tail_a


@inlined
def _replace(routes: Routes, new: int, old: int, edge: int) -> int:
    """Take out `old`, and put `new` into an edge of its route. Returns where the change begins."""
    route, position = routes.nodes[old].route, routes.nodes[old].position
    left = routes.nodes[edge].position
    take_out(routes, route, position)
    put_in(routes, route, left + 1 if left < position else left, new)
    return min(position, left + 1)


@helper
def apply_move(routes: Routes, data: ProblemData, kind: int, a: int, b: int) -> None:
    a, b = NODE(a), NODE(b)
    one, other = routes.nodes[a].route, routes.nodes[b].route
    i, j = routes.nodes[a].position, routes.nodes[b].position
    first, other_first = i + 1, j + 1
    if kind == RELOCATE and one == other:
        first = _replace(routes, a, a, b)
    elif kind == RELOCATE:
        take_out(routes, one, i)
        put_in(routes, other, j + 1, a)
        first = i
    elif kind == SWAP:
        for_b, for_a = replacement(routes, data, b, a)[1], replacement(routes, data, a, b)[1]
        first, other_first = _replace(routes, b, a, for_b), _replace(routes, a, b, for_a)
    elif kind == TAILS:
        _exchange_tails(routes, one, i, other, j)
    elif kind == HEADS:
        size, other_first = routes.table[other].size, 1
        _reverse(routes, other, 1, size)
        _exchange_tails(routes, one, i, other, size - j)
        _reverse(routes, other, 1, routes.table[other].size)
    else:
        first = min(i, j) + 1
        _reverse(routes, one, first, max(i, j))
    refresh(routes, data, one, first)
    if other != one:
        refresh(routes, data, other, other_first)
    routes.totals[0].tried += 1
