"""The two ways in which an ant changes its tour before Lin–Kernighan shortens it again."""

import numpy as np

from dsraco.solver.plus.trails import Trails
from dsraco.solver.plus.tsp.candidates import Candidates
from dsraco.solver.plus.tsp.tour import Tour, city_after, enqueue, reverse, steps_between
from dsraco.solver.problem_data import ProblemData, leg
from dsraco.solver.runtime.jit import inlined
from dsraco.solver.runtime.streams import below, uniform

_WALK = 30  # steps of the random walk from one cut of a double bridge to the next
_FAR = 0.125  # the share of double bridges that cut anywhere, and so may reorder whole clusters
_LONGEST = 200  # cities that an ant passes in one step


@inlined
def _rejoin(tour: Tour, data: ProblemData, city: int, old_next: int) -> None:
    """Note that `city` has a new next city."""
    tour.state[0].length += leg(data, city, city_after(tour, city, 1)) - leg(data, city, old_next)
    enqueue(tour, city)
    enqueue(tour, old_next)


@inlined
def _next_cut(candidates: Candidates, stream: np.ndarray, city: int, is_far: bool) -> int:
    if is_far:
        return below(stream, len(candidates.cities))
    for _ in range(_WALK):
        city = candidates.cities[city, below(stream, candidates.cities.shape[1])]
    return city


@inlined
def double_bridge(
    tour: Tour, data: ProblemData, candidates: Candidates, stream: np.ndarray, a: int
) -> None:
    """Cut the tour after four cities, mostly near each other, and join A B C D as A D C B.

    No single chain of Lin–Kernighan can undo that (Martin, Otto and Felten, 1991).
    """
    is_far = uniform(stream) < _FAR
    b = _next_cut(candidates, stream, a, is_far)
    c = _next_cut(candidates, stream, b, is_far)
    d = _next_cut(candidates, stream, c, is_far)
    i, j, k = steps_between(tour, a, b), steps_between(tour, a, c), steps_between(tour, a, d)
    low, high = min(i, j, k), max(i, j, k)
    middle = i + j + k - low - high
    if 0 < low < middle < high:
        ends = a, city_after(tour, a, low), city_after(tour, a, middle), city_after(tour, a, high)
        starts = (
            city_after(tour, a, 1),
            city_after(tour, a, low + 1),
            city_after(tour, a, middle + 1),
            city_after(tour, a, high + 1),
        )
        for part in range(3):
            reverse(tour, starts[part], ends[part + 1])
        reverse(tour, ends[1], starts[2])
        for part in range(4):
            _rejoin(tour, data, ends[part], starts[part])


@inlined
def choose_next(tour: Tour, trails: Trails, stream: np.ndarray, start: int, u: int) -> int:
    """Eq. 8 over u's SR best edges to cities not passed since `start`; u itself if none is left."""
    passed, chosen, total, count = steps_between(tour, start, u), u, 0.0, 0
    for rank in range(trails.customers.shape[1]):
        v, weight = trails.customers[u, rank], trails.weights[u, rank]
        if steps_between(tour, start, v) > passed:
            total, count = total + weight, count + 1
            if uniform(stream) * total < weight:  # so each ends up chosen by its share of the total
                chosen = v
            if count == trails.sr:
                break
    return chosen


@inlined
def follow_trails(
    tour: Tour, data: ProblemData, trails: Trails, stream: np.ndarray, start: int, edges: int
) -> None:
    """Walk on from `start` until `edges` edges are new. Each chosen city moves behind the last."""
    u = start
    for _ in range(_LONGEST):
        v, old_next = choose_next(tour, trails, stream, start, u), city_after(tour, u, 1)
        if v == u or not edges:
            return
        if v != old_next:
            before, after = city_after(tour, v, -1), city_after(tour, v, 1)
            reverse(tour, old_next, v)
            if not data.symmetric or below(stream, 2):  # v comes alone; otherwise it is 2-opt
                reverse(tour, before, old_next)
                _rejoin(tour, data, before, v)
            else:
                tour.state[0].length += leg(data, old_next, after) - leg(data, before, v)
                enqueue(tour, before)
            _rejoin(tour, data, u, old_next)
            _rejoin(tour, data, v, after)
            edges -= 1
        u = v
