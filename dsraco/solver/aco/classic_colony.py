"""The colony of Ant System and its successors."""

from collections.abc import Sequence

from dsraco.solver.aco.batch import AntBatch, Rows, new_batch
from dsraco.solver.aco.choice_info import new_choice_info, update_weights
from dsraco.solver.aco.classic_ants import ChoiceRule, ClassicInput, new_group, walk_in_step
from dsraco.solver.aco.colony import AntColony
from dsraco.solver.aco.construction import DecisionLog
from dsraco.solver.aco.selection import SortedSolutions
from dsraco.solver.aco.two_opt import improve_ants, new_cycle
from dsraco.solver.parameters import BaseParams
from dsraco.solver.problem_data import neighbour_lists
from dsraco.solver.runtime.jit import with_fixed_types
from dsraco.solver.search import SearchContext

IN_STEP = 100  # ants that change the trails move in step in groups of at most this many


class ClassicColony(AntColony):
    """Ants choose from candidate lists, and local search may then improve each one's solution.

    With a local update (ξ > 0) each ant sees what those before it did. They are then built in a
    fixed order on one thread.
    """

    WARM_UP = ({"local_search": "2-opt"},)
    CHOICE_EQUATION, PLAIN_MODULE = "Eq. 3.2", "plain_classics"

    def __init__(self, context: SearchContext) -> None:
        super().__init__(context)
        data, params, tau = self.data, self.params, self.pheromone.tau
        self._in_step, reduction = self.changes_trails(params), params.uses("reduction")
        lists = neighbour_lists(
            data.distance, data.nearest, self.n if reduction else params.candidates
        )
        q0, xi, tau0 = params.value("q0"), params.value("xi"), self.pheromone.tau0
        choice = new_choice_info(tau, params.alpha, params.beta, data, not self._in_step)
        rule = ChoiceRule(params.seed, lists, reduction, q0, xi, tau0)
        self._inputs = ClassicInput(data, choice, rule)
        together = min(self.ants, IN_STEP) if self._in_step else 1
        self._groups = [new_group(together, self.n) for _ in range(self.workers.threads)]
        self._cycles = [new_cycle(self.n) for _ in self._groups if params.uses_local_search]
        self._walk_in_step = with_fixed_types(walk_in_step)

    @staticmethod
    def changes_trails(params: BaseParams) -> bool:
        return params.value("xi") > 0

    def batching(self, sr: int) -> tuple[int, int]:
        if self.changes_trails(self.params):
            return min(self.ants, IN_STEP), 1
        return super().batching(sr)

    def prepare(self, iteration: int, sr: int) -> None:
        self._iteration, self._sr = iteration, sr
        if not self._in_step:
            update_weights(self._inputs.choice)

    def build_rows(
        self, batch: AntBatch, rows: Rows, first_ant: int, thread: int, log: DecisionLog | None
    ) -> None:
        group = self._groups[thread]
        walk = walk_in_step if log else self._walk_in_step
        walk(batch, rows, first_ant, group, self._inputs, self._iteration, self._sr, log)
        if self._in_step:
            self.pheromone.after_local_updates(
                self._inputs.rule.xi,
                lambda: SortedSolutions([AntBatch(*(each[slice(*rows)] for each in batch))]),
            )
        if self._cycles:
            improve_ants(batch, rows, self._cycles[thread], self.data)

    def rebuild(
        self, iteration: int, sr: int, ant: int, log: DecisionLog | None
    ) -> tuple[AntBatch, int]:
        """An ant that moves in step needs its group, and the groups before it."""
        if not self._in_step:
            return super().rebuild(iteration, sr, ant, log)
        batch, tau = new_batch(min(self.ants, IN_STEP), 1, self.n), self.pheromone.tau.copy()
        self.prepare(iteration, sr)
        for first in range(0, ant + 1, IN_STEP):
            self.build_rows(batch, (0, min(IN_STEP, self.ants - first)), first, 0, log)
        self.pheromone.tau[:] = tau
        return batch, ant % IN_STEP

    def walks(self, iteration: int, sr: int, ants: Sequence[int]) -> list[list[int]]:
        group, tau, walks = self._groups[0], self.pheromone.tau.copy(), {}
        size = len(group.walks)
        batch = new_batch(size, 1, self.n)
        self.prepare(iteration, sr)
        for first in range(0, max(ants) + 1, size) if self._in_step else ants:
            rows = min(size, self.ants - first)
            self._walk_in_step(batch, (0, rows), first, group, self._inputs, iteration, sr, None)
            for k in range(rows):
                walks[first + k] = group.walks[k, : group.progress[k]["moves"] + 1].tolist()
        self.pheromone.tau[:] = tau
        return [walks[ant] for ant in ants]

    @staticmethod
    def ant_nanoseconds(n: int, route_size: float, sr: int, params: BaseParams) -> float:
        if params.uses("reduction"):
            return n * (20 + n / 6 + 1.6 * min(sr, n))
        return n * (25 + 1.2 * min(params.candidates, n) + n / 40 + n / route_size)
