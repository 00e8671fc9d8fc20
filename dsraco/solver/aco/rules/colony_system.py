"""Ant Colony System (Dorigo and Gambardella, 1997).

Its choice rule and its local update happen as the ants walk, in `classic_ants.py`.
"""

from dsraco.solver.aco.rules.classic import ClassicUpdate
from dsraco.solver.incumbent import Incumbent
from dsraco.solver.pheromone import Pheromone
from dsraco.solver.search import IterationResult


class ColonySystemUpdate(ClassicUpdate):
    """Eq. 3.11: only the best solution so far changes, by τ ← (1 − ρ) · τ + ρ / L."""

    LIMITS = ("τ₀", "1/L")

    def default_trail(self, cost: float) -> float:
        """1 / (n · L)."""
        return 1 / (len(self.data.demand) * max(cost, self.data.shortest))

    def update(
        self, pheromone: Pheromone, result: IterationResult, best: Incumbent, iteration: int
    ) -> None:
        assert best.elite
        pheromone.blend(self.params.rho, "the best so far", best.elite)
        # Both updates take a weighted mean, so τ never leaves the range from τ₀ to 1 / L.
        self.limits = self.tau0, 1 / max(best.solution.cost, self.data.shortest)
