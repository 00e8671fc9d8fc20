"""One ant builds one solution (§3.4, eq. 8)."""

import math
from typing import NamedTuple

import numpy as np

from dsraco.solver.network import NODE, Network, bit_sets
from dsraco.solver.runtime.jit import inlined, trailing_zeros
from dsraco.solver.streams import new_stream, uniform
from dsraco.solver.trails import Scent, visibility

# A sum of weights below this has lost digits to underflow, and is redone in logarithms.
UNSAFE = 1e-250
_ONE = np.uint64(1)


class Ant(NamedTuple):
    """An ant's working memory. Each thread has one and uses it for ant after ant."""

    stream: np.ndarray
    unvisited: np.ndarray  # (n + 1,) of 0 or 1: the set Ω
    open_ranks: np.ndarray  # (n + 1,): bit r is set if a node's r-th nearest is unvisited
    candidates: np.ndarray  # (n + 1,): the set F, nearest first
    wheel: np.ndarray  # (n + 1,): the candidates' weights, as running totals
    diary: np.ndarray  # (2n, 4) rows of (node, load, draw, choice); no rows unless inspected


def new_ant(n: int, inspected: bool = False) -> Ant:
    room = n + 65  # the slack keeps threads off each other's cache lines
    diary = np.full((2 * n if inspected else 0, 4), -1.0)
    unvisited, candidates, wheel = (np.zeros(room, kind) for kind in (np.uint8, NODE, np.float64))
    open_ranks = bit_sets(1, n + 1)[0]
    return Ant(new_stream(), unvisited, open_ranks, candidates, wheel, diary)


@inlined
def find_candidates(ant: Ant, network: Network, here: int, count: int) -> None:
    """F: the `count` unvisited customers nearest to `here`. That many must be left."""
    nearest, found, rank = network.nearest[np.uint64(here)], np.uint64(0), np.uint64(0)
    if len(network.rank_bits):  # read the first 64 ranks off a bit set instead of scanning them
        bits, rank = ant.open_ranks[np.uint64(here)], np.uint64(64)
        while bits and found < np.uint64(count):
            ant.candidates[found] = nearest[np.uint64(trailing_zeros(bits))]
            bits, found = bits & (bits - _ONE), found + _ONE
    while found < np.uint64(count):
        ant.candidates[found] = nearest[rank]  # overwritten if visited: a branch is slower
        found, rank = found + np.uint64(ant.unvisited[nearest[rank]]), rank + _ONE


@inlined
def forget(ant: Ant, network: Network) -> None:
    """Make every customer unvisited."""
    n = len(network.demand) - 1
    for k in range(n):
        ant.unvisited[k + 1] = 1
    for node in range(len(network.rank_bits)):
        ant.open_ranks[node] = ~np.uint64(0) >> np.uint64(max(64 - n, 0))


@inlined
def visit(ant: Ant, network: Network, customer: int) -> None:
    ant.unvisited[customer] = 0
    for node in range(network.rank_bits.shape[1]):
        ant.open_ranks[node] &= ~network.rank_bits[customer, node]


@inlined
def fill_wheel(ant: Ant, network: Network, scent: Scent, here: int, count: int) -> float:
    """Eq. 8: give each candidate a slice of τ^α · η^β, and return their sum over F."""
    total = 0.0
    if len(scent.weight):
        for k in range(count):
            total += scent.weight[np.uint64(here), ant.candidates[k]]
            ant.wheel[k] = total
    if total < UNSAFE:
        return fill_wheel_in_logs(ant, network, scent, here, count)
    return total


@inlined
def fill_wheel_in_logs(ant: Ant, network: Network, scent: Scent, here: int, count: int) -> float:
    """Eq. 8 again: slower, but exact for any α, β and τ."""
    top = -np.inf
    for k in range(count):
        j = ant.candidates[k]
        ant.wheel[k] = scent.alpha * math.log(scent.tau[here, j])
        ant.wheel[k] += scent.beta * math.log(visibility(network, here, j))
        top = max(top, ant.wheel[k])
    total = 0.0
    for k in range(count):
        total += math.exp(ant.wheel[k] - top)
        ant.wheel[k] = total
    return total


@inlined
def spin(ant: Ant, count: int, target: float) -> int:
    """The candidate whose slice of the wheel holds `target`."""
    for k in range(count - 1):
        if target < ant.wheel[k]:
            return ant.candidates[k]
    return ant.candidates[np.uint64(count - 1)]


@inlined
def build_tour(
    ant: Ant, network: Network, scent: Scent, sr: int, tour: np.ndarray, opens: np.ndarray
) -> float:
    """Walk from the depot until every customer is served, and return the distance.

    `tour` (n,) gets the customers in order; `opens` (n,) marks those that start a route.
    """
    n = len(tour)
    forget(ant, network)
    here, load, cost, served, decisions = NODE(0), 0.0, 0.0, 0, 0
    while served < n:
        count = min(sr, n - served)
        find_candidates(ant, network, here, count)
        draw = uniform(ant.stream)
        choice = NODE(spin(ant, count, draw * fill_wheel(ant, network, scent, here, count)))
        if len(ant.diary):
            entry = ant.diary[decisions]
            entry[0], entry[1], entry[2], entry[3] = here, load, draw, choice
            decisions += 1
        if load + network.demand[choice] > network.capacity:
            cost += network.distance[here, 0]  # it does not fit: go home, and draw afresh
            here, load = NODE(0), 0.0
        else:
            visit(ant, network, choice)
            tour[served], opens[served] = choice, here == 0
            cost += network.distance[here, choice]
            here, load, served = choice, load + network.demand[choice], served + 1
    return cost + network.distance[here, 0]
