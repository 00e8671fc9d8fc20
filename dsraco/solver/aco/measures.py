"""Figures that describe a colony. They are shown, and have no effect on the search."""

import numpy as np

from dsraco.problem.solution import COST_TOLERANCE
from dsraco.solver.aco.batch import AntBatch
from dsraco.solver.aco.split import write_walk
from dsraco.solver.runtime.jit import brief_kernel, inlined

PAIRS = 16  # diversity is measured on this many pairs of ants


@inlined
def accumulate_statistics(
    totals: np.ndarray, batch: AntBatch, ants: int, operators: np.ndarray
) -> None:
    """`totals[:4]` counts the ants that each operator improved; `totals[4]` sums the distances."""
    for row in range(ants):
        scores, counted = batch.penalised_costs[row], -1
        totals[-1] += batch.costs[row, 0]
        for variant in range(1, len(scores)):
            improved = scores[variant] < scores[0] * (1 - COST_TOLERANCE)
            if improved and operators[variant - 1] != counted:
                counted = operators[variant - 1]
                totals[counted] += 1


@inlined
def diversity_of(
    batch: AntBatch, ants: int, symmetric: bool, walks: np.ndarray, links: np.ndarray
) -> float:
    """How far apart one ant and the next are, on average. `walks` (2, 2n + 1) is working memory."""
    pairs, total = min(ants - 1, PAIRS), 0.0
    for row in range(pairs):
        first = write_walk(batch.tours[row, 0], batch.route_starts[row, 0], walks[0])
        second = write_walk(batch.tours[row + 1, 0], batch.route_starts[row + 1, 0], walks[1])
        total += broken_pairs_distance(walks[0, :first], walks[1, :second], symmetric, links)
    return total / pairs if pairs else 0.0


@brief_kernel
def broken_pairs_distance(
    first: np.ndarray, second: np.ndarray, symmetric: bool, links: np.ndarray
) -> float:
    """The share of the customers' edges in which two walks differ.

    `links` (2, n + 1) is working memory for each customer's predecessor and successor.
    """
    for k in range(1, len(first) - 1):
        links[0, first[k]], links[1, first[k]] = first[k - 1], first[k + 1]
    broken, customers = 0, 0
    for k in range(1, len(second) - 1):
        before, after = links[0, second[k]], links[1, second[k]]
        kept = int(second[k - 1] == before) + int(second[k + 1] == after)
        if symmetric:
            kept = max(kept, int(second[k - 1] == after) + int(second[k + 1] == before))
        if second[k]:
            broken, customers = broken + 2 - kept, customers + 1
    return broken / (2 * customers)
