"""Measuring evaporation: the share of τ that a leg keeps when no ant drives it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from dsraco.diagnosis.updates import KeptShare, PheromoneLog, Update

ALL = KeptShare(1.0, 0.0)
_ROUGHEST = 0.02  # the largest error of a ratio, as a share of it, that is still of use
_MAJORITY = 0.6
_NEARLY_AS_MANY = 0.8
_MOST_RATIOS = 600

Ratio = tuple[float, float]  # with its error


def kept_share(log: PheromoneLog) -> KeptShare | None:
    """Limits and wrong deposits each spoil some ways to measure it, so there are several."""
    updates = log.updates
    unused = _precise(_of_unused_legs(updates))
    falling = [(ratio, error) for ratio, error in unused if ratio < 1 - 3 * error]
    found = (
        _agreed(falling, fewest=2, share=0)  # the others may have come to rest on a lower limit
        or _agreed(_precise(_of_idle_legs(updates)), fewest=3, share=_MAJORITY)
        or _agreed(_precise(_between_legs(updates)), fewest=3, share=_MAJORITY)
        or _agreed(_precise(_between_updates(updates)), fewest=3, share=_MAJORITY)
    )
    if found and abs(found.value - 1) <= found.error:
        return ALL
    if found:
        return found if found.value < 1 else None
    return ALL if len(updates) >= 2 and _idle_legs_stay(updates) else None


def growth(log: PheromoneLog) -> float | None:
    """The steady factor above 1 by which unused legs grow, if they do."""
    found = _agreed(_precise(_of_unused_legs(log.updates)), fewest=3, share=_NEARLY_AS_MANY)
    return found.value if found and found.value > 1 + max(3 * found.error, _ROUGHEST) else None


def keeps_nothing(log: PheromoneLog) -> bool:
    """Whether strong trails fall to 0 as soon as no ant drives them."""
    values = [
        update.after.tau[
            update.after.idle & (_ROUGHEST**2 * update.before.tau > update.before.error)
        ]
        for update in log.updates
    ]
    return sum(len(each) > 0 for each in values) >= 2 and not np.concatenate(values).any()


def _idle_legs_stay(updates: Sequence[Update]) -> bool:
    """Also those above the faintest, which may only be held by a lower limit."""
    stay, stronger = [], []
    for update in updates:
        is_same, idle = update.after.tau == update.before.tau, update.after.idle
        stay += is_same[idle].tolist()
        stronger += is_same[idle & ~update.before.at_lowest].tolist()
    return bool(stay) and all(np.mean(each) >= _MAJORITY for each in (stay, stronger) if each)


def _of_unused_legs(updates: Sequence[Update]) -> Iterator[Ratio]:
    """One for each update, from the legs that no ant has ever driven."""
    for update in updates:
        ratios, errors = _ratios(update, update.after.unused)
        if len(ratios):
            middle = np.argsort(ratios)[len(ratios) // 2]
            yield ratios[middle], errors[middle]


def _of_idle_legs(updates: Sequence[Update]) -> Iterator[Ratio]:
    """From legs that were driven earlier, and lie between any limits."""
    for update in updates:
        after = update.after
        legs = after.idle & ~after.unused & ~after.at_lowest
        yield from set(zip(*_ratios(update, legs), strict=True))


def _between_legs(updates: Sequence[Update]) -> Iterator[Ratio]:
    """From the difference of two idle legs, in which an amount that all legs get cancels."""
    for update in updates:
        before, after = update.before, update.after
        if (legs := np.flatnonzero(after.idle)).size:
            ends = legs[np.argsort(before.tau.flat[legs])[[0, -1]]]
            old, new = (np.diff(each.tau.flat[ends]).item() for each in (before, after))
            if old > 0:
                yield new / old, (before.error + after.error).flat[ends].sum() / old


def _between_updates(updates: Sequence[Update]) -> Iterator[Ratio]:
    """From two changes of one unused leg, in which an amount that it always gets cancels."""
    for first, second in pairwise(updates):
        if second.before is first.after and (legs := np.flatnonzero(second.after.unused)).size:
            old, new = ((u.after.tau - u.before.tau).flat[legs[0]] for u in (first, second))
            if old:
                yield (
                    new / old,
                    2 * (first.before.error + second.after.error).flat[legs[0]] / abs(old),
                )


def _ratios(update: Update, legs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    before, after = update.before, update.after
    legs = legs & (before.tau > 1e-280)
    ratios = after.tau[legs] / before.tau[legs]
    return ratios, (after.error[legs] + ratios * before.error[legs]) / before.tau[legs]


def _precise(ratios: Iterator[Ratio]) -> list[Ratio]:
    return [(ratio, error) for ratio, error in ratios if error < _ROUGHEST * ratio][:_MOST_RATIOS]


def _agreed(found: Sequence[Ratio], fewest: int, share: float) -> KeptShare | None:
    """The most precise of the largest group that agrees, if that group is large enough."""
    if len(found) < fewest:
        return None
    ratios, errors = np.array(sorted(found, key=lambda each: each[1] / each[0])).T
    agrees = abs(ratios[:, None] - ratios) <= errors[:, None] + errors
    counts = agrees.sum(axis=1)
    best = np.argmax(counts >= max(fewest, _NEARLY_AS_MANY * counts.max()))
    if counts[best] < max(fewest, share * len(found)):
        return None
    return KeptShare(float(ratios[best]), float(errors[best]))
