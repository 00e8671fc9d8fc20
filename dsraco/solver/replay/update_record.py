"""What one iteration's update did to the whole of the pheromone, in the order that it did it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from dsraco.solver.aco.pheromone import TAU_FLOOR, Deposit, Pheromone
from dsraco.solver.replay.history import History
from dsraco.solver.run import Run
from dsraco.solver.steps import Elite


@dataclass
class UpdateRecord:
    before: np.ndarray  # τ as the ants set out
    faded: np.ndarray  # after evaporation or, in Ant Colony System, the local updates
    after: np.ndarray
    depositors: dict[str, Elite] = field(default_factory=dict)  # by `Deposit.who`
    all_deposit: bool = False
    evaporated: float | None = None  # the share that every leg lost; None if not all of them did
    restarted: bool = False


class _RecordedPheromone(Pheromone):
    """Does each operation as usual, and notes it."""

    def __init__(self, original: Pheromone) -> None:
        super().__init__(original.data, original.tau, original.tau0)
        self.record = UpdateRecord(self.tau.copy(), self.tau.copy(), self.tau)

    def evaporate(
        self, rho: float, floor: float = TAU_FLOOR, above: np.ndarray | None = None
    ) -> None:
        super().evaporate(rho, floor, above)
        self.record.faded *= 1 - rho
        self.record.evaporated = 1 - (1 - (self.record.evaporated or 0)) * (1 - rho)

    def deposit(self, formula: str, deposits: Sequence[Deposit]) -> None:
        super().deposit(formula, deposits)
        self.record.depositors |= {each.who: each.solution for each in deposits if each.weight}

    def deposit_matrix(self, formula: str, delta_tau: np.ndarray) -> None:
        super().deposit_matrix(formula, delta_tau)
        self.record.all_deposit = True

    def blend(self, rho: float, who: str, solution: Elite) -> None:
        self.record.faded = self.tau.copy()
        super().blend(rho, who, solution)
        self.record.depositors[who] = solution

    def reset(self, value: float) -> None:
        super().reset(value)
        self.record.restarted = True


def record_update(history: History, run: Run) -> UpdateRecord | None:
    """The run's next update, done again; None if it cannot be. The run itself does not advance.

    A user's rule has no operations to note, so its record only has τ before and after.
    """
    if not run.rule.REPEATABLE:
        tau, later = run.pheromone.tau, history.run_at(run.iteration + 1, run.clock)
        is_kept = later.iteration == run.iteration + 1
        return UpdateRecord(tau, tau, later.pheromone.tau) if is_kept else None
    again = Run(run.data, run.params, run.clock, checkpoint=run.checkpoint())
    again.pheromone = recorded = _RecordedPheromone(again.pheromone)
    return recorded.record if history.repeat_next(again) else None
