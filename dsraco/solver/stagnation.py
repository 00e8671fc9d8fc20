"""How far the pheromone has narrowed the ants' choices."""

import numpy as np

from dsraco.solver.runtime.jit import brief_kernel

LAMBDA = 0.05


@brief_kernel
def branching_factor(
    tau: np.ndarray, neighbours: np.ndarray, first: int, symmetric: bool
) -> tuple[float, float, float]:
    """The λ-branching factor, and the lowest and highest τ on the edges that it looks at.

    For each node from `first` on, count the edges to its neighbours that have
    τ > τ_lo + λ · (τ_hi − τ_lo). A tour has two edges at a node, or one if they have a direction,
    so the mean count is scaled to be 1 for a colony that is stuck on one tour.
    """
    count, lowest, highest = 0, np.inf, 0.0
    for i in range(first, len(tau)):
        trails, low, high = tau[i], np.inf, 0.0
        for j in neighbours[i]:
            low, high = min(low, trails[j]), max(high, trails[j])
        cutoff = low + LAMBDA * (high - low)
        for j in neighbours[i]:
            count += trails[j] > cutoff
        lowest, highest = min(lowest, low), max(highest, high)
    return count / (len(tau) - first) / (2 if symmetric else 1), lowest, highest
