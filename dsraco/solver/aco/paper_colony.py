"""The colony of DSRACO and of its baseline: lines 7 to 14 of Algorithm 1."""

from collections.abc import Sequence

import numpy as np

from dsraco.solver.aco.batch import AntBatch, Rows, new_batch
from dsraco.solver.aco.choice_info import new_choice_info, update_weights
from dsraco.solver.aco.colony import AntColony
from dsraco.solver.aco.construction import DecisionLog
from dsraco.solver.aco.paper_ants import (
    BuildSettings,
    IterationInput,
    build_ants,
    new_workspace,
)
from dsraco.solver.aco.population import keep_best
from dsraco.solver.aco.split import write_walk
from dsraco.solver.parameters import OPERATORS, BaseParams
from dsraco.solver.problem_data import NODE
from dsraco.solver.runtime.jit import with_fixed_types
from dsraco.solver.search import Population, SearchContext


class PaperColony(AntColony):
    """Ants start at the depot and choose among the SR nearest. The operators then vary each."""

    WARM_UP = ({"elitism": True}, {"elitism": False, "kept_population": True})
    PLAIN_MODULE = "plain"

    def __init__(self, context: SearchContext) -> None:
        super().__init__(context)
        data, params = self.data, self.params
        self._kept = AntBatch(*self.population or new_batch(0, 1, self.n))
        if self.population:
            self.variant_names[0] = "kept"
        self.choice = new_choice_info(self.pheromone.tau, params.alpha, params.beta, data)
        self.settings = BuildSettings(
            params.seed,
            self.operators,
            params.rounds,
            optimal_split=params.split == "optimal" and not data.tsp,
            free_first_choice=params.uses("free_first_choice") and not data.tsp,
            local_search=params.uses_local_search,
        )
        self._workspaces = [new_workspace(data) for _ in range(self.workers.threads)]
        self._build_ants = with_fixed_types(build_ants)

    @staticmethod
    def new_population(n: int, params: BaseParams) -> Population:
        return new_batch(params.colony_size(n), 1, n) if params.uses("kept_population") else ()

    def prepare(self, iteration: int, sr: int) -> None:
        update_weights(self.choice)
        shared = self.data, self.choice, self._kept, self.settings
        self._inputs = IterationInput(*shared, iteration, sr)

    def build_rows(
        self, batch: AntBatch, rows: Rows, first_ant: int, thread: int, log: DecisionLog | None
    ) -> None:
        build = build_ants if log else self._build_ants
        build(batch, rows, first_ant, self._workspaces[thread], self._inputs, log)

    def walks(self, iteration: int, sr: int, ants: Sequence[int]) -> list[list[int]]:
        self.prepare(iteration, sr)
        only_walking = self.settings._replace(rounds=1, optimal_split=False, local_search=False)
        inputs = self._inputs._replace(population=new_batch(0, 1, self.n), settings=only_walking)
        batch, walk, walks = new_batch(1, 1, self.n), np.zeros(2 * self.n + 1, NODE), []
        for ant in ants:
            self._build_ants(batch, (0, 1), ant, self._workspaces[0], inputs, None)
            length = write_walk(batch.tours[0, 0], batch.route_starts[0, 0], walk)
            walks.append(walk[:length].tolist())
        return walks

    def after_batch(self, batch: AntBatch, ants: int, first_ant: int) -> None:
        if self.population:
            keep_best(batch, ants, first_ant, self._kept)

    @staticmethod
    def ant_nanoseconds(n: int, route_size: float, sr: int, params: BaseParams) -> float:
        trials = sum(map(params.uses, OPERATORS)) * params.neighbours * params.rounds
        split = 2 * route_size if params.split == "optimal" and route_size < n else 0
        choices = min(sr, n) * (1 - min(sr, n) / n / 2)
        return n * (12 + n / 6 + 1.6 * choices + split + trials * (3 + split))
