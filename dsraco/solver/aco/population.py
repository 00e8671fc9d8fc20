"""A reading of line 5 of Algorithm 1: the population is made once, and each ant keeps its best.

A population is an `AntBatch` with one row for each ant of the colony, and one variant.
"""

from dsraco.solver.aco.batch import AntBatch, copy_solution
from dsraco.solver.runtime.jit import brief_kernel, inlined


@inlined
def prefer_kept(batch: AntBatch, row: int, population: AntBatch, ant: int) -> None:
    """An ant goes back to the solution that it has kept, unless its new one is shorter."""
    if population.penalised_costs[ant, 0] <= batch.penalised_costs[row, 0]:
        copy_solution(batch, row, population, ant, 0)


@brief_kernel
def keep_best(batch: AntBatch, ants: int, first_ant: int, population: AntBatch) -> None:
    """Each ant keeps the best of its solution and that solution's neighbours."""
    for row in range(ants):
        for variant in range(batch.costs.shape[1]):
            if batch.penalised_costs[row, variant] < population.penalised_costs[first_ant + row, 0]:
                copy_solution(population, first_ant + row, batch, row, variant)
