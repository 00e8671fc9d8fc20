"""The optimal tour of a symmetric TSP of up to a few hundred cities."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, depth_first_order

from dsraco.problem.instance import Instance


def optimal_tour(instance: Instance) -> tuple[int, ...]:
    """Give each city two edges, and forbid each subtour that comes out until there is none."""
    cities = instance.n + 1
    i, j = np.triu_indices(cities, 1)
    edges = np.arange(len(i))
    degree = coo_array((np.ones(2 * len(i)), (np.r_[i, j], np.r_[edges, edges])))
    constraints = [LinearConstraint(degree, 2, 2)]
    while True:
        found = milp(
            instance.distances[i, j],
            constraints=constraints,
            integrality=1,
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 0},
        )
        used = found.x > 0.5
        graph = coo_array((np.ones(cities), (i[used], j[used])), shape=(cities, cities))
        count, part = connected_components(graph, directed=False)
        if count == 1:
            return tuple(depth_first_order(graph, 0, directed=False)[0][1:].tolist())
        for k in range(count):
            inside = (part[i] == k) & (part[j] == k)
            constraints.append(LinearConstraint(inside * 1.0, 0, (part == k).sum() - 1))
