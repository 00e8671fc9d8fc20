"""A pool of the routes that good solutions have used, for `partition.py` to recombine."""

from typing import NamedTuple

import numpy as np

from dsraco.solver.plus.routes import depot_of, location
from dsraco.solver.problem_data import NODE, ProblemData, fits
from dsraco.solver.runtime.jit import kernel
from dsraco.solver.runtime.streams import scramble

SLOTS = 2**14
LONGEST = 48  # routes longer than this hardly ever fit together again


class RoutePool(NamedTuple):
    """A hash table keyed by a route's set of customers. In a clash the better route stays."""

    keys: np.ndarray  # (SLOTS,)
    costs: np.ndarray  # (SLOTS,): of the shortest order seen
    values: np.ndarray  # (SLOTS,): of the best solution with this route; infinite if empty
    sizes: np.ndarray  # (SLOTS,)
    customers: np.ndarray  # (SLOTS, LONGEST)


def new_pool() -> RoutePool:
    keys, sizes = np.zeros(SLOTS, np.uint64), np.zeros(SLOTS, np.int64)
    customers = np.zeros((SLOTS, LONGEST), NODE)
    return RoutePool(keys, np.zeros(SLOTS), np.full(SLOTS, np.inf), sizes, customers)


@kernel
def add_routes(pool: RoutePool, data: ProblemData, samples: np.ndarray, values: np.ndarray) -> None:
    """Add each sample's feasible routes. A sample is a copy of `LinkedRoutes.after`."""
    for sample in range(len(values)):
        after, value = samples[sample], values[sample]
        for route in range(data.fleet if value < np.inf else 0):
            first = after[depot_of(data, route)]
            key, size, load, cost, here, node = np.uint64(0), 0, 0.0, 0.0, NODE(0), first
            while location(data, node):
                key, size = key ^ scramble(np.uint64(node)), size + 1
                load, cost = load + data.demand[node], cost + data.distance[here, node]
                here, node = node, after[node]
            is_feasible = fits(data, load, cost, size, here)
            cost += data.distance[here, 0]
            slot = key % np.uint64(SLOTS)
            known = pool.keys[slot] == key
            if not 0 < size <= LONGEST or not is_feasible:
                continue
            if (cost < pool.costs[slot]) if known else (value < pool.values[slot]):
                pool.keys[slot], pool.costs[slot], pool.sizes[slot], node = key, cost, size, first
                for k in range(size):
                    pool.customers[slot, k], node = node, after[node]
            pool.values[slot] = min(pool.values[slot], value)
