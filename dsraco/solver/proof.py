"""A tour that is proven optimal, by the method of Dantzig, Fulkerson and Johnson (1954).

An integer program picks the cheapest edges such that each city is entered once and left once.
They may form several subtours. Each of those is then forbidden, until one tour comes out.
"""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, linprog, milp
from scipy.sparse import coo_array, csr_array, vstack
from scipy.sparse.csgraph import connected_components, depth_first_order

from dsraco.problem.instance import Instance
from dsraco.problem.solution import route_cost

_FIRST_EDGES = 4  # for each city, in the first integer program
_SUBTOUR_LEVELS = (1e-6, 0.3, 0.6, 0.99)  # edges used above such a level are searched for subtours
_LONGEST_LEG = 1e7  # in the program's units, in which the solver tells costs apart to 1e-6
_TOLERANCE = 1e-4


class _NoProof(Exception):
    """The time is up, or the program was too hard."""


def optimal_tour(
    instance: Instance, seconds: float = math.inf, take_turn: Callable[[], None] = lambda: None
) -> tuple[int, ...] | None:
    """The cities after the first, in order. None if that takes more than `seconds`."""
    if instance.n == 1:
        return (1,)
    program = _Program(instance, seconds, take_turn)
    try:
        tour = program.solve()
    except _NoProof:
        return None
    # Beside a leg that is a thousand times the whole tour, the others may have been rounded away.
    is_exact = program.unit == 1 or route_cost(instance, tour) >= instance.distances.max() / 1000
    return tour if is_exact else None


class _Program:
    """It has a variable for each edge: 1 if the tour uses it, and else 0."""

    def __init__(self, instance: Instance, seconds: float, take_turn: Callable[[], None]) -> None:
        self.deadline, self.take_turn = time.monotonic() + seconds, take_turn
        self.cities = cities = instance.n + 1
        self.symmetric = instance.symmetric
        pairs = ~np.eye(cities, dtype=bool)
        self.tail, self.head = np.nonzero(np.triu(pairs) if self.symmetric else pairs)
        costs = instance.distances[self.tail, self.head]
        is_whole = (costs == costs.round()).all() and costs.max() < 100 * _LONGEST_LEG
        self.unit = 1.0 if is_whole else costs.max() / _LONGEST_LEG
        self.costs = costs / self.unit
        # A city has two edges. With one-way distances, it has one edge out and one edge in.
        rows = np.r_[self.tail, self.head + (0 if self.symmetric else cities)]
        columns = np.tile(np.arange(len(costs)), 2)
        self.degrees = csr_array((np.ones(len(rows)), (rows, columns)))
        self.degree = np.full(self.degrees.shape[0], 2 if self.symmetric else 1)
        # No set of k cities may have more than k - 1 edges within it.
        self.subtours, self.limits = csr_array((0, len(costs))), np.zeros(0)

    def solve(self) -> tuple[int, ...]:
        """Most edges are too long to matter. The bound shows which, so they can be left out."""
        bound, extra = self._lower_bound()
        ascending, count = np.sort(extra), _FIRST_EDGES * self.cities
        allowed = ascending[:count][-1]
        while True:
            used = self._best_tour(np.flatnonzero(extra <= allowed + _TOLERANCE))
            if used is None:
                if count >= len(extra):
                    raise _NoProof
                count *= 2
                allowed = ascending[:count][-1]
            elif (excess := self.costs @ used - bound) > allowed + _TOLERANCE:
                allowed = excess
            else:
                order, _ = depth_first_order(self._graph(used > 0), 0, directed=not self.symmetric)
                return tuple(order[1:].tolist())

    def _lower_bound(self) -> tuple[float, np.ndarray]:
        """The cost if edges may be used in part, and the least that using each edge adds to it."""
        while True:
            rules = self.subtours, self.limits, self.degrees, self.degree
            found = self._timed(linprog, self.costs, *rules, bounds=(0, 1))
            if not found.success:
                raise _NoProof
            if not self._forbid_subtours(found.x):
                return found.fun, found.lower.marginals

    def _best_tour(self, edges: np.ndarray) -> np.ndarray | None:
        """Which edges the best tour on `edges` uses. None if they hold no tour."""
        while True:
            rules = [
                LinearConstraint(self.degrees[:, edges], self.degree, self.degree),
                LinearConstraint(self.subtours[:, edges], 0, self.limits),
            ]
            problem = {"integrality": 1, "bounds": Bounds(0, 1), "constraints": rules}
            found = self._timed(milp, self.costs[edges], options={"mip_rel_gap": 0}, **problem)
            if found.status == 2:  # infeasible
                return None
            if not found.success:
                raise _NoProof
            used = np.zeros(len(self.costs))
            used[edges] = found.x.round()
            if not self._forbid_subtours(used):
                return used

    def _forbid_subtours(self, used: np.ndarray) -> bool:
        """Whether it found any."""
        known = len(self.limits)
        for level in _SUBTOUR_LEVELS:
            count, part = connected_components(self._graph(used > level), directed=False)
            for inside in (part == k for k in range(count) if count > 1):
                inside = inside if 2 * inside.sum() <= self.cities else ~inside  # it says the same
                within = inside[self.tail] & inside[self.head]
                if used @ within > inside.sum() - 1 + _TOLERANCE:
                    self.subtours = vstack([self.subtours, csr_array([within * 1.0])], "csr")
                    self.limits = np.append(self.limits, inside.sum() - 1)
            if len(self.limits) > known:
                return True
        return False

    def _graph(self, chosen: np.ndarray) -> coo_array:
        edges = self.tail[chosen], self.head[chosen]
        return coo_array((np.ones(chosen.sum()), edges), shape=(self.cities, self.cities))

    def _timed(self, solver: Callable[..., Any], *values: Any, **more: Any) -> OptimizeResult:
        self.take_turn()
        if (seconds := self.deadline - time.monotonic()) <= 0:
            raise _NoProof
        options = more.pop("options", {}) | {"time_limit": seconds}
        return solver(*values, options=options, **more)
