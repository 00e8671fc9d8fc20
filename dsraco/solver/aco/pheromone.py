"""The pheromone matrix τ, and the few operations that update rules are made of."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from dsraco.problem.solution import Solution
from dsraco.solver.aco.stagnation import branching_factor
from dsraco.solver.problem_data import ProblemData
from dsraco.solver.runtime.jit import brief_kernel, inlined, kernel
from dsraco.solver.steps import Elite

# τ stops here instead of underflowing, so that its logarithm always exists.
TAU_FLOOR = 1e-290
_LISTED = 4  # deposits that a trace spells out


class Deposit(NamedTuple):
    """A solution of length L lays `weight` / L on each of its edges."""

    who: str  # for the inspector: "elite 1", "the best so far"
    solution: Elite
    weight: float


class UpdateTerm(NamedTuple):
    """One line of an update, as the inspector shows it."""

    name: str
    formula: str  # with {} in place of each number
    numbers: tuple[float, ...]


@dataclass
class EdgeUpdateLog:
    """What the operations of one update did to one edge."""

    edge: tuple[int, int]
    terms: list[UpdateTerm] = field(default_factory=list)


class Pheromone:
    """One run's τ. Each operation also records what it does to an edge that is being traced."""

    def __init__(self, data: ProblemData, tau: np.ndarray, tau0: float) -> None:
        self.data, self.tau = data, tau  # tau is (n + 1, n + 1), and only ever changed in place
        self.tau0 = tau0
        self.trace: EdgeUpdateLog | None = None  # the inspector sets it

    def evaporate(
        self, rho: float, floor: float = TAU_FLOOR, above: np.ndarray | None = None
    ) -> None:
        """τ ← (1 − ρ) · τ on every edge: the first term of eq. 9.

        A rule that knows the flat indices of all τ `above` the floor is spared the rest.
        """
        before = self.traced()
        if above is None:
            _evaporate(self.tau, rho, floor)
        else:
            self.tau.put(above, np.maximum(self.tau.take(above) * (1.0 - rho), floor))
        if self.trace and self.traced() == floor:
            self.note("Evaporation", "τ stays at its lower bound, {}", self.traced())
        elif self.trace:
            self.note("Evaporation", "(1 − ρ) · τ = (1 − {}) × {} = {}", rho, before, self.traced())

    def deposit(self, formula: str, deposits: Sequence[Deposit]) -> None:
        """τ ← τ + Σ Δτ over a few solutions: the second term of eq. 9."""
        for _, solution, weight in deposits:
            _deposit(self.tau, self.data, solution.nodes, solution.cost, weight)
        if self.trace:
            self._note_deposits(formula, deposits)

    def deposit_matrix(self, formula: str, delta_tau: np.ndarray) -> None:
        """τ ← τ + Σ Δτ, with the sum over all solutions already computed by the colony."""
        self.tau += delta_tau
        if self.trace:
            self.note("Deposit", formula + " = {}", delta_tau[self.trace.edge])

    def blend(self, rho: float, who: str, solution: Elite) -> None:
        """τ ← (1 − ρ) · τ + ρ / L on the edges of one solution, and no change on the others."""
        before, cost = self.traced(), max(solution.cost, self.data.shortest)
        _blend(self.tau, solution.nodes, rho, 1 / cost, self.data.symmetric)
        if self.trace and (passes := self.passes(solution.solution())):
            formula = "(1 − ρ) · τ + ρ/L = (1 − {}) × {} + {}/{}" + ", twice" * (passes > 1)
            self.note("Global update", formula + " = {}", rho, before, rho, cost, self.traced())
        elif self.trace:
            self.note("Global update", f"None, since {who} does not use this leg")

    def clamp(self, low: float, high: float) -> None:
        """Keep every τ within the limits."""
        before = self.traced()
        _clamp(self.tau, low, high)
        formula = "{} is kept within τ_min = {} and τ_max = {}, which gives {}"
        self.note("Limits", formula, before, low, high, self.traced())

    def reset(self, value: float) -> None:
        self.tau.fill(value)
        self.note("Restart", "Every trail goes back to {}", value)

    def branching(self) -> tuple[float, float, float]:
        """The λ-branching factor, and the lowest and highest trail. A depot is left out."""
        data = self.data
        return branching_factor(self.tau, data.neighbours, 0 if data.tsp else 1, data.symmetric)

    def passes(self, solution: Solution) -> int:
        """How often a solution drives the edge that is being traced."""
        assert self.trace
        edge, edges = self.trace.edge, solution.edges
        return edges.count(edge) + self.data.symmetric * edges.count(edge[::-1])

    def checksum(self) -> int:
        return zlib.crc32(self.tau.data)

    def traced(self) -> float:
        """τ on the edge that is being traced, or 0 if none is."""
        return float(self.tau[self.trace.edge]) if self.trace else 0.0

    def note(self, name: str, formula: str, *numbers: float) -> None:
        if self.trace:
            self.trace.terms.append(UpdateTerm(name, formula, tuple(map(float, numbers))))

    def _note_deposits(self, formula: str, deposits: Sequence[Deposit]) -> None:
        """Record the deposits on the traced edge. A zero matrix avoids rounding against τ."""
        assert self.trace
        delta_tau, found = np.zeros_like(self.tau), []
        for each in deposits:
            _deposit(delta_tau, self.data, each.solution.nodes, each.solution.cost, each.weight)
            found += [each] * self.passes(each.solution.solution())
        if not found:
            self.note("Deposit", f"{formula} = {{}}, since no depositor drove this leg", 0)
            return
        who = ", ".join(list(dict.fromkeys(each.who for each in found))[:_LISTED])
        shares = " + ".join(["{}/{}"] * len(found[:_LISTED]) + ["…"] * (len(found) > _LISTED))
        numbers = [x for each in found[:_LISTED] for x in (each.weight, each.solution.cost)]
        total = delta_tau[self.trace.edge]
        self.note("Deposit", f"{formula} of {who}: {shares} = {{}}", *numbers, total)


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
        for j in range(len(tau)):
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
