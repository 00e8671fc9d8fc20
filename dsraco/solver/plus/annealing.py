"""One ant's turn: change its solution, repair it, and let simulated annealing judge the result."""

import math
from typing import NamedTuple

import numpy as np

from dsraco.solver.plus.between import Shortlist, new_shortlist
from dsraco.solver.plus.constants import Constants
from dsraco.solver.plus.follow import follow_trails
from dsraco.solver.plus.local_search import local_search
from dsraco.solver.plus.routes import (
    ACTIVE,
    Routes,
    keep,
    load_walk,
    members,
    new_routes,
    revert,
    save_walk,
)
from dsraco.solver.plus.ruin import recreate, ruin
from dsraco.solver.plus.trails import Trails
from dsraco.solver.problem_data import NODE, ProblemData
from dsraco.solver.runtime.jit import inlined, kernel
from dsraco.solver.runtime.streams import below, new_stream, uniform
from dsraco.solver.runtime.workers import thread_array

_FOLLOW, _RUIN = 0, 1  # the two kinds of step
_FIRST_SIZE, _LARGEST_SIZE = 10.0, 100.0  # of a step: the edges to add, or the customers to ruin
_ADAPTATION_RATE = 0.02  # the share by which a size grows after a step that changed nothing
_LARGEST_RATIO = 3.0  # of a step's new edges to those wanted; more shrinks a size no faster
_SAME_VIOLATION = 1e-9  # a smaller relative change is rounding


class AnnealingWorkspace(NamedTuple):
    """The memory of one thread."""

    routes: Routes
    shortlist: Shortlist
    stream: np.ndarray
    sizes: np.ndarray  # (2,): the size of each kind of step, which adapts
    absent: np.ndarray  # (n,)
    last: np.ndarray  # (2n + 1,): the walk that a turn ended with
    best: np.ndarray  # and the best feasible one that it met


class Turn(NamedTuple):
    tries: int  # it ends with the step in which it has tried this many solutions
    temperature: float
    fleet: int


def new_workspace(inward: np.ndarray) -> AnnealingWorkspace:
    n = len(inward) - 1
    sizes = thread_array(2, float)
    sizes.fill(_FIRST_SIZE)
    absent, (last, best) = np.zeros(n, NODE), np.zeros((2, 2 * n + 1), NODE)
    search_memory = new_routes(inward), new_shortlist(n), new_stream()
    return AnnealingWorkspace(*search_memory, sizes, absent, last, best)


@inlined
def _new_edges(routes: Routes) -> float:
    """How many edges the accepted solution lacks. One between customers is met twice."""
    count = 0.0
    for customer in routes.sets[ACTIVE, members(routes, ACTIVE)]:
        node = routes.nodes[customer]
        for place in (node.next_place, node.last_place):
            if (place != node.kept_next) & (place != node.kept_last):
                count += 0.5 if place else 1.0
    return count


@inlined
def _violation(routes: Routes) -> float:
    return routes.totals[0].violation if routes.totals[0].violated else 0.0


@inlined
def _step(
    space: AnnealingWorkspace,
    data: ProblemData,
    constants: Constants,
    trails: Trails,
    turn: Turn,
    centre: int,
) -> None:
    routes, stream, totals = space.routes, space.stream, space.routes.totals[0]
    threshold = totals.distance - turn.temperature * math.log(1.0 - uniform(stream))
    violation = _violation(routes)
    kind = _FOLLOW if uniform(stream) < constants.following else _RUIN
    size = int(space.sizes[kind] + uniform(stream))  # rounded up or down at random
    if kind == _RUIN:
        count = ruin(routes, data, constants, stream, centre, size, space.absent)
        near = 1 if uniform(stream) < constants.nearest_only else constants.near
        recreate(routes, data, stream, space.absent[:count], near)
    else:
        follow_trails(routes, data, constants, trails, stream, centre, size)
    local_search(routes, data, constants, space.shortlist, violation > 0)
    # A change that local search mostly undoes was too small, and one that it cannot fix too large.
    ratio = _new_edges(routes) / constants.new_edges
    growth = 1 + _ADAPTATION_RATE * (1 - min(ratio, _LARGEST_RATIO))
    largest = min(len(data.demand) / 2, _LARGEST_SIZE)
    space.sizes[kind] = min(max(space.sizes[kind] * growth, 1.0), largest)
    repaired = violation - _violation(routes)
    tiny = _SAME_VIOLATION * violation
    if repaired > tiny or (repaired >= -tiny and totals.distance <= threshold):
        keep(routes)
    else:
        revert(routes, data)


@kernel
def take_turn(
    space: AnnealingWorkspace,
    data: ProblemData,
    constants: Constants,
    trails: Trails,
    start: np.ndarray,
    turn: Turn,
) -> tuple[int, float, float, int, int]:
    """Anneal the walk `start`.

    Returns the length, distance and violation of `last`, the length of `best`, and the tries.
    """
    routes, totals = space.routes, space.routes.totals[0]
    load_walk(routes, data, start, turn.fleet)
    totals.tried, shortest, length = 0, np.inf, 0
    while True:
        if not totals.violated and totals.distance < shortest:
            shortest, length = totals.distance, save_walk(routes, space.best)
        if totals.tried >= turn.tries:
            last = save_walk(routes, space.last)
            return last, totals.distance, _violation(routes), length, totals.tried
        centre = start[below(space.stream, len(start))]
        if centre:
            totals.tried += 1
            _step(space, data, constants, trails, turn, centre)
