"""The four neighbourhood operators (§3.5). Each changes a tour in place."""

import numpy as np

from dsraco.solver.problem_data import INDEX
from dsraco.solver.runtime.jit import inlined
from dsraco.solver.runtime.streams import below

SWAP, REVERSE, SHIFT, RANDOM_SORT = range(4)  # the order of parameters.OPERATORS


@inlined
def swap(tour: np.ndarray, a: int, b: int) -> None:
    """Exchange two customers: the paper's "2-opt" (Fig. 3)."""
    tour[a], tour[b] = tour[b], tour[a]


@inlined
def reverse(tour: np.ndarray, a: int, b: int) -> None:
    """Turn positions a to b around (Fig. 4)."""
    for k in range((b - a + 1) // 2):
        swap(tour, INDEX(a + k), INDEX(b - k))


@inlined
def shift(tour: np.ndarray, a: int, b: int) -> None:
    """Move the customer at a to b; those between move one position earlier (Fig. 5)."""
    moved = tour[a]
    for k in range(a, b):
        tour[INDEX(k)] = tour[INDEX(k + 1)]
    tour[b] = moved


@inlined
def random_sort(tour: np.ndarray, stream: np.ndarray, positions: np.ndarray) -> None:
    """Shuffle the customers at between 5 and n/2 random positions (Fig. 6)."""
    n = len(tour)
    size = min(n, 5 + below(stream, max(1, n // 2 - 4)))
    for k in range(n):
        positions[k] = k
    for k in range(size):  # draw one more position, and shuffle it in among those drawn
        swap(positions, k, INDEX(k + below(stream, n - k)))
        swap(tour, positions[k], positions[INDEX(below(stream, k + 1))])


@inlined
def apply_operator(
    operator: int, tour: np.ndarray, stream: np.ndarray, positions: np.ndarray
) -> None:
    if len(tour) < 2:
        return
    if operator == RANDOM_SORT:
        random_sort(tour, stream, positions)
        return
    a, b = below(stream, len(tour)), below(stream, len(tour) - 1)
    b = b + 1 if b >= a else b  # two different positions
    a, b = min(a, b), max(a, b)
    if operator == SWAP:
        swap(tour, a, b)
    elif operator == REVERSE:
        reverse(tour, a, b)
    else:
        shift(tour, a, b)
