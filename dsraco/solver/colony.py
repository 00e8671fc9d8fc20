"""One iteration's colony, built in batches on the crew's threads."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from queue import Empty, SimpleQueue

import numpy as np

from dsraco.solver.census import deposit_all, diversity_of, new_podium, take_census
from dsraco.solver.crew import Crew
from dsraco.solver.estimate import ant_work
from dsraco.solver.families import Bench, new_bench, new_families, raise_families, rules_of
from dsraco.solver.network import NODE, Network
from dsraco.solver.params import OPERATORS, Params
from dsraco.solver.steps import WALK, Elite
from dsraco.solver.trails import Scent

# Work is counted in units of about a nanosecond. Batches of some 15 ms keep memory
# flat however many ants there are, and let a time limit or a stop cut into an iteration.
BATCH_WORK = 15_000_000
THREAD_WORK = 150_000  # less than this is done before another thread has woken

Rows = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Generation:
    """What is left of an iteration's colony."""

    elites: tuple[Elite, ...]
    rank: float  # of the first elite
    best: float  # the shortest distance that this iteration itself found
    mean: float
    diversity: float
    improved: tuple[float, ...]
    laid: np.ndarray | None = None  # Σ Δτ when every ant deposits; valid until the next one


class Colony:
    def __init__(self, network: Network, params: Params, crew: Crew) -> None:
        self.network, self.params, self.crew = network, params, crew
        self.n = n = len(network.demand) - 1
        self.ants = params.colony_size(n)
        self.rules = rules_of(params)
        self.origins = ["ant", *(OPERATORS[code] for code in self.rules.operators)]
        self.route_size = n / max(1.0, network.demand.sum() / network.capacity)
        self._plans: dict[int, tuple[int, int]] = {}
        self.families = new_families(self._plan(1)[0], len(self.origins), n)
        self.benches = [new_bench(network) for _ in range(crew.threads)]
        self.podium = new_podium(params.elites, n)
        self.laid = None if params.uses("elitism") else np.zeros(network.distance.shape)
        self._walks, self._links = np.zeros((2, 2 * n + 1), NODE), np.zeros((2, n + 1), NODE)

    def generation(self, scent: Scent, iteration: int, sr: int) -> Generation:
        """Build the ants and their neighbours, merge them, and pick the elites."""
        batch, threads = self._plan(sr)
        built, diversity, totals = 0, 0.0, np.zeros(len(OPERATORS) + 1)
        self.podium.ranks.fill(np.inf)
        if self.laid is not None:
            self.laid.fill(0.0)
        while built < self.ants and not (built and self.crew.past(self.params.time_limit)):
            self.crew.breathe()
            ants = min(batch, self.ants - built)
            self._build(ants, built, threads, scent, iteration, sr)
            take_census(self.families, ants, built, self.rules, self.podium, totals)
            if self.laid is not None:
                deposit_all(
                    self.laid, self.families, ants, self.network, self.params.q, self._walks[0]
                )
            if not built:
                diversity = diversity_of(
                    self.families, ants, self.network.symmetric, self._walks, self._links
                )
            built += ants
        *improved, mean = (totals / built).tolist()
        elites, rank = self._elites(), float(self.podium.ranks[0])
        return Generation(elites, rank, elites[0].cost, mean, diversity, tuple(improved), self.laid)

    def _plan(self, sr: int) -> tuple[int, int]:
        """The ants in a batch, and the threads worth waking for it."""
        if sr not in self._plans:
            work = ant_work(self.n, self.route_size, sr, self.params)
            batch = min(self.ants, max(2, int(BATCH_WORK / work)))
            threads = max(1, min(self.crew.threads, batch, int(batch * work / THREAD_WORK)))
            self._plans[sr] = batch, threads
        return self._plans[sr]

    def _build(
        self, ants: int, first: int, threads: int, scent: Scent, iteration: int, sr: int
    ) -> None:
        shared = (self.network, scent, self.rules, iteration, sr)
        waiting: SimpleQueue[Rows] = SimpleQueue()
        for rows in _shares(ants, threads):
            waiting.put(rows)

        def work(bench: Bench) -> None:
            with suppress(Empty):
                while True:
                    raise_families(self.families, waiting.get_nowait(), first, bench, *shared)

        self.crew.run([partial(work, bench) for bench in self.benches[:threads]])

    def _elites(self) -> tuple[Elite, ...]:
        podium, elites = self.podium, []
        walks = podium.walks.astype(WALK, copy=False)
        for place, (ant, member, length) in enumerate(podium.origins.tolist()):
            if podium.ranks.item(place) < math.inf:
                walk, cost = walks[place, :length].tobytes(), podium.costs.item(place)
                elites.append(Elite(walk, cost, self.origins[member], ant))
        return tuple(elites)


@lru_cache(maxsize=64)
def _shares(ants: int, threads: int) -> list[Rows]:
    """Ranges that shrink, so that threads which wake late or run slowly still end together."""
    shares, start = [], 0
    while start < ants:
        size = ants if threads == 1 else max((ants - start) * 0.75, ants / 16) / threads
        shares.append((start, min(ants, start + math.ceil(size))))
        start = shares[-1][1]
    return shares
