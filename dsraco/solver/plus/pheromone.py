"""Eqs. 6 and 9 as DSRACO+ has them."""

import numpy as np

from dsraco.solver.aco.reduction import space_reduction
from dsraco.solver.aco.rules.base import UpdateRule
from dsraco.solver.aco.rules.paper import elite_deposits
from dsraco.solver.incumbent import Incumbent
from dsraco.solver.parameters import BaseParams
from dsraco.solver.pheromone import Pheromone
from dsraco.solver.problem_data import TRAIL_NEIGHBOURS, ProblemData
from dsraco.solver.search import IterationResult

ORIGIN = "follow"  # of every elite; those in run files of revision 1 have others


def plus_reduction(n: int, progress: float, params: BaseParams) -> int:
    """Eq. 6, starting from the edges that are weighed, however large n is."""
    return space_reduction(min(n, TRAIL_NEIGHBOURS), progress, params)


class PlusUpdate(UpdateRule):
    """Eq. 9 with τ₀ as a lower bound. Q is multiplied by the best length, so it fits any scale."""

    def __init__(self, data: ProblemData, params: BaseParams) -> None:
        super().__init__(data, params)
        self.laid = np.zeros(0, np.intp)  # the flat indices of all τ above τ₀: a few for each node

    def update(
        self, pheromone: Pheromone, result: IterationResult, best: Incumbent, iteration: int
    ) -> None:
        if len(self.data.points):  # τ is only on the edges to neighbours
            pheromone.evaporate(self.params.rho, self.params.tau0)
        else:
            pheromone.evaporate(self.params.rho, self.params.tau0, self.laid)
            self._note_edges(pheromone.tau, result)
        first = result.elites[0]
        # A stored run of revision 1 must replay with the scale that it had.
        scale = first.cost if first.origin == ORIGIN else len(pheromone.tau) * self.data.spacing
        pheromone.deposit("Q/L", elite_deposits(result, self.params.q * scale))

    def _note_edges(self, tau: np.ndarray, result: IterationResult) -> None:
        """Add the elites' edges to `laid`, and drop those that have evaporated."""
        nodes = np.concatenate([elite.nodes for elite in result.elites], dtype=np.intp)
        here, there, floor = nodes[:-1], nodes[1:], self.params.tau0
        edges = np.concatenate([here * len(tau) + there, there * len(tau) + here])
        # An edge may be listed twice. Evaporation reads all before it writes, so that does no harm.
        kept, new = self.laid[tau.take(self.laid) > floor], edges[tau.take(edges) <= floor]
        self.laid = np.concatenate([kept, new])
