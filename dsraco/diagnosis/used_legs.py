"""When unused legs keep all their pheromone: what happens on the legs that ants drive?

Ant Colony System leaves unused legs alone too, and is right. There, what a leg gets from an
ordinary ant does not depend on that ant's tour, and the best tour has an update of its own.
"""

from enum import Enum, auto

import numpy as np

from dsraco.diagnosis.amounts import LEG_SLACK
from dsraco.diagnosis.kept_share import ALL
from dsraco.diagnosis.observed import ObservedRun
from dsraco.diagnosis.updates import PrintedTau, Update, legs_of, pheromone_of

_FEWEST_UPDATES, _FEWEST_LEGS, _FEWEST_TOURS = 4, 8, 20
_STEADY = 0.97  # of the first gains, that later ones reach if nothing holds τ back
_MOST = 0.9  # of the legs
_PRECISE = 0.005  # the largest error of τ, as a share of it


class UsedLegs(Enum):
    NEVER_FADE = auto()
    FADE_WITH_DEPOSITS = auto()  # the mistake
    COLONY_SYSTEM = auto()
    UNCLEAR = auto()


def used_legs(run: ObservedRun) -> UsedLegs:
    updates = pheromone_of(run).updates
    if len(updates) < _FEWEST_UPDATES:
        return UsedLegs.UNCLEAR
    if all(np.array_equal(each.after.tau, each.before.tau) for each in updates):
        return UsedLegs.UNCLEAR  # a limit may hold it
    if run.ants * len(updates) >= _FEWEST_TOURS and _never_fade(updates):
        return UsedLegs.NEVER_FADE
    first = pheromone_of(run).first_update(ALL)
    if _fresh_legs_stay([*first, *updates]):
        return UsedLegs.COLONY_SYSTEM
    differ = any(map(_differ_by_ant, first)) or sum(map(_differ_by_ant, updates)) >= 2
    if differ or _all_follow_one_rule(run, [*first, *updates]):
        return UsedLegs.FADE_WITH_DEPOSITS
    return UsedLegs.COLONY_SYSTEM


def _never_fade(updates: list[Update]) -> bool:
    changes = [update.after.tau - update.before.tau for update in updates]
    if any((change < 0).any() for change in changes):
        return False
    totals, last = np.array([change.sum() for change in changes]), updates[-1].after
    if np.mean(totals[:_FEWEST_UPDATES] == 0) >= 0.5:  # all is at an upper limit from the start
        return bool(last.error.max() < _PRECISE * last.tau.max())
    return bool(np.median(totals[len(totals) // 2 :]) >= _STEADY * totals[:2].min() > 0)


def _fresh_legs_stay(updates: list[Update]) -> bool:
    """The local update moves τ toward τ₀, so it leaves a leg that is still there as it is."""
    stay = [
        (u.after.tau == u.before.tau)[u.before.unused & ~u.after.unused & ~u.after.on_best]
        for u in updates
    ]
    # A deposit that goes one way only also leaves half of them.
    return not sum(map(len, stay)) or np.concatenate(stay).mean() > _MOST


def _own_legs(after: PrintedTau, walk: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The legs of a walk that no other ant drove, without the closing one."""
    starts, ends = walk[:-2], walk[1:-1]
    is_own = after.crossings[starts, ends] == 1
    return starts[is_own], ends[is_own]


def _differ_by_ant(update: Update) -> bool:
    """Whether legs that were equal now have one value for each ordinary ant."""
    before, after, values = update.before, update.after, []
    for walk in after.walks:
        legs = _own_legs(after, walk)
        is_fresh = before.unused[legs] & ~after.on_best[legs]
        if is_fresh.any():
            values.append((before.tau[legs][is_fresh], after.tau[legs][is_fresh]))
    if len(values) < 3 or np.ptp(np.concatenate([old for old, _ in values])):
        return False
    error = 2 * after.error[before.unused].max()
    is_even = all(np.ptp(new) <= error for _, new in values)
    firsts = np.sort([new[0] for _, new in values])
    return (
        is_even and max(len(new) for _, new in values) > 1 and (np.diff(firsts) > error).sum() > 1
    )


def _all_follow_one_rule(run: ObservedRun, updates: list[Update]) -> bool:
    """Whether τ ← a · τ + Q, or Q / d, holds on the best tour as on any other."""
    rows = []
    for update in updates:
        before, after = update.before, update.after
        for walk in after.walks:
            legs = _own_legs(after, walk)
            distances = run.instance.distances[legs] if run.instance else np.ones(len(legs[0]))
            on_best = legs_of([after.best_walk], run.nodes, True)[legs]
            error = before.error[legs] + after.error[legs]
            rows.append([before.tau[legs], after.tau[legs], error, distances, on_best])
    old, new, error, distances, on_best = np.concatenate(rows, axis=1)
    is_best = on_best > 0
    is_precise = np.median(error / np.maximum(new, 1e-300)) < _PRECISE
    if min(is_best.sum(), (~is_best).sum()) < _FEWEST_LEGS or not is_precise:
        return False
    for deposit, slack in ((np.ones(len(old)), 0), (1 / np.maximum(distances, 1e-9), LEG_SLACK)):
        terms = np.array([old, deposit]).T
        (kept, amount), *_ = np.linalg.lstsq(terms[~is_best], new[~is_best])
        fits = abs(terms @ (kept, amount) - new) <= 3 * error + slack * abs(amount) * deposit
        if min(fits[is_best].mean(), fits[~is_best].mean()) >= _MOST and 0 < kept < 1 - _PRECISE:
            return True
    return False
