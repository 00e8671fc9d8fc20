"""Elitist Ant System (Dorigo, 1992)."""

from dsraco.solver.aco.rules.ant_system import AntSystemUpdate
from dsraco.solver.incumbent import Incumbent
from dsraco.solver.pheromone import Deposit, Pheromone
from dsraco.solver.search import IterationResult


class ElitistUpdate(AntSystemUpdate):
    """Eqs. 3.6 and 3.7: Ant System's update, and e / L more on the best solution so far."""

    def update(
        self, pheromone: Pheromone, result: IterationResult, best: Incumbent, iteration: int
    ) -> None:
        assert best.elite
        super().update(pheromone, result, best, iteration)
        e = self.params.count("elitist_weight", len(pheromone.tau) - 1)
        pheromone.deposit("e/L", [Deposit("the best so far", best.elite, float(e))])
