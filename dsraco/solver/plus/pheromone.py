"""Eqs. 6 and 9 as DSRACO+ has them."""

from dsraco.solver.aco.pheromone import Pheromone
from dsraco.solver.aco.reduction import space_reduction
from dsraco.solver.aco.rules.base import UpdateRule
from dsraco.solver.aco.rules.paper import elite_deposits
from dsraco.solver.incumbent import Incumbent
from dsraco.solver.params import Params
from dsraco.solver.search import IterationResult

WIDEST_SR = 100


def plus_reduction(n: int, progress: float, params: Params) -> int:
    """Eq. 6, starting from at most WIDEST_SR candidates however large n is."""
    return space_reduction(min(n, WIDEST_SR), progress, params)


class PlusUpdate(UpdateRule):
    """Eq. 9, with deposits in proportion to the instance's scale, and τ₀ as a lower bound."""

    def update(
        self, pheromone: Pheromone, result: IterationResult, best: Incumbent, iteration: int
    ) -> None:
        q = self.params.q * len(pheromone.tau) * self.data.spacing
        pheromone.evaporate(self.params.rho, floor=self.params.tau0)
        pheromone.deposit("Q/L", elite_deposits(result, q))
