"""The pheromone matrix τ, and the few operations that update rules are made of."""

import zlib
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dsraco.problem.solution import Solution
from dsraco.solver.problem_data import NEIGHBOURS, NODE, ProblemData
from dsraco.solver.runtime.jit import brief_kernel, inlined, kernel
from dsraco.solver.stagnation import branching_factor
from dsraco.solver.steps import Elite

# τ stops here instead of underflowing, so that its logarithm always exists.
TAU_FLOOR = 1e-290
Indices = np.ndarray | None


class Deposit(NamedTuple):
    """A solution of length L lays `weight` / L on each of its edges."""

    who: str  # for the inspector: "elite 1", "the best so far"
    solution: Elite
    weight: float


class Pheromone:
    """One run's τ. `replay/update_record.py` shows the operations, by their `formula` or `who`."""

    def __init__(self, data: ProblemData, tau: np.ndarray, tau0: float) -> None:
        self.data, self.tau = data, tau  # tau is (n + 1, n + 1), and only ever changed in place
        self.tau0 = tau0

    def evaporate(self, rho: float, floor: float = TAU_FLOOR, above: Indices = None) -> None:
        """τ ← (1 − ρ) · τ on every edge: the first term of eq. 9.

        A rule that knows the flat indices of all τ `above` the floor is spared the rest.
        """
        if above is None:
            _evaporate(self.tau, rho, floor)
        else:
            self.tau.put(above, np.maximum(self.tau.take(above) * (1.0 - rho), floor))

    def deposit(self, formula: str, deposits: Sequence[Deposit]) -> None:
        """τ ← τ + Σ Δτ over a few solutions: the second term of eq. 9."""
        for _, solution, weight in deposits:
            _deposit(self.tau, self.data, solution.nodes, solution.cost, weight)

    def deposit_matrix(self, formula: str, delta_tau: np.ndarray) -> None:
        """τ ← τ + Σ Δτ, with the sum over all solutions already computed by the colony."""
        self.tau += delta_tau

    def blend(self, rho: float, who: str, solution: Elite) -> None:
        """τ ← (1 − ρ) · τ + ρ / L on the edges of one solution, and no change on the others."""
        cost = max(solution.cost, self.data.shortest)
        _blend(self.tau, solution.nodes, rho, 1 / cost, self.data.symmetric)

    def clamp(self, low: float, high: float) -> None:
        """Keep every τ within the limits."""
        _clamp(self.tau, low, high)

    def reset(self, value: float) -> None:
        self.tau.fill(value)

    def after_local_updates(self, xi: float, solutions: Callable[[], Iterable[Solution]]) -> None:
        """Ants have changed τ as they built these solutions. Only a record acts on that."""

    def branching(self) -> tuple[float | None, tuple[float, ...]]:
        """The λ-branching factor, and the lowest and highest trail. A depot is left out."""
        if not len(self.tau):
            return None, ()
        data, first = self.data, 0 if self.data.tsp else 1
        found = branching_factor(self.tau, data.neighbours, first, data.symmetric)
        return found[0], found[1:]

    def checksum(self) -> int:
        return zlib.crc32(self.tau.data)


class NeighbourPheromone(Pheromone):
    """τ with no matrix, as `plane_data` needs it: τ[i, k] is on the edge to i's k-th neighbour."""

    def deposit(self, formula: str, deposits: Sequence[Deposit]) -> None:
        for _, solution, weight in deposits:
            amount = weight / max(solution.cost, self.data.shortest)
            deposit_on_neighbours(self.tau, self.data.neighbours, solution.nodes, amount)

    def branching(self) -> tuple[float | None, tuple[float, ...]]:
        found = branching_factor(self.tau, self._columns, 0, True)
        return found[0], found[1:]

    @cached_property
    def _columns(self) -> np.ndarray:
        return np.tile(np.arange(NEIGHBOURS, dtype=NODE), (len(self.tau), 1))


@brief_kernel
def deposit_on_neighbours(
    tau: np.ndarray, neighbours: np.ndarray, walk: np.ndarray, amount: float
) -> None:
    for k in range(len(walk) - 1):
        for i, j in ((walk[k], walk[k + 1]), (walk[k + 1], walk[k])):
            for column in range(neighbours.shape[1]):
                if neighbours[i, column] == j:
                    tau[i, column] += amount
                    break


@inlined
def deposit_on_walk(
    tau: np.ndarray, data: ProblemData, walk: np.ndarray, cost: float, weight: float
) -> None:
    """Add Δτ = weight / L to each edge of a walk, both ways unless distances are asymmetric."""
    amount = weight / max(cost, data.shortest)
    for k in range(len(walk) - 1):
        i, j = walk[k], walk[k + 1]
        tau[i, j] += amount
        if data.symmetric:
            tau[j, i] += amount


@brief_kernel
def _deposit(
    tau: np.ndarray, data: ProblemData, walk: np.ndarray, cost: float, weight: float
) -> None:
    deposit_on_walk(tau, data, walk, cost, weight)


@kernel
def _evaporate(tau: np.ndarray, rho: float, floor: float) -> None:
    for i in range(len(tau)):
        for j in range(tau.shape[1]):
            tau[i, j] = max(tau[i, j] * (1.0 - rho), floor)


@brief_kernel
def _blend(tau: np.ndarray, walk: np.ndarray, rho: float, target: float, symmetric: bool) -> None:
    for k in range(len(walk) - 1):
        i, j = walk[k], walk[k + 1]
        tau[i, j] = (1 - rho) * tau[i, j] + rho * target
        if symmetric:
            tau[j, i] = tau[i, j]


@kernel
def _clamp(tau: np.ndarray, low: float, high: float) -> None:
    for i in range(len(tau)):
        for j in range(len(tau)):
            tau[i, j] = min(max(tau[i, j], low), high)
