"""An algorithm with no pheromone and no ants: a search and its entry, loaded as a plugin."""

import numpy as np

from dsraco.solver.aco.split import greedy_split, penalised_cost
from dsraco.solver.algorithms import ALGORITHMS, EVERY_ALGORITHM, Algorithm
from dsraco.solver.problem_data import NODE
from dsraco.solver.search import IterationResult, Search
from dsraco.solver.steps import WALK, Elite


class RandomSearch(Search):
    """Each iteration tries one random order of the customers."""

    def build(self, iteration, sr):
        self.clock.yield_turn()
        random = np.random.default_rng([self.params.seed, iteration])
        tour, starts = (1 + random.permutation(self.n)).astype(NODE), np.zeros(self.n, bool)
        # `py_func` runs a kernel's helper as plain Python. This one marks where routes start.
        cost = float(greedy_split.py_func(self.data, tour, starts))
        # The walk has the depot, 0, before each route and at the end.
        walk = np.append(np.insert(tour, np.flatnonzero(starts), 0), 0).astype(WALK)
        self.evaluations += 1
        best = Elite(walk.tobytes(), cost, "chance", 0)
        penalised = penalised_cost.py_func(self.data, tour, starts, cost)
        return IterationResult((best,), penalised, cost, cost)


# For a built-in algorithm, this entry stands in `BUILT_IN`, and this file imports no registry.
RANDOM = Algorithm(
    "random", "Random search", "It guesses.", EVERY_ALGORITHM, {"iterations": 200}, RandomSearch
)
ALGORITHMS["random"] = RANDOM
