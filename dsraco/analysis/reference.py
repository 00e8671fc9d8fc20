"""What a gap is measured from: a published cost, a proven optimum, or the best that we found."""

import threading
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any, NamedTuple

from dsraco.errors import NoSolutionError
from dsraco.problem.catalogue import reference_cost
from dsraco.problem.instance import Instance
from dsraco.problem.solution import is_shorter, route_cost
from dsraco.solver.estimate import iteration_seconds
from dsraco.solver.params import Params
from dsraco.solver.run import result_of, steps_of

OPTIMUM, BEST_KNOWN, BEST_FOUND = "optimum", "best known", "best found"
QUICK_PROOF_CITIES, PROOF_CITIES = 70, 140  # a proof comes before the search, and after it
_PROOF_SECONDS = 5.0
_CUSTOMER_SECONDS, _MOST_SECONDS = 0.01, 4.0  # of the search, by its rough figure
_KEPT = 5000  # references

Key = tuple[str, int | None]  # an instance's fingerprint, and the fleet limit


class Reference(NamedTuple):
    cost: float
    kind: str  # OPTIMUM, BEST_KNOWN or BEST_FOUND


ReferenceOf = Callable[[Instance, int | None], Reference | None]
# It waits until some work may begin, and gives the function through which to pause or stop it.
Place = Callable[[], AbstractContextManager[Callable[[], None]]]


def _at_once() -> AbstractContextManager[Callable[[], None]]:
    return nullcontext(lambda: None)


def published(instance: Instance, vehicles: int | None = None) -> Reference | None:
    """From the catalogue, whose TSPs all have a proven optimum."""
    cost = reference_cost(instance, vehicles)
    return None if cost is None else Reference(cost, OPTIMUM if instance.is_tsp else BEST_KNOWN)


def key_of(instance: Instance, vehicles: int | None) -> Key:
    return instance.fingerprint, None if instance.is_tsp else vehicles


def search_params(instance: Instance, vehicles: int | None) -> Params:
    """It counts iterations, so that every machine finds the same reference."""
    params = Params(algorithm="dsraco-plus", vehicles=vehicles)
    seconds = min(_CUSTOMER_SECONDS * instance.n, _MOST_SECONDS)
    return params.changed(iterations=max(1, round(seconds / iteration_seconds(instance, params))))


class References:
    """The references that this process has worked out, and the shortest of its runs."""

    def __init__(self) -> None:
        self._searched: dict[Key, Reference | None] = {}  # None if there was no solution
        self._shortest: dict[Key, float] = {}
        self._unfinished: set[Key] = set()  # searched, while a proof may follow
        self._lock = threading.Lock()

    def of(self, instance: Instance, vehicles: int | None = None) -> Reference | None:
        return published(instance, vehicles) or self.found(key_of(instance, vehicles))

    def found(self, key: Key) -> Reference | None:
        """A run replaces a reference that it beats. Before the search, it is no reference."""
        reference, shortest = self._searched.get(key), self._shortest.get(key)
        if key not in self._searched or shortest is None:
            return reference
        is_beaten = reference is None or is_shorter(shortest, reference.cost)
        return Reference(shortest, BEST_FOUND) if is_beaten else reference

    def lacks(self, instance: Instance, vehicles: int | None) -> bool:
        """Whether `find` has anything left to do."""
        key = key_of(instance, vehicles)
        is_final = key in self._searched and key not in self._unfinished
        return not (is_final or published(instance, vehicles))

    def offer(self, instance: Instance, vehicles: int | None, cost: float) -> None:
        """Take note of the cost of a run's solution, once it has been checked."""
        key = key_of(instance, vehicles)
        with self._lock:
            self._shortest[key] = min(cost, self._shortest.pop(key, cost))
            _trim(self._shortest)

    def keep(self, key: Key, reference: Reference | None, is_final: bool = True) -> None:
        with self._lock:
            self._searched[key] = reference
            _trim(self._searched)
            if is_final:
                self._unfinished.discard(key)
            else:
                self._unfinished.add(key)

    def find(
        self,
        instance: Instance,
        vehicles: int | None,
        proving: Place = _at_once,
        searching: Place = _at_once,
    ) -> None:
        """Prove or search. After an interruption, it goes on with the part that was left."""
        key, cities = key_of(instance, vehicles), instance.n + 1
        is_quick = instance.is_tsp and cities <= QUICK_PROOF_CITIES
        optimum = _proven(instance, proving) if is_quick else None
        if not optimum and key not in self._searched:
            with searching() as take_turn:
                self.keep(key, _searched(instance, vehicles, take_turn), is_final=False)
        if instance.is_tsp and QUICK_PROOF_CITIES < cities <= PROOF_CITIES:
            optimum = _proven(instance, proving)
        self.keep(key, optimum or self._searched.get(key))


def _proven(instance: Instance, proving: Place) -> Reference | None:
    from dsraco.solver.proof import optimal_tour  # scipy's solvers are slow to import

    with proving() as take_turn:
        tour = optimal_tour(instance, _PROOF_SECONDS, take_turn)
    return Reference(route_cost(instance, tour), OPTIMUM) if tour else None


def _searched(
    instance: Instance, vehicles: int | None, take_turn: Callable[[], None]
) -> Reference | None:
    params = search_params(instance, vehicles)
    (last,) = deque(steps_of(instance, params, yield_turn=take_turn), maxlen=1)
    with suppress(NoSolutionError):
        return Reference(result_of(instance, params, last).cost, BEST_FOUND)
    return None


def _trim(table: dict[Key, Any]) -> None:
    while len(table) > _KEPT:
        del table[next(iter(table))]


def shortest_of(references: Iterable[Reference | None]) -> Reference | None:
    return min(filter(None, references), default=None)


REFERENCES = References()
