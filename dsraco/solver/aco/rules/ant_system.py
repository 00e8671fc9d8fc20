"""Ant System (Dorigo, Maniezzo and Colorni, 1996)."""

from dsraco.solver.aco.rules.classic import ClassicUpdate
from dsraco.solver.incumbent import Incumbent
from dsraco.solver.pheromone import Pheromone
from dsraco.solver.search import IterationResult, RuleNeeds


class AntSystemUpdate(ClassicUpdate):
    """Eqs. 3.3 to 3.5: τ ← (1 − ρ) · τ + Σ 1 / L, over all ants."""

    def needs(self) -> RuleNeeds:
        return RuleNeeds(top_k=1, delta_tau=True)

    def update(
        self, pheromone: Pheromone, result: IterationResult, best: Incumbent, iteration: int
    ) -> None:
        assert result.delta_tau is not None
        pheromone.evaporate(self.params.rho)
        pheromone.deposit_matrix("Σ 1/L over all ants that crossed it", result.delta_tau)
