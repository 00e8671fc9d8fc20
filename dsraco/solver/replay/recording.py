"""The tours and the pheromone that a user's algorithm gave, in bounded memory.

Such a run cannot be resumed, and may not repeat. So its past is looked up here.
"""

from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from dsraco.solver.steps import WALK, Step

TAU_BYTES, WALK_BYTES = 16_000_000, 4_000_000
KEPT_ANTS = 50  # of each iteration, beside its best few
_OBJECT_BYTES = 120
Item = TypeVar("Item")


class ColonyWalks(NamedTuple):
    ants: int  # in the whole colony
    by_ant: dict[int, bytes]  # packed as an `Elite` has them, but each from the ant's own start


class Thinned(Generic[Item]):
    """Items by iteration. When it is full, the early ones stay and half of the later ones go.

    Those that stay are in pairs, so that an update can be shown from before to after. The latest
    item always stays. One thread adds while others read.
    """

    def __init__(self, room: int) -> None:
        self._room, self._stride, self._early = room, 2, 0
        self._kept: dict[int, tuple[Item, int]] = {}  # each with its bytes
        self._latest, self.size = 0, 0

    def add(self, iteration: int, item: Item, size: int) -> None:
        if self._latest and not self._keeps(self._latest):
            self.size -= self._kept.pop(self._latest)[1]
        self._kept[iteration], self._latest = (item, size), iteration
        self.size += size
        while self.size > self._room and self._stride <= iteration + 1:
            self._early = self._early or len(self._kept) // 4
            self._stride *= 2
            self._kept = {k: x for k, x in self._kept.items() if k == iteration or self._keeps(k)}
            self.size = sum(size for _, size in self._kept.values())

    def get(self, iteration: int) -> Item | None:
        found = self._kept.get(iteration)
        return found[0] if found else None

    def up_to(self, iteration: int) -> dict[int, Item]:
        return {k: item for k, (item, _) in self._kept.copy().items() if k <= iteration}

    def _keeps(self, iteration: int) -> bool:
        return iteration <= self._early or (iteration + 1) % self._stride < 2


class RunRecording:
    def __init__(self) -> None:
        self.walks: Thinned[ColonyWalks] = Thinned(WALK_BYTES)
        self.tau: Thinned[np.ndarray] = Thinned(TAU_BYTES)

    def record(self, step: Step, walks: Sequence[np.ndarray], tau: np.ndarray) -> None:
        """`tau` is empty if the iteration had none. Nothing may change it later."""
        ants = sorted({*range(min(len(walks), KEPT_ANTS)), *(elite.ant for elite in step.elites)})
        by_ant = {ant: walks[ant].astype(WALK).tobytes() for ant in ants}
        self.add_walks(step.iteration, ColonyWalks(len(walks), by_ant))
        if len(tau):
            self.add_tau(step.iteration, tau)

    def add_walks(self, iteration: int, walks: ColonyWalks) -> None:
        size = sum(len(walk) + _OBJECT_BYTES for walk in walks.by_ant.values())
        self.walks.add(iteration, walks, size + 3 * _OBJECT_BYTES)

    def add_tau(self, iteration: int, tau: np.ndarray) -> None:
        self.tau.add(iteration, tau, tau.nbytes + 3 * _OBJECT_BYTES)

    def size(self) -> int:
        return self.walks.size + self.tau.size
