"""Rank-based Ant System (Bullnheimer, Hartl and Strauss, 1999)."""

from dsraco.solver.aco.rules.classic import ClassicUpdate
from dsraco.solver.incumbent import Incumbent
from dsraco.solver.pheromone import Deposit, Pheromone
from dsraco.solver.search import IterationResult, RuleNeeds


class RankBasedUpdate(ClassicUpdate):
    """Eq. 3.8: the ant of rank r < w lays (w − r) / L, and the best so far lays w / L."""

    def needs(self) -> RuleNeeds:
        return RuleNeeds(top_k=max(1, self.params.ranks - 1))

    def update(
        self, pheromone: Pheromone, result: IterationResult, best: Incumbent, iteration: int
    ) -> None:
        assert best.elite
        w = float(self.params.ranks)
        ranked = enumerate(result.elites[: self.params.ranks - 1], start=1)
        pheromone.evaporate(self.params.rho)
        pheromone.deposit("(w − r)/L", [Deposit(f"rank {r}", ant, w - r) for r, ant in ranked])
        pheromone.deposit("w/L", [Deposit("the best so far", best.elite, w)])
