"""MAX–MIN Ant System (Stützle and Hoos, 2000)."""

from dsraco.solver.aco.rules.classic import ClassicUpdate
from dsraco.solver.incumbent import Incumbent
from dsraco.solver.pheromone import Deposit, Pheromone
from dsraco.solver.problem_data import NEIGHBOURS
from dsraco.solver.search import IterationResult
from dsraco.solver.steps import Elite

P_BEST = 0.05  # the chance that an ant of a converged colony builds the best tour; it sets τ_min
STAGNANT = 1.00001  # a branching factor below this allows a restart
# With local search: up to so many iterations after a restart, its best deposits every so often.
_RESTART_BEST_EVERY = ((25, 25), (75, 5), (125, 3), (250, 2))


class MaxMinUpdate(ClassicUpdate):
    """Eq. 3.9: one ant deposits, and τ stays within limits. A stagnant colony starts again."""

    LIMITS = ("τ_min", "τ_max")
    restart_best: Elite | None = None  # the best solution since the last restart
    found_at = restarted_at = 0  # iterations

    def update(
        self, pheromone: Pheromone, result: IterationResult, best: Incumbent, iteration: int
    ) -> None:
        leader = result.elites[0]
        if not self.restart_best or self._rank(leader) < self._rank(self.restart_best):
            self.restart_best, self.found_at = leader, iteration
        deposit = Deposit("the iteration's best", leader, 1.0)
        if iteration % self._period(iteration) == 0:
            deposit = Deposit("the best since the last restart", self.restart_best, 1.0)
        self.limits = self.trail_limits(best.solution.cost)
        pheromone.evaporate(self.params.rho)
        pheromone.deposit("1/L", [deposit])
        pheromone.clamp(*self.limits)

        if self.params.uses("restarts") and self._has_stagnated(pheromone, iteration):
            pheromone.reset(self.limits[1])
            self.restart_best, self.restarted_at, self.restarts = None, iteration, self.restarts + 1

    def default_trail(self, cost: float) -> float:
        """τ_max, which is also the first trail."""
        return self.params.tau_max or max(super().default_trail(cost), self.params.tau_min or 0)

    def trail_limits(self, best_cost: float) -> tuple[float, float]:
        """τ_max = 1 / (ρ · L) for the best L so far, and τ_min as a share of it."""
        nodes, high = len(self.data.demand), self.default_trail(best_cost)
        if self.params.uses_local_search:
            share = 1 / (2 * nodes)
        else:
            listed = NEIGHBOURS if self.params.uses("reduction") else self.params.candidates
            p, choices = P_BEST ** (1 / nodes), min(listed, nodes - 1) / 2
            share = min(1.0, (1 - p) / (choices * p))
        return self.params.tau_min or high * share, high

    def _has_stagnated(self, pheromone: Pheromone, iteration: int) -> bool:
        """On a CVRP the wait alone decides: even a stuck colony varies where its routes end."""
        if iteration - self.found_at <= self.params.restart_after:
            return False
        return not self.data.tsp or (pheromone.branching()[0] or 0.0) < STAGNANT

    def _period(self, iteration: int) -> int:
        """The best since the last restart deposits once in this many iterations."""
        if not self.params.uses_local_search:
            return 25
        age = iteration - self.restarted_at
        return next((every for until, every in _RESTART_BEST_EVERY if age <= until), 1)

    def _rank(self, solution: Elite) -> tuple[int, float]:
        """Fewer routes beyond the fleet limit come first, and then a shorter distance."""
        routes = len(solution.nodes) - len(self.data.demand)
        return max(routes, self.data.fleet), solution.cost
