"""A list of steps in a fraction of the memory."""

import bisect
import pickle
from array import array
from collections import namedtuple
from collections.abc import Callable, Iterator
from dataclasses import fields
from typing import Any, cast

from dsraco.problem.solution import Solution
from dsraco.solver.steps import Elite, Step

_PLAIN = [field.name for field in fields(Step) if field.name not in ("best", "elites")]
_Figures = cast(Any, namedtuple)("_Figures", [*_PLAIN, "best"])


class PackedSteps:
    """A Step is some twenty small objects. Many users' steps slow the garbage collector,
    and leave Python's heap too scattered to give back. Here each is one string of bytes.
    """

    def __init__(self) -> None:
        self._rows: list[tuple[bytes, Solution]] = []  # steps share their best solution
        self._iterations = array("q")
        self._bytes = 0

    def append(self, step: Step) -> None:
        elites = [(each.walk, each.cost, each.origin, each.ant) for each in step.elites]
        packed = pickle.dumps(([getattr(step, name) for name in _PLAIN], elites))
        self._append(step.iteration, packed, step.best)

    def _append(self, iteration: int, packed: bytes, best: Solution) -> None:
        self._bytes += len(packed) + 110
        if not self._rows or self._rows[-1][1] is not best:
            self._bytes += 24 * sum(len(route) + 5 for route in best.routes)
        self._rows.append((packed, best))
        self._iterations.append(iteration)

    def __len__(self) -> int:
        return len(self._iterations)

    def __getitem__(self, index: int) -> Step:
        packed, best = self._rows[index]
        plain, elites = pickle.loads(packed)
        values = dict(zip(_PLAIN, plain, strict=True))
        return Step(best=best, elites=tuple(Elite(*each) for each in elites), **values)

    def figures_from(self, first: int) -> list[Step]:
        """Steps without their `elites`, which are several times as quick to unpack."""
        return [_Figures(*pickle.loads(packed)[0], best) for packed, best in self._rows[first:]]

    def __iter__(self) -> Iterator[Step]:
        return map(self.__getitem__, range(len(self)))

    def size(self) -> int:
        """About how many bytes it holds."""
        return self._bytes

    def count_up_to(self, iteration: int) -> int:
        return bisect.bisect_right(self._iterations, iteration)

    def only(self, keep: Callable[[int], bool]) -> "PackedSteps":
        """The steps whose iteration passes the test."""
        kept = PackedSteps()
        for row, iteration in zip(self._rows, self._iterations, strict=True):
            if keep(iteration):
                kept._append(iteration, *row)
        return kept
