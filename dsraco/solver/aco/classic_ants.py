"""The ants of Ant System and its successors (Dorigo and Stützle, 2004, chapter 3).

They choose by the same weights as the paper's ants, but from a fixed candidate list, and on a TSP
each starts at a random city. A group of them moves in step, which matters in Ant Colony System,
where an ant changes the trail that it crosses.
"""

from typing import NamedTuple

import numpy as np

from dsraco.solver.aco.batch import AntBatch, Rows, set_cost
from dsraco.solver.aco.choice_info import ChoiceInfo, edge_weight
from dsraco.solver.aco.construction import (
    DRAWN,
    EXPLOITED,
    NONE_LEFT,
    AntMemory,
    DecisionLog,
    fill_wheel_in_logs,
    is_accurate,
    log_candidates,
    new_ant,
    roulette_select,
)
from dsraco.solver.problem_data import INDEX, NODE, ProblemData, fits, is_limited
from dsraco.solver.runtime.jit import inlined, kernel, record_type
from dsraco.solver.runtime.streams import below, key_stream, uniform
from dsraco.solver.runtime.workers import thread_array

_PROGRESS = record_type(
    [
        *[("moves", "i8"), ("unvisited", "i8"), ("home", "?")],
        *[("load", "f8"), ("driven", "f8"), ("stops", "i8")],  # of the route that it is on
    ]
)


class ChoiceRule(NamedTuple):
    """The parameters that the ants need, in a form that kernels can read."""

    seed: int
    lists: np.ndarray  # (n + 1, k): each node's candidate list; all other nodes if SR is on
    reduction: bool
    q0: float
    xi: float
    tau0: float


class ClassicInput(NamedTuple):
    """What all the ants of a run read."""

    data: ProblemData
    choice: ChoiceInfo
    rule: ChoiceRule


class AntGroup(NamedTuple):
    """One thread's working memory: a row for each of the ants that move in step."""

    memory: AntMemory  # they share its candidates and its wheel
    streams: np.ndarray  # (ants, 1)
    unvisited: np.ndarray  # (ants, n + 1) of 0 or 1
    walks: np.ndarray  # (ants, 2n + 1): the nodes passed so far
    progress: np.ndarray  # (ants,) records of _PROGRESS


def new_group(ants: int, n: int) -> AntGroup:
    streams, progress = thread_array((ants, 1), np.uint64), thread_array(ants, _PROGRESS)
    unvisited, walks = thread_array((ants, n + 1), np.uint8), thread_array((ants, 2 * n + 1), NODE)
    return AntGroup(new_ant(n), streams, unvisited, walks, progress)


@kernel
def walk_in_step(
    batch: AntBatch,
    rows: Rows,
    first_ant: int,
    group: AntGroup,
    inputs: ClassicInput,
    iteration: int,
    sr: int,
    log: DecisionLog | None,
) -> None:
    """Fill a range of rows, a group at a time. Row 0 of the batch is ant number `first_ant`."""
    for first in range(rows[0], rows[1], len(group.walks)):
        ants = walking = min(len(group.walks), rows[1] - first)
        for k in range(ants):
            key_stream(group.streams[k], inputs.rule.seed, iteration, first_ant + first + k)
            _set_out(group, k, inputs.data)
        while walking:
            for k in range(ants):
                if not group.progress[k].home:
                    _move(group, k, inputs, sr, log, first_ant + first + k)
                    walking -= 1 if group.progress[k].home else 0
        for k in range(ants):
            _store(batch, first + k, inputs.data, group.walks[k, : group.progress[k].moves])


@inlined
def _set_out(group: AntGroup, k: int, data: ProblemData) -> None:
    nodes, ant = len(data.demand), group.progress[k]
    start = below(group.streams[k], nodes) if data.tsp else 0
    for node in range(nodes):
        group.unvisited[k, node] = node != start
    group.walks[k, 0], ant.moves, ant.unvisited, ant.home = start, 0, nodes - 1, False
    ant.load, ant.driven, ant.stops = 0.0, 0.0, 0


@inlined
def _move(
    group: AntGroup, k: int, inputs: ClassicInput, sr: int, log: DecisionLog | None, number: int
) -> None:
    """One ant crosses one edge: to the node that it chooses, or back to where it started."""
    data, choice, rule, ant = inputs.data, inputs.choice, inputs.rule, group.progress[k]
    here, there = group.walks[k, INDEX(ant.moves)], group.walks[k, 0]
    if not ant.unvisited:
        ant.home = True
    else:
        q = uniform(group.streams[k]) if rule.q0 else 1.0
        chosen = _best_listed(group.unvisited[k], inputs, here) if q < rule.q0 else here
        if chosen == here or log is not None:
            chosen = _choose(group, k, inputs, sr, q, log, number)
        load = ant.load + data.demand[chosen]
        driven = ant.driven + data.distance[here, chosen] if is_limited(data) else 0.0
        has_room = fits(data, load, driven, ant.stops + 1, chosen)
        there = chosen if has_room else there
        if log is not None and log.ant == number:
            entry = log.decisions[ant.moves]
            entry.load, entry.fits, entry.tau_before = ant.load, has_room, choice.tau[here, there]
            entry.length = ant.driven + ant.stops * data.service
        if has_room:
            ant.load, ant.driven, ant.stops = load, driven, ant.stops + 1
            ant.unvisited, group.unvisited[k, there] = ant.unvisited - 1, 0
        else:
            ant.load, ant.driven, ant.stops = 0.0, 0.0, 0
    if rule.xi:
        local_update(choice.tau, here, there, rule, data.symmetric)
    if log is not None and log.ant == number:
        log.decisions[ant.moves].tau_after = choice.tau[here, there]
    ant.moves += 1
    group.walks[k, INDEX(ant.moves)] = there


@inlined
def _choose(
    group: AntGroup,
    k: int,
    inputs: ClassicInput,
    sr: int,
    q: float,
    log: DecisionLog | None,
    number: int,
) -> int:
    """Eq. 3.10: take the best candidate if q < q₀, and otherwise draw one by eq. 3.2."""
    data, choice, moves = inputs.data, inputs.choice, group.progress[k].moves
    here = group.walks[k, INDEX(moves)]
    count, how = _find_candidates(group, k, inputs, here, sr)
    total, best = _fill_wheel(group.memory, data, choice, here, count)
    how = EXPLOITED if how == DRAWN and q < inputs.rule.q0 else how
    draw = uniform(group.streams[k]) if how == DRAWN else 0.0
    chosen = NODE(roulette_select(group.memory, count, draw * total) if how == DRAWN else best)
    if log is not None and log.ant == number:
        log_candidates(log, moves, group.memory, data, choice, here, count)
        entry = log.decisions[moves]
        entry.how, entry.q, entry.draw, entry.chosen = how, q, draw, chosen
    return chosen


@inlined
def _best_listed(unvisited: np.ndarray, inputs: ClassicInput, here: int) -> int:
    """A short cut for the commonest case of `_choose`. Returns `here` where it does not apply."""
    choice, best, largest = inputs.choice, here, 0.0
    if choice.alpha != 1.0 or inputs.rule.reduction or not (here or inputs.data.tsp):
        return here
    for node in inputs.rule.lists[here]:
        # `edge_weight` without its third case, with which ACS takes a fifth longer.
        product = choice.tau[here, node] * choice.eta_beta[here, node]
        weight = (choice.weight[here, node] if len(choice.weight) else product) * unvisited[node]
        best, largest = node if weight > largest else best, max(weight, largest)
    return best if is_accurate(largest) else here


@inlined
def local_update(tau: np.ndarray, i: int, j: int, rule: ChoiceRule, symmetric: bool) -> None:
    """Eq. 3.12, in Ant Colony System: τ ← (1 − ξ) · τ + ξ · τ₀ on an edge that is crossed."""
    tau[i, j] = (1 - rule.xi) * tau[i, j] + rule.xi * rule.tau0
    if symmetric:
        tau[j, i] = tau[i, j]


@inlined
def _find_candidates(
    group: AntGroup, k: int, inputs: ClassicInput, here: int, sr: int
) -> tuple[int, int]:
    """The unvisited nodes of the candidate list, or else all that are unvisited.

    With space reduction they are the SR nearest that are unvisited. Without it a depot has no
    list, since routes start in all directions.
    """
    data, rule, left = inputs.data, inputs.rule, group.progress[k].unvisited
    candidates, unvisited = group.memory.candidates, group.unvisited[k]
    if rule.reduction:
        return _first_unvisited(rule.lists[here], unvisited, min(sr, left), candidates), DRAWN
    if not (here or data.tsp):
        return _first_unvisited(data.nearest[0], unvisited, left, candidates), DRAWN
    count = INDEX(0)
    for node in rule.lists[here]:
        candidates[count] = node  # overwritten if visited: a branch is slower
        count += INDEX(unvisited[node])
    if count:
        return int(np.int64(count)), DRAWN
    found = _first_unvisited(data.nearest[here], unvisited, left - unvisited[0], candidates)
    candidates[found] = 0  # `nearest` lacks node 0, which a TSP's ant may have yet to visit
    return left, NONE_LEFT


@inlined
def _first_unvisited(nodes: np.ndarray, unvisited: np.ndarray, count: int, into: np.ndarray) -> int:
    found, rank = INDEX(0), INDEX(0)
    while found < INDEX(count):
        into[found] = nodes[rank]
        found, rank = found + INDEX(unvisited[nodes[rank]]), rank + INDEX(1)
    return count


@inlined
def _fill_wheel(
    ant: AntMemory, data: ProblemData, choice: ChoiceInfo, here: int, count: int
) -> tuple[float, int]:
    """Eq. 3.2: each candidate gets a slice of τ^α · η^β. Returns the sum and the best node."""
    total, largest, best = 0.0, 0.0, ant.candidates[0]
    for k in range(count):
        weight = edge_weight(choice, here, ant.candidates[k])
        best, largest = ant.candidates[k] if weight > largest else best, max(weight, largest)
        total += weight
        ant.wheel[k] = total
    if not is_accurate(total):
        total = fill_wheel_in_logs(ant, data, choice, here, count)
        largest, best = ant.wheel[0], ant.candidates[0]
        for k in range(1, count):
            weight = ant.wheel[k] - ant.wheel[k - 1]
            best, largest = ant.candidates[k] if weight > largest else best, max(weight, largest)
    return total, best


@inlined
def _store(batch: AntBatch, row: int, data: ProblemData, cycle: np.ndarray) -> None:
    """Write a closed walk into the batch as routes, read from node 0 wherever the ant started."""
    tour, route_starts, place = batch.tours[row, 0], batch.route_starts[row, 0], 0
    while cycle[place]:
        place += 1
    here, cost, served = NODE(0), 0.0, INDEX(0)
    for _ in range(len(cycle)):
        place = place + 1 if place + 1 < len(cycle) else 0
        node = cycle[INDEX(place)]
        if node:
            tour[served], route_starts[served], served = node, here == 0, served + INDEX(1)
        here, cost = node, cost + data.distance[here, node]
    set_cost(batch, row, data, cost)
