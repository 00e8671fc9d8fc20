"""How much each ant deposits: the gains of the legs, set against the tours by least squares."""

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from dsraco.diagnosis.observed import ObservedRun
from dsraco.diagnosis.updates import KeptShare, Update, legs_of, pheromone_of

_TRIED_UPDATES, _MOST_ANTS = 12, 100
_ROUGHEST = 0.02  # of the largest amount
# A program may round distances in another way than we do. This is what that changes at most.
_TOUR_SLACK, LEG_SLACK = 0.003, 0.04


class Amounts(NamedTuple):
    """What each ant of one iteration laid on each of its legs."""

    update: Update
    by_ant: np.ndarray
    on_best: float  # what the best tour so far got, if it is none of this iteration's
    error: float
    per_distance: bool  # if so, a leg got its ant's amount divided by its own length

    @property
    def costs(self) -> np.ndarray:
        return self.update.after.costs

    def follow(self, pattern: np.ndarray, ants: np.ndarray | slice = np.s_[:]) -> bool:
        """Whether the amounts of these ants are in proportion to their numbers in `pattern`."""
        amounts = self.by_ant[ants]
        expected = pattern[ants] * amounts.sum() / pattern[ants].sum()
        slack = 2 * self.error + (LEG_SLACK if self.per_distance else _TOUR_SLACK) * expected
        return bool((abs(amounts - expected) <= slack).all() and amounts.sum() > self.error)

    def follow_ants(self, factors: np.ndarray) -> bool:
        """Whether the usual amounts come with these factors, for a reason other than rank."""
        steps = np.diff(self.costs)
        is_sorted = (steps >= 0).all() or (steps <= 0).all()
        with_factors = self.follow(factors) or self.follow(factors / self.costs)
        without = self.follow(np.ones(len(factors))) or self.follow(1 / self.costs)
        return len(factors) > 2 and with_factors and not without and not is_sorted


def amounts_of(run: ObservedRun, kept: KeptShare) -> list[Amounts]:
    """For the early updates that the tours explain exactly."""
    updates = islice(pheromone_of(run).updates, _TRIED_UPDATES if run.ants <= _MOST_ANTS else 0)
    return [found for update in updates if (found := next(_fits(run, update, kept), None))]


def _fits(run: ObservedRun, update: Update, kept: KeptShare) -> Iterator[Amounts]:
    after, (gain, error) = update.after, update.gain(kept)
    is_new = any(walk is after.best_walk for walk in after.walks)
    walks = after.walks if is_new else [*after.walks, after.best_walk]
    # Closing legs have a test of their own. A limit may have cut the highest and the lowest τ.
    legs = after.legs & ~after.idle & (legs_of([walk[-2:] for walk in walks], run.nodes, True) == 0)
    free = legs & ~(after.at_lowest & (gain > error))
    scales = [None, *([np.maximum(run.instance.distances, 1e-9)] if run.instance else [])]
    for cells, either_way, scale in product(
        (legs, free, free & ~after.at_highest), (True, False), scales
    ):
        counts = np.array([legs_of([walk], run.nodes, either_way)[cells] for walk in walks]).T
        factor = 1 if scale is None else scale[cells]
        gains, errors = gain[cells] * factor, error[cells] * factor
        if len(gains) < 2 * len(walks):
            continue
        amounts, _, rank, _ = np.linalg.lstsq(counts, gains)
        slack = errors + errors.mean() + (0 if scale is None else LEG_SLACK) * abs(gains)
        is_exact = (abs(counts @ amounts - gains) <= 2 * slack).all()
        is_precise = 2 * errors.mean() < _ROUGHEST * amounts.max()
        if rank == len(walks) and is_exact and is_precise:
            on_best = 0.0 if is_new else amounts[-1]
            yield Amounts(
                update, amounts[: len(after.walks)], on_best, 2 * errors.mean(), scale is not None
            )
