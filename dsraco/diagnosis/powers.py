"""Do α and β do what they should? Runs that differ in only one of the two show it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dsraco.diagnosis.decisions import decisions_of
from dsraco.diagnosis.findings import CHOICE, Evidence, Finding, Series
from dsraco.diagnosis.logit import ALPHA, BETA, FEWEST_DECISIONS, SURE, Fit, Power
from dsraco.diagnosis.observed import Observations, ObservedRun
from dsraco.diagnosis.updates import pheromone_of

Fits = dict[ObservedRun, Fit]
_FORMULA = "Is the weight of a candidate τ to the power α, times (1 / d) to the power β?"
_FEWEST_LENGTHS = 8  # of different tours; with fewer, the colony may be stuck whatever the powers
_LONG_ENOUGH = 20  # iterations after which pheromone that we do not see has surely formed trails
_UNEQUAL = 1.5  # a ratio of two τ that another α has to act on
_NEAR, _FAR = 0.1, 0.3  # a fitted power from a given one: as a share of it, and as a difference


class Change(NamedTuple):
    """Of a fitted power between two runs, as a share of the change in what they were told."""

    share: float
    error: float

    @property
    def is_none(self) -> bool:
        return abs(self.share) < 3 * self.error and self.share + SURE * self.error < 0.5

    @property
    def is_whole(self) -> bool:
        return self.share > max(0.5, SURE * self.error)


def judge(seen: Observations, fits: Fits, may_be_acs: bool) -> list[Finding]:
    """Nothing, if the two work or we cannot tell."""
    base = seen.base
    if _are_exchanged(seen, fits):
        said = "α and β are exchanged: α changes how much the ants care for nearness"
        if (fit := fits.get(base)) and fit.known:
            said += f". Given α = {base.told['alpha']:g} and β = {base.told['beta']:g}, they "
            said += f"choose as if {fitted_text(fit)}"
        return [CHOICE.fault(f"{said}. {_FORMULA}", given_and_fitted(base, fit))]
    found = []
    for power, other in ((ALPHA, seen.other_alpha), (BETA, seen.other_beta)):
        if not (other and (result := _same_result(seen, other, power, fits))):
            continue
        said = " and ".join(f"{power.symbol} = {run.told[power.name]:g}" for run in (base, other))
        said += f" give {result}."
        if (fit := fits.get(other)) and power in fit.known:
            said += f" The ants choose as if {fitted_text(fit, [power])}."
        if power == ALPHA and may_be_acs:
            found.append(CHOICE.note(f"{said} That is right for Ant Colony System."))
            continue
        said += f" {_FORMULA}"
        if power == ALPHA and not pheromone_of(other).trails:
            said += " Or do your ants lay no pheromone?"
        found.append(CHOICE.fault(said, given_and_fitted(other, fit)))
    return found


def _are_exchanged(seen: Observations, fits: Fits) -> bool:
    """In the first iteration all τ are equal, so only the power of η can change its tours."""
    base, other_alpha, other_beta = seen.base, seen.other_alpha, seen.other_beta
    if not (other_alpha and other_beta):
        return _look_exchanged(base, fits.get(base))
    if (fit := fits.get(base)) and fit.value(BETA) + SURE * fit.error(BETA) < base.told[
        "alpha"
    ] / 2:
        return False  # α is not the power of η either, as when the two terms are added
    if seen.repeats:
        by_beta = base.first_difference(other_beta)
        is_late = by_beta > 1 if by_beta else not _has_trails(base, other_beta)
        return base.first_difference(other_alpha) == 1 and is_late
    follows_alpha = _change(base, other_alpha, ALPHA, BETA, fits).is_whole
    return follows_alpha and _change(base, other_beta, BETA, BETA, fits).is_none


def _look_exchanged(run: ObservedRun, fit: Fit | None) -> bool:
    if not (fit and "alpha" in run.told and "beta" in run.told):
        return False
    told = np.array([run.told["alpha"], run.told["beta"]])
    is_near_the_other = abs(fit.powers - told[::-1]) < 3 * fit.errors + _NEAR * told[::-1]
    is_far_from_its_own = abs(fit.powers - told) > SURE * fit.errors + _FAR
    return bool(is_near_the_other.all() and is_far_from_its_own.all())


def _same_result(seen: Observations, other: ObservedRun, power: Power, fits: Fits) -> str:
    """What another value of an unused power gives, or "" if it is not seen to be unused."""
    base = seen.base
    if power == ALPHA and not _has_trails(base, other):
        return ""
    if not seen.repeats:
        return (
            "choices of the same kind" if _change(base, other, power, power, fits).is_none else ""
        )
    costs = other.costs[1:] if power == ALPHA else other.costs  # α has no part in iteration 1
    is_varied = len({cost for each in costs for cost in each}) >= _FEWEST_LENGTHS
    return "the very same tours" if is_varied and not base.first_difference(other) else ""


def _has_trails(*runs: ObservedRun) -> bool:
    """Whether ants had candidates of unequal pheromone, as far as all these runs go."""
    last = min(len(run.iterations) for run in runs)
    if not pheromone_of(runs[0]).trails:
        return last >= _LONG_ENOUGH and all(each.tau is None for each in runs[0].iterations)
    decisions = decisions_of(runs[0])
    tau = np.nan_to_num(decisions.tau)
    highest = tau.max(axis=1, where=decisions.left, initial=0)
    lowest = tau.min(axis=1, where=decisions.left, initial=np.inf)
    return ((highest > _UNEQUAL * lowest) & (decisions.iteration <= last)).sum() >= FEWEST_DECISIONS


def _change(
    base: ObservedRun, other: ObservedRun, told: Power, fitted: Power, fits: Fits
) -> Change:
    """A few random steps flatten a fitted power, so that it hardly follows the given one."""
    if not all(run in fits and fits[run].is_wheel_alone for run in (base, other)):
        return Change(0, math.inf)
    old, new, step = fits[base], fits[other], other.told[told.name] - base.told[told.name]
    error = math.hypot(old.error(fitted), new.error(fitted))
    return Change((new.value(fitted) - old.value(fitted)) / step, error / step)


def fitted_text(fit: Fit, powers: Sequence[Power] = ()) -> str:
    """Adding 0 turns a -0.0 into 0.0."""
    return " and ".join(f"{p.symbol} = {round(fit.value(p), 1) + 0}" for p in powers or fit.known)


def given_and_fitted(
    run: ObservedRun, fit: Fit | None, powers: Sequence[Power] = ()
) -> Evidence | None:
    if not (fit and fit.known):
        return None
    labels = {power: f"{power.symbol}, on {power.weighs}" for power in powers or fit.known}
    told = [power for power in labels if power.name in run.told]
    series = [
        Series("your ants", list(labels.values()), [fit.value(each) for each in labels], "bars"),
        Series("given", [labels[p] for p in told], [run.told[p.name] for p in told], "bars"),
    ]
    return Evidence("The powers that fit the choices", "", "power", series)
