"""Distances in a network of roads: a matrix with NaN where no road leads from row to column."""

from typing import Any

import numpy as np

from dsraco.problem.distances import Floats

_SOURCES_AT_ONCE = 8  # SciPy holds the GIL meanwhile


def cut_off_places(roads: Floats) -> list[int]:
    """Those outside the largest group in which every place can be reached from every other."""
    from scipy.sparse.csgraph import connected_components

    _, groups = connected_components(_graph(roads), connection="strong")
    largest = groups[np.bincount(groups)[groups].argmax()]
    return np.flatnonzero(groups != largest).tolist()


def with_shortest_paths(roads: Floats) -> Floats:
    """The shortest path stands for each missing road. A road that is there keeps its length."""
    from scipy.sparse.csgraph import dijkstra

    graph, distances = _graph(roads), roads.copy()
    sources = np.flatnonzero(np.isnan(roads).any(axis=1))
    for start in range(0, len(sources), _SOURCES_AT_ONCE):
        rows = sources[start : start + _SOURCES_AT_ONCE]
        distances[rows] = dijkstra(graph, indices=rows)
    if np.array_equal(roads, roads.T, equal_nan=True):  # sums in another order may round apart
        distances = np.minimum(distances, distances.T)
    return np.where(np.isnan(roads), distances, roads)


def _graph(roads: Floats) -> Any:
    from scipy.sparse import csr_array

    starts, ends = np.nonzero(~np.isnan(roads))
    return csr_array((roads[starts, ends], (starts.astype(np.int32), ends.astype(np.int32))))
