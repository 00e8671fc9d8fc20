"""One ant's turn: change its solution, repair it, and let simulated annealing judge the result."""

import math
from typing import NamedTuple

import numpy as np

from dsraco.solver.plus.between import Shortlist, new_shortlist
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
from dsraco.solver.plus.tuning import Tuning
from dsraco.solver.problem_data import NODE, ProblemData
from dsraco.solver.runtime.jit import inlined, kernel
from dsraco.solver.runtime.streams import below, new_stream, uniform

_LARGEST = 100.0  # of `Workspace.sizes`


class Workspace(NamedTuple):
    """The memory of one thread."""

    routes: Routes
    shortlist: Shortlist
    stream: np.ndarray
    sizes: np.ndarray  # how many edges to add, and customers to ruin; both adapt
    absent: np.ndarray  # (n,)
    last: np.ndarray  # (2n + 1,): the walk that a turn ended with
    best: np.ndarray  # and the best feasible one that it met


class Turn(NamedTuple):
    tries: int  # it ends with the step in which it has tried this many solutions
    temperature: float
    fleet: int


def new_workspace(inward: np.ndarray) -> Workspace:
    n = len(inward) - 1
    memory = new_routes(inward), new_shortlist(n), new_stream(), np.full(32, 10.0)[15:17]
    return Workspace(*memory, np.zeros(n, NODE), *np.zeros((2, 2 * n + 1), NODE))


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
    space: Workspace, data: ProblemData, tuning: Tuning, trails: Trails, turn: Turn, centre: int
) -> None:
    routes, stream, totals = space.routes, space.stream, space.routes.totals[0]
    threshold = totals.distance - turn.temperature * math.log(1.0 - uniform(stream))
    violation = _violation(routes)
    ruins = int(uniform(stream) >= tuning.following)
    size = int(space.sizes[ruins] + uniform(stream))
    if ruins:
        count = ruin(routes, data, tuning, stream, centre, size, space.absent)
        near = 1 if uniform(stream) < tuning.nearest_only else tuning.near
        recreate(routes, data, stream, space.absent[:count], near)
    else:
        follow_trails(routes, data, tuning, trails, stream, centre, size)
    local_search(routes, data, tuning, space.shortlist, violation > 0)
    # A change that local search mostly undoes was too small, and one that it cannot mend too large.
    growth = 1 + 0.02 * (1 - min(_new_edges(routes) / tuning.new_edges, 3.0))
    space.sizes[ruins] = min(max(space.sizes[ruins] * growth, 1.0), len(data.demand) / 2, _LARGEST)
    repaired = violation - _violation(routes)
    tiny = 1e-9 * violation
    if repaired > tiny or (repaired >= -tiny and totals.distance <= threshold):
        keep(routes)
    else:
        revert(routes, data)


@kernel
def take_turn(
    space: Workspace,
    data: ProblemData,
    tuning: Tuning,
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
            _step(space, data, tuning, trails, turn, centre)
