"""Build one iteration's ants in batches, on several threads (Algorithm 1, lines 7 to 16)."""

import math
from contextlib import suppress
from functools import lru_cache, partial
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.solver.aco.batch import (
    AntBatch,
    BuildSettings,
    IterationInput,
    Workspace,
    build_ants,
    new_batch,
    new_workspace,
)
from dsraco.solver.aco.choice_info import new_choice_info, update_weights
from dsraco.solver.aco.measures import accumulate_statistics, diversity_of
from dsraco.solver.aco.pheromone import deposit_on_walk
from dsraco.solver.aco.reduction import space_reduction
from dsraco.solver.aco.selection import SortedSolutions, elites_of, new_top_k, select_best
from dsraco.solver.aco.split import write_walk
from dsraco.solver.params import OPERATORS, Params
from dsraco.solver.problem_data import NODE, ProblemData
from dsraco.solver.runtime.jit import kernel
from dsraco.solver.search import IterationResult, Search

# Batches of some 15 ms keep memory flat however many ants there are, and let a time limit or a
# stop cut into an iteration.
BATCH_NANOSECONDS = 15_000_000
THREAD_NANOSECONDS = 150_000  # the least work that is worth waking a thread for
_SAMPLES = 40  # points of the SR schedule behind an estimate

Rows = tuple[int, int]


class AntColony(Search):
    """The search of the ant algorithms: in each iteration, every ant builds a whole solution."""

    BUILDS_COLONY = True
    WARM_UP = ({"iterations": 1, "elitism": True}, {"iterations": 1, "elitism": False})

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        data, params, n = self.data, self.params, self.n
        self.ants, self.settings = params.colony_size(n), _build_settings(params)
        self.variant_names = ["ant", *(OPERATORS[code] for code in self.settings.operators)]
        self.choice = new_choice_info(self.pheromone.tau, params.alpha, params.beta, data)
        self._route_size = n / max(1.0, data.demand.sum() / data.capacity)
        self._plans: dict[int, tuple[int, int]] = {}
        self._batch = new_batch(self._plan(1)[0], len(self.variant_names), n)
        self._workspaces = [new_workspace(data) for _ in range(self.workers.threads)]
        self._top = new_top_k(self.needs.top_k, n)
        self._delta_tau = np.zeros(data.distance.shape) if self.needs.delta_tau else None
        self._walks, self._links = np.zeros((2, 2 * n + 1), NODE), np.zeros((2, n + 1), NODE)

    def build(self, iteration: int, sr: int) -> IterationResult:
        """Build the ants and their neighbours, merge them, and select the elites."""
        inputs, batch, top = self.input_for(iteration, sr), self._batch, self._top
        batch_size, threads = self._plan(sr)
        built, diversity, totals, copies = 0, 0.0, np.zeros(len(OPERATORS) + 1), []
        top.penalised_costs.fill(np.inf)
        if self._delta_tau is not None:
            self._delta_tau.fill(0.0)
        while built < self.ants and not (built and self.clock.expired):
            self.clock.yield_turn()
            ants = min(batch_size, self.ants - built)
            self._build_batch(ants, built, threads, inputs)
            select_best(top, batch, ants, built)
            accumulate_statistics(totals, batch, ants, self.settings.operators)
            if self._delta_tau is not None:
                _deposit_all(self._delta_tau, batch, ants, self.data, self.params.q, self._walks[0])
            if self.needs.solutions:
                copies.append(AntBatch(*(array[:ants].copy() for array in batch)))
            if not built:
                diversity = diversity_of(batch, ants, self.data.symmetric, self._walks, self._links)
            built += ants
        *improved, mean = (totals / built).tolist()
        elites = elites_of(top, self.variant_names)
        figures = top.penalised_costs.item(0), elites[0].cost, mean, diversity, tuple(improved)
        solutions = SortedSolutions(copies) if copies else None
        return IterationResult(elites, *figures, self._delta_tau, solutions)

    def input_for(self, iteration: int, sr: int) -> IterationInput:
        """What the ants read, with the weights brought up to date with the pheromone."""
        update_weights(self.choice)
        return IterationInput(self.data, self.choice, self.settings, iteration, sr)

    def _plan(self, sr: int) -> tuple[int, int]:
        """The ants in a batch, and the threads worth waking for it."""
        if sr not in self._plans:
            one = _ant_nanoseconds(self.n, self._route_size, sr, self.params)
            ants = min(self.ants, max(2, int(BATCH_NANOSECONDS / one)))
            threads = max(1, min(self.workers.threads, ants, int(ants * one / THREAD_NANOSECONDS)))
            self._plans[sr] = ants, threads
        return self._plans[sr]

    def _build_batch(self, ants: int, first_ant: int, threads: int, inputs: IterationInput) -> None:
        if threads == 1:
            build_ants(self._batch, (0, ants), first_ant, self._workspaces[0], inputs, None)
            return
        waiting: SimpleQueue[Rows] = SimpleQueue()
        for rows in _shares(ants, threads):
            waiting.put(rows)

        def work(workspace: Workspace) -> None:
            with suppress(Empty):
                while True:
                    build_ants(
                        self._batch, waiting.get_nowait(), first_ant, workspace, inputs, None
                    )

        self.workers.run([partial(work, each) for each in self._workspaces[:threads]])

    @staticmethod
    def iteration_nanoseconds(instance: Instance, params: Params) -> float:
        n, route_size = instance.n, instance.n / instance.min_vehicles
        points = [(k + 0.5) / _SAMPLES for k in range(_SAMPLES)]
        sizes = [space_reduction(n, p, params) for p in points] if params.uses("reduction") else [n]
        ant = sum(_ant_nanoseconds(n, route_size, sr, params) for sr in sizes) / len(sizes)
        return params.colony_size(n) * ant + n * n * (2 if params.alpha == 1 else 15) + 50_000

    @staticmethod
    def matrices(instance: Instance, params: Params) -> int:
        return 4 + (not params.uses("elitism"))


def _build_settings(params: Params) -> BuildSettings:
    chosen = [code for code, name in enumerate(OPERATORS) if params.uses(name)]
    operators = np.repeat(np.array(chosen, np.int64), params.value("neighbours"))
    optimal = params.value("split") == "optimal"
    return BuildSettings(params.seed, operators, params.value("rounds"), optimal)


def _ant_nanoseconds(n: int, route_size: float, sr: int, params: Params) -> float:
    """For one ant and its neighbours, on a laptop's core."""
    trials = sum(map(params.uses, OPERATORS)) * params.neighbours * params.rounds
    split = 2 * route_size if params.split == "optimal" else 0
    choices = min(sr, n) * (1 - min(sr, n) / n / 2)
    return n * (12 + n / 6 + 1.6 * choices + split + trials * (3 + split))


@lru_cache(maxsize=64)
def _shares(ants: int, threads: int) -> list[Rows]:
    """Ranges that shrink, so that threads which wake late or run slowly still end together."""
    shares, start = [], 0
    while start < ants:
        size = max((ants - start) * 0.75, ants / 16) / threads
        shares.append((start, min(ants, start + math.ceil(size))))
        start = shares[-1][1]
    return shares


@kernel
def _deposit_all(
    delta_tau: np.ndarray, batch: AntBatch, ants: int, data: ProblemData, q: float, walk: np.ndarray
) -> None:
    """The sum in eq. 9 without elitism: add Q / L of each solution, always in the same order."""
    for row in range(ants):
        for variant in range(batch.costs.shape[1]):
            length = write_walk(batch.tours[row, variant], batch.route_starts[row, variant], walk)
            deposit_on_walk(delta_tau, data, walk[:length], batch.costs[row, variant], q)
