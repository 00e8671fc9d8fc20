"""Small instances for tests."""

import numpy as np

from dsraco import Instance
from dsraco.problem.generator import generate, generate_tsp
from dsraco.solver.algorithms import BUILT_IN, Shows

BUILT_IN_NAMES = [algorithm.name for algorithm in BUILT_IN]
COLONY_NAMES = [algorithm.name for algorithm in BUILT_IN if Shows.PHEROMONE in algorithm.shows]
# The depot at 0 and customers at 1, 2, 4 and 8 along a line. Two fit in a vehicle.
LINE = Instance("line", 2, [0, 1, 1, 1, 1], [[0, 0], [1, 0], [2, 0], [4, 0], [8, 0]])
SMALL = generate(14, route_size=4, tightness=0.95, seed=3)
TOWNS = generate_tsp(26, seed=3)
CLASSICS = ["as", "eas", "ras", "mmas", "acs"]


def one_way(n, seed=1):
    """Asymmetric distances, which need not obey the triangle inequality."""
    rng = np.random.RandomState(seed)
    demands = [0, *rng.randint(1, 6, n)]
    return Instance("one-way", 12, demands, None, "EXPLICIT", rng.randint(1, 100, (n + 1, n + 1)))


def one_way_tsp(cities, seed=1):
    matrix = np.random.RandomState(seed).randint(1, 1000, (cities, cities))
    return Instance.tsp("one-way", None, "EXPLICIT", matrix)
