"""A user's tours and pheromone in our own form, and what is wrong with a tour."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.problem.solution import faults
from dsraco.solver.iteration import Iteration
from dsraco.solver.own.output import OutputError
from dsraco.solver.steps import routes_of
from dsraco.words import listed

_LARGEST_NUMBER = 2**53


class TidyIteration(NamedTuple):
    """Copies of what was given, so that the user's code may go on changing its own."""

    tours: list[np.ndarray]  # nodes from 0, without the first again at the end; they may be wrong
    lengths: np.ndarray  # as the user's code gave them, or NaN
    tau: np.ndarray | None  # (nodes, nodes)
    first: int  # the user's number for node 0: 0 or 1


def tidy(given: Iteration, nodes: int, first: int | None = None) -> TidyIteration:
    """`first` is that of the run's earlier iterations. Raises OutputError for a wrong shape."""
    try:
        tours = _whole_numbers(given.tours)
    except (TypeError, ValueError):
        tours = []
    if not tours:
        raise OutputError(
            f"gave {given.tours!r:.40} as an iteration's tours. They have to be a list with one "
            "tour for each ant, and a tour is a list of whole numbers. With lengths or tau, yield "
            "dsraco.Iteration(tours, lengths, tau)"
        )
    if first is None:
        every = np.concatenate(tours)
        first = int(every.min() > 0 and every.max() >= nodes)
    tours = [tour[:-1] if tour[0] == tour[-1] else tour for tour in tours]
    tours = [tour - first for tour in tours] if first else tours
    return TidyIteration(tours, _lengths(given.lengths, len(tours)), _tau(given.tau, nodes), first)


def tidy_all(given: Iterable[Iteration], nodes: int) -> Iterator[TidyIteration]:
    """The first iteration decides whether the run counts its cities from 0 or from 1."""
    first = None
    for iteration in given:
        tidied = tidy(iteration, nodes, first)
        first = tidied.first
        yield tidied


def _whole_numbers(given: Any) -> list[np.ndarray]:
    """All tours are converted at once, which is several times as fast."""
    tours = [tour if isinstance(tour, np.ndarray) else list(tour) for tour in given]
    values, ends = np.concatenate(tours).astype(np.float64), np.cumsum(list(map(len, tours)))
    if values.ndim > 1 or min(map(len, tours)) < 2 or not (abs(values) < _LARGEST_NUMBER).all():
        raise ValueError
    if ((numbers := values.astype(np.int64)) != values).any():
        raise ValueError
    return [numbers[start:end] for start, end in pairwise([0, *ends.tolist()])]


def _lengths(given: Any, count: int) -> np.ndarray:
    try:
        return np.full(count, np.nan) if given is None else np.array(given, float).reshape(count)
    except (TypeError, ValueError):
        raise OutputError(f"gave the lengths {given!r:.40} for {count} tours") from None


def _tau(given: Any, nodes: int) -> np.ndarray | None:
    if given is None:
        return None
    try:
        tau = np.array(given, np.float64, order="C")
    except (TypeError, ValueError):
        raise OutputError(f"gave {given!r:.40} as tau, which is no matrix of numbers") from None
    if tau.shape == (nodes + 1, nodes + 1):
        return tau[1:, 1:].copy()
    if tau.shape != (nodes, nodes):
        raise OutputError(f"gave a tau of shape {tau.shape}. It must be {(nodes, nodes)}")
    return tau


def walk_along(tour: np.ndarray, is_tsp: bool) -> np.ndarray:
    """A right tour as a walk that ends where it began. On a CVRP, that is the depot."""
    if is_tsp:
        return np.concatenate([tour, tour[:1]])
    walk = from_node_0(tour)
    return walk[np.append(True, walk[1:] != walk[:-1])]  # an empty route is no route


def from_node_0(tour: np.ndarray) -> np.ndarray:
    start = tour.argmin()
    return np.concatenate([tour[start:], tour[: start + 1]])


def wrong_visits(tour: np.ndarray, nodes: int, is_tsp: bool, first: int) -> str:
    """What a tour does wrong, such as "misses city 3", in the user's numbering; or ""."""

    def named(which: np.ndarray) -> str:
        one, several = ("city", "cities") if is_tsp else ("node", "nodes")
        return f"{one if len(which) == 1 else several} {listed(map(str, which + first), 5)}"

    if tour.min() < 0 or tour.max() >= nodes:
        unknown = np.unique(tour[(tour < 0) | (tour >= nodes)])
        return f"visits {named(unknown)}, but the instance has {first} to {nodes - 1 + first}"
    visits = np.bincount(tour, minlength=nodes)
    if not is_tsp:
        visits[0] = min(visits[0], 1)
    if (visits == 1).all():
        return ""
    repeated, missing = np.flatnonzero(visits > 1), np.flatnonzero(visits == 0)
    parts = [f"visits {named(repeated)} more than once"] if len(repeated) else []
    return " and ".join(parts + ([f"misses {named(missing)}"] if len(missing) else []))


def are_whole_tours(tours: list[np.ndarray], nodes: int) -> bool:
    """Whether each has every node just once. It is much faster than `wrong_visits` for each."""
    are_full = all(len(tour) == nodes for tour in tours)
    return are_full and bool((np.sort(tours, axis=1) == np.arange(nodes)).all())


def tour_fault(tour: np.ndarray, instance: Instance, first: int) -> str:
    """`wrong_visits`, or else a route that breaks a limit."""
    found = wrong_visits(tour, instance.n + 1, instance.is_tsp, first)
    if found or instance.is_tsp:
        return found
    routes = routes_of(walk_along(tour, False).tolist())
    if not (broken := faults(instance, routes)):
        return ""
    hint = ". This instance is a CVRP: a tour has to go back to the depot, or choose a TSP"
    return f"is not allowed: {broken[0].rstrip('.')}{hint if len(routes) == 1 else ''}"


def unused_triangle(tau: np.ndarray) -> np.ndarray | None:
    """If τ is kept as one triangle, a mask of the other one, in which all values are equal."""
    if np.array_equal(tau, tau.T):
        return None
    lower = np.tri(len(tau), k=-1, dtype=bool)
    for mask in (lower, lower.T):
        values = np.nan_to_num(tau[mask])
        if (values == values[0]).all() and (values[0] == 0 or np.ptp(tau[mask.T]) > 0):
            return mask
    return None


def both_ways(tau: np.ndarray) -> np.ndarray:
    """On a symmetric instance, one triangle stands for both."""
    unused = unused_triangle(tau)
    return tau if unused is None else np.where(unused, tau.T, tau)
