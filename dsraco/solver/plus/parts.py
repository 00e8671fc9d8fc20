"""One solution cut into groups of neighbouring routes, so that several threads can work on it."""

from collections.abc import Sequence

import numpy as np

from dsraco.solver.problem_data import ProblemData

PART_ROUTES = 6  # a part with fewer routes leaves too few moves


def cut(
    data: ProblemData, walk: np.ndarray, count: int, random: np.random.Generator
) -> list[tuple[np.ndarray, int]]:
    """`count` walks, each with its share of the fleet. The borders move from call to call."""
    if count == 1:
        return [(walk, data.fleet)]
    depots = np.flatnonzero(walk == 0)
    middles = walk[(depots[:-1] + depots[1:]) // 2]
    a, b = random.choice(middles, 2, replace=False)
    order = np.argsort(data.distance[a, middles] - data.distance[b, middles], kind="stable")
    part_of = np.empty_like(order)
    part_of[order] = np.arange(len(order)) * count // len(order)
    parts = np.repeat(part_of, np.diff(depots))
    spare = data.fleet - len(middles)
    return [
        (np.r_[walk[:1], walk[1:][parts == k]], int((part_of == k).sum()) + (spare + k) // count)
        for k in range(count)
    ]


def joined(walks: Sequence[np.ndarray]) -> np.ndarray:
    return np.concatenate([walks[0], *(walk[1:] for walk in walks[1:])])
