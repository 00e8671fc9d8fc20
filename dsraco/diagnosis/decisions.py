"""The ants' decisions, read from their tours: where each stood, what was left, what it chose."""

from dataclasses import dataclass, fields
from weakref import WeakKeyDictionary

import numpy as np

from dsraco.diagnosis.observed import ObservedRun, spaced_out
from dsraco.diagnosis.updates import pheromone_of

_MOST_CELLS = 250_000  # decisions × nodes, for one run
# An ant that ignores distance passes half of the cities left, on average. With β = 1 it is 0.33.
_BLIND_SHARE = 0.37
_ROUGHEST_TAU = 0.1  # a τ that is printed less precisely than this says too little


@dataclass(frozen=True)
class Decisions:
    """One row for each decision with at least two candidates."""

    iteration: np.ndarray  # from 1
    ant: np.ndarray
    step: np.ndarray  # the place of `here` in the tour
    start: np.ndarray
    previous: np.ndarray
    here: np.ndarray
    chosen: np.ndarray
    left: np.ndarray  # (decisions, nodes): the nodes that it could go to
    distance: np.ndarray  # (decisions, nodes): from `here`
    tau: np.ndarray  # (decisions, nodes): from `here`; 1 in iteration 1, and NaN where not known

    def __len__(self) -> int:
        return len(self.here)

    def only(self, rows: np.ndarray | slice) -> "Decisions":
        return Decisions(*(getattr(self, field.name)[rows] for field in fields(self)))

    def of_chosen(self, values: np.ndarray) -> np.ndarray:
        return values[np.arange(len(self)), self.chosen]

    def nearer_cities(self) -> np.ndarray:
        """How many of those left were nearer than the chosen one, by more than rounding."""
        nearer = self.distance < self.of_chosen(self.distance)[:, None] - _slack(self.distance)
        return (nearer & self.left).sum(axis=1)

    def ignore_nearness(self) -> bool:
        """Whether the first ants, which meet no trails, choose near cities hardly more than far."""
        first = self.only(self.iteration == 1)
        return np.mean(first.nearer_cities() / (first.left.sum(axis=1) - 1)) > _BLIND_SHARE


def _slack(distance: np.ndarray) -> float:
    """A program may break a tie between rounded distances by the exact ones."""
    return 1.0 if (distance == distance.round()).all() else 0.0


_found: WeakKeyDictionary[ObservedRun, Decisions] = WeakKeyDictionary()


def decisions_of(run: ObservedRun) -> Decisions:
    """Those of the first iteration, and of each one whose pheromone is known."""
    if run not in _found:
        _found[run] = _read(run)
    return _found[run]


def seen_pheromone(run: ObservedRun) -> dict[int, np.ndarray]:
    """By iteration, τ as its ants set out."""
    trails = pheromone_of(run).trails
    seen = {
        each.iteration + 1: np.where(each.error < _ROUGHEST_TAU * each.tau, each.tau, np.nan)
        for each in trails
        if each.iteration < len(run.iterations)
    }
    unused = trails[0].tau[trails[0].unused] if trails else np.ones(1)
    is_even = len(unused) == 0 or np.mean(unused == np.median(unused)) > 0.5
    starts_empty = len(unused) > 0 and not unused.any() and trails[0].error.min() < 1e-9
    first = 1.0 if is_even and not starts_empty else np.nan
    return {1: np.full((run.nodes, run.nodes), first)} | seen


def _read(run: ObservedRun) -> Decisions:
    assert run.instance
    seen, parts = seen_pheromone(run), []
    most_tours = max(_MOST_CELLS // run.nodes**2, 4)
    ants = max(most_tours // len(seen), 1)  # of each iteration; the first has more
    for iteration in list(seen)[spaced_out(len(seen), most_tours)]:
        count = max(ants, most_tours // 4) if iteration == 1 else ants
        for ant, walk in enumerate(run.walks[iteration - 1][:count]):
            steps, left = _steps_of(run, walk)
            here, same = walk[steps], np.ones(len(steps), int)
            places = walk[0] * same, walk[np.maximum(steps - 1, 0)], here, walk[steps + 1]
            rows = left, run.instance.distances[here], seen[iteration][here]
            parts.append((iteration * same, ant * same, steps, *places, *rows))
    return Decisions(*map(np.concatenate, zip(*parts, strict=True)))


def _steps_of(run: ObservedRun, walk: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The places in a walk at which the ant had a choice, and its candidates at each.

    On a CVRP these are the customers that fit. Steps to and from the depot are left out, since
    programs decide them in many ways.
    """
    assert run.instance
    place = np.zeros(run.nodes, int)
    place[walk[1:-1]] = np.arange(1, len(walk) - 1)
    place[walk[0]] = 0
    left = place > np.arange(len(walk) - 1)[:, None]
    is_choice = np.ones(len(left), bool)
    if not run.is_tsp:
        served = np.cumsum(run.instance.demands[walk[:-1]])
        load = served - np.maximum.accumulate(np.where(walk[:-1] == 0, served, 0))
        left &= load[:, None] + run.instance.demands <= run.instance.load_limit
        is_choice = (walk[:-1] != 0) & (walk[1:] != 0)
    steps = np.flatnonzero(is_choice & (left.sum(axis=1) > 1))
    return steps, left[steps]


def has_local_search(run: ObservedRun) -> bool:
    """Whether most of the first tours have at most one gainful 2-opt move, or move of a city.

    Tours that ants have only drawn have many of both.
    """
    if not run.instance:
        return False
    walks = run.walks[0][:20]
    moves = np.array([_gainful_moves(walk, run.instance.distances) for walk in walks])
    return bool((np.median(moves, axis=0) <= 1).any())


def _gainful_moves(walk: np.ndarray, distance: np.ndarray) -> tuple[int, int]:
    """Within a route."""
    starts, ends = walk[:-1], walk[1:]
    legs, route = distance[starts, ends], np.cumsum(starts == walk[0])
    slack, is_one_route = 2 * _slack(legs) + 1e-9, route[:, None] == route
    exchanged = distance[np.ix_(starts, starts)] + distance[np.ix_(ends, ends)]
    reversals = np.triu((legs[:, None] + legs - exchanged > slack) & is_one_route, 2)
    saved = legs[:-1] + legs[1:] - distance[starts[:-1], ends[1:]]  # without the city between
    added = distance[np.ix_(starts, ends[:-1])].T + distance[np.ix_(ends[:-1], ends)] - legs
    elsewhere = is_one_route[:-1] & is_one_route[1:] & ~np.eye(len(legs) - 1, len(legs), dtype=bool)
    elsewhere &= ~np.eye(len(legs) - 1, len(legs), 1, dtype=bool)
    return int(reversals.sum()), int(((saved[:, None] - added > slack) & elsewhere).sum())
