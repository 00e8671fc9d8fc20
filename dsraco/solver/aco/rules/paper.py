"""The update of DSRACO and of its baseline (§3.6)."""

from dsraco.solver.aco.rules.base import UpdateRule
from dsraco.solver.incumbent import Incumbent
from dsraco.solver.pheromone import Deposit, Pheromone
from dsraco.solver.search import IterationResult, RuleNeeds


class PaperUpdate(UpdateRule):
    """Eq. 9: τ ← (1 − ρ) · τ + Σ Q / L, over the elites or, without elitism, over all."""

    def needs(self) -> RuleNeeds:
        return RuleNeeds(top_k=self.params.elites, delta_tau=not self.params.uses("elitism"))

    def update(
        self, pheromone: Pheromone, result: IterationResult, best: Incumbent, iteration: int
    ) -> None:
        if result.delta_tau is not None:
            pheromone.evaporate(self.params.rho)
            pheromone.deposit_matrix("Σ Q/L over all ants that drove it", result.delta_tau)
            return
        for _ in range(len(result.elites) if self.params.update_per_elite else 1):  # line 17
            pheromone.evaporate(self.params.rho)
            pheromone.deposit("Q/L", elite_deposits(result, self.params.q))


def elite_deposits(result: IterationResult, q: float) -> list[Deposit]:
    return [Deposit(f"elite {k}", elite, q) for k, elite in enumerate(result.elites, start=1)]
