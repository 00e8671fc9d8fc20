"""Does every leg lose the share ρ of its pheromone, once in each iteration?"""

import math
from typing import NamedTuple

import numpy as np

from dsraco.diagnosis import stray_deposit
from dsraco.diagnosis.amounts import amounts_of
from dsraco.diagnosis.findings import EVAPORATION, Evidence, Finding, Series
from dsraco.diagnosis.kept_share import ALL, growth, keeps_nothing, kept_share
from dsraco.diagnosis.observed import Observations, ObservedRun
from dsraco.diagnosis.updates import KeptShare, pheromone_of
from dsraco.diagnosis.used_legs import UsedLegs, used_legs

_EXTREME_RHO = 0.01  # nearer to 0 or 1, what stays may be lost in the printed digits
_DRAWN = 12  # iterations


class Explanation(NamedTuple):
    """One way to get the measured share from ρ."""

    rho_stays: bool  # whether ρ is the share that stays
    times: int  # that evaporation runs: in an iteration, or else for each ant
    for_each_ant: bool


def judge(seen: Observations) -> list[Finding]:
    base, log = seen.base, pheromone_of(seen.base)
    if log.nonsense:
        cause = "Is each τ multiplied by (1 − ρ), with the brackets? Does a deposit divide by 0?"
        return [EVAPORATION.fault(f"{log.nonsense}. {cause}")]
    if not log.updates:
        why = log.why_none or "That takes a `tau` line in each of several iterations."
        return [EVAPORATION.untested("evaporation", why)]
    if not (kept := kept_share(log)):
        return [_without_a_share(base)]
    if kept == ALL:
        return [_when_all_is_kept(base)]
    wide_kept = kept_share(pheromone_of(seen.wide)) if seen.wide else None
    measured = [(base, kept), *([(seen.wide, wide_kept)] if seen.wide and wide_kept else [])]
    explanations = set.intersection(*(_explanations(*each) for each in measured))
    sure = [x for x in explanations if len(measured) > 1 or x.times <= (1 if x.for_each_ant else 2)]
    if stray_deposit.has_unprinted_tours(base, kept) and not any(map(_is_right, sure)):
        why = "Some tours or iterations seem not to be printed."
        return [EVAPORATION.untested("evaporation", f"{_keep(kept.value)}. {why}")]
    if sure:
        return [_with_rho(base, kept.value, min(sure, key=_simplest_first))]
    return [_without_rho(measured)]


def has_local_updates(run: ObservedRun) -> bool:
    """Whether τ may change while the ants walk, as in Ant Colony System."""
    return kept_share(pheromone_of(run)) == ALL and used_legs(run) != UsedLegs.NEVER_FADE


def is_colony_system(run: ObservedRun) -> bool:
    return has_local_updates(run) and used_legs(run) == UsedLegs.COLONY_SYSTEM


def _is_right(explanation: Explanation) -> bool:
    return explanation.times == 1 and not explanation.for_each_ant


def _simplest_first(explanation: Explanation) -> tuple[bool, bool, int]:
    return explanation.for_each_ant, explanation.times > 1, explanation.rho_stays


def _explanations(run: ObservedRun, kept: KeptShare) -> set[Explanation]:
    rho, found = run.told.get("rho", 0), set()
    for rho_stays, share in ((False, 1 - rho), (True, rho)) if 0 < rho < 1 else ():
        times = round(math.log(kept.value) / math.log(share))
        if times and abs(share**times - kept.value) <= 2 * kept.error:
            found.add(Explanation(rho_stays, times, False))
            if times % run.ants == 0 and run.ants > 1:
                found.add(Explanation(rho_stays, times // run.ants, True))
    return found


def _without_a_share(run: ObservedRun) -> Finding:
    log, rho = pheromone_of(run), run.told.get("rho", 1)
    if factor := growth(log):
        said = f"Unused legs grow by a factor of {factor:.3g} in an iteration, and should fade. "
        return EVAPORATION.fault(f"{said}Is it τ · (1 − ρ)?", _unused_leg(run, None), kept=factor)
    if not keeps_nothing(log):
        why = "Unused legs do not keep a steady share of their τ, or it has too few digits."
        return EVAPORATION.untested("evaporation", why)
    said = "Unused legs keep none of their pheromone."
    if not _EXTREME_RHO < rho < 1 - _EXTREME_RHO:
        return EVAPORATION.note(f"{said} That is right if all of it is to evaporate.", kept=0)
    said += f" With ρ = {rho:g} they should keep {1 - rho:g}. Is τ set to 0, or to a whole number?"
    return EVAPORATION.fault(said, kept=0)


def _with_rho(run: ObservedRun, kept: float, explanation: Explanation) -> Finding:
    rho = run.told["rho"]
    right = rho if explanation.rho_stays else 1 - rho
    said, evidence = _keep(kept), _unused_leg(run, right)
    measured = {"kept": kept, "rho": 1 - kept}
    if not _is_right(explanation):
        times = explanation.times * (run.ants if explanation.for_each_ant else 1)
        said += f". With ρ = {rho:g} that should be {right:g}, and {kept:.3g} is "
        said += f"{_repeated(right, times)}. "
        if explanation.for_each_ant:
            said += _inside_the_loop(run)
        elif times == 2:
            said += "Does it run in two places, or for both (i, j) and (j, i) with one copied?"
        else:
            said += "Does evaporation run inside another loop?"
        return EVAPORATION.fault(said, evidence, **measured)
    if explanation.rho_stays:
        said += f": your ρ = {rho:g} is the share that stays. Some books define it so. "
        said += "In our lessons, ρ is lost and 1 − ρ stays."
        return EVAPORATION.note(said, evidence, **measured)
    return EVAPORATION.passed(f"{said}, as ρ = {rho:g} asks.", evidence, **measured)


def _without_rho(measured: list[tuple[ObservedRun, KeptShare]]) -> Finding:
    """Evaporation after each ant also shows without ρ.

    The share then depends on the number of ants, and the deposits of the first ants have faded.
    """
    (run, kept), (other, other_kept) = measured[0], measured[-1]
    each = kept.value ** (1 / run.ants)  # the share that would stay after each ant
    slack = other.ants / run.ants * kept.error / kept.value + other_kept.error / other_kept.value
    is_same = abs(kept.value - other_kept.value) <= kept.error + other_kept.error
    follows_ants = not is_same and abs(each**other.ants / other_kept.value - 1) <= 2 * slack
    factors = each ** np.arange(run.ants)[::-1]
    faded = [len(x.by_ant) == run.ants and x.follow_ants(factors) for x in amounts_of(run, kept)]
    said, values = _keep(kept.value), {"kept": kept.value, "rho": 1 - kept.value}
    if follows_ants or sum(faded) >= 2:
        said += f", which is {_repeated(each, run.ants)}. "
        if follows_ants:
            said += f"With {other.ants} ants they keep {other_kept.value:.3g}. "
        else:
            said += f"The first ant's deposit has faded to {factors[0]:.3g} of the last one's. "
        return EVAPORATION.fault(said + _inside_the_loop(run), _unused_leg(run, each), **values)
    if is_same and run.told.get("rho") != other.told.get("rho"):
        said += f", both with ρ = {run.told['rho']:g} and with ρ = {other.told['rho']:g}. "
        said += "Is a fixed number in your code, in place of the ρ that it is given?"
        return EVAPORATION.fault(said, _unused_leg(run, 1 - run.told["rho"]), **values)
    if "rho" not in run.told:
        said += f". That is right if your ρ is {1 - kept.value:.3g}. We do not know your ρ, "
        said += "so we cannot tell whether evaporation runs twice."
    else:
        said += f". We cannot explain that from ρ = {run.told['rho']:g}."
    return EVAPORATION.note(said, _unused_leg(run, None), **values)


def _when_all_is_kept(run: ObservedRun) -> Finding:
    rho, used = run.told.get("rho"), used_legs(run)
    said = "Unused legs keep all of their pheromone"
    should = f" With ρ = {rho:g} they should keep {1 - rho:g} of it." if rho else ""
    evidence, measured = _unused_leg(run, 1 - rho if rho else None), {"kept": 1.0}
    if used == UsedLegs.COLONY_SYSTEM:
        said += ". That is right for Ant Colony System, whose updates touch only driven legs."
        return EVAPORATION.note(said, _unused_leg(run, None), **measured)
    if used == UsedLegs.FADE_WITH_DEPOSITS:
        said += f", and only those that an ant drives lose any.{should} Is evaporation part of "
        said += "your deposit loop? It needs a loop of its own, over all legs."
        return EVAPORATION.fault(said, evidence, **measured)
    if used == UsedLegs.NEVER_FADE and rho != 0:
        said += (
            f", and no τ ever falls.{should} Is evaporation missing, or is its result not stored?"
        )
        return EVAPORATION.fault(said, evidence, **measured)
    why = "τ hardly changes. Is it held at a limit, printed with too few digits, or not updated?"
    return EVAPORATION.untested("evaporation", why)


def _repeated(share: float, times: int) -> str:
    return f"{share:.3g} twice over" if times == 2 else f"{share:.3g} to the power {times}"


def _keep(kept: float) -> str:
    return f"Unused legs keep {kept:.3g} of their pheromone in an iteration"


def _inside_the_loop(run: ObservedRun) -> str:
    return f"Does evaporation run inside the loop over your {run.ants} ants?"


def _unused_leg(run: ObservedRun, right: float | None) -> Evidence | None:
    """The leg that stays unused for longest."""
    trails = [each for each in pheromone_of(run).trails[:_DRAWN] if each.unused.any()]
    if len(trails) < 2:
        return None
    legs = np.flatnonzero(trails[-1].unused)
    leg = legs[np.argsort(trails[-1].tau.flat[legs])[len(legs) // 2]]
    iterations = np.array([each.iteration for each in trails])
    values = np.array([each.tau.flat[leg] for each in trails])
    series = [Series("your τ", iterations, values, "line")]
    if right:
        expected = values[0] * right ** (iterations - iterations[0])
        series.append(Series(f"× {right:.3g} in each", iterations, expected, "expected"))
    return Evidence("A leg that no ant drove", "iteration", "τ", series, bool(values[0] > 0))
