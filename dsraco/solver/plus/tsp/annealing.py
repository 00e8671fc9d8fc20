"""One ant's turn on a TSP: kick its tour, shorten it, and let simulated annealing judge it."""

import math
from typing import NamedTuple

import numpy as np

from dsraco.solver.plus.annealing import Turn
from dsraco.solver.plus.constants import Constants
from dsraco.solver.plus.trails import Trails
from dsraco.solver.plus.tsp.candidates import Candidates
from dsraco.solver.plus.tsp.kicks import double_bridge, follow_trails
from dsraco.solver.plus.tsp.lin_kernighan import MOST_TAILS, lin_kernighan
from dsraco.solver.plus.tsp.tour import (
    Tour,
    copy_tour,
    enqueue,
    load_tour,
    measure,
    new_tour,
    save_tour,
)
from dsraco.solver.problem_data import NODE, ProblemData
from dsraco.solver.runtime.jit import inlined, kernel
from dsraco.solver.runtime.streams import below, new_stream, uniform
from dsraco.solver.runtime.workers import thread_array

_DRIFTS = 100  # a length that falls by this factor has lost digits, and is added up again


class TourWorkspace(NamedTuple):
    """The memory of one thread."""

    tour: Tour
    accepted: Tour
    shortest: Tour  # of a turn
    candidates: Candidates
    tails: np.ndarray
    stream: np.ndarray
    last: np.ndarray  # (n + 2,): the walk that a turn ended with
    best: np.ndarray  # and the best one that it met


def new_tour_workspace(candidates: Candidates) -> TourWorkspace:
    cities = len(candidates.cities)
    tour, accepted, shortest = (new_tour(cities) for _ in range(3))
    tails, (last, best) = thread_array(MOST_TAILS, np.int64), np.zeros((2, cities + 1), NODE)
    return TourWorkspace(tour, accepted, shortest, candidates, tails, new_stream(), last, best)


@kernel
def settle_tour(space: TourWorkspace, data: ProblemData, start: np.ndarray) -> None:
    """Shorten the walk `start` by Lin–Kernighan, into `space.last`."""
    load_tour(space.tour, data, start)
    for city in start:
        enqueue(space.tour, city)
    lin_kernighan(space.tour, data, space.candidates, space.tails, -1.0)
    save_tour(space.tour, space.last)


@inlined
def _step(
    space: TourWorkspace, data: ProblemData, constants: Constants, trails: Trails, turn: Turn
) -> None:
    tour, stream, state = space.tour, space.stream, space.tour.state[0]
    before, centre = state.length, tour.order[below(stream, len(tour.order))]
    if uniform(stream) < constants.following:
        follow_trails(tour, data, trails, stream, centre, int(constants.new_edges))
    else:
        double_bridge(tour, data, space.candidates, stream, centre)
    kicked = state.length
    lin_kernighan(tour, data, space.candidates, space.tails, before)
    if max(kicked, before) > _DRIFTS * state.length:
        measure(tour, data)
    if state.length <= before - turn.temperature * math.log(1.0 - uniform(stream)):
        copy_tour(space.accepted, tour)
    else:
        copy_tour(tour, space.accepted)


@kernel
def take_tour_turn(
    space: TourWorkspace,
    data: ProblemData,
    constants: Constants,
    trails: Trails,
    start: np.ndarray,
    turn: Turn,
) -> tuple[int, float, float, int, int]:
    """Anneal the walk `start`. It returns what `take_turn` does for routes."""
    tour, state = space.tour, space.tour.state[0]
    load_tour(tour, data, start)
    copy_tour(space.accepted, tour)
    copy_tour(space.shortest, tour)
    state.tried = 0
    while state.tried < turn.tries:
        state.tried += 1
        _step(space, data, constants, trails, turn)
        if state.length < space.shortest.state[0].length:
            copy_tour(space.shortest, tour)
    save_tour(tour, space.last)
    save_tour(space.shortest, space.best)
    return len(start), state.length, 0.0, len(start), state.tried
