"""An ant's first solution: Clarke and Wright's savings (1964), and then fewer routes."""

from typing import NamedTuple

import numpy as np

from dsraco.solver.plus.annealing import AnnealingWorkspace
from dsraco.solver.plus.constants import Constants
from dsraco.solver.plus.local_search import local_search
from dsraco.solver.plus.routes import (
    activate,
    keep,
    load_walk,
    save_walk,
)
from dsraco.solver.plus.ruin import mark_absent, recreate
from dsraco.solver.problem_data import NODE, ProblemData, fits
from dsraco.solver.runtime.jit import inlined, kernel

_NEAR = 40  # customers with which each may be merged at first
_MOST_ENDS = 1000  # of the light routes that are then all tried with each other


class Paths(NamedTuple):
    """Routes while they are merged. All but `after` is kept at a route's two end customers."""

    after: np.ndarray  # (n + 1,): 0 at a route's last customer
    other_end: np.ndarray  # 0 for a customer that is not at an end
    load: np.ndarray
    distance: np.ndarray  # with both depot legs
    size: np.ndarray


def savings_walk(data: ProblemData, noise: float, random: np.random.Generator) -> np.ndarray:
    """Merge routes in the order of their savings, with legs up to 1 + `noise` times as long."""
    d, nodes = data.distance, np.arange(len(data.demand), dtype=NODE)
    paths = Paths(0 * nodes, nodes.copy(), data.demand.copy(), d[0] + d[:, 0], np.ones(len(d), int))

    def merge(i: np.ndarray, j: np.ndarray) -> None:
        legs = d[i, j] * (1 + noise * random.random(len(i)))
        order = np.argsort(legs - d[i, 0] - d[0, j], kind="stable")
        _merge(paths, data, i[order], j[order])

    near = data.nearest[1:, :_NEAR]
    merge(np.repeat(nodes[1:], near.shape[1]), near.ravel())
    # What is left of two clusters may not be in each other's lists.
    ends = nodes[(paths.other_end > 0) & (paths.load <= data.capacity / 2)][:_MOST_ENDS]
    merge(np.repeat(ends, len(ends)), np.tile(ends, len(ends)))
    after, walk = paths.after.tolist(), [0]
    for customer in paths.other_end[(paths.after == 0) & (nodes > 0)].tolist():
        while customer:
            walk.append(customer)
            customer = after[customer]
        walk.append(0)
    return np.array(walk, NODE)


@inlined
def _turn_around(paths: Paths, first: int) -> None:
    last, customer = NODE(0), first
    while customer:
        following = paths.after[customer]
        paths.after[customer], last, customer = last, customer, following


@kernel
def _merge(paths: Paths, data: ProblemData, lasts: np.ndarray, firsts: np.ndarray) -> None:
    for k in range(len(lasts)):
        i, j = lasts[k], firsts[k]
        first, last = paths.other_end[i], paths.other_end[j]
        if not first or not last or j in (i, first):
            continue
        backwards = paths.after[i] > 0, last != j and paths.after[j] == 0
        load, size = paths.load[i] + paths.load[j], paths.size[i] + paths.size[j]
        distance = paths.distance[i] + paths.distance[j] + data.distance[i, j]
        distance -= data.distance[i, 0] + data.distance[0, j]
        if not data.symmetric and (backwards[0] or backwards[1]):
            continue
        if fits(data, load, distance - data.distance[last, 0], size, last):
            if backwards[0]:
                _turn_around(paths, i)
            if backwards[1]:
                _turn_around(paths, last)
            paths.after[i], paths.other_end[i], paths.other_end[j] = j, 0, 0
            paths.other_end[first], paths.other_end[last] = last, first
            for end in (first, last):
                paths.load[end], paths.distance[end], paths.size[end] = load, distance, size


@kernel
def settle(
    space: AnnealingWorkspace, data: ProblemData, constants: Constants, start: np.ndarray
) -> int:
    """Improve a walk, and spread its lightest routes over the others until it fits the fleet.

    Returns the length of the walk in `space.last`, which may then be overloaded.
    """
    routes, totals = space.routes, space.routes.totals[0]
    load_walk(routes, data, start, len(data.demand))
    for customer in range(1, len(data.demand)):
        activate(routes, NODE(customer))
    while True:
        local_search(routes, data, constants, space.shortlist, True)
        keep(routes)
        if totals.used <= data.fleet:
            break
        lightest, least, count = 0, np.inf, 0
        for route in range(totals.opened):
            if routes.table[route].size and routes.table[route].load < least:
                lightest, least = route, routes.table[route].load
        for position in range(1, routes.table[lightest].size + 1):
            count = mark_absent(routes, routes.sequence[lightest, position], space.absent, count)
        totals.fleet = totals.used - 1
        recreate(routes, data, space.stream, space.absent[:count], constants.near)
    return save_walk(routes, space.last)
