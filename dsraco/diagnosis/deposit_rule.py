"""Which ants deposit, and how much: the name of the rule, or a mistake in its amounts."""

from collections import Counter

import numpy as np

from dsraco.diagnosis.amounts import LEG_SLACK, Amounts, amounts_of
from dsraco.diagnosis.findings import DEPOSIT, LENGTH, Evidence, Finding, Series
from dsraco.diagnosis.length import CLOSING_LEG
from dsraco.diagnosis.observed import ObservedRun
from dsraco.diagnosis.updates import KeptShare

_FEWEST_UPDATES, _FEWEST_ANTS = 2, 4
_NEGLIGIBLE = 0.01  # of the largest amount
_ANT_SYSTEM = "Every ant lays Q / L on its legs"


def judge(run: ObservedRun, kept: KeptShare) -> list[Finding]:
    fits = [each for each in amounts_of(run, kept) if np.isfinite(each.costs).all()]
    if not fits:
        why = "They follow no rule that we know, or τ has too few digits to tell."
        return [DEPOSIT.untested("the amounts of the deposit", why)]
    for test, finding in ((_favours_long_tours, _upside_down), (_counts_again, _counted_again)):
        if _holds([test(each) for each in fits]):
            return [finding(next(filter(test, fits)))]
    if _holds([_uses_open_lengths(run, each) for each in fits]):
        said = "Each ant lays Q / L, but with an L that misses the closing leg of its tour."
        return [LENGTH.fault(f"{said} {CLOSING_LEG}", _by_length(fits[0]))]
    rule = Counter(map(_rule, fits)).most_common(1)[0][0]
    example = next(each for each in fits if _rule(each) == rule)
    if rule != _ANT_SYSTEM:
        return [DEPOSIT.note(f"{rule}.", _by_length(example))]
    q = float(np.mean(example.by_ant * example.costs))
    return [DEPOSIT.passed(f"{rule}, with Q = {q:.3g}.", _by_length(example), q=q)]


def _holds(in_each_update: list[bool]) -> bool:
    return sum(in_each_update) >= max(_FEWEST_UPDATES, len(in_each_update) / 2)


def _rule(amounts: Amounts) -> str:
    by_ant, costs = amounts.by_ant, amounts.costs
    small = 2 * amounts.error + _NEGLIGIBLE * max(by_ant.max(), amounts.on_best)
    depositors, has_extra = by_ant > small, amounts.on_best > small
    if not depositors.any():
        return "Only the best tour so far gets pheromone, which is a known rule"
    if depositors.all() and not amounts.per_distance:
        if amounts.follow(1 / costs) and not has_extra:
            return _ANT_SYSTEM
        is_unlike_q = not amounts.follow(np.ones(len(costs))) and len(costs) >= _FEWEST_ANTS
        if is_unlike_q and amounts.follow(1 / costs, costs > costs.min()):
            return f"{_ANT_SYSTEM}, and the best tour gets more, as in Elitist Ant System"
    if amounts.follow(np.ones(len(costs))):
        amount = "Q / d on each leg of length d" if amounts.per_distance else "the same amount Q"
        return f"Every ant lays {amount}, whatever its tour's length, which is a known rule"
    if depositors.sum() == 1 and depositors[costs.argmin()]:
        return "Only the best ant deposits, which is a known rule"
    if (np.diff(by_ant[np.argsort(costs)]) <= small).all():
        return "Better ants lay more, as in Rank-based Ant System"
    return "The ants lay pheromone on their own legs, in amounts that follow no rule that we know"


def _favours_long_tours(amounts: Amounts) -> bool:
    steps = np.diff(amounts.by_ant[np.argsort(amounts.costs)])
    slack = 2 * amounts.error + (LEG_SLACK if amounts.per_distance else 0) * amounts.by_ant.max()
    rises = steps.sum() > 5 * max(slack, _NEGLIGIBLE * amounts.by_ant.max())
    return len(steps) >= _FEWEST_ANTS and bool((steps >= -slack).all() and rises)


def _upside_down(amounts: Amounts) -> Finding:
    short, long = amounts.costs.argmin(), amounts.costs.argmax()
    by_ant = np.where(abs(amounts.by_ant) > amounts.error, amounts.by_ant, 0)
    said = (
        f"Longer tours lay more: one of {amounts.costs[long]:.0f} lays {by_ant[long]:.3g}, and one "
        f"of {amounts.costs[short]:.0f} lays {by_ant[short]:.3g}. Is it Q / L, and is the best "
        "ant the one with the smallest L?"
    )
    return DEPOSIT.fault(said, _by_length(amounts))


def _counts_again(amounts: Amounts) -> bool:
    return amounts.follow_ants(np.arange(len(amounts.by_ant), 0, -1.0))


def _counted_again(amounts: Amounts) -> Finding:
    count = len(amounts.by_ant)
    said = (
        f"The deposit of the first ant counts {count} times, that of the second {count - 1} times, "
        "and so on. Is your sum Δτ added to τ after each ant, without being cleared?"
    )
    series = [Series("one ant", np.arange(1, count + 1), amounts.by_ant, "bars")]
    return DEPOSIT.fault(said, Evidence("What each ant lays on a leg", "ant", "deposit", series))


def _uses_open_lengths(run: ObservedRun, amounts: Amounts) -> bool:
    """Whether L in Q / L lacks the closing leg. Printed lengths would show that directly."""
    if not run.instance or run.has_printed_lengths:
        return False
    closing = [run.instance.distances[walk[-2], walk[-1]] for walk in amounts.update.after.walks]
    is_open = amounts.follow(1 / np.maximum(amounts.costs - closing, 1e-9))
    others = amounts.follow(1 / amounts.costs) or amounts.follow(np.ones(len(closing)))
    return len(closing) >= _FEWEST_ANTS and is_open and not others


def _by_length(amounts: Amounts) -> Evidence:
    by_ant = np.where(abs(amounts.by_ant) > amounts.error, amounts.by_ant, 0)
    series = [Series("one ant", amounts.costs, by_ant, "points")]
    if by_ant.all() and not amounts.per_distance:
        costs = np.linspace(amounts.costs.min(), amounts.costs.max(), 30)
        series.append(Series("Q / L", costs, np.median(by_ant * amounts.costs) / costs, "expected"))
    title = f"What each ant laid on a leg in iteration {amounts.update.after.iteration}"
    return Evidence(title, "length of its tour, L", "deposit", series)
