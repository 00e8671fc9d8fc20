"""For each city, the few cities to which Lin–Kernighan may add an edge.

The nearest cities alone are a poor choice. In a cluster they never lead out of it, and with
one-way distances many cities want to go to the same few.
"""

from typing import NamedTuple

import numpy as np

from dsraco.solver.problem_data import NODE, ProblemData, leg
from dsraco.solver.runtime.jit import inlined, kernel

CANDIDATES = 10
_SPREAD = 7  # of them, at most this many are chosen for their direction
_MOST_BALANCED = 1200  # cities; balancing a larger matrix takes too long
_COOLING = (1, 3, 10, 30, 100)  # balancing divides its temperature by each of these in turn
_ROUNDS = 20  # at each temperature


class Candidates(NamedTuple):
    cities: np.ndarray  # (n + 1, CANDIDATES), nearest first
    distances: np.ndarray


def candidates_of(data: ProblemData) -> Candidates:
    nodes = len(data.demand)
    cities = data.neighbours[:, :CANDIDATES].copy()
    distances = np.zeros(cities.shape)
    if not data.symmetric and nodes <= _MOST_BALANCED:
        by_cost = np.argsort(_reduced_costs(data), axis=1, kind="stable")
        cities[:] = by_cost[:, : cities.shape[1]]
    _fill(Candidates(cities, distances), data, np.zeros(nodes, NODE), np.zeros(nodes))
    order = np.argsort(distances, axis=1, kind="stable")
    return Candidates(*(np.take_along_axis(each, order, axis=1) for each in (cities, distances)))


def _reduced_costs(data: ProblemData) -> np.ndarray:
    """Each distance, less a price for leaving its first city and one for reaching its second.

    Such prices change all tours alike. Sinkhorn's balancing sets them so that every city is
    equally wanted, as a start and as an end.
    """
    costs = data.distance.copy()
    np.fill_diagonal(costs, np.inf)
    costs -= costs.min(axis=1, keepdims=True)
    costs -= costs.min(axis=0)
    fifth = min(4, len(costs) - 2)
    scale = max(float(np.median(np.partition(costs, fifth, axis=1)[:, fifth])), data.shortest)
    for temperature in scale / np.array(_COOLING):
        weights, columns = np.exp(-costs / temperature), np.ones(len(costs))
        for _ in range(_ROUNDS):  # `einsum` stays on one thread, and `@` does not
            rows = 1 / np.einsum("ij,j->i", weights, columns)
            columns = 1 / np.einsum("ij,i->j", weights, rows)
        costs -= temperature * np.add.outer(np.log(rows), np.log(columns))
    return costs


@kernel
def _fill(found: Candidates, data: ProblemData, others: np.ndarray, squares: np.ndarray) -> None:
    """`others` and `squares` (n + 1,) are working memory."""
    for city in range(len(found.cities)):
        row = found.cities[city]
        count = _spread(data, city, row[:_SPREAD], others, squares) if data.symmetric else len(row)
        for near in data.neighbours[city]:
            is_new = count < len(row)
            for k in range(count):
                is_new &= row[k] != near
            if is_new:
                row[count], count = near, count + 1
        for k in range(len(row)):
            found.distances[city, k] = leg(data, city, row[k])


@inlined
def _spread(
    data: ProblemData, city: int, row: np.ndarray, others: np.ndarray, squares: np.ndarray
) -> int:
    """Write neighbours in all directions into `row`, and return their count.

    Take the nearest city, drop all that lie behind it, and repeat. As in a Gabriel graph, j lies
    behind c if d(city, c)² + d(c, j)² ≤ d(city, j)². That needs no coordinates.
    """
    left, taken = len(others), city
    for other in range(left):
        others[other], squares[other] = other, leg(data, city, other) ** 2
    for count in range(len(row)):
        reach, kept, least, nearest = leg(data, city, taken) ** 2, 0, np.inf, city
        for k in range(left):
            other, square = others[k], squares[k]
            if square > 0 and (not count or reach + leg(data, taken, other) ** 2 > square):
                others[kept], squares[kept], kept = other, square, kept + 1
                if square < least:
                    least, nearest = square, int(np.int64(other))
        if not kept:
            return count
        row[count], left, taken = nearest, kept, nearest
    return len(row)
