"""An instance as the kernels see it: numbers only, with no name and no best-known cost."""

import math
from typing import Any, NamedTuple

import numpy as np

from dsraco.problem.distances import measure, read_only
from dsraco.problem.instance import Instance
from dsraco.solver.runtime.jit import inlined, kernel

# Unsigned indices spare numba its check for a negative one. To mypy they are plain integers.
NODE: Any = np.uint16
INDEX: Any = np.uint64
NEIGHBOURS = 20  # the length of the lists that 2-opt and the branching factor use
BIT_SET_NODES = 160  # beyond this, updating the bit sets costs an ant more than it saves
TRAIL_NEIGHBOURS = 32  # DSRACO+ weighs only the edges to this many nearest
PLANE_METRICS = ("EXACT_2D", "EUC_2D", "CEIL_2D")  # `leg` can do these without a matrix
_NEAREST_INTEGER, _CEILING = 1, 2  # their places in that list
_BLOCK = 64  # rows at a time, to keep the temporaries small


class ProblemData(NamedTuple):
    """An instance's numbers, and the tables that are worked out from them once.

    From `plane_data`, it has `points` in place of `distance` and `nearest`, which are then empty.
    `distance` and `points` are always read-only, or numba would compile each kernel twice.
    """

    distance: np.ndarray  # (n + 1, n + 1); node 0 is the depot
    nearest: np.ndarray  # (n + 1, n): each node's customers, nearest first, ties by number
    neighbours: np.ndarray  # (n + 1, NEIGHBOURS): each node's nearest other nodes, node 0 included
    rank_bits: np.ndarray  # [j, i] has bit r set if j is i's r-th nearest; empty for large n
    eta: np.ndarray  # (n + 1, n + 1): a heuristic other than 1 / d; otherwise empty
    demand: np.ndarray  # (n + 1,)
    capacity: float
    max_length: float  # of a route, with its service times; infinite if there is no limit
    service: float  # the time at each customer
    fleet: int  # the most routes allowed; n when there is no limit
    tsp: bool  # if so, node 0 is a city like any other, and all customers fit on one route
    symmetric: bool
    shortest: float  # stands in for a distance of zero: half the shortest positive one
    longest: float
    spacing: float  # the mean distance to a customer's fifth neighbour: the instance's scale
    points: np.ndarray  # (n + 1, 2); empty if there is a matrix
    metric: int  # of the points: a place in `PLANE_METRICS`


@inlined
def leg(data: ProblemData, i: int, j: int) -> float:
    """The distance from i to j, with or without a matrix."""
    if not len(data.points):
        return data.distance[i, j]
    dx, dy = data.points[i, 0] - data.points[j, 0], data.points[i, 1] - data.points[j, 1]
    exact = math.sqrt(dx * dx + dy * dy)
    if data.metric == _NEAREST_INTEGER:
        return np.floor(exact + 0.5)
    return np.ceil(exact) if data.metric == _CEILING else exact


@kernel
def walk_distance(data: ProblemData, walk: np.ndarray) -> float:
    distance = 0.0
    for k in range(len(walk) - 1):
        distance += leg(data, walk[k], walk[k + 1])
    return distance


@inlined
def excess(data: ProblemData, load: float) -> float:
    """How far a route's load lies above the capacity; negative if there is room."""
    return load - data.capacity


@inlined
def is_limited(data: ProblemData) -> bool:
    """Whether routes have a length limit. Kernels skip the work on lengths if not."""
    return data.max_length < np.inf


@inlined
def fits(data: ProblemData, load: float, driven: float, stops: int, last: int) -> bool:
    """Eq. 4, and the route-length limit: whether one vehicle can serve a route.

    The route has this load and this many customers. It has driven so far when it reaches the last
    of them, and has yet to go back to the depot.
    """
    if not is_limited(data):
        return load <= data.capacity
    length = driven + data.distance[last, 0] + stops * data.service
    return load <= data.capacity and length <= data.max_length


def problem_data(
    instance: Instance, vehicles: int | None = None, eta: np.ndarray | None = None
) -> ProblemData:
    distance, n = instance.distances, instance.n
    nearest = np.empty((n + 1, n), NODE)
    shortest = np.inf
    for first in range(0, n + 1, _BLOCK):
        rows = distance[first : first + _BLOCK]
        nearest[first : first + _BLOCK] = _by_distance(rows[:, 1:])
        shortest = np.where(rows > 0, rows, shortest).min(initial=shortest)
    shortest = float(shortest / 2) if np.isfinite(shortest) else 1.0
    fifth = distance[np.arange(1, n + 1), nearest[1:, min(5, n - 1)]]
    return ProblemData(
        distance,
        nearest,
        neighbour_lists(distance, nearest, NEIGHBOURS),
        _rank_bits(nearest),
        np.empty((0, 0)) if eta is None else eta,
        instance.demands,
        1.0 if instance.is_tsp else float(instance.load_limit),  # the kernels want it finite
        float(instance.length_limit),
        float(instance.service_time),
        1 if instance.is_tsp else min(vehicles or n, n),
        instance.is_tsp,
        bool(instance.symmetric),
        shortest,
        float(distance.max()),
        max(math.fsum(fifth) / n, shortest),
        read_only(np.empty((0, 2))),
        0,
    )


def plane_data(instance: Instance) -> ProblemData:
    """A TSP in the plane, in memory that grows only with n. Its `neighbours` are the longer."""
    points, metric, n = instance.positions, instance.metric, instance.n
    neighbours, lengths = np.empty((n + 1, TRAIL_NEIGHBOURS), NODE), []
    longest, shortest = 0.0, np.inf
    for first in range(0, n + 1, _BLOCK):
        rows = measure(points[first : first + _BLOCK], points, metric)
        longest = max(longest, float(rows.max()))
        shortest = rows.min(where=rows > 0, initial=shortest)
        np.fill_diagonal(rows[:, first:], np.inf)
        near = _by_distance(rows)[:, :TRAIL_NEIGHBOURS].astype(np.intp) - 1
        neighbours[first : first + _BLOCK] = near
        lengths += rows[np.arange(len(rows)), near[:, 4]].tolist()
    shortest = float(shortest / 2) if np.isfinite(shortest) else 1.0
    return problem_data(Instance.tsp("", points[:2]))._replace(  # which has the fields of any TSP
        distance=read_only(np.empty((0, 0))),
        nearest=np.empty((0, 0), NODE),
        neighbours=neighbours,
        demand=instance.demands,
        shortest=shortest,
        longest=longest,
        spacing=max(math.fsum(lengths) / len(lengths), shortest),
        points=read_only(points.copy()),
        metric=PLANE_METRICS.index(metric),
    )


def neighbour_lists(distance: np.ndarray, nearest: np.ndarray, length: int) -> np.ndarray:
    """(n + 1, length): `nearest` with node 0 put in its place, and without each node itself."""
    lists = np.empty((len(nearest), min(length, len(nearest) - 1)), NODE)
    for first in range(0, len(lists), 256):
        block = nearest[first : first + 256, : length + 1]
        nodes, rows = np.pad(block, ((0, 0), (1, 0))), np.arange(len(block))[:, None] + first
        keys = np.where(nodes == rows, np.inf, distance[rows, nodes])
        order = np.argsort(keys, axis=1, kind="stable")[:, : lists.shape[1]]
        lists[first : first + 256] = np.take_along_axis(nodes, order, axis=1)
    return lists


def bit_sets(rows: int, nodes: int) -> np.ndarray:
    """Zeros, in rows of whole cache lines. Vector loads that straddle two are much slower."""
    width = -(-nodes // 8) * 8
    room = np.zeros(rows * width + 16, np.uint64)
    start = -room.ctypes.data % 64 // 8
    return room[start : start + rows * width].reshape(rows, width)


def _rank_bits(nearest: np.ndarray) -> np.ndarray:
    nodes = len(nearest)
    if nodes > BIT_SET_NODES:
        return np.zeros((0, 0), np.uint64)
    bits, first = bit_sets(nodes, nodes), nearest[:, :64]
    ranks = np.arange(first.shape[1], dtype=np.uint64)
    bits[first, np.arange(nodes)[:, None]] = np.uint64(1) << ranks
    return bits


def _by_distance(rows: np.ndarray) -> np.ndarray:
    """Each row's customers in order. Ten times as fast as a stable argsort.

    Non-negative floats sort as their bits do, so the last 13 bits can hold a customer's number.
    """
    mask = np.uint64(2**13 - 1)
    keys = np.abs(rows).view(np.uint64) & ~mask | np.arange(1, rows.shape[1] + 1, dtype=np.uint64)
    keys.sort(axis=1)
    return keys & mask
