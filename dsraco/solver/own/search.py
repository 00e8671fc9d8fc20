"""The search of a user's whole algorithm. It checks their tours, and works out every cost."""

import math
from collections.abc import Generator
from contextlib import closing
from itertools import pairwise
from typing import cast

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.solver.aco.measures import PAIRS, broken_pairs_distance
from dsraco.solver.own.output import OutputError
from dsraco.solver.own.rules import RuleError, wrong_pheromone
from dsraco.solver.own.tours import (
    TidyIteration,
    are_whole_tours,
    both_ways,
    from_node_0,
    tidy_all,
    tour_fault,
    walk_along,
)
from dsraco.solver.own.waiting import Waiter
from dsraco.solver.parameters import BaseParams
from dsraco.solver.params import Params
from dsraco.solver.problem_data import NODE
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.search import IterationResult, Search, SearchContext, SearchEnded
from dsraco.solver.steps import WALK, Elite

_ELITES = 3  # that the Colony tab lists
_GUESSED_ANTS = 20
_CHOICE_NANOSECONDS = 100  # for each candidate that plain Python weighs
_NO_TAU = np.empty((0, 0))


def iterations_of(
    instance: Instance, params: Params, clock: Clock
) -> Generator[TidyIteration, None, None]:
    """What a user's algorithm gives, right or wrong. Closing this ends the algorithm."""
    assert params.entry.producer
    with closing(params.entry.producer(instance, params, clock)) as given:
        try:
            yield from tidy_all(given, instance.n + 1)
        except OutputError as error:
            raise RuleError(f"'{params.entry.label}' {error}.") from None


def waiter_for(instance: Instance, params: BaseParams, clock: Clock) -> Waiter:
    return Waiter(clock, OwnSearch.iteration_nanoseconds(instance, params) * 1e-9)


class OwnSearch(Search):
    """After each `build`, `last_walks` and the pheromone are what the user's algorithm gave."""

    def __init__(self, context: SearchContext) -> None:
        super().__init__(context)
        assert context.instance
        self.instance, params = context.instance, cast(Params, self.params)
        self.label, self.last_walks = params.entry.label, list[np.ndarray]()
        self._iterations = iterations_of(self.instance, params, self.clock)
        self._links = np.zeros((2, self.n + 1), NODE)
        with self.clock.paused():  # loading our two kernels is not the algorithm's time
            self.pheromone.branching()
            self._diversity([np.array([0, 1, 0])] * 2)

    def close(self) -> None:
        self._iterations.close()

    def build(self, iteration: int, sr: int) -> IterationResult:
        self.clock.yield_turn()
        if not (given := next(self._iterations, None)):
            raise SearchEnded
        self._check_tours(given, iteration)
        self.last_walks = walks = [walk_along(tour, self.data.tsp) for tour in given.tours]
        self.pheromone.tau = _NO_TAU if given.tau is None else self._shown(given.tau, iteration)
        self.evaluations += len(walks)
        costs = [math.fsum(self.data.distance[walk[:-1], walk[1:]].tolist()) for walk in walks]
        penalised = [cost + self._penalty(walk) for cost, walk in zip(costs, walks, strict=True)]
        best = sorted(range(len(walks)), key=penalised.__getitem__)[:_ELITES]
        elites = tuple(
            Elite(from_node_0(walks[ant][:-1]).astype(WALK).tobytes(), costs[ant], "ant", ant)
            for ant in best
        )
        mean = math.fsum(costs) / len(costs)
        diversity = self._diversity(walks[: PAIRS + 1])
        return IterationResult(elites, penalised[best[0]], costs[best[0]], mean, diversity)

    def _check_tours(self, given: TidyIteration, iteration: int) -> None:
        if self.data.tsp and are_whole_tours(given.tours, self.n + 1):
            return
        for ant, tour in enumerate(given.tours, start=1):
            if fault := tour_fault(tour, self.instance, given.first):
                raise RuleError(
                    f"In iteration {iteration:,} of '{self.label}', the tour of ant {ant} {fault}."
                )

    def _shown(self, tau: np.ndarray, iteration: int) -> np.ndarray:
        """The diagonal means nothing, so it gets the faintest value."""
        np.fill_diagonal(tau, 0)
        tau = both_ways(tau) if self.data.symmetric else tau
        if found := wrong_pheromone(tau):
            raise RuleError(f"In iteration {iteration:,}, '{self.label}' gave {found}.")
        np.fill_diagonal(tau, math.inf)
        np.fill_diagonal(tau, tau.min())
        return tau

    def _penalty(self, walk: np.ndarray) -> float:
        """For each route too many, more than any solution of at most 2n legs can cost."""
        extra = 0 if self.data.tsp else int((walk == 0).sum()) - 1 - self.data.fleet
        return max(extra, 0) * 2 * self.n * max(self.data.longest, self.data.shortest)

    def _diversity(self, walks: list[np.ndarray]) -> float:
        pairs = list(pairwise(from_node_0(walk[:-1]).astype(NODE) for walk in walks))
        shares = (broken_pairs_distance(*pair, self.data.symmetric, self._links) for pair in pairs)
        return sum(shares) / len(pairs) if pairs else 0.0

    @classmethod
    def iteration_nanoseconds(cls, instance: Instance, params: BaseParams) -> float:
        return cls.iteration_solutions(instance, params) * instance.n**2 * _CHOICE_NANOSECONDS

    @classmethod
    def iteration_solutions(cls, instance: Instance, params: BaseParams) -> int:
        return params.value("ants") if cls.knows_its_solutions(params) else _GUESSED_ANTS

    @staticmethod
    def knows_its_solutions(params: BaseParams) -> bool:
        return params.applies("ants") and params.value("ants") is not None

    @staticmethod
    def matrices(instance: Instance, params: BaseParams) -> int:
        """The distances and two of τ; and the text of τ, with a Python object for each value."""
        return 16
