"""What the rules of Ant System and its successors share: a first trail on the instance's scale.

Their equations are numbered as in Dorigo and Stützle, *Ant Colony Optimization* (2004).
"""

import numpy as np

from dsraco.solver.aco.rules.base import UpdateRule
from dsraco.solver.parameters import BaseParams
from dsraco.solver.problem_data import NODE, ProblemData, fits
from dsraco.solver.runtime.jit import kernel
from dsraco.solver.search import RuleNeeds


class ClassicUpdate(UpdateRule):
    """A rule whose τ₀ follows from the nearest-neighbour solution, unless the user gives one."""

    def __init__(self, data: ProblemData, params: BaseParams) -> None:
        super().__init__(data, params)
        cost = nearest_neighbour_cost(data, np.zeros(len(data.demand), np.bool_))
        self.tau0 = params.tau0 or self.default_trail(cost)

    def initial_trail(self) -> float:
        return self.tau0

    def default_trail(self, cost: float) -> float:
        """1 / (ρ · L): where a trail settles if a solution of length L deposits every time.

        Without evaporation it never settles, so ρ = 0 counts as 1 here.
        """
        return 1 / max((self.params.rho or 1) * max(cost, self.data.shortest), 1e-100)

    def needs(self) -> RuleNeeds:
        return RuleNeeds(top_k=1)


@kernel
def nearest_neighbour_cost(data: ProblemData, visited: np.ndarray) -> float:
    """C_nn: from node 0, always to the nearest unvisited node, and home when that does not fit.

    `visited` (n + 1,) is working memory, and starts as all false.
    """
    here, load, cost, left = NODE(0), 0.0, 0.0, len(visited) - 1
    driven, stops = 0.0, 0
    while left:
        rank = 0
        while visited[data.nearest[here, rank]]:
            rank += 1
        there = data.nearest[here, rank]
        load, stops = load + data.demand[there], stops + 1
        driven += data.distance[here, there]
        if not fits(data, load, driven, stops, there):
            there, load, driven, stops = NODE(0), 0.0, 0.0, 0
        cost += data.distance[here, there]
        here, visited[there] = there, True
        left -= 1 if there else 0
    return cost + data.distance[here, 0]
