"""A batch of ants' solutions, which the steps of an iteration fill and then change in turn."""

from typing import NamedTuple

import numpy as np

from dsraco.solver.aco.split import penalised_cost
from dsraco.solver.problem_data import NODE, ProblemData
from dsraco.solver.runtime.jit import copy_into, inlined

Rows = tuple[int, int]  # a range of a batch's rows: the first, and the one after the last


class AntBatch(NamedTuple):
    """One row for each ant. Variant 0 is the ant's own solution; the others are its neighbours."""

    tours: np.ndarray  # (ants, variants, n)
    route_starts: np.ndarray  # (ants, variants, n)
    costs: np.ndarray  # (ants, variants)
    penalised_costs: np.ndarray  # (ants, variants)


def new_batch(ants: int, variants: int, n: int) -> AntBatch:
    shape = (ants, variants)
    tours, route_starts = np.zeros((*shape, n), NODE), np.zeros((*shape, n), np.bool_)
    return AntBatch(tours, route_starts, np.zeros(shape), np.full(shape, np.inf))


@inlined
def set_cost(batch: AntBatch, row: int, data: ProblemData, cost: float) -> None:
    """Record the distance of an ant's own solution, and what it is sorted by."""
    tour, starts = batch.tours[row, 0], batch.route_starts[row, 0]
    batch.costs[row, 0] = cost
    batch.penalised_costs[row, 0] = penalised_cost(data, tour, starts, cost)


@inlined
def copy_solution(
    target: AntBatch, target_row: int, source: AntBatch, row: int, variant: int
) -> None:
    """Make a solution of `source` the own solution of an ant in `target`."""
    copy_into(target.tours[target_row, 0], source.tours[row, variant])
    copy_into(target.route_starts[target_row, 0], source.route_starts[row, variant])
    target.costs[target_row, 0] = source.costs[row, variant]
    target.penalised_costs[target_row, 0] = source.penalised_costs[row, variant]
