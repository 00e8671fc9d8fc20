"""The legs that a map draws as trails."""

import numpy as np

from dsraco.problem.instance import Instance


def strongest_legs(instance: Instance, *states: np.ndarray) -> list[tuple[float, ...]]:
    """Each leg's two ends, and its strength in each of some states of τ.

    Strength is a leg's lead over the faintest, as a share of the strongest in any of the states.
    """
    strongest = max(tau.max() for tau in states) or 1.0
    if instance.symmetric:  # a user's algorithm may lay pheromone one way only
        states = tuple(np.maximum(tau, tau.T) for tau in states)
    strengths = [(tau - tau.min()) / strongest for tau in states]
    most = np.maximum.reduce(strengths)
    if instance.symmetric:
        most = np.triu(most)
    flat = np.flatnonzero(most > 0.001 * most.max())
    flat = flat[np.argsort(-most.flat[flat])[: 4 * len(most)]]
    ends = (each.tolist() for each in np.unravel_index(flat, most.shape))
    return list(zip(*ends, *(each.flat[flat].round(5).tolist() for each in strengths), strict=True))
