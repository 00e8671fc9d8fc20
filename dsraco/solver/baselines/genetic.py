"""A genetic algorithm with tournament selection, order crossover (Davis, 1985) and elitism.

A chromosome is an order of the customers, which a split cuts into routes (Prins, 2004). The first
generation is made by nearest neighbour with detours: from random orders it needs far more time.
"""

from typing import NamedTuple

import numpy as np

from dsraco.solver.aco.operators import reverse
from dsraco.solver.aco.split import (
    SplitLabels,
    greedy_split,
    new_split_labels,
    optimal_split,
    penalised_cost,
    write_walk,
)
from dsraco.solver.baselines.moves import near_node
from dsraco.solver.baselines.nearest import DETOURS, nearest_neighbour
from dsraco.solver.baselines.search import Baseline, BestWalk, keep_if_best, new_walk
from dsraco.solver.parameters import BaseParams
from dsraco.solver.problem_data import NODE, ProblemData
from dsraco.solver.runtime.jit import copy_into, inlined, kernel
from dsraco.solver.runtime.streams import below, uniform
from dsraco.solver.search import SearchContext


class Generation(NamedTuple):
    tours: np.ndarray  # (population, n)
    costs: np.ndarray  # (population,): with the penalty for too many routes
    distances: np.ndarray


class Breeding(NamedTuple):
    """The parameters, and working memory."""

    tournament: int
    crossover: float
    mutation: float
    splits_optimally: bool
    labels: SplitLabels
    route_starts: np.ndarray  # (n,)
    walk: np.ndarray
    marks: np.ndarray  # (n + 1,)


class GeneticAlgorithm(Baseline):
    def __init__(self, context: SearchContext) -> None:
        super().__init__(context)
        params, size, n = self.params, self.solutions, self.n
        self.parents, self.children = (
            Generation(np.zeros((rows, n), NODE), np.zeros(rows), np.zeros(rows))
            for rows in (0, size)
        )
        is_optimal = params.value("split") == "optimal" and not self.data.tsp
        memory = np.zeros(n, bool), new_walk(n), np.zeros(n + 1, NODE)
        rates = params.tournament, params.crossover, params.mutation
        self.breeding = Breeding(*rates, is_optimal, new_split_labels(self.data), *memory)

    def try_solutions(self, count: int) -> float:
        first, children = self.evaluations % self.solutions, self.children
        end = first + count
        _breed(self.parents, children, self.breeding, self.data, self.stream, self.best, first, end)
        if end == self.solutions:
            self._next_generation()
        return children.distances[:end].sum() / end

    def _next_generation(self) -> None:
        """The best few parents take the places of the worst children."""
        parents, children = self.parents, self.children
        elites = min(self.params.value("elites"), len(parents.costs) // 2)
        best = parents.costs.argsort(kind="stable")[:elites]
        worst = children.costs.argsort(kind="stable")[::-1][:elites]
        for old, new in zip(parents, children, strict=True):
            new[worst] = old[best]
        self.parents = Generation(*(each.copy() for each in children))

    @staticmethod
    def round_size(n: int, params: BaseParams) -> int:
        return params.population

    @staticmethod
    def solution_nanoseconds(n: int) -> float:
        return 200 + 20 * n


@kernel
def _breed(
    parents: Generation,
    children: Generation,
    how: Breeding,
    data: ProblemData,
    stream: np.ndarray,
    best: BestWalk,
    first: int,
    end: int,
) -> None:
    for row in range(first, end):
        child = children.tours[row]
        if len(parents.costs):
            copy_into(child, parents.tours[_tournament(parents, how.tournament, stream)])
            if uniform(stream) < how.crossover:
                father = parents.tours[_tournament(parents, how.tournament, stream)]
                _order_crossover(child, father, how.marks, stream)
            if uniform(stream) < how.mutation:
                _mutate(child, data, stream)
        else:
            _first_tour(child, how, data, stream)
        if how.splits_optimally:
            distance = optimal_split(data, child, how.route_starts, how.labels)
        else:
            distance = greedy_split(data, child, how.route_starts)
        cost = penalised_cost(data, child, how.route_starts, distance)
        children.costs[row], children.distances[row] = cost, distance
        if cost < best.state[0].cost:
            keep_if_best(best, how.walk[: write_walk(child, how.route_starts, how.walk)], cost)


@inlined
def _first_tour(tour: np.ndarray, how: Breeding, data: ProblemData, stream: np.ndarray) -> None:
    start, count = below(stream, len(tour) + 1), 0
    for node in how.walk[: nearest_neighbour(data, stream, start, DETOURS, how.walk, how.marks)]:
        if node:
            tour[count], count = node, count + 1


@inlined
def _tournament(parents: Generation, size: int, stream: np.ndarray) -> int:
    """The row of the best of a few random parents."""
    winner = below(stream, len(parents.costs))
    for _ in range(size - 1):
        rival = below(stream, len(parents.costs))
        winner = rival if parents.costs[rival] < parents.costs[winner] else winner
    return winner


@inlined
def _order_crossover(
    child: np.ndarray, father: np.ndarray, is_kept: np.ndarray, stream: np.ndarray
) -> None:
    """The child keeps a stretch. From its end on, the others come in the father's order."""
    n = len(child)
    i, j = below(stream, n), below(stream, n)
    start, end = min(i, j), max(i, j) + 1
    for k in range(n):
        is_kept[child[k]] = start <= k < end
    free = end
    for k in range(end, end + n):
        customer = father[k if k < n else k - n]
        if not is_kept[customer]:
            child[free if free < n else free - n], free = customer, free + 1


@inlined
def _mutate(tour: np.ndarray, data: ProblemData, stream: np.ndarray) -> None:
    """Put a customer beside a near one: by inversion, or by moving a stretch that it starts."""
    i, j = below(stream, len(tour)), 0
    near = near_node(data, stream, tour[i])
    while j < len(tour) - 1 and tour[j] != near:
        j += 1
    if data.symmetric and below(stream, 2):
        behind = below(stream, 2)
        reverse(tour, min(i, j) + behind, max(i, j) + behind - 1)
        return
    size = 1 + int(uniform(stream) ** 4 * len(tour))  # mostly short
    end = min(j + size, i if j < i else len(tour))
    first, middle, last = (j, end, i + 1) if j < i else (i + 1, j, end)
    if first < middle < last:
        reverse(tour, first, middle - 1)
        reverse(tour, middle, last - 1)
        reverse(tour, first, last - 1)
