"""One iteration's update, done again: what it did to all of τ, and to one edge term by term."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from dsraco.problem.solution import Solution
from dsraco.solver.pheromone import TAU_FLOOR, Deposit, Indices, Pheromone
from dsraco.solver.replay.history import History
from dsraco.solver.run import Run
from dsraco.solver.steps import Elite

_LISTED = 4  # deposits that a term spells out


class UpdateTerm(NamedTuple):
    name: str
    formula: str  # with {} in place of each number
    numbers: tuple[float, ...]


class UpdateRecord(Pheromone):
    """A pheromone that does each operation as usual, and notes it."""

    def __init__(self, original: Pheromone, edge: tuple[int, int]) -> None:
        super().__init__(original.data, original.tau, original.tau0)
        self.before = self.tau.copy()  # τ as the ants set out
        self.faded = self.before  # after evaporation or, in Ant Colony System, the local updates
        self.depositors: dict[str, Elite] = {}  # by `Deposit.who`
        self.all_deposit = self.restarted = False
        self.evaporated: float | None = None  # the share that every leg lost, if all did
        self.edge, self.terms = edge, list[UpdateTerm]()
        self._last = self.now  # τ on the edge after the last term

    @property
    def now(self) -> float:
        return float(self.tau[self.edge])

    def note(self, name: str, formula: str, *numbers: float) -> None:
        self.terms.append(UpdateTerm(name, formula, tuple(map(float, numbers))))
        self._last = self.now

    def evaporate(self, rho: float, floor: float = TAU_FLOOR, above: Indices = None) -> None:
        super().evaporate(rho, floor, above)
        self.faded = self.faded * (1 - rho)
        self.evaporated = 1 - (1 - (self.evaporated or 0)) * (1 - rho)
        if self.now == floor:
            self.note("Evaporation", "τ stays at its lower bound, {}", floor)
        else:
            self.note("Evaporation", "(1 − ρ) · τ = (1 − {}) × {} = {}", rho, self._last, self.now)

    def deposit(self, formula: str, deposits: Sequence[Deposit]) -> None:
        super().deposit(formula, deposits)
        self.depositors |= {each.who: each.solution for each in deposits if each.weight}
        found = [each for each in deposits for _ in range(self._passes(each.solution.solution()))]
        if not found:
            self.note("Deposit", f"{formula} = {{}}, since no depositor drove this leg", 0)
            return
        # A difference of two values of τ could lose a small deposit to rounding.
        total = sum(each.weight / max(each.solution.cost, self.data.shortest) for each in found)
        who = ", ".join(list(dict.fromkeys(each.who for each in found))[:_LISTED])
        shares = " + ".join("{}/{}" for _ in found[:_LISTED])
        shares += " + …" if len(found) > _LISTED else ""
        numbers = [x for each in found[:_LISTED] for x in (each.weight, each.solution.cost)]
        self.note("Deposit", f"{formula} of {who}: {shares} = {{}}", *numbers, total)

    def deposit_matrix(self, formula: str, delta_tau: np.ndarray) -> None:
        super().deposit_matrix(formula, delta_tau)
        self.all_deposit = True
        self.note("Deposit", formula + " = {}", delta_tau[self.edge])

    def blend(self, rho: float, who: str, solution: Elite) -> None:
        self.faded, self.depositors[who] = self.tau.copy(), solution
        super().blend(rho, who, solution)
        if passes := self._passes(solution.solution()):
            formula = "(1 − ρ) · τ + ρ/L = (1 − {}) × {} + {}/{}"
            formula += ", twice = {}" if passes > 1 else " = {}"
            self.note("Global update", formula, rho, self._last, rho, solution.cost, self.now)
        else:
            self.note("Global update", f"None, since {who} does not use this leg")

    def clamp(self, low: float, high: float) -> None:
        super().clamp(low, high)
        formula = "{} is kept within τ_min = {} and τ_max = {}, which gives {}"
        self.note("Limits", formula, self._last, low, high, self.now)

    def reset(self, value: float) -> None:
        super().reset(value)
        self.restarted = True
        self.note("Restart", "Every trail goes back to {}", value)

    def after_local_updates(self, xi: float, solutions: Callable[[], Iterable[Solution]]) -> None:
        if crossings := sum(map(self._passes, solutions())):
            formula = "τ ← (1 − ξ) · τ + ξ · τ₀ for each of {} crossings, "
            formula += "with ξ = {} and τ₀ = {}: {} → {}"
            self.note("Local update", formula, crossings, xi, self.tau0, self._last, self.now)
        else:
            self.note("Local update", "No ant crossed it, so τ stays {}", self.now)

    def _passes(self, solution: Solution) -> int:
        edges = solution.edges
        return edges.count(self.edge) + (edges.count(self.edge[::-1]) if self.data.symmetric else 0)


def record_update(history: History, run: Run, edge: tuple[int, int]) -> UpdateRecord | None:
    """The run's next update; None if it cannot be done again. The run itself does not advance."""
    again = Run(run.data, run.params, run.clock, checkpoint=run.checkpoint())
    iteration = run.iteration + 1
    again.pheromone = record = UpdateRecord(again.pheromone, edge)
    if not run.rule.REPEATABLE:  # a user's rule has no operations, so take τ from after it
        later = history.run_at(iteration, run.clock)
        if later.iteration != iteration:
            return None
        if run.algorithm.search.changes_trails(run.in_force):
            again.search.build(iteration, history.step_at(iteration).sr)
        record.note("Your rule", "It was given τ = {}", record.now)
        record.tau[:] = later.pheromone.tau
    elif not (history.can_repeat_next(again) and history.repeat_next(again)):
        return None
    record.note(f"τ after {iteration:,}", "{}", record.now)
    return record
