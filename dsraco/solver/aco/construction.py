"""One ant builds one solution (the second §3.4; lines 8 to 12 of Algorithm 1)."""

import math
from typing import NamedTuple

import numpy as np

from dsraco.solver.aco.choice_info import ChoiceInfo, edge_weight, heuristic
from dsraco.solver.problem_data import NODE, ProblemData, bit_sets, fits, is_limited
from dsraco.solver.runtime.jit import (
    as_python,
    inlined,
    record_type,
    trailing_zeros,
    when_interpreted,
)
from dsraco.solver.runtime.streams import new_stream, uniform
from dsraco.solver.runtime.workers import thread_array

# A sum of weights below this has lost digits to underflow, and is redone in logarithms.
_UNDERFLOW = 1e-250
_ONE = np.uint64(1)
# How a choice was made: by a draw, as the best candidate, or as the best when no candidate is left.
HOW_CHOSEN = ("drawn", "exploited", "none left")
DRAWN, EXPLOITED, NONE_LEFT = range(len(HOW_CHOSEN))
_DECISION = record_type(
    [(name, "i8") for name in ("here", "count", "chosen", "how")]
    + [
        (name, "f8")
        for name in ("load", "length", "draw", "q", "log_divisor", "tau_before", "tau_after")
    ]
    + [("fits", "?")]
)


class AntMemory(NamedTuple):
    """An ant's working memory. Each thread has one and uses it for ant after ant."""

    stream: np.ndarray  # its random numbers
    unvisited: np.ndarray  # (n + 1,) of 0 or 1: the set Ω
    open_ranks: np.ndarray  # (n + 1,): bit r is set if a node's r-th nearest is unvisited
    candidates: np.ndarray  # (n + 1,): the set F, nearest first
    wheel: np.ndarray  # (n + 1,): the roulette wheel, as running totals of the candidates' weights
    log_divisor: np.ndarray  # (1,): ln of what `fill_wheel_in_logs` divided the weights by


class DecisionLog(NamedTuple):
    """Each decision of one ant, with every number that it saw, for the inspector."""

    ant: int  # its number in the iteration
    decisions: np.ndarray  # (2n,) records of _DECISION; `count` is 0 in those that are unused
    candidates: np.ndarray  # (2n, n)
    terms: np.ndarray  # (2n, n, 3): each candidate's τ, η and running total on the wheel


def new_ant(n: int) -> AntMemory:
    unvisited, candidates, wheel = (thread_array(n + 1, kind) for kind in (np.uint8, NODE, float))
    open_ranks, log_divisor = bit_sets(1, n + 1)[0], thread_array(1, float)
    return AntMemory(new_stream(), unvisited, open_ranks, candidates, wheel, log_divisor)


def new_decision_log(n: int, ant: int) -> DecisionLog:
    return DecisionLog(
        ant, np.zeros(2 * n, _DECISION), np.zeros((2 * n, n), NODE), np.zeros((2 * n, n, 3))
    )


@inlined
def build_tour(
    ant: AntMemory,
    data: ProblemData,
    choice: ChoiceInfo,
    sr: int,
    first_sr: int,
    tour: np.ndarray,
    route_starts: np.ndarray,
    log: DecisionLog | None,
) -> float:
    """Walk from the depot until every customer is served, and return the distance (eq. 1).

    `first_sr` is the SR of a choice at the depot.
    `tour` (n,) gets the customers in order; `route_starts` (n,) marks those that start a route.
    Where `log` is None, numba leaves the logging out of the machine code.
    """
    n = len(tour)
    reset(ant, data)
    here, load, cost, served, decisions = NODE(0), 0.0, 0.0, 0, 0
    driven, stops = 0.0, 0  # on this route
    while served < n:
        count = min(sr if here else first_sr, n - served)
        find_candidates(ant, data, here, count)
        draw = uniform(ant.stream)
        chosen = NODE(
            roulette_select(ant, count, draw * fill_wheel(ant, data, choice, here, count))
        )
        further = driven + data.distance[here, chosen] if is_limited(data) else 0.0
        has_room = fits(data, load + data.demand[chosen], further, stops + 1, chosen)
        if log is not None:
            log_candidates(log, decisions, ant, data, choice, here, count)
            entry = log.decisions[decisions]
            entry.load, entry.draw, entry.chosen, entry.fits = load, draw, chosen, has_room
            entry.length, decisions = driven + stops * data.service, decisions + 1
        if has_room:
            visit(ant, data, chosen)
            tour[served], route_starts[served] = chosen, here == 0
            cost += data.distance[here, chosen]
            here, load, served = chosen, load + data.demand[chosen], served + 1
            driven, stops = further, stops + 1
        else:  # go back to the depot, and draw again there
            cost += data.distance[here, 0]
            here, load, driven, stops = NODE(0), 0.0, 0.0, 0
    return cost + data.distance[here, 0]


@inlined
def reset(ant: AntMemory, data: ProblemData) -> None:
    """Make every customer unvisited."""
    n = len(data.demand) - 1
    for k in range(n):
        ant.unvisited[k + 1] = 1
    for node in range(len(data.rank_bits)):
        ant.open_ranks[node] = ~np.uint64(0) >> np.uint64(max(64 - n, 0))


@inlined
def visit(ant: AntMemory, data: ProblemData, customer: int) -> None:
    ant.unvisited[customer] = 0
    for node in range(data.rank_bits.shape[1]):
        ant.open_ranks[node] &= ~data.rank_bits[customer, node]


@inlined
def find_candidates(ant: AntMemory, data: ProblemData, here: int, count: int) -> None:
    """Lines 9 and 11: F is the `count` unvisited customers nearest to `here`."""
    nearest, found, rank = data.nearest[np.uint64(here)], np.uint64(0), np.uint64(0)
    if len(data.rank_bits):  # read the first 64 ranks off a bit set instead of scanning them
        bits, rank = ant.open_ranks[np.uint64(here)], np.uint64(64)
        while bits and found < np.uint64(count):
            ant.candidates[found] = nearest[np.uint64(trailing_zeros(bits))]
            bits, found = bits & (bits - _ONE), found + _ONE
    while found < np.uint64(count):
        ant.candidates[found] = nearest[rank]  # overwritten if visited: a branch is slower
        found, rank = found + np.uint64(ant.unvisited[nearest[rank]]), rank + _ONE


@inlined
def fill_wheel(
    ant: AntMemory, data: ProblemData, choice: ChoiceInfo, here: int, count: int
) -> float:
    """Eq. 8: give each candidate a slice of τ^α · η^β, and return their sum over F (not Ω)."""
    total = 0.0
    if len(choice.weight):
        for k in range(count):
            total += choice.weight[np.uint64(here), ant.candidates[k]]
            ant.wheel[k] = total
    if total < _UNDERFLOW:
        return fill_wheel_in_logs(ant, data, choice, here, count)
    return total


@inlined
def is_accurate(total: float) -> bool:
    """Whether a sum of weights has neither underflowed nor overflowed."""
    return _UNDERFLOW <= total < np.inf


@inlined
def fill_wheel_in_logs(
    ant: AntMemory, data: ProblemData, choice: ChoiceInfo, here: int, count: int
) -> float:
    """Eq. 8 again: slower, but exact for any α, β and τ."""
    largest = -np.inf
    for k in range(count):
        j = ant.candidates[k]
        ant.wheel[k] = choice.alpha * math.log(choice.tau[here, j])
        ant.wheel[k] += choice.beta * math.log(heuristic(data, here, j))
        largest = max(largest, ant.wheel[k])
    total, ant.log_divisor[0] = 0.0, largest
    for k in range(count):
        total += math.exp(ant.wheel[k] - largest)
        ant.wheel[k] = total
    return total


@inlined
def roulette_select(ant: AntMemory, count: int, target: float) -> int:
    """The candidate whose slice of the wheel holds `target`."""
    for k in range(count - 1):
        if target < ant.wheel[k]:
            return ant.candidates[k]
    return ant.candidates[np.uint64(count - 1)]


@inlined
def log_candidates(
    log: DecisionLog,
    row: int,
    ant: AntMemory,
    data: ProblemData,
    choice: ChoiceInfo,
    here: int,
    count: int,
) -> None:
    entry, from_table = log.decisions[row], 0.0
    for k in range(count):
        j = log.candidates[row, k] = ant.candidates[k]
        terms, from_table = log.terms[row, k], from_table + edge_weight(choice, here, j)
        terms[0], terms[1], terms[2] = choice.tau[here, j], heuristic(data, here, j), ant.wheel[k]
    entry.here, entry.count, entry.log_divisor = here, count, ant.log_divisor[0]
    if is_accurate(from_table):
        tau, eta = choice.divisors[here, 0], choice.divisors[here, 1]
        entry.log_divisor = choice.alpha * math.log(tau) + choice.beta * math.log(eta)


# The three inner loops again, for the seconds in which a first run waits for the compiler.


@when_interpreted(visit)
def _visit(ant: AntMemory, data: ProblemData, customer: int) -> None:
    ant.unvisited[customer] = 0


@when_interpreted(find_candidates)
def _find_candidates(ant: AntMemory, data: ProblemData, here: int, count: int) -> None:
    nearest = data.nearest[here]
    ant.candidates[:count] = nearest.compress(ant.unvisited.take(nearest))[:count]


@when_interpreted(fill_wheel)
def _fill_wheel(
    ant: AntMemory, data: ProblemData, choice: ChoiceInfo, here: int, count: int
) -> float:
    ant.wheel[:count] = choice.weight[here].take(ant.candidates[:count]).cumsum()
    if ant.wheel[count - 1] < _UNDERFLOW:
        return as_python(fill_wheel_in_logs)(ant, data, choice, here, count)
    return ant.wheel[count - 1]
