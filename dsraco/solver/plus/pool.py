"""A pool of the routes that good solutions have used, for `partition.py` to recombine."""

from typing import NamedTuple

import numpy as np

from dsraco.solver.network import NODE, Network
from dsraco.solver.plus.routes import depot_of, site
from dsraco.solver.runtime.jit import kernel
from dsraco.solver.streams import scramble

SLOTS = 2**14
LONGEST = 48  # routes longer than this hardly ever fit together again


class Pool(NamedTuple):
    """A hash table keyed by a route's set of customers. In a clash the better route stays."""

    keys: np.ndarray  # (SLOTS,)
    costs: np.ndarray  # (SLOTS,): of the shortest order seen
    merits: np.ndarray  # (SLOTS,): the best solution that had this route; infinite if empty
    sizes: np.ndarray  # (SLOTS,)
    customers: np.ndarray  # (SLOTS, LONGEST)


def new_pool() -> Pool:
    keys, sizes = np.zeros(SLOTS, np.uint64), np.zeros(SLOTS, np.int64)
    customers = np.zeros((SLOTS, LONGEST), NODE)
    return Pool(keys, np.zeros(SLOTS), np.full(SLOTS, np.inf), sizes, customers)


@kernel
def harvest(pool: Pool, network: Network, samples: np.ndarray, merits: np.ndarray) -> None:
    """Add the feasible routes of each sample, a copy of `Routes.after` of the given merit."""
    for sample in range(len(merits)):
        after, merit = samples[sample], merits[sample]
        for route in range(network.fleet if merit < np.inf else 0):
            first = after[depot_of(network, route)]
            key, size, load, cost, here, node = np.uint64(0), 0, 0.0, 0.0, NODE(0), first
            while site(network, node):
                key, size = key ^ scramble(np.uint64(node)), size + 1
                load, cost = load + network.demand[node], cost + network.distance[here, node]
                here, node = node, after[node]
            cost += network.distance[here, 0]
            slot = key % np.uint64(SLOTS)
            known = pool.keys[slot] == key
            if not 0 < size <= LONGEST or load > network.capacity:
                continue
            if (cost < pool.costs[slot]) if known else (merit < pool.merits[slot]):
                pool.keys[slot], pool.costs[slot], pool.sizes[slot], node = key, cost, size, first
                for k in range(size):
                    pool.customers[slot, k], node = node, after[node]
            pool.merits[slot] = min(pool.merits[slot], merit)
