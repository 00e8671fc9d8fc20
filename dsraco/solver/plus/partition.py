"""Set partitioning: the cheapest choice of pooled routes that serves each customer once.

Lagrangian prices on the customers give every route a reduced cost, and a depth-first search
tries only the routes whose reduced costs leave room to beat the best solution. The search
stops after a fixed amount of work, so it is repeatable and cannot overrun a time limit by much.
"""

from typing import NamedTuple

import numpy as np

from dsraco.solver.plus.pool import RoutePool
from dsraco.solver.plus.tuning import Tuning
from dsraco.solver.problem_data import ProblemData
from dsraco.solver.runtime.jit import inlined, kernel


class RouteColumns(NamedTuple):
    """The routes to choose from: the columns of the set partitioning problem."""

    customers: np.ndarray  # (m, LONGEST)
    sizes: np.ndarray  # (m,)
    costs: np.ndarray  # (m,)
    reduced: np.ndarray  # (m,)


class BranchStack(NamedTuple):
    """The depth-first search's stack; one more route is fixed at each depth."""

    masks: np.ndarray  # (m, words): each column's customers as bits
    alive: np.ndarray  # (depths, m): the columns that fit with those fixed
    frames: np.ndarray  # (depths, 4): columns alive, next to try, branching customer, left to serve
    spent: np.ndarray  # (depths, 2): the reduced and the real cost so far
    counts: np.ndarray  # (n + 1,): the live columns that serve each customer
    shares: np.ndarray  # (n + 1,): the lowest reduced cost per customer of those columns
    path: np.ndarray  # (depths,)
    best: np.ndarray  # (depths,)


def recombine(
    pool: RoutePool, data: ProblemData, tuning: Tuning, prices: np.ndarray, to_beat: float
) -> list[np.ndarray]:
    """Routes that cost less than `to_beat`, or none. `prices` (n + 1,) carries over."""
    slots = np.flatnonzero(pool.values < to_beat * (1 + tuning.pool_gap))
    slots = slots[np.argsort(pool.values[slots], kind="stable")[: tuning.columns]]
    n, m = len(prices) - 1, len(slots)
    columns = RouteColumns(pool.customers[slots], pool.sizes[slots], pool.costs[slots], np.zeros(m))
    fewest = float(np.ceil(data.demand.sum() / data.capacity))
    if not prices.any():
        prices[1:] = to_beat / n
    bound = _price(columns, prices, fewest, to_beat, tuning.pricing, np.zeros((3, n + 1)))
    order = np.argsort(columns.reduced, kind="stable")
    order = order[columns.reduced[order] < to_beat - bound]
    columns, m = RouteColumns(*(array[order] for array in columns)), len(order)
    depths = min(data.fleet, 2 * int(fewest) + 2) + 1
    stack = BranchStack(
        np.zeros((m, n // 64 + 1), np.uint64),
        np.zeros((depths, m), np.uint16),
        np.zeros((depths, 4), np.int64),
        np.zeros((depths, 2)),
        np.zeros(n + 1, np.int64),
        np.zeros(n + 1),
        *np.zeros((2, depths), np.int64),
    )
    chosen = stack.best[: _branch(columns, stack, bound, to_beat, tuning.branching)]
    return [columns.customers[j, : columns.sizes[j]] for j in chosen]


@inlined
def _reduced_cost(columns: RouteColumns, prices: np.ndarray, j: int) -> float:
    reduced = columns.costs[j] - prices[0]
    for k in range(columns.sizes[j]):
        reduced -= prices[columns.customers[j, k]]
    columns.reduced[j] = reduced
    return reduced


@kernel
def _price(
    columns: RouteColumns,
    prices: np.ndarray,
    fewest: float,
    to_beat: float,
    rounds: int,
    work: np.ndarray,
) -> float:
    """Fill in reduced costs of at least 0, and return the lower bound that goes with them.

    Subgradient ascent with momentum. `prices[0]` is for "at least `fewest` routes".
    """
    trial, slope, direction = work[0], work[1], work[2]
    best, stride = -np.inf, 0.03
    for i in range(len(prices)):
        trial[i] = prices[i]
    for round_ in range(rounds):
        bound = 0.0
        for i in range(len(prices)):
            slope[i] = fewest if i == 0 else 1.0
            bound += slope[i] * trial[i]
        for j in range(len(columns.costs)):
            if _reduced_cost(columns, trial, j) < 0:
                bound += columns.reduced[j]
                slope[0] -= 1
                for k in range(columns.sizes[j]):
                    slope[columns.customers[j, k]] -= 1
        slope[0] /= fewest + 1
        stride *= 1.1 if bound > best else 0.97
        if bound > best:
            best = bound
            for i in range(len(prices)):
                prices[i] = trial[i]
        norm = 1.0
        for i in range(len(prices)):
            direction[i] = 0.8 * direction[i] + 0.2 * slope[i] if round_ else slope[i]
            norm += direction[i] ** 2
        for i in range(len(prices)):
            trial[i] += min(stride, 0.5) * max(to_beat - best, 0.0) / norm * direction[i]
        trial[0] = max(trial[0], 0.0)
    return _make_feasible(columns, prices, fewest, trial)


@inlined
def _make_feasible(
    columns: RouteColumns, prices: np.ndarray, fewest: float, lower: np.ndarray
) -> float:
    """Lower the prices until no reduced cost is negative."""
    for i in range(len(prices)):
        lower[i] = prices[i]
    for j in range(len(columns.costs)):
        excess = min(_reduced_cost(columns, lower, j), 0.0) / columns.sizes[j]
        for k in range(columns.sizes[j]):
            lower[columns.customers[j, k]] += excess
    for j in range(len(columns.costs)):
        _reduced_cost(columns, lower, j)
    bound = fewest * lower[0]
    for i in range(1, len(lower)):
        bound += lower[i]
    return bound


@inlined
def _choose_branch_customer(
    columns: RouteColumns, stack: BranchStack, depth: int, slack: float
) -> int:
    """Store the customer with the fewest columns in the frame, or 0 at a dead end.

    Returns the work done.
    """
    frame, work = stack.frames[depth], len(stack.counts)
    for i in range(len(stack.counts)):
        stack.counts[i], stack.shares[i] = 0, np.inf
    for j in stack.alive[depth, : frame[0]]:
        share, work = columns.reduced[j] / columns.sizes[j], work + columns.sizes[j]
        for customer in columns.customers[j, : columns.sizes[j]]:
            stack.counts[customer] += 1
            stack.shares[customer] = min(stack.shares[customer], share)
    stack.counts[0], served, rarest = len(columns.costs) + 1, 0, 0
    for i in range(1, len(stack.counts)):
        if stack.counts[i]:
            served, slack = served + 1, slack - stack.shares[i]
            rarest = i if stack.counts[i] < stack.counts[rarest] else rarest
    frame[1], frame[2] = 0, rarest if served == frame[3] and slack > 0 else 0
    return work


@inlined
def _descend(
    columns: RouteColumns, stack: BranchStack, depth: int, fixed: int, slack: float
) -> None:
    """Keep alive, one level down, the columns that are cheap enough and fit with `fixed`."""
    count = 0
    for j in stack.alive[depth, : stack.frames[depth, 0]]:
        if columns.reduced[j] >= slack:
            break
        shared = np.uint64(0)
        for word in range(stack.masks.shape[1]):
            shared |= stack.masks[j, word] & stack.masks[fixed, word]
        stack.alive[depth + 1, count] = j
        count += shared == 0
    stack.frames[depth + 1, 0] = count


@kernel
def _branch(
    columns: RouteColumns, stack: BranchStack, bound: float, to_beat: float, work: int
) -> int:
    """Search the columns, sorted by reduced cost. Returns how many routes `stack.best` holds."""
    for j in range(len(columns.costs)):
        stack.alive[0, j] = j
        for customer in columns.customers[j, : columns.sizes[j]]:
            stack.masks[j, customer // 64] |= np.uint64(1) << np.uint64(customer % 64)
    stack.frames[0, 0], stack.frames[0, 3] = len(columns.costs), len(stack.counts) - 1
    to_beat, depth, found = to_beat * (1 - 1e-9), 0, 0
    work -= _choose_branch_customer(columns, stack, 0, to_beat - bound)
    while depth >= 0 and work > 0:
        frame = stack.frames[depth]
        if not frame[2] or frame[1] == frame[0]:
            depth -= 1
            continue
        j = stack.alive[depth, frame[1]]
        frame[1] += 1
        if not stack.masks[j, frame[2] // 64] >> np.uint64(frame[2] % 64) & np.uint64(1):
            continue
        reduced = stack.spent[depth, 0] + columns.reduced[j]
        cost, left = stack.spent[depth, 1] + columns.costs[j], frame[3] - columns.sizes[j]
        slack, stack.path[depth] = to_beat - bound - reduced, j
        if not left and cost < to_beat:
            to_beat, found = cost * (1 - 1e-9), depth + 1
            for k in range(found):
                stack.best[k] = stack.path[k]
        elif left and slack > 0 and depth + 2 < len(stack.frames):
            _descend(columns, stack, depth, j, slack)
            depth += 1
            stack.spent[depth, 0], stack.spent[depth, 1], stack.frames[depth, 3] = (
                reduced,
                cost,
                left,
            )
            work -= frame[0] + _choose_branch_customer(columns, stack, depth, slack)
    return found
