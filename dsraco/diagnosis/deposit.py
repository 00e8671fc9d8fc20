"""Do the ants lay pheromone on the legs that they drove, on all of those, and on no others?"""

from itertools import pairwise

import numpy as np

from dsraco.diagnosis import closing_leg, deposit_rule, stray_deposit
from dsraco.diagnosis.closing_leg import Depositor, gains_along
from dsraco.diagnosis.evaporation import has_local_updates
from dsraco.diagnosis.findings import DEPOSIT, Evidence, Finding, Series
from dsraco.diagnosis.kept_share import kept_share
from dsraco.diagnosis.observed import Observations, ObservedRun, leg_numbers
from dsraco.diagnosis.updates import KeptShare, PrintedTau, pheromone_of

_FEWEST_LEGS, _FEWEST_REPEATS = 5, 20
_SMALLEST_Q = 0.1  # a deposit of this over L has to be visible before we say that there is none
_LONGEST_TOUR = 100_000  # stands in for an L that we do not know
_FEW = 0.3  # of the unused legs may be uneven, as when a deposit also strays
_NEARLY_ALL = 0.95
_EARLY_UPDATES = 8
_GROWTH = 1.8  # a sum that is never cleared has about doubled two iterations later


def judge(seen: Observations) -> list[Finding]:
    run, log = seen.base, pheromone_of(seen.base)
    if not log.trails:
        return [DEPOSIT.untested("the deposit", log.why_none)]
    notes = []
    if log.is_triangle:
        notes.append(DEPOSIT.note("You keep τ as one triangle of the matrix. That is fine."))
    if log.is_early:
        notes.append(DEPOSIT.note("You print τ before the update. We have allowed for that."))
    kept = kept_share(log)
    if nothing := _nothing(run, kept):
        return [nothing, *notes]
    found = [each for each in (_one_way(run), *_against_the_tours(seen, kept)) if each]
    if any(each.kind == "fault" for each in found):  # then the name of its rule would mislead
        found = [each for each in found if each.kind == "fault"]
    return [*found, *notes]


def _against_the_tours(seen: Observations, kept: KeptShare | None) -> list[Finding | None]:
    run, what = seen.base, "the amounts of the deposit"
    if not kept:
        return [DEPOSIT.untested(what, "We could not measure evaporation, which that needs.")]
    if run.ants < run.told.get("ants", 2):
        why = f"That takes all ants' tours before each `next`, and you print only {run.ants}."
        return [DEPOSIT.untested(what, why)]
    stray = stray_deposit.judge(run, kept)
    if stray and (stray.kind == "fault" or stray_deposit.has_unprinted_tours(run, kept)):
        return [stray]
    if has_local_updates(run):
        why = "Driven legs both lose and gain in one step, and we cannot tell the two apart."
        return [closing_leg.judge_best_tours(seen), DEPOSIT.untested(what, why)]
    lacking = None if stray else closing_leg.judge(run, kept)
    return [
        stray,
        _never_cleared(run, kept),
        _overwritten(run, kept),
        lacking,
        *deposit_rule.judge(run, kept),
    ]


def _nothing(run: ObservedRun, kept: KeptShare | None) -> Finding | None:
    """τ does not show the tours at all."""
    log = pheromone_of(run)
    gains = [update.gain(kept) for update in log.updates] if kept else []
    has_no_gains = bool(gains) and all((abs(gain) <= error).all() for gain, error in gains)
    if not (has_no_gains or all(each.is_uniform for each in log.trails)):
        return None
    length = np.nanmean(run.costs[0]) if np.isfinite(run.costs[0]).any() else _LONGEST_TOUR
    moving = [each.after for each in log.updates if (each.after.tau != each.before.tau).any()]
    if len(moving) < 2 or min(each.error.max() for each in moving) > _SMALLEST_Q / length:
        why = "None shows in τ. Is it printed with too few digits, held at a limit, or not updated?"
        return DEPOSIT.untested("the deposit", why)
    count, first = log.trails[-1].iteration, log.updates[0]
    if not kept:
        return DEPOSIT.fault(
            f"After {count} iterations, all legs still have the same τ, whether ants drove them or "
            "not. Is the deposit added to every leg?"
        )
    return DEPOSIT.fault(
        f"No leg gains any pheromone in {count} iterations: τ only evaporates. Is Q / L a division "
        f"of whole numbers? With L = {length:.0f} that gives 0. Or is the deposit added to a copy "
        "of τ?",
        gains_along(Depositor(first, 0, first.after.walks[0], None), kept),
    )


def _one_way(run: ObservedRun) -> Finding | None:
    """τ differs between the two ways of driven legs, although not between those of unused ones."""

    def uneven_legs(trails: PrintedTau) -> np.ndarray:
        differs = abs(trails.tau - trails.tau.T) > trails.error + trails.error.T
        began_even = (
            trails.unused.sum() >= 2 * _FEWEST_LEGS and differs[trails.unused].mean() < _FEW
        )
        return differs & ~trails.unused & began_even

    trails = pheromone_of(run).trails
    uneven = [each for each in trails if uneven_legs(each).sum() >= _FEWEST_LEGS]
    if run.is_symmetric is False or len(uneven) < min(2, len(trails)):
        return None
    first = uneven[0]
    lead = np.where(uneven_legs(first), first.tau - first.tau.T, 0)
    i, j = np.unravel_index(lead.argmax(), lead.shape)
    a, b = i + run.first, j + run.first
    said = (
        f"After iteration {first.iteration}, τ[{a}][{b}] is {first.tau[i, j]:.6g}, but "
        f"τ[{b}][{a}] is {first.tau[j, i]:.6g}."
    )
    evidence = _both_ways(first, leg_numbers(np.array([i, j]), run.nodes)[0])
    if run.is_symmetric is None:
        said += " That is a mistake if the instance is symmetric. Name it with --instance."
        return DEPOSIT.note(said, evidence)
    cause = "A leg is as long one way as the other, so it needs the same τ. Do you update both?"
    return DEPOSIT.fault(f"{said} {cause}", evidence)


def _both_ways(trails: PrintedTau, leg: int) -> Evidence:
    """Along the tour of an ant that drove this leg."""
    ant = int(np.argmax([leg in leg_numbers(walk, len(trails.tau)) for walk in trails.walks]))
    walk, lead = trails.walks[ant], trails.tau - trails.tau[trails.legs].min()
    numbers = np.arange(1, len(walk))
    series = [
        Series("the way it drove", numbers, lead[walk[:-1], walk[1:]], "bars"),
        Series("the other way", numbers, lead[walk[1:], walk[:-1]], "bars"),
    ]
    title = f"The legs of ant {ant + 1}, after iteration {trails.iteration}"
    return Evidence(title, "leg of the tour", "pheromone laid", series)


def _overwritten(run: ObservedRun, kept: KeptShare) -> Finding | None:
    """The last ant's legs all get the same, although other ants deposit on some of them too."""
    updates, cases = pheromone_of(run).updates[:_EARLY_UPDATES], []
    for update in updates:
        after, (gain, error) = update.after, update.gain(kept)
        along = after.walks[-1][:-2], after.walks[-1][1:-1]  # the closing leg has a test of its own
        if after.at_highest[along].all() or after.at_lowest[along].any():  # a limit evens them out
            continue
        driven = (after.crossings > 0) & ~after.at_lowest
        all_deposit = (abs(gain) > 3 * error)[driven].mean() > _NEARLY_ALL
        is_even = min(np.ptp(after.tau[along]), np.ptp(gain[along])) <= 2 * error[along].max()
        if all_deposit and is_even and np.ptp(after.crossings[along]) > 1:
            cases.append(Depositor(update, len(after.walks) - 1, after.walks[-1], None))
    if len(cases) < max(3, len(updates) / 2):
        return None
    said = (
        f"In iteration {cases[0].update.after.iteration}, all legs of the last ant get the same, "
        "however many other ants drove them. Do you set τ with =, where you should add with +=?"
    )
    return DEPOSIT.fault(said, gains_along(cases[0], kept))


def _never_cleared(run: ObservedRun, kept: KeptShare) -> Finding | None:
    """Legs go on getting all that they have got before, and so the total grows."""
    updates, again, totals = pheromone_of(run).updates, [], []
    for first, second in pairwise(updates):
        (old, old_error), (new, new_error) = first.gain(kept), second.gain(kept)
        is_free = ~second.after.at_lowest & ~first.after.at_lowest & ~second.after.at_highest
        legs = second.after.idle & (old > 3 * old_error) & is_free
        again += (new >= old - old_error - new_error)[legs].tolist()
        totals.append(old[first.after.legs & ~first.after.at_lowest].sum())
    is_repeated = len(again) >= _FEWEST_REPEATS and np.mean(again) >= _NEARLY_ALL
    if not (is_repeated and max(totals) >= _GROWTH * totals[0]):
        return None
    iterations = [each.after.iteration for each in updates[:-1]]
    of_one = np.full(len(totals), totals[0] / iterations[0])
    series = [
        Series("your deposit", iterations, totals, "line"),
        Series("one iteration's", iterations, of_one, "expected"),
    ]
    said = (
        "A leg that was driven once goes on gaining in every later iteration. All legs together "
        f"gain {totals[0]:.3g} in iteration {iterations[0]}, and {totals[-1]:.3g} in iteration "
        f"{iterations[-1]}. Is your sum Δτ, or your list of tours, cleared in each iteration?"
    )
    return DEPOSIT.fault(said, Evidence("The deposit on all legs", "iteration", "gain", series))
