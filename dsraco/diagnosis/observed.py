"""The runs that a diagnosis looks at: what each was told, and what it printed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.solver.own.tours import TidyIteration, walk_along

_LARGEST_SOLVED = 1000  # legs, whose lengths `has_lengths_of` takes as unknowns
_EXACT = 1e-3  # of the lengths' spread
_SPARE_TOURS = 15  # beyond the unknowns, so that an exact fit is no accident


@dataclass(eq=False)
class ObservedRun:
    instance: Instance | None  # a saved output may come without it
    nodes: int
    told: Mapping[str, float]  # the seed, iterations, ants, α, β and ρ, as far as it takes them
    iterations: list[TidyIteration] = field(default_factory=list)
    has_hung: bool = False

    @cached_property
    def is_tsp(self) -> bool:
        if self.instance:
            return self.instance.is_tsp
        return np.median([(tour == 0).sum() for tour in self.iterations[0].tours]) <= 1

    @property
    def first(self) -> int:
        """The user's number for node 0."""
        return self.iterations[0].first

    @property
    def ants(self) -> int:
        return len(self.iterations[0].tours)

    @property
    def has_printed_lengths(self) -> bool:
        return bool(np.isfinite(self.iterations[0].lengths).any())

    @cached_property
    def walks(self) -> list[list[np.ndarray]]:
        """By iteration and ant. Only for a run whose tours are right."""
        return [[walk_along(tour, self.is_tsp) for tour in each.tours] for each in self.iterations]

    @cached_property
    def costs(self) -> list[np.ndarray]:
        """By iteration and ant. Without the instance, the printed lengths stand in, or NaN."""
        if not self.instance:
            return [each.lengths for each in self.iterations]
        distance = self.instance.distances
        return [np.array([distance[w[:-1], w[1:]].sum() for w in walks]) for walks in self.walks]

    @cached_property
    def is_symmetric(self) -> bool | None:
        """None if that is not known."""
        if self.instance:
            return self.instance.symmetric
        return self.has_lengths_of(closed=True) or self.has_lengths_of(closed=False) or None

    def has_lengths_of(self, closed: bool) -> bool:
        """Whether any symmetric distances give the printed lengths, with the closing leg or not."""
        printed = np.concatenate([each.lengths for each in self.iterations])
        walks = [walk if closed else walk[:-1] for walks in self.walks for walk in walks]
        legs = [leg_numbers(walk, self.nodes) for walk in walks]
        distinct = {tuple(np.sort(each)): k for k, each in enumerate(legs)}
        rows, used = list(distinct.values())[:_LARGEST_SOLVED], np.unique(np.concatenate(legs))
        if len(used) > _LARGEST_SOLVED or not np.isfinite(printed).all():
            return False
        counts = np.zeros((len(rows), len(used)))
        for row, k in enumerate(rows):
            np.add.at(counts[row], np.searchsorted(used, legs[k]), 1)
        distances, _, rank, _ = np.linalg.lstsq(counts, printed[rows])
        is_exact = abs(counts @ distances - printed[rows]).max() <= _EXACT * printed.std()
        return bool(is_exact and printed.std() > 0 and len(rows) >= rank + _SPARE_TOURS)

    def first_difference(self, other: "ObservedRun") -> int | None:
        """The first iteration in which the two have other tours, as far as both go."""
        for number, (own, theirs) in enumerate(
            zip(self.iterations, other.iterations, strict=False)
        ):
            if not same_tours(own, theirs):
                return number + 1
        return None


def leg_numbers(walk: np.ndarray, nodes: int) -> np.ndarray:
    """A number for each leg of a walk, which is the same either way."""
    return np.minimum(walk[:-1], walk[1:]) * nodes + np.maximum(walk[:-1], walk[1:])


def spaced_out(count: int, most: int) -> slice:
    """Evenly spaced items, at most `most` of `count`."""
    return slice(None, None, max(1, math.ceil(count / most)))


def same_tours(one: TidyIteration, other: TidyIteration) -> bool:
    """In any order, since ants on several threads may print in any."""
    first, second = (sorted(tour.tobytes() for tour in each.tours) for each in (one, other))
    return first == second


@dataclass
class Observations:
    """Each run but `base` and `wide` differs from `base` in one value. A saved output is `base`."""

    base: ObservedRun
    is_saved: bool = False
    other_alpha: ObservedRun | None = None
    other_beta: ObservedRun | None = None
    wide: ObservedRun | None = None  # more cities, more ants and another ρ
    other_seed: ObservedRun | None = None  # this and the next have only a few iterations
    again: ObservedRun | None = None
    failure: str = ""  # of the run that ended early; no more were started then

    @property
    def long_runs(self) -> list[ObservedRun]:
        return [run for run in (self.base, self.other_alpha, self.other_beta, self.wide) if run]

    @property
    def runs(self) -> list[ObservedRun]:
        return self.long_runs + [run for run in (self.other_seed, self.again) if run]

    @property
    def repeats(self) -> bool:
        """Whether the same values are seen to give the same tours."""
        return self.again is not None and self.base.first_difference(self.again) is None
