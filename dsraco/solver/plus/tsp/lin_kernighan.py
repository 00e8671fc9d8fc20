"""Lin and Kernighan's search (1973), with a 3-opt move in each step as in Helsgaun's LKH.

Take an edge out of the tour, which leaves a path from its *head* to its *end*. A move joins the
end to a city on the path, and takes out another edge so that there is a path again. The *gain* is
what has been taken out less what has been added. A chain of moves goes on while it is positive,
and succeeds if it is larger than the edge that closes the path.

Every move is made of reversals of the path's tail. Most chains fail, so a chain only notes where
its tails start, and the tour itself changes only after a success.
"""

from typing import NamedTuple

import numpy as np

from dsraco.problem.solution import COST_TOLERANCE
from dsraco.solver.plus.tsp.candidates import Candidates
from dsraco.solver.plus.tsp.tour import Tour, city_after, dequeue, enqueue, reverse, wrapped
from dsraco.solver.problem_data import INDEX, ProblemData, leg
from dsraco.solver.runtime.jit import helper, inlined

_DEPTH = 4  # moves in a chain
MOST_TAILS = 3 * _DEPTH


class Path(NamedTuple):
    """The tour as a chain sees it. Index 0 is the head, and the last index is the end."""

    order: np.ndarray
    position: np.ndarray
    head: int  # its position in the tour's array
    direction: int  # in which the path runs through that array
    tails: np.ndarray  # the first index of each tail that has been reversed


class ThreeOpt(NamedTuple):
    """A move, as up to three tails to reverse. 0 stands for none."""

    gain: float  # of the whole chain, before the path is closed
    closes: bool  # whether closing the path then gives a shorter tour
    first: int
    second: int
    third: int


@inlined
def _mirrored(path: Path, index: int, tail: int) -> int:
    """Where an index goes when the tail from `tail` on is reversed."""
    return tail + len(path.order) - 1 - index if index >= tail else index


@inlined
def _index_of(path: Path, city: int) -> int:
    index = wrapped((path.position[city] - path.head) * path.direction, len(path.order))
    for tail in path.tails:
        index = _mirrored(path, index, tail)
    return index


@inlined
def _city_at(path: Path, index: int) -> int:
    for k in range(len(path.tails) - 1, -1, -1):
        index = _mirrored(path, index, path.tails[INDEX(k)])
    return path.order[INDEX(wrapped(path.head + index * path.direction, len(path.order)))]


@inlined
def _best_move(
    path: Path, data: ProblemData, candidates: Candidates, gain: float, least: float
) -> ThreeOpt:
    """The first move that closes with a gain above `least`, or else the one with the most gain.

    It adds the edges end–a and b–c, and takes out a–b and c–d. Then d is the new end.
    """
    last, best = len(path.order) - 1, ThreeOpt(0.0, False, 0, 0, 0)
    head, end = _city_at(path, 0), _city_at(path, last)
    for k in range(candidates.cities.shape[1]):
        a, after_a = candidates.cities[end, k], gain - candidates.distances[end, k]
        if after_a <= 0:
            break
        at_a = _index_of(path, a)
        if at_a == 0 or (at_a == last - 1 and data.symmetric):
            continue
        # If b follows a, the tail from b on is reversed: 2-opt. If b comes before a, the tail
        # from a on becomes a ring. It must be opened at c, and so two stretches change places.
        for is_ring in range(0 if data.symmetric else 1, 2):
            b = _city_at(path, at_a - 1 if is_ring else at_a + 1)
            after_b = after_a + leg(data, b, a)
            if not is_ring and after_b - leg(data, b, head) > least:
                return ThreeOpt(after_b, True, at_a + 1, 0, 0)
            for m in range(candidates.cities.shape[1]):
                c, after_c = candidates.cities[b, m], after_b - candidates.distances[b, m]
                if after_c <= 0:
                    break
                at_c = _index_of(path, c)
                if is_ring:
                    if at_c <= at_a:
                        continue
                    d, tails = _city_at(path, at_c - 1), (at_c, at_a, at_a + last + 1 - at_c)
                else:
                    if at_c == 0 or at_a <= at_c <= at_a + 2:
                        continue
                    d = _city_at(path, at_c - 1 if at_c > at_a else at_c + 1)
                    tails = at_a + 1, _mirrored(path, at_c, at_a + 1) + 1, 0
                after_d = after_c + leg(data, d, c)
                if after_d - leg(data, d, head) > least:
                    return ThreeOpt(after_d, True, *tails)
                if after_d > best.gain and not _was_added(path, c, d):
                    best = ThreeOpt(after_d, False, *tails)
    return best


@inlined
def _was_added(path: Path, a: int, b: int) -> bool:
    """Whether an edge of the path is not in the tour. A chain does not take such an edge out."""
    apart = abs(np.int64(path.position[a]) - np.int64(path.position[b]))
    return apart != 1 and apart != len(path.order) - 1


@inlined
def _carry_out(tour: Tour, head: int, way: int, tails: np.ndarray) -> None:
    last = len(tour.order) - 1
    enqueue(tour, head)
    for tail in tails:
        start, end = city_after(tour, head, way * tail), city_after(tour, head, way * last)
        for city in (start, end, city_after(tour, start, -way)):
            enqueue(tour, city)
        reverse(tour, start if way > 0 else end, end if way > 0 else start)


@inlined
def _try_chain(
    tour: Tour, data: ProblemData, candidates: Candidates, tails: np.ndarray, end: int, way: int
) -> bool:
    """Take out the edge after `end`, or with a `way` of −1 the one before it."""
    state, head, count = tour.state[0], city_after(tour, end, way), 0
    gain = most = leg(data, end, head)
    start, direction = int(np.int64(tour.position[head])), way * state.direction
    for _ in range(_DEPTH):
        path = Path(tour.order, tour.position, start, direction, tails[:count])
        # A smaller gain may be rounding, and taking it could go round in circles.
        move = _best_move(path, data, candidates, gain, COST_TOLERANCE * (most + state.length))
        if not move.first:
            break
        for tail in (move.first, move.second, move.third):
            if tail:
                tails[count], count = tail, count + 1
        gain, most = move.gain, max(most, move.gain)
        if move.closes:
            _carry_out(tour, head, way, tails[:count])
            state.length -= gain - leg(data, city_after(tour, head, -way), head)
            return True
    return False


@helper
def lin_kernighan(
    tour: Tour, data: ProblemData, candidates: Candidates, tails: np.ndarray, known: float
) -> None:
    """Try chains from each queued city. Stop early at the length of a `known` local optimum."""
    state = tour.state[0]
    while state.waiting:
        city = dequeue(tour)
        if abs(state.length - known) > COST_TOLERANCE * known:
            state.tried += 1
            for way in range(1, -2 if data.symmetric else 0, -2):
                if _try_chain(tour, data, candidates, tails, city, way):
                    break
