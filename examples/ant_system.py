"""Ant System for the TSP as a generator. docs/own-aco.md explains it.

dsraco diagnose --plugin examples/ant_system.py
dsraco app --plugin examples/ant_system.py
"""

from collections.abc import Iterator

import numpy as np

import dsraco


def ant_system(
    instance: dsraco.Instance,
    rng: np.random.Generator,
    ants: int = 20,
    alpha: float = 1.0,
    beta: float = 2.0,
    rho: float = 0.5,
    bonus: float = 0.0,  # how many more times the best ant of an iteration deposits
) -> Iterator[dsraco.Iteration]:
    d = instance.distances
    eta, tau = 1 / np.maximum(d, 0.5), np.full(d.shape, ants / d[0].sum())
    while True:
        tours = [build_tour(tau**alpha * eta**beta, rng) for _ in range(ants)]
        lengths = [d[tour, np.roll(tour, -1)].sum() for tour in tours]
        tau *= 1 - rho
        for tour, length in zip(tours, lengths, strict=True):
            amount = (1 + bonus if length == min(lengths) else 1) / length
            tau[tour, np.roll(tour, -1)] += amount
            tau[np.roll(tour, -1), tour] += amount
        yield dsraco.Iteration(tours, lengths, tau)


def build_tour(weights: np.ndarray, rng: np.random.Generator) -> list[int]:
    left = list(range(len(weights)))
    tour = [left.pop(rng.integers(len(left)))]
    while left:
        wheel = np.cumsum(weights[tour[-1], left])
        tour.append(left.pop(np.searchsorted(wheel, rng.random() * wheel[-1])))
    return tour


dsraco.register("my-ant-system", search=ant_system)
