"""Merging the colony and selecting its elites: lines 15 and 16 of Algorithm 1."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, overload

import numpy as np

from dsraco.problem.solution import Solution
from dsraco.solver.aco.batch import AntBatch
from dsraco.solver.aco.split import write_walk
from dsraco.solver.problem_data import NODE
from dsraco.solver.runtime.jit import inlined
from dsraco.solver.steps import WALK, Elite


class TopK(NamedTuple):
    """The k best solutions met so far in an iteration, best first; ties go to the earlier."""

    penalised_costs: np.ndarray  # (k,); infinite where a place is empty
    costs: np.ndarray  # (k,)
    origins: np.ndarray  # (k, 3): the ant, the variant and the length of the walk
    walks: np.ndarray  # (k, 2n + 1)


def new_top_k(k: int, n: int) -> TopK:
    origins, walks = np.zeros((k, 3), np.int64), np.zeros((k, 2 * n + 1), NODE)
    return TopK(np.full(k, np.inf), np.zeros(k), origins, walks)


def elites_of(top: TopK, variant_names: Sequence[str]) -> tuple[Elite, ...]:
    walks, elites = top.walks.astype(WALK, copy=False), []
    for place, (ant, variant, length) in enumerate(top.origins.tolist()):
        if top.penalised_costs.item(place) < np.inf:
            walk, cost = walks[place, :length].tobytes(), top.costs.item(place)
            elites.append(Elite(walk, cost, variant_names[variant], ant))
    return tuple(elites)


@inlined
def select_best(top: TopK, batch: AntBatch, ants: int, first_ant: int) -> None:
    """Offer each solution of a batch to the top k, which spares sorting the whole colony."""
    for row in range(ants):
        for variant in range(batch.costs.shape[1]):
            if batch.penalised_costs[row, variant] < top.penalised_costs[-1]:
                _insert(top, batch, row, variant, first_ant + row)


@inlined
def _insert(top: TopK, batch: AntBatch, row: int, variant: int, ant: int) -> None:
    scores, score = top.penalised_costs, batch.penalised_costs[row, variant]
    place = len(scores) - 1
    while place > 0 and score < scores[place - 1]:
        scores[place], top.costs[place] = scores[place - 1], top.costs[place - 1]
        for k in range(3):
            top.origins[place, k] = top.origins[place - 1, k]
        for k in range(top.origins[place, 2]):
            top.walks[place, k] = top.walks[place - 1, k]
        place -= 1
    scores[place], top.costs[place] = score, batch.costs[row, variant]
    length = write_walk(
        batch.tours[row, variant], batch.route_starts[row, variant], top.walks[place]
    )
    top.origins[place, 0], top.origins[place, 1], top.origins[place, 2] = ant, variant, length


class SortedSolutions(Sequence[Solution]):
    """All solutions of some batches, best first. Each is unpacked only when it is asked for."""

    def __init__(self, batches: Sequence[AntBatch]) -> None:
        tours, starts, costs, penalised = map(np.concatenate, zip(*batches, strict=True))
        self._tours, self._starts = (each.reshape(costs.size, -1) for each in (tours, starts))
        self._costs, self._order = costs.ravel(), np.argsort(penalised.ravel(), kind="stable")

    def __len__(self) -> int:
        return len(self._order)

    def __iter__(self) -> Iterator[Solution]:
        return map(self._solution, self._order)

    @overload
    def __getitem__(self, index: int) -> Solution: ...
    @overload
    def __getitem__(self, index: slice) -> list[Solution]: ...
    def __getitem__(self, index: int | slice) -> Solution | list[Solution]:
        if isinstance(index, slice):
            return list(map(self._solution, self._order[index]))
        return self._solution(self._order[index])

    def __repr__(self) -> str:
        return f"<{len(self)} solutions, from {self[0].cost:g} to {self[-1].cost:g}>"

    def _solution(self, row: int) -> Solution:
        tour, cuts = self._tours[row].tolist(), self._starts[row].nonzero()[0].tolist()
        routes = (tuple(tour[a:b]) for a, b in zip(cuts, [*cuts[1:], len(tour)], strict=True))
        return Solution(tuple(routes), self._costs.item(row))
