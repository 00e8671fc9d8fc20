"""Build one iteration's ants in batches, on several threads, and select the best of them."""

import math
from abc import abstractmethod
from contextlib import suppress
from functools import lru_cache, partial
from queue import Empty, SimpleQueue

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.solver.aco.batch import AntBatch, Rows, new_batch
from dsraco.solver.aco.construction import DecisionLog
from dsraco.solver.aco.measures import accumulate_statistics, diversity_of
from dsraco.solver.aco.reduction import space_reduction
from dsraco.solver.aco.selection import SortedSolutions, TopK, elites_of, new_top_k, select_best
from dsraco.solver.aco.split import write_walk
from dsraco.solver.parameters import OPERATORS, BaseParams
from dsraco.solver.pheromone import deposit_on_walk
from dsraco.solver.problem_data import NODE, ProblemData
from dsraco.solver.runtime.jit import brief_kernel, kernel, with_fixed_types
from dsraco.solver.search import IterationResult, Search, SearchContext

# Batches of some 15 ms keep memory flat however many ants there are, and let a time limit or a
# stop cut into an iteration.
BATCH_NANOSECONDS = 15_000_000
THREAD_NANOSECONDS = 150_000  # the least work that is worth waking a thread for
TWO_OPT_NANOSECONDS = 70  # for each node of an ant's solution
_SAMPLES = 40  # points of the SR schedule behind an estimate


class AntColony(Search):
    """A search in which every ant builds a whole solution in each iteration.

    This class is lines 7, 15 and 16 of Algorithm 1. A subclass says how its ants walk.
    """

    def __init__(self, context: SearchContext) -> None:
        super().__init__(context)
        data, params, n = self.data, self.params, self.n
        self.ants, self.operators = params.colony_size(n), _operators_of(params)
        own = params.local_search if params.uses_local_search else "ant"
        self.variant_names = [own, *(OPERATORS[code] for code in self.operators)]
        self._route_size = n / max(1.0, data.demand.sum() / data.capacity)
        self._batchings: dict[int, tuple[int, int]] = {}  # by SR
        self._batch = new_batch(self.batching(1)[0], len(self.variant_names), n)
        self._top, self._q = new_top_k(self.needs.top_k, n), params.value("q")
        self._delta_tau = np.zeros(data.distance.shape) if self.needs.delta_tau else None
        self._scratch = np.zeros((4, 2 * n + 1), NODE)
        self._totals, self._merge = np.zeros(len(OPERATORS) + 2), with_fixed_types(_merge)

    @abstractmethod
    def prepare(self, iteration: int, sr: int) -> None:
        """Bring what the ants read up to date with the pheromone."""

    @abstractmethod
    def build_rows(
        self, batch: AntBatch, rows: Rows, first_ant: int, thread: int, log: DecisionLog | None
    ) -> None:
        """Fill a range of rows. Row 0 of the batch is ant number `first_ant`."""

    def after_batch(self, batch: AntBatch, ants: int, first_ant: int) -> None:
        """Take note of a batch of the run itself. The inspector's batches do not come here."""

    @staticmethod
    @abstractmethod
    def ant_nanoseconds(n: int, route_size: float, sr: int, params: BaseParams) -> float:
        """For one ant and its neighbours, without local search, on a laptop's core."""

    def build(self, iteration: int, sr: int) -> IterationResult:
        """Build the ants and their neighbours, merge them, and select the elites."""
        batch, top, built, copies = self._batch, self._top, 0, []
        self.prepare(iteration, sr)
        if sr not in self._batchings:
            self._batchings[sr] = self.batching(sr)
        batch_size, threads = self._batchings[sr]
        if self._delta_tau is not None:
            self._delta_tau.fill(0.0)
        while built < self.ants and not (built and self.clock.expired):
            self.clock.yield_turn()
            ants = min(batch_size, self.ants - built)
            self._build_batch(ants, built, threads)
            self.after_batch(batch, ants, built)
            self._merge(
                top, self._totals, batch, ants, built, self.operators, self.data.symmetric,
                self._scratch,
            )  # fmt: skip
            if self._delta_tau is not None:
                _deposit_all(self._delta_tau, batch, ants, self.data, self._q, self._scratch[0])
            if self.needs.solutions:
                copies.append(AntBatch(*(array[:ants].copy() for array in batch)))
            built += ants
        self.evaluations += built * (1 + len(self.operators) * self.params.value("rounds"))
        *counts, total, diversity = self._totals.tolist()
        elites, improved = elites_of(top, self.variant_names), [each / built for each in counts]
        figures = top.penalised_costs.item(0), elites[0].cost, total / built, diversity
        solutions = SortedSolutions(copies) if copies else None
        return IterationResult(elites, *figures, tuple(improved), self._delta_tau, solutions)

    def rebuild(
        self, iteration: int, sr: int, ant: int, log: DecisionLog | None
    ) -> tuple[AntBatch, int]:
        """Build one ant of an iteration and change nothing. Returns its batch and its row."""
        batch = new_batch(1, len(self.variant_names), self.n)
        self.prepare(iteration, sr)
        self.build_rows(batch, (0, 1), ant, 0, log)
        return batch, 0

    def batching(self, sr: int) -> tuple[int, int]:
        """The ants in a batch, and the threads worth waking for it."""
        one = self._nanoseconds(self.n, self._route_size, sr, self.params)
        ants = min(self.ants, max(2, int(BATCH_NANOSECONDS / one)))
        return ants, max(1, min(self.workers.threads, ants, int(ants * one / THREAD_NANOSECONDS)))

    def _build_batch(self, ants: int, first_ant: int, threads: int) -> None:
        if threads == 1:
            self.build_rows(self._batch, (0, ants), first_ant, 0, None)
            return
        waiting: SimpleQueue[Rows] = SimpleQueue()
        for rows in _shares(ants, threads):
            waiting.put(rows)

        def work(thread: int) -> None:
            with suppress(Empty):
                while True:
                    self.build_rows(self._batch, waiting.get_nowait(), first_ant, thread, None)

        self.workers.run([partial(work, thread) for thread in range(threads)])

    @classmethod
    def _nanoseconds(cls, n: int, route_size: float, sr: int, params: BaseParams) -> float:
        local_search = n * TWO_OPT_NANOSECONDS if params.uses_local_search else 0
        return cls.ant_nanoseconds(n, route_size, sr, params) + local_search

    @classmethod
    def iteration_nanoseconds(cls, instance: Instance, params: BaseParams) -> float:
        n, route_size = instance.n, instance.n / instance.min_vehicles
        points = [(k + 0.5) / _SAMPLES for k in range(_SAMPLES)]
        sizes = [space_reduction(n, p, params) for p in points] if params.uses("reduction") else [n]
        ant = sum(cls._nanoseconds(n, route_size, sr, params) for sr in sizes) / len(sizes)
        matrices = 0 if cls.changes_trails(params) else n * n * (2 if params.alpha == 1 else 15)
        return params.colony_size(n) * ant + matrices + 50_000

    @staticmethod
    def iteration_solutions(instance: Instance, params: BaseParams) -> int:
        tries = len(_operators_of(params)) * params.value("rounds")
        return params.colony_size(instance.n) * (1 + tries)

    @staticmethod
    def matrices(instance: Instance, params: BaseParams) -> int:
        """The distances, τ, η^β and the weights; and Σ Δτ and η, where they are needed."""
        count = 4 if params.uses("elitism") else 5
        return count + 1 if params.uses_savings(instance.is_tsp) else count


def _operators_of(params: BaseParams) -> np.ndarray:
    """The operator that makes each neighbour of an ant."""
    chosen = [code for code, name in enumerate(OPERATORS) if params.uses(name)]
    return np.repeat(np.array(chosen, np.int64), params.value("neighbours"))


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


@brief_kernel
def _merge(
    top: TopK,
    totals: np.ndarray,
    batch: AntBatch,
    ants: int,
    first_ant: int,
    operators: np.ndarray,
    symmetric: bool,
    scratch: np.ndarray,
) -> None:
    """Add a batch to the iteration's elites and figures. The last of `totals` is the diversity."""
    if first_ant == 0:
        top.penalised_costs.fill(np.inf)
        totals.fill(0.0)
        totals[-1] = diversity_of(batch, ants, symmetric, scratch[:2], scratch[2:])
    select_best(top, batch, ants, first_ant)
    accumulate_statistics(totals[:-1], batch, ants, operators)
