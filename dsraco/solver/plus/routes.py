"""The solution that is being changed, with the running sums that price a move in constant time.

Customers are nodes 1 to n, and route r starts from a depot node of its own, n + 1 + r. An edge
goes by the number of the node that it leaves. A change edits a row of `sequence` and calls
`refresh`. `keep` then accepts all changes so far, and `revert` undoes them.
"""

from typing import NamedTuple

import numpy as np

from dsraco.solver.problem_data import INDEX, NODE, ProblemData, excess, is_limited
from dsraco.solver.runtime.jit import helper, inlined, record_type
from dsraco.solver.runtime.workers import thread_array

ROUNDING = 1e-13  # the relative error that a running sum may have

_NODE = record_type(
    [
        ("place", "u2"),  # its row in the distance matrix: 0 for every depot node
        ("next_place", "u2"),
        ("last_place", "u2"),
        ("before", "u2"),  # the node before it, which names the edge before it
        ("route", "u2"),
        ("position", "i2"),  # in its row of `sequence`
        ("kept_next", "u2"),  # `next_place` and `last_place` in the accepted solution
        ("kept_last", "u2"),
        ("leg", "f8"),  # the distance to the next node
        ("saving", "f8"),  # how much shorter its route would be without it
        ("load", "f8"),  # the route's load up to and including it
        ("load_before", "f8"),  # and up to the edge before it
        ("driven", "f8"),  # the distance from the depot
        ("turning", "f8"),  # how much longer that stretch is backwards; 0 if symmetric
    ]
)
_ROUTE = record_type(
    [
        ("load", "f8"),
        ("distance", "f8"),
        ("turning", "f8"),
        ("violation", "f8"),
        ("size", "i8"),
        ("version", "i8"),  # new after each change, so that what was cached about it expires
        ("stuck", "i8"),  # the last version that could not be repaired
    ]
)
_TOTALS = record_type(
    [
        ("distance", "f8"),
        ("violation", "f8"),
        ("violated", "i8"),  # how many routes break a limit; exact, where `violation` is rounded
        ("used", "i8"),  # routes with customers
        ("opened", "i8"),  # no route beyond these has any
        ("fleet", "i8"),  # the most routes that may be used
        ("version", "i8"),
        ("tried", "i8"),  # the moves and insertions made; each gives a solution
    ]
)
_INSERTION = record_type([("version", "i8"), ("cost", "f8"), ("edge", "u2")])
_CACHED_ROUTES = 8
_SPARE_ROUTES = 4  # a turn can open this many more routes; the rest stay unprepared
# The rows of `Routes.sets`: the routes that differ from the accepted solution, the customers with
# a new neighbour since then, those that the searches within and between routes have yet to see,
# and those that an ant has passed on the trails.
CHANGED, ACTIVE, WITHIN, BETWEEN, VISITED = range(5)
_SETS = 5


class Routes(NamedTuple):
    nodes: np.ndarray  # (2n + 2,) of _NODE
    table: np.ndarray  # (n + 2,) of _ROUTE; the last stands for "in no route"
    sequence: np.ndarray  # (n + 1, n + 2): each route's depot node, its customers, and a 0
    totals: np.ndarray  # one _TOTALS
    sets: np.ndarray  # (_SETS, n + 3): a count, and then the members
    member: np.ndarray  # (n + 2, _SETS): whether each is in each set
    insertions: np.ndarray  # (n + 1, _CACHED_ROUTES) of _INSERTION
    inward: np.ndarray  # the transposed distance matrix, so that both directions read along a row


def new_routes(inward: np.ndarray) -> Routes:
    n = len(inward) - 1
    nodes, table = np.zeros(2 * n + 2, _NODE), np.zeros(n + 2, _ROUTE)
    nodes["place"][: n + 1], nodes["route"][n + 1 :] = np.arange(n + 1), np.arange(n + 1)
    table["load"][-1] = np.inf  # so that nothing fits beside an absent customer
    totals = thread_array(1, _TOTALS)
    sequence, sets = np.zeros((n + 1, n + 2), NODE), np.zeros((_SETS, n + 3), NODE)
    member = np.zeros((n + 2, _SETS), bool)
    insertions = np.zeros((n + 1, _CACHED_ROUTES), _INSERTION)
    return Routes(nodes, table, sequence, totals, sets, member, insertions, inward)


@inlined
def depot_of(routes: Routes, route: int) -> int:
    return NODE(len(routes.sequence) + route)


@inlined
def no_route(routes: Routes) -> int:
    return NODE(len(routes.sequence))


@inlined
def add_to(routes: Routes, which: int, item: int) -> None:
    count = routes.sets[which, 0]
    routes.sets[which, count + 1] = item
    routes.sets[which, 0] = count + (not routes.member[item, which])  # a branch is slower
    routes.member[item, which] = True


@inlined
def take_from(routes: Routes, which: int) -> int:
    """Remove and return the newest member."""
    item = routes.sets[which, routes.sets[which, 0]]
    routes.sets[which, 0] -= 1
    routes.member[item, which] = False
    return item


@inlined
def members(routes: Routes, which: int) -> slice:
    """Where a set's members are in its row."""
    return slice(1, routes.sets[which, 0] + 1)


@inlined
def activate(routes: Routes, customer: int) -> None:
    add_to(routes, ACTIVE, customer)
    add_to(routes, WITHIN, customer)
    add_to(routes, BETWEEN, customer)


@inlined
def turned(first: float, last: float) -> float:
    """What a stretch gains in length if it is driven backwards, from `turning` at its two ends.

    One-way streets make those sums huge. This errs upwards, so that rounding is never a gain.
    """
    return last - first + ROUNDING * (abs(first) + abs(last))


@inlined
def violation(data: ProblemData, load: float, distance: float, size: int) -> float:
    """A route's overload. A route that is 1% too long counts as one that is 1% too full."""
    overload = max(excess(data, load), 0.0)
    if not is_limited(data):
        return overload
    too_long = max(distance + size * data.service - data.max_length, 0.0)
    return overload + too_long * (data.capacity / data.max_length)


@helper
def refresh(routes: Routes, data: ProblemData, route: int, first: int) -> None:
    """Work out a route's sums again, after its sequence has changed from position `first` on."""
    row, entry, totals = routes.sequence[INDEX(route)], routes.table[INDEX(route)], routes.totals[0]
    size, depot = entry.size, depot_of(routes, route)
    row[0], row[size + 1] = depot, 0
    before = row[max(first - 2, 0)]
    start = routes.nodes[before]
    last, here = start.place, row[max(first - 1, 1)]
    load, driven, turning, leg = start.load, start.driven, start.turning, data.distance[last, here]
    was_used = routes.nodes[depot].next_place > 0
    start.next_place, start.leg = here, leg
    for position in range(max(first - 1, 1), size + 1):
        node, following = routes.nodes[here], row[INDEX(position + 1)]
        # A reversal is no change. Nor, rarely, are two new neighbours with the same sum.
        if node.last_place + node.next_place != last + following:
            activate(routes, here)
        onward = data.distance[here, following]
        if not data.symmetric:
            turning += data.distance[here, last] - leg
        node.before, node.last_place, node.next_place = before, last, following
        node.route, node.position, node.load_before = route, position, load
        load, driven = load + data.demand[here], driven + leg
        node.load, node.driven, node.turning, node.leg = load, driven, turning, onward
        node.saving = leg + onward - data.distance[last, following]
        before, last, here, leg = here, here, following, onward
    end = routes.nodes[depot]
    end.before, end.last_place, end.load_before = before, last, load
    distance = driven + leg
    broken = violation(data, load, distance, size)
    totals.distance += distance - entry.distance
    totals.violation += broken - entry.violation
    totals.violated += int(broken > 0) - int(entry.violation > 0)
    totals.used += int(size > 0) - int(was_used)
    totals.opened, totals.version = max(totals.opened, route + 1), totals.version + 1
    entry.load, entry.distance, entry.violation = load, distance, broken
    entry.turning, entry.version = turning + data.distance[0, last] - leg, totals.version
    add_to(routes, CHANGED, route)


@inlined
def detour(routes: Routes, data: ProblemData, customer: int, edge: int) -> float:
    """How much longer a route gets with a customer in one of its edges."""
    node = routes.nodes[edge]
    return routes.inward[customer, node.place] + data.distance[customer, node.next_place] - node.leg


@inlined
def cheapest_edge(
    routes: Routes, data: ProblemData, customer: int, route: int
) -> tuple[float, int]:
    """The smallest detour for a customer of another route, and its edge."""
    known, entry = routes.insertions[customer, route % _CACHED_ROUTES], routes.table[route]
    if known.version != entry.version:
        cheapest, best = np.inf, NODE(0)
        for position in range(entry.size + 1):
            edge = routes.sequence[route, INDEX(position)]
            cost = detour(routes, data, customer, edge)
            cheapest, best = min(cost, cheapest), edge if cost < cheapest else best
        known.version, known.cost, known.edge = entry.version, cheapest, best
    return known.cost, known.edge


@inlined
def empty_route(routes: Routes) -> int:
    """The depot node of an empty route, or 0 if the whole fleet is in use."""
    totals = routes.totals[0]
    for route in range(totals.opened if totals.used < totals.fleet else 0):
        if not routes.table[route].size:
            return depot_of(routes, route)
    return NODE(0)


@inlined
def keep(routes: Routes) -> None:
    """Accept the solution as it is."""
    while routes.sets[CHANGED, 0]:
        route = take_from(routes, CHANGED)
        for position in range(routes.table[route].size + 1):
            node = routes.nodes[routes.sequence[route, position]]
            node.kept_next, node.kept_last = node.next_place, node.last_place
    _deactivate(routes)


@inlined
def _deactivate(routes: Routes) -> None:
    for which in range(_SETS):
        while routes.sets[which, 0]:
            take_from(routes, which)


@inlined
def revert(routes: Routes, data: ProblemData) -> None:
    """Go back to the accepted solution."""
    for route in routes.sets[CHANGED, members(routes, CHANGED)]:
        size, customer = 0, routes.nodes[depot_of(routes, route)].kept_next
        while customer:
            size += 1
            node, routes.sequence[route, size] = routes.nodes[customer], customer
            node.next_place, node.last_place = node.kept_next, node.kept_last
            customer = node.kept_next
        routes.table[route].size = size
        refresh(routes, data, route, 1)
    _deactivate(routes)


@inlined
def load_walk(routes: Routes, data: ProblemData, walk: np.ndarray, fleet: int) -> None:
    """Start from a walk, 0 4 2 0 3 1 0. Customers that it leaves out are absent."""
    totals = routes.totals[0]
    for customer in range(1, len(data.demand)):
        routes.nodes[customer].route = no_route(routes)
    for route in range(len(routes.sequence)):
        entry = routes.table[route]
        entry.size = entry.distance = entry.violation = 0
        routes.nodes[depot_of(routes, route)].next_place = 0
    totals.distance = totals.violation = 0.0
    totals.violated = totals.used = totals.opened = route = 0
    for customer in walk[1:]:
        if customer:
            routes.table[route].size += 1
            routes.sequence[route, routes.table[route].size] = customer
        else:
            refresh(routes, data, route, 1)
            route += 1
    for spare in range(route, min(route + _SPARE_ROUTES, len(routes.sequence))):
        refresh(routes, data, spare, 1)
    totals.fleet = fleet
    keep(routes)


@inlined
def save_walk(routes: Routes, walk: np.ndarray) -> int:
    """The solution as a walk. Returns its length."""
    walk[0], length = 0, 1
    for route in range(routes.totals[0].opened):
        size = routes.table[route].size
        for position in range(1, size + 2 if size else 0):
            walk[length], length = routes.sequence[route, position], length + 1
    return length
