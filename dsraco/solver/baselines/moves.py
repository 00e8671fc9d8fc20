"""The random moves of hill climbing and simulated annealing: 2-opt, Or-opt and swap.

A solution is one walk through the depot, such as 0 4 2 0 3 1 0 0, whose last route is empty at
first. So the same moves work within a route and between routes. Most moves put a place beside one
of its nearest, because a move between far places is almost never good.
"""

from typing import NamedTuple

import numpy as np

from dsraco.solver.aco.split import greedy_split, write_walk
from dsraco.solver.baselines.search import BestWalk, keep_if_best, new_walk, penalty
from dsraco.solver.problem_data import NODE, ProblemData
from dsraco.solver.runtime.jit import helper, inlined, record_type
from dsraco.solver.runtime.streams import below, uniform

NO_MOVE, REVERSE, SHIFT, SWAP = range(4)
_ANYWHERE = 0.1  # the share of moves between any two places
_LONGEST = 3  # stretch that Or-opt moves
_STATE = record_type([("length", "i8"), ("distance", "f8"), ("penalty", "f8"), ("failures", "i8")])


class Current(NamedTuple):
    """The solution that the search holds."""

    walk: np.ndarray
    position: np.ndarray  # (n + 1,): of each customer in the walk
    state: np.ndarray  # (1,); its length is 0 before the first start
    tour: np.ndarray  # (n,): working memory for a start
    route_starts: np.ndarray


class RandomMove(NamedTuple):
    """REVERSE turns walk[i:j] around. SHIFT exchanges walk[i:j] and walk[j:k]. SWAP, i and j."""

    kind: int
    i: int
    j: int
    k: int


def new_current(n: int) -> Current:
    tour, state = np.arange(1, n + 1, dtype=NODE), np.zeros(1, _STATE)
    return Current(new_walk(n), np.zeros(n + 1, np.int64), state, tour, np.zeros(n, bool))


@helper
def start_at_random(now: Current, data: ProblemData, stream: np.ndarray) -> None:
    """Shuffle the customers, and start a new route wherever the next one does not fit."""
    tour, state = now.tour, now.state[0]
    for k in range(1, len(tour)):
        other = below(stream, k + 1)
        tour[k], tour[other] = tour[other], tour[k]
    state.distance = greedy_split(data, tour, now.route_starts)
    state.length = write_walk(tour, now.route_starts, now.walk)
    if not data.tsp:
        now.walk[state.length] = 0
        state.length += 1
    for k in range(state.length):
        now.position[now.walk[k]] = k
    state.penalty, state.failures = penalty(data, now.walk[: state.length]), 0


@inlined
def near_node(data: ProblemData, stream: np.ndarray, node: int) -> int:
    """One of its nearest. Half of the draws are among the first quarter of them."""
    return data.neighbours[node, int(uniform(stream) ** 2 * data.neighbours.shape[1])]


@inlined
def _near(now: Current, data: ProblemData, stream: np.ndarray, i: int) -> int:
    """The position of a place that is probably near the one at position i."""
    near = near_node(data, stream, now.walk[i])
    if near == 0 or uniform(stream) < _ANYWHERE:
        return below(stream, now.state[0].length)
    return now.position[near]


@inlined
def random_move(now: Current, data: ProblemData, stream: np.ndarray) -> RandomMove:
    """It puts the place at j behind the one at i, or in front of it."""
    last = now.state[0].length - 1
    i = below(stream, last + 1)
    j, kind = _near(now, data, stream, i), REVERSE + below(stream, 3)
    behind = below(stream, 2) if data.symmetric else 1
    if kind == SWAP:
        beside = i + 1 if behind else i - 1
        i, j = min(beside, j), max(beside, j)
        return RandomMove(SWAP if 0 < i < j - 1 and j < last else NO_MOVE, i, j, 0)
    if kind == REVERSE and data.symmetric:
        i, j = min(i, j) + behind, max(i, j) + behind
        return RandomMove(REVERSE if 0 < i < j - 1 and j <= last else NO_MOVE, i, j, 0)
    size, gap = 1 + below(stream, _LONGEST), i + behind
    if kind == REVERSE and j:  # with one-way distances, a long stretch moves in its place
        size = _near(now, data, stream, j - 1) - j
    start, end = (j, j + size) if behind else (j + 1 - size, j + 1)
    i, j, k = (gap, start, end) if gap < start else (start, end, gap)
    return RandomMove(SHIFT if 0 < i < j < k <= last else NO_MOVE, i, j, k)


@inlined
def _change(walk: np.ndarray, d: np.ndarray, move: RandomMove) -> float:
    """How much longer the walk gets: the new legs, less the old ones."""
    kind, i, j, k = move
    a, b, c, e = walk[i - 1], walk[i], walk[j - 1], walk[j]
    if kind == REVERSE:
        return (d[a, c] + d[b, e]) - (d[a, b] + d[c, e])
    if kind == SHIFT:
        f, g = walk[k - 1], walk[k]
        return (d[a, e] + d[f, b] + d[c, g]) - (d[a, b] + d[c, e] + d[f, g])
    f, g = walk[i + 1], walk[j + 1]
    return (d[a, e] + d[e, f] + d[c, b] + d[b, g]) - (d[a, b] + d[b, f] + d[c, e] + d[e, g])


@helper
def _reverse(now: Current, start: int, end: int) -> None:
    walk, position = now.walk, now.position
    for step in range((end - start) // 2):
        i, j = start + step, end - 1 - step
        walk[i], walk[j] = walk[j], walk[i]
        position[walk[i]], position[walk[j]] = i, j


@helper
def _make(now: Current, move: RandomMove) -> RandomMove:
    """Make a move, and return the one that undoes it."""
    kind, i, j, k = move
    if kind == SWAP:
        now.walk[i], now.walk[j] = now.walk[j], now.walk[i]
        now.position[now.walk[i]], now.position[now.walk[j]] = i, j
        return move
    _reverse(now, i, j)
    if kind == REVERSE:
        return move
    _reverse(now, j, k)
    _reverse(now, i, k)
    return RandomMove(kind, i, i + k - j, k)


@inlined
def try_move(now: Current, data: ProblemData, stream: np.ndarray, allowed: float) -> float:
    """Keep a random move if the cost rises by at most `allowed`. Returns the rise, or 0."""
    state, move = now.state[0], random_move(now, data, stream)
    if move.kind == NO_MOVE:
        return 0.0
    longer = _change(now.walk, data.distance, move)
    if longer - state.penalty > allowed:  # most moves end here, before anything has changed
        return 0.0
    back = _make(now, move)
    new_penalty = penalty(data, now.walk[: state.length])
    rise = longer + (new_penalty - state.penalty)
    if rise > allowed:
        _make(now, back)
        return 0.0
    state.distance, state.penalty = state.distance + longer, new_penalty
    return rise


@inlined
def keep_current_if_best(best: BestWalk, now: Current) -> None:
    state = now.state[0]
    keep_if_best(best, now.walk[: state.length], state.distance + state.penalty)
