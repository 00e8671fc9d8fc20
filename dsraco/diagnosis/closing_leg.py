"""A deposit that leaves out the leg from a tour's last city back to its first."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dsraco.diagnosis.findings import DEPOSIT, Evidence, Finding, Series
from dsraco.diagnosis.observed import Observations, ObservedRun, leg_numbers
from dsraco.diagnosis.updates import KeptShare, Update, pheromone_of

_CAUSE = "Does your deposit loop include the leg from the last city back to the first?"
_X_LABEL = "leg of the tour; the last is the closing leg"
_FEWEST_TOURS = 3
_SMALLEST_SHARE = 0.25  # of the tours; on the others, another ant has driven the closing leg
_CLEARLY = 20  # times its error, that a gain has to be before a smaller one would show
_FAR_LESS = 0.25  # of a tour's usual gain; a lower limit may have raised its lacking leg a little


class Depositor(NamedTuple):
    """A tour that surely deposits."""

    update: Update
    ant: int  # the number after the last ant's stands for the best tour so far
    walk: np.ndarray
    lacking: int | None  # the place of the one leg that gains nothing, if there is one

    @property
    def name(self) -> str:
        is_ant = self.ant < len(self.update.after.walks)
        return f"ant {self.ant + 1}" if is_ant else "the best tour so far"


def judge(run: ObservedRun, kept: KeptShare) -> Finding | None:
    """If a tour is turned before it is printed, its closing leg may be anywhere in it."""
    tours = [each for update in pheromone_of(run).updates for each in _depositors(update, kept)]
    lacking = [each for each in tours if each.lacking is not None]
    if len(lacking) <= max(_FEWEST_TOURS, _SMALLEST_SHARE * len(tours)):
        return None
    closing = [each for each in lacking if each.lacking == len(each.walk) - 2]
    which, tour = (
        ("closing leg", closing[0]) if 2 * len(closing) > len(lacking) else ("leg", lacking[0])
    )
    a, b = tour.walk[tour.lacking :][:2] + run.first
    said = (
        f"In iteration {tour.update.after.iteration}, {tour.name} lays pheromone on all its legs "
        f"but the {which} from {a} to {b}. So do {len(lacking) - 1} more tours. {_CAUSE}"
    )
    return DEPOSIT.fault(said, gains_along(tour, kept))


def judge_best_tours(seen: Observations) -> Finding | None:
    """As in Ant Colony System: all legs of a new best tour leave τ₀, but for the closing one."""
    lacking = {}
    for run in seen.long_runs:
        for trails in pheromone_of(run).trails:
            walk = trails.best_walk
            if trails.unused.any() and any(each is walk for each in trails.walks):
                lead = trails.tau[walk[:-1], walk[1:]] - np.median(trails.tau[trails.unused])
                if lead[-1] == 0 and (abs(lead[:-1]) > _CLEARLY * trails.error.max()).all():
                    lacking[walk.tobytes()] = walk + run.first, lead
    if len(lacking) < _FEWEST_TOURS:
        return None
    walk, lead = next(iter(lacking.values()))
    said = (
        f"A new best tour gets pheromone on all its legs except the closing one, from "
        f"{walk[-2]} to {walk[-1]}. So do {len(lacking) - 1} more. {_CAUSE}"
    )
    series = [Series("τ − τ₀", np.arange(1, len(walk)), lead, "bars")]
    return DEPOSIT.fault(said, Evidence("The legs of a new best tour", _X_LABEL, "τ − τ₀", series))


def _depositors(update: Update, kept: KeptShare) -> Iterator[Depositor]:
    """Tours that gain on all legs, or all but one, and on a leg that no other such tour has."""
    after, (gain, error) = update.after, update.gain(kept)
    gains = ((gain > 2 * error) & ~after.at_lowest) | after.at_highest
    gains, gain = gains | gains.T, np.maximum(gain, gain.T)
    nearly_whole: dict[frozenset[int], tuple[int, np.ndarray, list[int]]] = {}
    for ant, walk in enumerate([*after.walks, after.best_walk]):
        if (~gains[walk[:-1], walk[1:]]).sum() <= 1:
            legs = leg_numbers(walk, len(gain)).tolist()
            nearly_whole.setdefault(frozenset(legs), (ant, walk, legs))
    drivers = Counter(leg for legs in nearly_whole for leg in legs)
    for ant, walk, legs in nearly_whole.values():
        along = walk[:-1], walk[1:]
        has_gain, is_own = gains[along], np.array([drivers[leg] == 1 for leg in legs])
        is_clear = (gain[along] > _CLEARLY * error[along]) | after.at_highest[along]
        if (has_gain & is_own).any() and is_clear[has_gain].all():
            k = int(has_gain.argmin())
            is_lacking = not has_gain[k] and gain[along][k] < _FAR_LESS * np.median(gain[along])
            yield Depositor(update, ant, walk, k if is_lacking else None)


def gains_along(tour: Depositor, kept: KeptShare) -> Evidence:
    (gain, error), walk = tour.update.gain(kept), tour.walk
    gains = np.where(abs(gain) > error, gain, 0)[walk[:-1], walk[1:]]
    numbers = np.arange(1, len(walk))
    series = [Series("gain", numbers, gains, "bars")]
    series.append(Series("no gain", numbers[gains == 0], gains[gains == 0], "points"))
    title = f"The legs of {tour.name} in iteration {tour.update.after.iteration}"
    return Evidence(title, _X_LABEL, "gain", series)
