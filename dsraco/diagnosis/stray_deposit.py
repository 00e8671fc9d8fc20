"""Pheromone on legs that no printed tour has."""

import math

import numpy as np

from dsraco.diagnosis.findings import DEPOSIT, Evidence, Finding, Series
from dsraco.diagnosis.observed import ObservedRun
from dsraco.diagnosis.updates import KeptShare, Update, pheromone_of

_FEWEST_LEGS = 5
_EARLY_UPDATES = 5  # later, the ants have driven most of the legs that got such pheromone
_NEGLIGIBLE = 0.02  # of a usual gain; some programs add a tiny amount to keep τ above 0
_SHORT = 0.75  # of the mean unused leg; a wrong index picks legs of any length
_FAR_LONGER = 1.5  # times the mean driven leg; no ant would choose such legs
_MOST = 0.8  # of the legs
_DRAWN = 2000  # legs

Strays = list[tuple[Update, np.ndarray]]  # each update with a mask of its stray legs


def judge(run: ObservedRun, kept: KeptShare) -> Finding | None:
    strays, updates = _strays(run, kept), pheromone_of(run).updates
    if not strays:
        return None
    (update, legs), every = strays[0], np.any([legs for _, legs in strays], axis=0)
    gain, (i, j) = update.gain(kept)[0], np.argwhere(legs)[0]
    said = (
        f"In iteration {update.after.iteration}, {legs.sum()} values of τ grow on legs that no ant "
        f"drove. τ[{i + run.first}][{j + run.first}] gains {gain[i, j]:.3g}."
    )
    is_from_the_start = _strays_from_the_start(run).sum() >= _FEWEST_LEGS
    with_unused = sum(each.after.unused.any() for each in updates)
    is_steady = len(strays) >= (3 if is_from_the_start else max(2, with_unused / 2))
    is_steady |= is_from_the_start and not _has_a_depositor(update, kept)
    if not is_steady or every.sum() < _FEWEST_LEGS or has_unprinted_tours(run, kept):
        said += " Do tours deposit that are not printed, such as those after local search? "
        return DEPOSIT.note(f"{said}Then we cannot check the deposit.")
    cause = "Do you index τ by the place in the tour, and not by the city at that place?"
    if legs.sum() > update.after.unused.sum() / 2:
        cause = "Is the deposit added to every leg, without asking whether the ant drove it?"
    if _meet_in_one_city(legs):
        cause = "They meet in one city. Does your deposit loop move on from the tour's first city?"
    shown = np.flatnonzero(update.after.legs)[:_DRAWN]
    series = [Series("one leg", update.after.crossings.flat[shown], gain.flat[shown], "points")]
    title = f"What each leg gained in iteration {update.after.iteration}"
    return DEPOSIT.fault(f"{said} {cause}", Evidence(title, "ants on the leg", "gain", series))


def has_unprinted_tours(run: ObservedRun, kept: KeptShare) -> bool:
    """Whether the stray legs may be those of good tours. Without distances, any may be."""
    if not (strays := _strays(run, kept)[:_EARLY_UPDATES]):
        return False
    if _meet_in_one_city(strays[0][1]):
        return False
    are_some = all(legs.sum() < update.after.unused.sum() / 2 for update, legs in strays)
    if not run.instance:
        return are_some
    distances, means, printed_gain = run.instance.distances, [], True
    for update, legs in strays:
        after, (gain, error) = update.after, update.gain(kept)
        gaining = legs | ((gain > 3 * error) & after.legs & ~after.at_lowest)
        masks = legs, after.unused, gaining, after.crossings > 0
        means.append([distances[mask].mean() for mask in masks])
        printed_gain &= gaining[after.crossings > 0].all()
    stray, unused, gained, driven = np.mean(means, axis=0)
    if gained > _FAR_LONGER * driven:
        return False
    may_skip_iterations = len(run.iterations) < run.told.get("iterations", math.inf)
    are_extra = printed_gain and are_some and may_skip_iterations
    return bool(are_extra or stray < _SHORT * unused or gained < driven)


def _meet_in_one_city(legs: np.ndarray) -> bool:
    """As when a deposit loop never moves on from a tour's first city. No tour has such legs."""
    at_each = (legs | legs.T).sum(axis=1)
    return bool(at_each.max() >= max(2 * _FEWEST_LEGS, _MOST * at_each.sum() / 2))


def _has_a_depositor(update: Update, kept: KeptShare) -> bool:
    gain, error = update.gain(kept)
    gains = (gain > 3 * error) | (3 * error < gain.T)
    return any(gains[walk[:-1], walk[1:]].mean() > _MOST for walk in update.after.walks)


def _strays(run: ObservedRun, kept: KeptShare) -> Strays:
    from_the_start = _strays_from_the_start(run)
    log = pheromone_of(run)
    updates = [each for each in (*log.first_update(kept), *log.updates) if each.after.unused.any()]
    found = ((each, _stray_legs(each, kept, from_the_start)) for each in updates)
    return [(each, legs) for each, legs in found if legs.any()]


def _strays_from_the_start(run: ObservedRun) -> np.ndarray:
    """Unused legs that stand out in the first τ. Ants soon follow them, which hides the mistake."""
    first = pheromone_of(run).trails[0]
    if not first.unused.any():
        return first.unused
    is_usual = first.tau == np.median(first.tau[first.unused])
    was_even = is_usual[first.unused].mean() > 0.5
    return first.unused & ~is_usual & was_even


def _stray_legs(update: Update, kept: KeptShare, from_the_start: np.ndarray) -> np.ndarray:
    after, (gain, error) = update.after, update.gain(kept)
    if (after.tau == update.before.tau)[after.unused].all() and not from_the_start.any():
        return np.zeros_like(after.unused)  # some rules evaporate toward τ₀, and not toward 0
    usual = np.median(gain[after.crossings > 0])
    undriven = after.unused | (from_the_start & after.idle)
    gaining = undriven & (gain > np.maximum(3 * error, _NEGLIGIBLE * usual))
    # The faintest legs may only have been raised to a lower limit. It was a deposit if the
    # stronger idle legs have gained the same amount.
    stronger = after.idle & ~after.at_lowest
    is_same = abs(gain - np.median(gain[after.unused])) <= 3 * error
    if stronger.any() and is_same[stronger].mean() > _MOST:
        return gaining
    return gaining & ~after.at_lowest
