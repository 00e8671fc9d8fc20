"""Nearest neighbour: always go on to the nearest place that is still open."""

import numpy as np

from dsraco.solver.problem_data import NODE, ProblemData, fits, leg
from dsraco.solver.runtime.jit import kernel


def nearest_neighbour_walk(data: ProblemData, first: int) -> np.ndarray:
    """A tour starts at the city `first`. A first vehicle drives to that customer, unless it is 0."""
    nodes = np.arange(len(data.demand), dtype=NODE)
    walk = np.zeros(2 * len(nodes), NODE)
    walk[1], is_depot_open = first, data.tsp and first > 0
    left = nodes[(nodes != first) & ((nodes > 0) | is_depot_open)]
    walk = walk[: _go_on(data, walk, 2 if first else 1, left)]
    if is_depot_open:
        tour = walk[1:]
        walk = np.roll(tour, -int(tour.argmin()))
    return np.append(walk, NODE(0))


@kernel
def _go_on(data: ProblemData, walk: np.ndarray, length: int, left: np.ndarray) -> int:
    """Add the nodes of `left` to a walk of this length, and return its new length."""
    here, count = walk[length - 1], len(left)
    load, driven, stops = data.demand[here], leg(data, 0, here), length - 1
    while count:
        chosen, least = -1, np.inf
        for k in range(count):
            there, distance = left[k], leg(data, here, left[k])
            if distance < least:
                new_load = load + data.demand[there]
                if not stops or fits(data, new_load, driven + distance, stops + 1, there):
                    chosen, least = k, distance
        if chosen < 0:  # no customer fits, so the vehicle goes home
            here, load, driven, stops = NODE(0), 0.0, 0.0, 0
        else:
            here, count = left[chosen], count - 1
            left[chosen] = left[count]
            load, driven, stops = load + data.demand[here], driven + least, stops + 1
        walk[length], length = here, length + 1
    return length
