"""One ant's tour as an array, with a copy to go back to and the cities still to be looked at."""

from typing import NamedTuple

import numpy as np

from dsraco.solver.problem_data import INDEX, NODE, ProblemData, leg
from dsraco.solver.runtime.jit import copy_into, helper, inlined, record_type
from dsraco.solver.runtime.workers import thread_array

_STATE = record_type(
    [
        ("length", "f8"),
        ("direction", "i8"),  # 1 if the tour runs along `order`, and −1 if against it
        ("first", "i8"),  # where the queue starts
        ("waiting", "i8"),  # how many cities it holds
        ("tried", "i8"),  # solutions
    ]
)


class Tour(NamedTuple):
    order: np.ndarray  # (cities,): the city at each position
    position: np.ndarray  # and the position of each city
    state: np.ndarray  # (1,)
    queue: np.ndarray  # (cities,): a ring of the cities that have a new neighbour
    is_queued: np.ndarray


def new_tour(cities: int) -> Tour:
    order, position, queue = (thread_array(cities, NODE) for _ in range(3))
    return Tour(order, position, thread_array(1, _STATE), queue, thread_array(cities, bool))


@inlined
def wrapped(position: int, cities: int) -> int:
    """`position % cities` for a position that is less than one round away, but faster."""
    position += cities if position < 0 else 0
    return position - cities if position >= cities else position


@inlined
def city_after(tour: Tour, city: int, steps: int) -> int:
    """The city this many steps further along the tour. Negative steps go back."""
    position = tour.position[city] + steps * tour.state[0].direction
    return tour.order[INDEX(wrapped(position, len(tour.order)))]


@inlined
def steps_between(tour: Tour, start: int, end: int) -> int:
    steps = np.int64(tour.position[end]) - np.int64(tour.position[start])
    return wrapped(int(steps) * tour.state[0].direction, len(tour.order))


@helper
def reverse(tour: Tour, first: int, last: int) -> None:
    """Turn the stretch from the city `first` to the city `last` around.

    If it is the longer part of the tour, turn the rest around, and read the array the other way.
    """
    order, position, state, cities = tour.order, tour.position, tour.state[0], len(tour.order)
    size = steps_between(tour, first, last) + 1
    left = int(np.int64(position[first if state.direction > 0 else last]))
    if 2 * size > cities:
        left, size, state.direction = left + size, cities - size, -state.direction
    for k in range(size // 2):
        i, j = INDEX(wrapped(left + k, cities)), INDEX(wrapped(left + size - 1 - k, cities))
        a, b = order[i], order[j]
        order[i], order[j], position[a], position[b] = b, a, j, i


@inlined
def enqueue(tour: Tour, city: int) -> None:
    state = tour.state[0]
    if not tour.is_queued[city]:
        tour.queue[wrapped(state.first + state.waiting, len(tour.queue))] = city
        tour.is_queued[city], state.waiting = True, state.waiting + 1


@inlined
def dequeue(tour: Tour) -> int:
    state = tour.state[0]
    city = tour.queue[state.first]
    state.first, state.waiting = wrapped(state.first + 1, len(tour.queue)), state.waiting - 1
    tour.is_queued[city] = False
    return city


@helper
def copy_tour(target: Tour, source: Tour) -> None:
    """A copy of the whole tour takes less time than undoing a step's reversals one by one."""
    copy_into(target.order, source.order)
    copy_into(target.position, source.position)
    to, state = target.state[0], source.state[0]
    to.length, to.direction = state.length, state.direction


@helper
def measure(tour: Tour, data: ProblemData) -> None:
    """Add up the length again."""
    length = 0.0
    for city in tour.order:
        length += leg(data, city, city_after(tour, city, 1))
    tour.state[0].length = length


@helper
def load_tour(tour: Tour, data: ProblemData, walk: np.ndarray) -> None:
    for position in range(len(tour.order)):
        tour.order[position], tour.position[walk[position]] = walk[position], position
    tour.state[0].direction = 1
    measure(tour, data)


@helper
def save_tour(tour: Tour, walk: np.ndarray) -> None:
    """Write it as a walk from city 0 and back."""
    for steps in range(len(walk)):
        walk[steps] = city_after(tour, 0, steps)
