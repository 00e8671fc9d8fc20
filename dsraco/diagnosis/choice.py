"""Do the ants draw each next city with a chance in proportion to τ^α · η^β?"""

from collections.abc import Sequence

from dsraco.diagnosis import powers
from dsraco.diagnosis.decisions import decisions_of, has_local_search
from dsraco.diagnosis.evaporation import has_local_updates, is_colony_system
from dsraco.diagnosis.findings import CHOICE, Finding
from dsraco.diagnosis.logit import ALPHA, BETA, SURE, Fit, Power, fit_rule
from dsraco.diagnosis.observed import Observations, ObservedRun
from dsraco.diagnosis.powers import Fits, fitted_text, given_and_fitted
from dsraco.diagnosis.updates import pheromone_of
from dsraco.diagnosis.wheel import biased_wheel
from dsraco.diagnosis.wrong_row import wrong_row

_NEARLY_ALL, _WEAK, _LOST = 0.85, 0.6, 0.25  # shares of a given power
_PRECISE = 0.15  # the largest standard error of a power that we accuse on
_POWERS_WORK = "whether α and β are used and not exchanged"


def judge(seen: Observations, is_tau_right: bool, is_seed_right: bool) -> list[Finding]:
    """For ants that draw. A wrong update may change τ while they walk, where we do not see it."""
    base, is_improved = seen.base, has_local_search(seen.long_runs[-1])
    found = {run: None if is_improved else fit_rule(decisions_of(run)) for run in seen.long_runs}
    fits = {run: fit for run, fit in found.items() if fit}
    has_no_tau = not pheromone_of(base).trails
    may_be_acs = is_colony_system(base) or (has_no_tau and any(fit.q0 for fit in fits.values()))
    notes = powers.judge(seen, fits, may_be_acs)
    if any(each.kind == "fault" for each in notes):
        return notes
    if is_improved:
        why = "Local search has changed the tours, so they no longer show the ants' choices."
        return [*notes, CHOICE.untested("the wheel and its weights", why)]
    if not fits:
        return [*notes, CHOICE.untested("the choices", "There are too few that the ants drew.")]
    run = base if base in fits and not has_no_tau else max(fits, key=lambda x: len(fits[x].chances))
    checked = [BETA] if has_local_updates(base) or not is_tau_right else [ALPHA, BETA]
    is_weak = any(_is_below(run, fits[run], power, _WEAK) for power in checked)
    if is_weak and (fault := wrong_row(run)):
        return [fault]
    wheel = biased_wheel(list(fits.values()))
    if wheel.kind == "fault" and is_seed_right:
        return [wheel]
    if wheel.kind == "fault":
        wheel = CHOICE.untested("the wheel", "That needs a generator that is seeded once.")
    for power in checked:
        if lost := _lost_power(seen, fits, power):
            return [lost]
    return [*notes, _described(run, fits[run], checked), wheel, *_rest(seen, fits[run])]


def _is_below(run: ObservedRun, fit: Fit, power: Power, share: float) -> bool:
    """Whether a power is surely below a share of the given one, or of 1 if none was given."""
    given = run.told.get(power.name, 1)
    return given > 0 and fit.value(power) + SURE * fit.error(power) < share * given


def _lost_power(seen: Observations, fits: Fits, power: Power) -> Finding | None:
    """Pheromone or nearness has almost no part in the choices, for a reason we cannot name."""
    precise = [(run, fit) for run, fit in fits.items() if fit.error(power) < _PRECISE]
    is_lost = any(_is_below(run, fit, power, _LOST) for run, fit in precise)
    works = any(fit.value(power) > _WEAK * run.told.get(power.name, 1) for run, fit in precise)
    if works or not is_lost:
        return None
    run, fit = precise[0]
    # Tours that were turned or improved before printing lower both powers in late iterations.
    # So either the first iteration has to show it, or α has to be lost while β is not. Random steps
    # also lower α more than β.
    is_only_alpha = power == ALPHA and not _is_below(run, fit, BETA, _NEARLY_ALL)
    if not ((is_only_alpha and fit.is_wheel_alone) or decisions_of(run).ignore_nearness()):
        return None
    is_reversed = power == BETA and fit.value(BETA) < -SURE * fit.error(BETA)
    habit = "prefer far cities" if is_reversed else f"hardly follow {power.weighs}"
    said = f"Your ants {habit}: they choose as if {fitted_text(fit)}."
    evidence = given_and_fitted(run, fit)
    if seen.is_saved:
        said += f" That is a mistake, unless you set {power.symbol} to 0 or ran on other distances."
        has_lengths = run.has_printed_lengths  # which have shown that the instance is the right one
        return (CHOICE.fault if power.name in run.told and has_lengths else CHOICE.note)(
            said, evidence
        )
    if power == BETA and not run.is_tsp:
        return CHOICE.note(f"{said} Perhaps your η is not 1 / d.", evidence)
    said += " Is each weight τ^α times (1 / d)^β, for the leg from the ant to that candidate?"
    return CHOICE.fault(said, evidence)


def _described(run: ObservedRun, fit: Fit, checked: Sequence[Power]) -> Finding:
    known = [power for power in checked if power in fit.known]
    if not known:
        return CHOICE.untested("α and β", "The ants draw too rarely to measure them.")
    measured = {power.name: fit.value(power) for power in known}
    told = {power: run.told[power.name] for power in known if power.name in run.told}
    said, evidence = (
        f"The ants choose as if {fitted_text(fit, known)}",
        given_and_fitted(run, fit, known),
    )
    if not told:
        return CHOICE.note(f"{said}.", evidence, **measured)
    said += f", and were given {' and '.join(f'{p.symbol} = {x:g}' for p, x in told.items())}."
    slack = {power: SURE * fit.error(power) + (1 - _NEARLY_ALL) * x for power, x in told.items()}
    if all(abs(fit.value(power) - x) < slack[power] for power, x in told.items()):
        return CHOICE.passed(said, evidence, **measured)
    said += " Check the weights and the draw. Local search, random steps or another η also do that."
    return CHOICE.note(said, evidence, **measured)


def _rest(seen: Observations, fit: Fit) -> list[Finding]:
    """Variants that are correct, and what was left out."""
    found, base = [], seen.base
    if fit.q0:
        said = (
            "The ants take the largest weight more often than the wheel alone would, as if "
            f"q₀ = {fit.q0:.2f}. Random steps or some local search also do that."
        )
        found.append(CHOICE.note(said, q0=fit.q0))
    if not pheromone_of(base).trails:
        why = "Without its τ, we can follow only the first iteration."
        found.append(CHOICE.untested("how the ants follow pheromone", why))
    missing = [power.name for power in (ALPHA, BETA) if power.name not in base.told]
    if missing and not seen.is_saved:
        why = f"It has no parameter {' or '.join(missing)} for us to set."
        found.append(CHOICE.untested(_POWERS_WORK, why))
    elif not (seen.is_saved or seen.repeats or fit.is_wheel_alone):
        why = "The wheel alone does not explain these choices, so that needs a run that repeats."
        found.append(CHOICE.untested(_POWERS_WORK, why))
    return found
